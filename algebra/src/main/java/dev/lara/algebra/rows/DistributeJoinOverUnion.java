package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Optional;

/**
 * Law 2 for bags, where it needs no condition on keys. The planner keeps the result only if it is
 * cheaper.
 *
 * <pre>Join(A, UnionAll(B, C))  →  UnionAll(Join(A, B), Join(A, C))</pre>
 *
 * <p>It declines if the branches lie in one store, if A is volatile, and on the optional side of a
 * join.
 */
public final class DistributeJoinOverUnion implements Rule {
  private static final int MOST_BRANCHES = 8;

  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Join join) || join.kind() == JoinKind.FULL) {
      return Optional.empty();
    } else if (isPartitioned(join.left()) && isRepeatable(join.right())) {
      return Optional.of(
          join.left()
              .withInputs(
                  join.left().inputs().stream()
                      .map(part -> join.withInputs(List.of(part, join.right())))
                      .toList()));
    } else if (join.kind() == JoinKind.INNER
        && isPartitioned(join.right())
        && isRepeatable(join.left())) {
      return Optional.of(
          join.right()
              .withInputs(
                  join.right().inputs().stream()
                      .map(part -> join.withInputs(List.of(join.left(), part)))
                      .toList()));
    }
    return Optional.empty();
  }

  private static boolean isPartitioned(Plan plan) {
    return Nodes.isUnionAll(plan)
        && plan.inputs().size() <= MOST_BRANCHES
        && plan.inputs().stream().map(Nodes::stores).distinct().count() > 1;
  }

  /**
   * A LIMIT may pick other rows each time, and two partitioned sides would multiply the branches.
   */
  private static boolean isRepeatable(Plan plan) {
    return Hazard.of(plan) != Hazard.VOLATILE
        && Plans.find(plan, Plan.Sort.class).isEmpty()
        && !isPartitioned(plan);
  }
}
