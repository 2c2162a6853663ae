package dev.lara.algebra;

import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/** The rows that a result shows of a table. */
public final class Supports {
  private Supports() {}

  /** Exactly the support as a bag; for a scalar, its one row. */
  public static LaraRel of(LaraRel table) {
    Shape shape = table.shape();
    if (!shape.keys().isEmpty()) {
      return new LaraExt(
          table, List.of(), shape.support(), Optional.empty(), shape.refs(), shape.asBag());
    } else if (hasOneRow(table.plan())) {
      return LaraExt.as(table, shape.asBag());
    }
    // On the way here a scalar that has its defaults may have lost its row, like any table.
    Plan anyRow =
        new Plan.Aggregate(
            new Plan.Input(0, shape.types()),
            List.of(),
            shape.refs().stream()
                .map(column -> Aggregation.of(AggregateFunction.ANY_VALUE, column.type(), column))
                .toList());
    return LaraExt.as(
        new RelationalOperator(anyRow, List.of(table), shape.asBag()),
        shape.values().stream()
            .map(value -> UnionLowering.orDefault(shape.ref(value.name()), value))
            .toList(),
        shape.asBag());
  }

  private static boolean hasOneRow(Plan plan) {
    return plan instanceof Plan.Project project
        ? hasOneRow(project.input())
        : (plan instanceof Plan.Values values && values.rows().size() == 1)
            || (plan instanceof Plan.Aggregate aggregate
                && aggregate.keys().isEmpty()
                && aggregate.groupingSets().isEmpty())
            || (plan instanceof Plan.Fold fold && fold.keys() == 0);
  }
}
