package dev.lara.algebra;

import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;

/** Writes an expression of the algebra as the relational plan that sites run. */
public final class Lowering {
  private Lowering() {}

  /** The keys and values of a superset of the support. */
  public static Plan rows(LaraRel table) {
    return JavaCalls.separate(lower(table).toPlan());
  }

  /** The keys and values of exactly the support; for a scalar, its one row. */
  public static Plan support(LaraRel table) {
    return table.shape().keys().isEmpty()
        ? oneRow(table.shape(), rows(table))
        : Rows.of(table.shape(), rows(table), false).support().toPlan();
  }

  /** On the way here a scalar that has its defaults may have lost its row, like any table. */
  private static Plan oneRow(Shape shape, Plan rows) {
    if (hasOneRow(rows)) {
      return rows;
    }
    List<Expr> columns = Exprs.refs(rows.types());
    return new Plan.Project(
        new Plan.Aggregate(
            rows,
            List.of(),
            columns.stream()
                .map(column -> Aggregation.of(AggregateFunction.ANY_VALUE, column.type(), column))
                .toList()),
        shape.values().stream()
            .map(value -> UnionLowering.orDefault(shape.ref(value.name()), value))
            .toList());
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

  static Rows lower(LaraRel table) {
    if (table instanceof LaraTable stored) {
      return Rows.of(table.shape(), stored.rows(), false);
    } else if (table instanceof LaraJoin join) {
      return JoinLowering.lower(join);
    } else if (table instanceof LaraUnion union) {
      return UnionLowering.lower(union);
    } else if (table instanceof LaraExt ext) {
      return ExtLowering.lower(ext);
    }
    return Rows.of(table.shape(), new Plan.Values(table.shape().types(), List.of()), true);
  }
}
