package dev.lara.sql;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;

/**
 * The rows of a FROM clause, with the order that a subquery gave them. SQL promises none, but
 * PostgreSQL keeps it, and queries such as {@code string_agg} over a sorted subquery rely on that.
 *
 * @param plan has the sort keys as further columns, which no name reaches
 * @param order empty if the rows have none
 */
record OrderedRows(Plan plan, List<SortKey> order) {
  static OrderedRows of(Plan plan) {
    if (plan instanceof Plan.Sort sort) {
      // A key that is drawn anew would not give the same order again.
      return new OrderedRows(
          plan, Hazard.of(sort.exprs()) == Hazard.VOLATILE ? List.of() : sort.keys());
    } else if (plan instanceof Plan.Filter filter) {
      OrderedRows below = of(filter.input());
      return new OrderedRows(filter.withInput(below.plan), below.order);
    } else if (!(plan instanceof Plan.Project project) || Nodes.hasWindow(project)) {
      return new OrderedRows(plan, List.of());
    }
    OrderedRows below = of(plan.inputs().get(0));
    List<Expr> columns = new ArrayList<>(plan.exprs());
    List<SortKey> order = new ArrayList<>();
    for (SortKey key : below.order) {
      order.add(key.with(new Expr.Ref(columns.size(), key.expr().type())));
      columns.add(key.expr());
    }
    return new OrderedRows(order.isEmpty() ? plan : new Plan.Project(below.plan, columns), order);
  }
}
