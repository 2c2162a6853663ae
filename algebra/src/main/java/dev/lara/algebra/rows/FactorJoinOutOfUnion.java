package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Law 3 for bags. The planner keeps the result only if it is cheaper.
 *
 * <pre>UnionAll(Join(A, B), Join(A, C))  →  Join(A, UnionAll(B, C))</pre>
 *
 * <p>The branches must differ in nothing but that one side.
 */
public final class FactorJoinOutOfUnion implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    return Nodes.isUnionAll(node) && Hazard.of(node) != Hazard.VOLATILE
        ? factor(node.inputs())
        : Optional.empty();
  }

  private static Optional<Plan> factor(List<Plan> branches) {
    Plan first = branches.get(0);
    if (!branches.stream()
        .allMatch(
            branch ->
                branch.getClass().equals(first.getClass())
                    && branch.exprs().equals(first.exprs()))) {
      return Optional.empty();
    } else if (first instanceof Plan.Project project && !Nodes.hasWindow(project)) {
      return factor(inputs(branches, 0)).map(project::withInput);
    } else if (!branches.stream()
        .allMatch(branch -> branch instanceof Plan.Join join && join.kind() == JoinKind.INNER)) {
      return Optional.empty();
    }
    for (int side = 0; side < 2; side++) {
      List<Plan> parts = inputs(branches, 1 - side);
      if (Set.copyOf(inputs(branches, side)).size() == 1
          && parts.stream().map(Plan::types).distinct().count() == 1) {
        List<Plan> sides = new ArrayList<>(first.inputs());
        sides.set(1 - side, new Plan.SetOperation(Plan.SetKind.UNION, true, parts));
        return Optional.of(first.withInputs(sides));
      }
    }
    return Optional.empty();
  }

  private static List<Plan> inputs(List<Plan> branches, int index) {
    return branches.stream().map(branch -> branch.inputs().get(index)).toList();
  }
}
