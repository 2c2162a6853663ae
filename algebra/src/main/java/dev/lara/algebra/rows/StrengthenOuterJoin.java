package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Nulls;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Law 11. A condition that no NULL passes removes the rows that an outer join adds.
 *
 * <pre>Filter(LeftJoin(A, B), B.x > 0)  →  Filter(Join(A, B), B.x > 0)</pre>
 */
public final class StrengthenOuterJoin implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (node instanceof Plan.Filter filter) {
      return strengthen(filter.input(), Nulls.rejectedBy(filter.condition()))
          .map(filter::withInput);
    } else if (node instanceof Plan.Join join
        && (join.kind() == JoinKind.INNER || join.kind() == JoinKind.SEMI)) {
      return strengthenInputs(join, Nulls.rejectedBy(join.condition()));
    }
    return Optional.empty();
  }

  private static Optional<Plan> strengthen(Plan plan, BitSet notNull) {
    if (notNull.isEmpty() || !(plan instanceof Plan.Join join)) {
      return Optional.empty();
    }
    int width = Nodes.width(join.left());
    boolean needsLeftRow = !notNull.get(0, width).isEmpty();
    boolean needsRightRow = notNull.length() > width;
    if (join.kind() == JoinKind.LEFT && needsRightRow) {
      return Optional.of(withKind(join, JoinKind.INNER));
    } else if (join.kind() == JoinKind.FULL) {
      // A full join adds NULLs to both inputs, so nothing is learnt about the joins below it.
      return needsLeftRow ? Optional.of(withKind(join, JoinKind.LEFT)) : Optional.empty();
    }
    return strengthenInputs(join, notNull);
  }

  private static Plan withKind(Plan.Join join, JoinKind kind) {
    return new Plan.Join(kind, join.left(), join.right(), join.condition());
  }

  private static Optional<Plan> strengthenInputs(Plan.Join join, BitSet notNull) {
    int width = Nodes.width(join.left());
    return strengthen(join.left(), notNull.get(0, width))
        .map(left -> join.withInputs(List.of(left, join.right())))
        .or(
            () ->
                strengthen(join.right(), notNull.get(width, Math.max(width, notNull.length())))
                    .map(right -> join.withInputs(List.of(join.left(), right))));
  }
}
