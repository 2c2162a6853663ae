package dev.lara.algebra;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;

/**
 * A table on its way down to a plan. Its attributes stay expressions over the plan for as long as
 * they can, so that constants and products are seen by the sum above them.
 *
 * @param tight whether every row is known to lie in the support
 */
record Rows(Shape shape, Plan plan, List<Expr> columns, boolean tight) {
  /** Rows that a plan gives in the order of the shape. */
  static Rows of(Shape shape, Plan plan, boolean tight) {
    List<Expr> columns = new ArrayList<>(Exprs.refs(plan.types()));
    for (int i = shape.keys().size();
        plan instanceof Plan.Project project && i < columns.size();
        i++) {
      if (project.exprs().get(i) instanceof Expr.Literal constant) {
        columns.set(i, constant);
      }
    }
    return new Rows(shape, plan, columns, tight);
  }

  Expr column(String name) {
    return columns.get(shape.names().indexOf(name));
  }

  /** An expression over the attributes, as one over the plan. */
  Expr resolve(Expr expr) {
    return Exprs.substitute(expr, columns::get);
  }

  Rows where(Expr condition) {
    return condition.equals(Exprs.TRUE)
        ? this
        : new Rows(shape, new Plan.Filter(plan, resolve(condition)), columns, tight);
  }

  /** Leaves out the rows that hold only defaults. */
  Rows support() {
    return tight || shape.bag()
        ? this
        : new Rows(shape, where(shape.support()).plan, columns, true);
  }

  Plan toPlan() {
    return columns.equals(Exprs.refs(plan.types())) ? plan : new Plan.Project(plan, columns);
  }
}
