package dev.lara.adapter.relational.sql;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The questions about expressions that decide whether SELECTs may be merged. */
final class Shapes {
  private Shapes() {}

  static boolean any(List<Expr> exprs, Predicate<Expr> test) {
    return exprs.stream().anyMatch(expr -> Exprs.contains(expr, test));
  }

  /** Whether it matters how often, or for which rows, the expressions are computed. */
  static boolean isRandom(List<Expr> exprs) {
    return any(exprs, expr -> expr instanceof Expr.Call call && !call.function().isDeterministic());
  }

  static boolean mayFail(List<Expr> exprs) {
    return any(
        exprs,
        expr ->
            expr instanceof Expr.Subquery
                || (expr instanceof Expr.Call call && call.function().mayFail()));
  }

  /** Whether the expressions hold a subquery, or read the row of an enclosing query. */
  static boolean crossesQueries(List<Expr> exprs) {
    return any(exprs, expr -> expr instanceof Expr.Subquery || expr instanceof Expr.Outer);
  }

  /** How often the expressions read each column. */
  static int[] uses(List<Expr> exprs, int columns) {
    int[] uses = new int[columns];
    for (Expr expr : exprs) {
      Exprs.visit(
          expr,
          part -> {
            if (part instanceof Expr.Ref ref) {
              uses[ref.index()]++;
            }
          });
    }
    return uses;
  }

  /** Whether the plan is certain to have no second row. */
  static boolean hasAtMostOneRow(Plan plan) {
    if (plan instanceof Plan.Aggregate aggregate) {
      return aggregate.keys().isEmpty() && aggregate.groupingSets().size() <= 1;
    } else if (plan instanceof Plan.Sort sort) {
      return sort.limit() <= 1 || hasAtMostOneRow(sort.input());
    } else if (plan instanceof Plan.Project || plan instanceof Plan.Filter) {
      return hasAtMostOneRow(plan.inputs().get(0));
    }
    return plan instanceof Plan.Values values && values.rows().size() <= 1;
  }

  /**
   * The same, with the expressions by which its windows are ordered as columns of its input.
   * Nothing if they all are.
   */
  static Optional<Plan.Project> withWindowKeysBelow(Plan.Project project) {
    List<Expr> columns = new ArrayList<>(Exprs.refs(project.input().types()));
    UnaryOperator<SortKey> lowered =
        key -> {
          if (!(key.expr() instanceof Expr.Call)
              || (Exprs.columns(key.expr()).isEmpty() && !isRandom(List.of(key.expr())))) {
            return key;
          } else if (!columns.contains(key.expr())) {
            columns.add(key.expr());
          }
          return key.with(new Expr.Ref(columns.indexOf(key.expr()), key.expr().type()));
        };
    List<Expr> items =
        Lists.map(
            project.exprs(),
            item ->
                Exprs.rewrite(
                    item,
                    part ->
                        part instanceof Expr.Over over
                            ? new Expr.Over(
                                over.call(),
                                Lists.map(
                                    over.partition(),
                                    key -> lowered.apply(SortKey.ascending(key)).expr()),
                                Lists.map(over.order(), lowered),
                                over.frame())
                            : part));
    return items.equals(project.exprs())
        ? Optional.empty()
        : Optional.of(new Plan.Project(new Plan.Project(project.input(), columns), items));
  }
}
