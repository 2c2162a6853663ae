package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/**
 * Law 6. An empty table is the identity of union and annihilates a join, so the stores on the other
 * side are not asked.
 *
 * <pre>Join(A, Filter(B, false))  →  Values()</pre>
 *
 * <p>An aggregate that may have no keys stays, since it gives a row for no input.
 */
public final class DropEmpty implements Rule {
  @Override
  public Optional<Plan> apply(Plan node) {
    if (givesNothing(node)) {
      return Optional.of(new Plan.Values(node.types(), List.of()));
    } else if (node instanceof Plan.Join join
        && join.kind() != JoinKind.FULL
        && matchesNothing(join)) {
      List<Expr> nulls =
          join.types().stream().skip(Nodes.width(join.left())).<Expr>map(Literals::nullOf).toList();
      return Optional.of(
          Nodes.project(join.left(), Nodes.concat(Exprs.refs(join.left().types()), nulls)));
    } else if (Nodes.isUnionAll(node) && node.inputs().stream().anyMatch(DropEmpty::isEmpty)) {
      List<Plan> rest = node.inputs().stream().filter(input -> !isEmpty(input)).toList();
      return Optional.of(rest.size() == 1 ? rest.get(0) : node.withInputs(rest));
    }
    return Optional.empty();
  }

  private static boolean givesNothing(Plan node) {
    if (node instanceof Plan.Aggregate aggregate) {
      return isEmpty(aggregate.input())
          && !aggregate.keys().isEmpty()
          && aggregate.groupingSets().isEmpty();
    } else if (node instanceof Plan.Join join) {
      return join.kind() != JoinKind.FULL
          && (isEmpty(join.left())
              || (matchesNothing(join)
                  && (join.kind() == JoinKind.INNER || join.kind() == JoinKind.SEMI)));
    }
    return (node instanceof Plan.Filter filter && filter.condition().equals(Exprs.FALSE))
        || (node instanceof Plan.Sort sort && sort.limit() == 0)
        || (!node.inputs().isEmpty() && node.inputs().stream().allMatch(DropEmpty::isEmpty));
  }

  private static boolean matchesNothing(Plan.Join join) {
    return isEmpty(join.right()) || join.condition().equals(Exprs.FALSE);
  }

  private static boolean isEmpty(Plan plan) {
    return plan instanceof Plan.Values values && values.rows().isEmpty();
  }
}
