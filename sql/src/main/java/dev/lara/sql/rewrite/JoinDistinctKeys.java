package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Law 14. A semi-join across stores is a join with the other side's distinct keys, which that store
 * can compute, and which can then be ordered and summed with the other joins.
 *
 * <pre>SemiJoin(A, B, A.k = B.k)  →  Project(Join(A, Distinct(B.k), A.k = B.k), A)</pre>
 *
 * <p>It needs a condition of equalities alone.
 */
public final class JoinDistinctKeys implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Join semi)
        || semi.kind() != JoinKind.SEMI
        || Nodes.stores(semi).size() < 2) {
      return Optional.empty();
    }
    JoinKeys keys = JoinKeys.of(semi);
    if (keys.left().isEmpty()
        || !keys.others().isEmpty()
        || Hazard.of(semi.condition()) == Hazard.VOLATILE) {
      return Optional.empty();
    }
    int width = Nodes.width(semi.left());
    List<Expr> equalities =
        IntStream.range(0, keys.left().size())
            .<Expr>mapToObj(
                i ->
                    Exprs.test(
                        ScalarFunction.EQUAL,
                        keys.left().get(i),
                        new Expr.Ref(width + i, keys.right().get(i).type())))
            .toList();
    return Optional.of(
        Nodes.first(
            new Plan.Join(
                JoinKind.INNER,
                semi.left(),
                Nodes.distinct(semi.right(), keys.right()),
                Exprs.and(equalities)),
            width));
  }
}
