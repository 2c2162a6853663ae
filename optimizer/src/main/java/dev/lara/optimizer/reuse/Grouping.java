package dev.lara.optimizer.reuse;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A plan that groups the rows of a block, and then filters and projects the groups.
 *
 * @param groups its keys and calls read the leaves of {@code rows}
 * @param above its one leaf is the row of keys and calls
 */
record Grouping(Block rows, Plan.Aggregate groups, Block above) {
  static Optional<Grouping> of(Plan plan) {
    Block above = Block.of(plan);
    if (above.leaves().size() > 1
        || !(above.leaves().get(0) instanceof Plan.Aggregate groups)
        || Hazard.of(groups.exprs()) == Hazard.VOLATILE
        || groups.exprs().stream().anyMatch(Nodes::hasSubquery)) {
      return Optional.empty();
    }
    Block rows = Block.of(groups.input());
    return Optional.of(new Grouping(rows, (Plan.Aggregate) groups.mapExprs(rows::resolve), above));
  }

  /** The keys, and then the calls, in forms that are equal if their values are. */
  List<Object> columns(UnaryOperator<Expr> canonical) {
    return Nodes.<Object>concat(
        groups.keys().stream().map(canonical).toList(),
        groups.calls().stream().map(call -> call.mapExprs(canonical)).toList());
  }

  /** The plan, with other rows of keys and calls in the place of its own. */
  Plan over(Plan otherGroups) {
    return Nodes.project(Nodes.filter(otherGroups, above.conditions()), above.outputs());
  }
}
