package dev.lara.engine.query;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.scalar.CompositeAggregates;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.data.DataType;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Chooses how each SQL sum of {@code real} values is added up. PostgreSQL rounds after each row,
 * which no sum of a plan does, so the values are collected and added in turn. That takes memory for
 * every row. Many rows, which PostgreSQL shares among workers in no fixed order, are therefore
 * added as doubles in their store, and rounded once.
 */
public final class RealSums {
  private static final double MOST_ROWS = 1e6;

  private final Estimator estimator;

  private RealSums(Function<Table, TableStatistics> statistics) {
    // What a statement has computed earlier is in memory already, so its size is no concern.
    this.estimator = new Estimator(statistics, id -> Estimate.of(1, List.of(), 0));
  }

  public static Plan spellOut(Plan plan, Function<Table, TableStatistics> statistics) {
    return Plans.rewrite(plan, new RealSums(statistics)::spellOut);
  }

  private Plan spellOut(Plan node) {
    if (node instanceof Plan.Aggregate groups
        && groups.calls().stream().anyMatch(CompositeAggregates::sumsReals)) {
      return ofGroups(groups);
    }
    return node instanceof Plan.Project project
            && project.exprs().stream()
                .anyMatch(column -> Exprs.contains(column, RealSums::isWindow))
        ? ofWindows(project)
        : node;
  }

  private static boolean isWindow(Expr expr) {
    return expr instanceof Expr.Over over && CompositeAggregates.sumsReals(over.call());
  }

  private boolean isSmall(Plan rows) {
    return !Plans.find(rows, Plan.Input.class).isEmpty() || estimator.rows(rows) <= MOST_ROWS;
  }

  private Plan ofGroups(Plan.Aggregate groups) {
    boolean small = isSmall(groups.input());
    List<Aggregation> calls = new ArrayList<>();
    List<Expr> columns = new ArrayList<>(Exprs.refs(Exprs.types(groups.keys())));
    for (Aggregation call : groups.calls()) {
      if (!CompositeAggregates.sumsReals(call)) {
        columns.add(new Expr.Ref(columns.size(), call.type()));
        calls.add(call);
        continue;
      }
      boolean collects = small || !call.order().isEmpty();
      Aggregation part =
          collects
              ? collected(call)
              : ofDoubles(call, Exprs.cast(call.arguments().get(0), DataType.DOUBLE));
      columns.add(total(new Expr.Ref(columns.size(), part.type())));
      calls.add(part);
    }
    return new Plan.Project(
        new Plan.Aggregate(groups.input(), groups.keys(), calls, groups.groupingSets()), columns);
  }

  private Plan ofWindows(Plan.Project project) {
    boolean small = isSmall(project.input());
    return project.mapExprs(
        column ->
            Exprs.rewrite(
                column, part -> isWindow(part) ? ofWindow((Expr.Over) part, small) : part));
  }

  private static Expr ofWindow(Expr.Over over, boolean small) {
    Aggregation sum = over.call();
    // PostgreSQL has no DISTINCT in a window, and so no rounding to match.
    boolean collects = (small || !over.order().isEmpty()) && !sum.distinct();
    // Without a cast to double, PostgreSQL itself still rounds after each row.
    Aggregation part = collects ? collected(sum) : ofDoubles(sum, sum.arguments().get(0));
    return total(new Expr.Over(part, over.partition(), over.order(), over.frame()));
  }

  private static Aggregation collected(Aggregation sum) {
    Expr present = Exprs.test(ScalarFunction.IS_NOT_NULL, sum.arguments().get(0));
    return new Aggregation(
        AggregateFunction.ARRAY_AGG,
        sum.arguments(),
        sum.distinct(),
        Exprs.and(List.of(sum.filter(), present)),
        sum.order(),
        DataType.array(DataType.REAL));
  }

  private static Aggregation ofDoubles(Aggregation sum, Expr value) {
    return new Aggregation(
        AggregateFunction.SUM,
        List.of(value),
        sum.distinct(),
        sum.filter(),
        List.of(),
        DataType.DOUBLE);
  }

  private static Expr total(Expr part) {
    return part.type().element() == null
        ? Exprs.cast(part, DataType.REAL)
        : Overloads.exactly("$sum_of_reals", part);
  }
}
