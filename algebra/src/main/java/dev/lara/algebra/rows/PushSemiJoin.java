package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Law 14. A semi-join or anti-join is a filter, and moves to the side that it reads.
 *
 * <pre>SemiJoin(Join(A, B), C, p(A, C))  →  Join(SemiJoin(A, C, p), B)</pre>
 *
 * <p>It moves only toward the store of C, where the two can run as one fragment.
 */
public final class PushSemiJoin implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Join semi)
        || semi.kind().keepsRightColumns()
        || !Hazard.of(semi.condition()).isMovable()) {
      return Optional.empty();
    }
    int width = Nodes.width(semi.left());
    if (!(semi.left() instanceof Plan.Join join)
        || (join.kind() != JoinKind.INNER && join.kind() != JoinKind.LEFT)
        || Nodes.stores(join).size() < 2) {
      return Optional.empty();
    }
    int split = Nodes.width(join.left());
    BitSet read = Exprs.columns(semi.condition()).get(0, width);
    if (read.length() <= split && sharesStores(join.left(), semi.right())) {
      Plan left =
          new Plan.Join(
              semi.kind(),
              join.left(),
              semi.right(),
              Exprs.remap(semi.condition(), i -> i < width ? i : i - width + split));
      return Optional.of(join.withInputs(List.of(left, join.right())));
    } else if (join.kind() == JoinKind.INNER
        && read.nextSetBit(0) >= split
        && sharesStores(join.right(), semi.right())) {
      return Optional.of(
          join.withInputs(
              List.of(
                  join.left(),
                  new Plan.Join(
                      semi.kind(),
                      join.right(),
                      semi.right(),
                      Nodes.shift(semi.condition(), -split)))));
    }
    return Optional.empty();
  }

  private static boolean sharesStores(Plan side, Plan filter) {
    return Nodes.stores(side).containsAll(Nodes.stores(filter));
  }
}
