package dev.lara.sql.rewrite;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Law 13. A correlated scalar subquery is computed once for all rows, and joined.
 *
 * <pre>
 * (SELECT count(*) FROM B WHERE B.k = A.k)  →  coalesce(n, 0) over LeftJoin(A, count of B by k)
 * </pre>
 *
 * <p>It needs equalities, and either an aggregate or a key that allows only one match.
 */
public final class DecorrelateScalar implements Rule {
  /** The rows to join, and the subquery's value over their columns, NULLs included. */
  private record Lookup(Uncorrelated rows, Expr value) {}

  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Filter || node instanceof Plan.Project)) {
      return Optional.empty();
    }
    List<Expr.Subquery> candidates = new ArrayList<>();
    node.exprs()
        .forEach(
            expr ->
                Exprs.visit(
                    expr,
                    part -> {
                      if (part instanceof Expr.Subquery subquery && isCandidate(subquery)) {
                        candidates.add(subquery);
                      }
                    }));
    return candidates.stream()
        .flatMap(
            subquery ->
                lookup(subquery.plan()).map(lookup -> join(node, subquery, lookup)).stream())
        .findFirst();
  }

  private static boolean isCandidate(Expr.Subquery subquery) {
    return subquery.kind() == Expr.SubqueryKind.SCALAR
        && Facts.isCorrelated(subquery.plan())
        && Hazard.of(subquery) != Hazard.VOLATILE
        && Hazard.of(subquery.arguments()).isMovable()
        && subquery.arguments().stream().noneMatch(Nodes::hasSubquery);
  }

  private static Optional<Lookup> lookup(Plan plan) {
    Plan below =
        plan instanceof Plan.Project project && !Nodes.hasWindow(project) ? project.input() : plan;
    Expr first = Exprs.refs(plan.types()).get(0);
    if (below instanceof Plan.Aggregate aggregate && aggregate.keys().isEmpty()) {
      Expr value = plan instanceof Plan.Project ? plan.exprs().get(0) : first;
      if (Facts.isCorrelated(value)
          || aggregate.exprs().stream().anyMatch(Facts::isCorrelated)
          || !Hazard.of(aggregate.exprs()).isMovable()) {
        return Optional.empty();
      }
      return Uncorrelated.ofGroups(aggregate)
          .map(
              rows ->
                  new Lookup(
                      rows, Exprs.substitute(value, i -> overNoRows(aggregate.calls().get(i), i))));
    }
    return Uncorrelated.of(plan)
        .filter(
            rows ->
                rows.hasOnlyEqualities()
                    && Facts.isUnique(rows.plan(), JoinKeys.plainColumns(rows.localSides())))
        .map(rows -> new Lookup(rows, first));
  }

  private static Expr overNoRows(Aggregation call, int column) {
    Expr joined = new Expr.Ref(column, call.type());
    return call.function() == AggregateFunction.COUNT
        ? Exprs.call(
            ScalarFunction.COALESCE,
            call.type(),
            joined,
            Coercions.plainCast(Literals.bigint(0), call.type()))
        : joined;
  }

  private static Plan join(Plan node, Expr.Subquery subquery, Lookup lookup) {
    Plan input = node.inputs().get(0);
    Expr value = Nodes.shift(lookup.value, Nodes.width(input));
    Plan rewritten =
        node.withInputs(List.of(lookup.rows.joinedTo(input, JoinKind.LEFT, subquery.arguments())))
            .mapExprs(expr -> Exprs.rewrite(expr, part -> part.equals(subquery) ? value : part));
    return Nodes.first(rewritten, Nodes.width(node));
  }
}
