package dev.lara.optimizer.place;

import dev.lara.adapter.Table;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A plan that filters one table, and perhaps sums it. Nothing up to the sum can fail, so it may be
 * computed for other rows as well.
 *
 * @param terms the tests that a row must pass, over all the table's columns
 * @param columns what it gives for such a row, over the same columns
 * @param sum the aggregate of those rows, if any, over the same columns
 * @param rest the steps above that aggregate
 */
record TableRead(
    Table table,
    List<Expr> terms,
    List<Expr> columns,
    Optional<Plan.Aggregate> sum,
    UnaryOperator<Plan> rest) {
  static Optional<TableRead> of(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      List<Expr> all = Exprs.refs(scan.table().header().types());
      return Optional.of(
          new TableRead(
              scan.table(),
              List.of(),
              scan.columns().stream().map(all::get).toList(),
              Optional.empty(),
              rows -> rows));
    }
    boolean isKeyFilter =
        plan instanceof Plan.Join join
            && join.kind() == JoinKind.SEMI
            && join.right() instanceof Plan.Input;
    boolean isStep =
        plan instanceof Plan.Filter
            || plan instanceof Plan.Project
            || plan instanceof Plan.Aggregate;
    return (isKeyFilter || isStep) && plan.exprs().stream().noneMatch(Nodes::hasSubquery)
        ? of(plan.inputs().get(0)).flatMap(below -> below.then(plan))
        : Optional.empty();
  }

  private Optional<TableRead> then(Plan step) {
    if (sum.isPresent()) {
      return step instanceof Plan.Unary above
          ? Optional.of(
              new TableRead(table, terms, columns, sum, rows -> above.withInput(rest.apply(rows))))
          : Optional.empty();
    } else if (Hazard.of(step.exprs()) != Hazard.NONE) {
      return Optional.empty();
    } else if (step instanceof Plan.Join semi) {
      return asTerm(semi).map(this::where);
    }
    Plan resolved = step.mapExprs(this::resolve);
    if (resolved instanceof Plan.Aggregate aggregate) {
      return Optional.of(new TableRead(table, terms, columns, Optional.of(aggregate), rest))
          .filter(read -> aggregate.groupingSets().isEmpty());
    }
    return Optional.of(
        resolved instanceof Plan.Filter filter
            ? where(filter.condition())
            : new TableRead(table, terms, resolved.exprs(), sum, rest));
  }

  private Expr resolve(Expr expr) {
    return Exprs.substitute(expr, columns::get);
  }

  private TableRead where(Expr condition) {
    return new TableRead(
        table, Nodes.concat(terms, Exprs.conjuncts(condition)), columns, sum, rest);
  }

  /** A filter by sent keys of one column, in a form that can stand under an OR. */
  private Optional<Expr> asTerm(Plan.Join semi) {
    JoinKeys keys = JoinKeys.of(semi);
    return keys.others().isEmpty()
            && keys.left().size() == 1
            && keys.right().equals(Exprs.refs(semi.right().types()))
        ? Optional.of(
            new Expr.Subquery(
                Expr.SubqueryKind.IN,
                List.of(resolve(keys.left().get(0))),
                semi.right(),
                0,
                List.of()))
        : Optional.empty();
  }

  /** Equal for the reads that one query can serve: all of them rows, or sums by the same keys. */
  Object shape() {
    return List.of(table, sum.map(Plan.Aggregate::keys));
  }

  /**
   * A store finds a column's least or greatest value in an index, unless a FILTER is in the way.
   */
  boolean asksOnlyForExtremes() {
    return sum.filter(
            total ->
                total.keys().isEmpty()
                    && total.calls().stream()
                        .allMatch(
                            call ->
                                call.function() == AggregateFunction.MIN
                                    || call.function() == AggregateFunction.MAX))
        .isPresent();
  }
}
