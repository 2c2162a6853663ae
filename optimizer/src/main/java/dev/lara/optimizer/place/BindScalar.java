package dev.lara.optimizer.place;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.function.ToIntFunction;

/**
 * Law 18. A subquery that gives at most one value is computed first, and a store gets that value as
 * a constant.
 *
 * <pre>Filter(a: A, x &lt; (b: subquery))  →  a: Filter(A, x &lt; ?)</pre>
 */
final class BindScalar {
  private BindScalar() {}

  /** Whether a term has subqueries, and each of them can be bound. */
  static boolean appliesTo(Expr term) {
    return Nodes.hasSubquery(term)
        && !Exprs.contains(
            term, part -> part instanceof Expr.Subquery subquery && !isOneValue(subquery));
  }

  /** Several rows are an error only if the query comes to read the value, which it may never do. */
  private static boolean isOneValue(Expr.Subquery subquery) {
    return subquery.kind() == Expr.SubqueryKind.SCALAR
        && !Facts.isCorrelated(subquery.plan())
        && Facts.hasAtMostOneRow(subquery.plan());
  }

  /**
   * The term with a parameter for each subquery.
   *
   * @param fragment makes the fragment that computes a subquery, and gives its id
   */
  static Expr apply(Expr term, ToIntFunction<Plan> fragment) {
    return term instanceof Expr.Subquery subquery
        ? Fragment.scalarOf(fragment.applyAsInt(subquery.plan()), subquery.type())
        : term.mapChildren(child -> apply(child, fragment));
  }
}
