package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Law 13. EXISTS and IN in a filter are semi-joins, and their negations are anti-joins.
 *
 * <pre>Filter(A, NOT EXISTS (Filter(B, B.k = A.k)))  →  AntiJoin(A, B, B.k = A.k)</pre>
 *
 * <p>NOT IN stays as it is unless neither side can be NULL.
 */
public final class DecorrelateExists implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Filter filter)) {
      return Optional.empty();
    }
    List<Expr> terms = Exprs.conjuncts(filter.condition());
    for (int i = 0; i < terms.size(); i++) {
      boolean negated = Exprs.is(terms.get(i), ScalarFunction.NOT);
      if ((negated ? terms.get(i).children().get(0) : terms.get(i))
              instanceof Expr.Subquery subquery
          && canJoin(subquery, negated, filter.input())) {
        Optional<Uncorrelated> rows = matchingRows(subquery);
        if (rows.isPresent()) {
          Plan joined =
              rows.get()
                  .joinedTo(
                      Nodes.filter(filter.input(), terms.subList(0, i)),
                      negated ? JoinKind.ANTI : JoinKind.SEMI,
                      Nodes.concat(subquery.arguments(), subquery.operands()));
          return Optional.of(Nodes.filter(joined, terms.subList(i + 1, terms.size())));
        }
      }
    }
    return Optional.empty();
  }

  private static boolean canJoin(Expr.Subquery subquery, boolean negated, Plan input) {
    if (subquery.kind() == Expr.SubqueryKind.SCALAR
        || Hazard.of(subquery) == Hazard.VOLATILE
        || subquery.children().stream().anyMatch(Nodes::hasSubquery)) {
      return false;
    }
    return !negated
        || subquery.kind() == Expr.SubqueryKind.EXISTS
        || (subquery.operands().stream()
                .allMatch(operand -> Nulls.neverNull(operand, Facts.notNull(input)))
            && Facts.notNull(subquery.plan()).cardinality() == subquery.operands().size());
  }

  private static Optional<Uncorrelated> matchingRows(Expr.Subquery subquery) {
    if (subquery.kind() == Expr.SubqueryKind.EXISTS) {
      return Uncorrelated.of(anyRow(subquery.plan())).filter(rows -> !rows.conditions().isEmpty());
    }
    List<Expr> columns = Exprs.refs(subquery.plan().types());
    List<Expr> equalities =
        IntStream.range(0, columns.size())
            .<Expr>mapToObj(
                i ->
                    Exprs.test(
                        ScalarFunction.EQUAL,
                        new Expr.Outer(
                            subquery.scope(),
                            subquery.arguments().size() + i,
                            subquery.operands().get(i).type()),
                        columns.get(i)))
            .toList();
    return Uncorrelated.of(Nodes.filter(subquery.plan(), equalities));
  }

  /** Leaves out the steps that cannot change whether there is a row. */
  private static Plan anyRow(Plan plan) {
    boolean idle =
        plan instanceof Plan.Project
            || (plan instanceof Plan.Sort sort && sort.offset() == 0 && sort.limit() > 0)
            || (plan instanceof Plan.Aggregate aggregate
                && !aggregate.keys().isEmpty()
                && aggregate.groupingSets().isEmpty());
    return idle ? anyRow(plan.inputs().get(0)) : plan;
  }
}
