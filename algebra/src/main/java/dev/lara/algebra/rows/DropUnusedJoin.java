package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/**
 * Law 4. A table whose values lie in several stores is read only where a value is needed.
 *
 * <pre>Project(LeftJoin(A, B, A.k = B.k), A.x)  →  Project(A, A.x)</pre>
 *
 * <p>B must be unique on its join keys, or it would multiply A's rows.
 */
public final class DropUnusedJoin implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Project || node instanceof Plan.Aggregate)
        || !(node.inputs().get(0) instanceof Plan.Join join)
        || join.kind() != JoinKind.LEFT) {
      return Optional.empty();
    }
    boolean unused = Exprs.columns(node.exprs()).length() <= Nodes.width(join.left());
    boolean atMostOneMatch =
        Facts.isUnique(join.right(), JoinKeys.plainColumns(JoinKeys.of(join).right()));
    return unused && atMostOneMatch
        ? Optional.of(node.withInputs(List.of(join.left())))
        : Optional.empty();
  }
}
