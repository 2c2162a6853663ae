package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Law 11. A left join of which only the padded rows are kept is an anti-join. Its rows are then
 * estimated as those without a match, and not as the few NULLs of a stored column.
 *
 * <pre>Filter(LeftJoin(A, B), B.k IS NULL)  →  Project(AntiJoin(A, B), A, NULLs)</pre>
 *
 * <p>It declines if a row that has a match could be NULL in that column too.
 */
public final class KeepUnmatchedRows implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Filter filter)
        || !(filter.input() instanceof Plan.Join join)
        || join.kind() != JoinKind.LEFT
        || Hazard.of(join.condition()) == Hazard.VOLATILE) {
      return Optional.empty();
    }
    int width = Nodes.width(join.left());
    BitSet neverNullInMatch = Facts.notNullInInputs(join);
    neverNullInMatch.or(Nulls.rejectedBy(join.condition()));
    Predicate<Expr> meansUnmatched =
        term ->
            Exprs.is(term, ScalarFunction.IS_NULL)
                && term.children().get(0) instanceof Expr.Ref column
                && column.index() >= width
                && neverNullInMatch.get(column.index());
    List<Expr> terms = Exprs.conjuncts(filter.condition());
    if (terms.stream().noneMatch(meansUnmatched)) {
      return Optional.empty();
    }
    Plan padded =
        new Plan.Project(
            new Plan.Join(JoinKind.ANTI, join.left(), join.right(), join.condition()),
            Nodes.concat(
                Exprs.refs(join.left().types()),
                join.right().types().stream().map(Literals::nullOf).toList()));
    return Optional.of(
        Nodes.filter(padded, terms.stream().filter(meansUnmatched.negate()).toList()));
  }
}
