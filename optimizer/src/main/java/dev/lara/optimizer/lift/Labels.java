package dev.lara.optimizer.lift;

import static java.util.stream.Collectors.joining;

import dev.lara.algebra.rows.Nodes;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.BitSet;
import java.util.Locale;
import java.util.Optional;

/** Names for lifted tables and keys, taken from the stored ones that they come from. */
final class Labels {
  private Labels() {}

  static String table(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      return scan.table().store() + "." + scan.table().name().name();
    } else if (plan instanceof Plan.Project project) {
      return table(project.input());
    } else if (plan.inputs().isEmpty()) {
      return plan instanceof Plan.Input input ? "#" + input.id() : "values";
    }
    String step =
        plan instanceof Plan.Join join
            ? join.kind().name() + " join"
            : plan instanceof Plan.SetOperation set
                ? set.kind().name()
                : plan.getClass().getSimpleName();
    return step.toLowerCase(Locale.ROOT)
        + plan.inputs().stream().map(Labels::table).collect(joining(", ", "[", "]"));
  }

  /** The name of the one stored column that an expression over the plan reads. */
  static Optional<String> column(Plan plan, Expr expr) {
    BitSet read = Exprs.columns(expr);
    if (read.cardinality() != 1) {
      return Optional.empty();
    }
    int column = read.nextSetBit(0);
    if (plan instanceof Plan.Scan scan) {
      return Optional.of(scan.column(column).name());
    } else if (plan instanceof Plan.Project project) {
      return column(project.input(), project.exprs().get(column));
    } else if (plan instanceof Plan.Aggregate aggregate) {
      int keys = aggregate.keys().size();
      return column < keys
          ? column(aggregate.input(), aggregate.keys().get(column))
          : Optional.of(
              aggregate.calls().get(column - keys).function().name().toLowerCase(Locale.ROOT));
    } else if (plan.inputs().isEmpty()) {
      return Optional.empty();
    }
    int width = Nodes.width(plan.inputs().get(0));
    return column < width
        ? column(plan.inputs().get(0), expr)
        : plan instanceof Plan.Join join
            ? column(join.right(), Nodes.shift(expr, -width))
            : Optional.empty();
  }
}
