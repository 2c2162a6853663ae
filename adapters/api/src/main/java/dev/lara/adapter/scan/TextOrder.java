package dev.lara.adapter.scan;

import dev.lara.data.DataType;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Refuses a plan that would sort numbers or dates as text, where 9.5 comes after 120. */
public final class TextOrder {
  private static final Set<ScalarFunction> ORDERING =
      EnumSet.of(
          ScalarFunction.LESS,
          ScalarFunction.LESS_OR_EQUAL,
          ScalarFunction.GREATER,
          ScalarFunction.GREATER_OR_EQUAL,
          ScalarFunction.GREATEST,
          ScalarFunction.LEAST);

  /** The functions whose result is one of their arguments. */
  private static final Set<ScalarFunction> CHOOSING =
      EnumSet.of(ScalarFunction.CASE, ScalarFunction.COALESCE);

  private static final Set<AggregateFunction> RANKING =
      EnumSet.of(AggregateFunction.MIN, AggregateFunction.MAX, AggregateFunction.PERCENTILE_DISC);

  private TextOrder() {}

  /** Throws the {@link InferredColumns#orderDoubt} of a column whose order the plan depends on. */
  public static void check(Plan plan) {
    Plans.visit(
        plan,
        node -> {
          for (Expr ordered : orderedBy(node)) {
            Optional<LaraException> doubt = doubt(ordered, node.inputs());
            if (doubt.isPresent()) {
              throw doubt.get();
            }
          }
        });
  }

  private static List<Expr> orderedBy(Plan node) {
    List<Expr> ordered = new ArrayList<>();
    if (node instanceof Plan.Sort sort) {
      sort.keys().forEach(key -> ordered.add(key.expr()));
    } else if (node instanceof Plan.Aggregate aggregate) {
      aggregate.calls().forEach(call -> ordered.addAll(orderedBy(call)));
    }
    for (Expr expr : node.exprs()) {
      Exprs.visit(
          expr,
          part -> {
            if (part instanceof Expr.Call call && ORDERING.contains(call.function())) {
              ordered.addAll(call.arguments());
            } else if (part instanceof Expr.Over over) {
              over.order().forEach(key -> ordered.add(key.expr()));
              ordered.addAll(orderedBy(over.call()));
            }
          });
    }
    return ordered;
  }

  private static List<Expr> orderedBy(Aggregation call) {
    return RANKING.contains(call.function())
        ? call.arguments()
        : call.order().stream().map(SortKey::expr).toList();
  }

  /** Follows a value back to the table's column that it is a copy of. */
  private static Optional<LaraException> doubt(Expr value, List<Plan> inputs) {
    if (!value.type().equals(DataType.VARCHAR)) {
      return Optional.empty();
    } else if (value instanceof Expr.Ref ref) {
      return doubt(ref.index(), inputs);
    }
    return value instanceof Expr.Call call && CHOOSING.contains(call.function())
        ? call.arguments().stream().flatMap(choice -> doubt(choice, inputs).stream()).findFirst()
        : Optional.empty();
  }

  /** For a column of these plans, set side by side. */
  private static Optional<LaraException> doubt(int column, List<Plan> inputs) {
    int position = column;
    for (Plan input : inputs) {
      int width = input.types().size();
      if (position < width) {
        return doubt(position, input);
      }
      position -= width;
    }
    return Optional.empty();
  }

  private static Optional<LaraException> doubt(int column, Plan plan) {
    if (plan instanceof Plan.Scan scan && scan.table().handle() instanceof InferredColumns table) {
      return table.orderDoubt(scan.columns().get(column));
    } else if (plan instanceof Plan.Project project) {
      return doubt(project.exprs().get(column), plan.inputs());
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return column < aggregate.keys().size()
          ? doubt(aggregate.keys().get(column), plan.inputs())
          : Optional.empty();
    } else if (plan instanceof Plan.SetOperation) {
      return plan.inputs().stream().flatMap(input -> doubt(column, input).stream()).findFirst();
    }
    return plan instanceof Plan.Apply ? Optional.empty() : doubt(column, plan.inputs());
  }
}
