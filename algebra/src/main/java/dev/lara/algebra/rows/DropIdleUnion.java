package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Literals;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Law 6. A union that keeps all keys folds nothing.
 *
 * <pre>Aggregate(A, by k, sum(v))  →  Project(A, k, v)      where k is unique in A</pre>
 */
public final class DropIdleUnion implements Rule {
  private static final Set<AggregateFunction> GIVE_THEIR_ONE_VALUE =
      EnumSet.of(
          AggregateFunction.SUM,
          AggregateFunction.MIN,
          AggregateFunction.MAX,
          AggregateFunction.AVG,
          AggregateFunction.ANY_VALUE,
          AggregateFunction.BOOL_AND,
          AggregateFunction.BOOL_OR);

  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Aggregate aggregate)
        || aggregate.keys().isEmpty()
        || !aggregate.groupingSets().isEmpty()
        || !aggregate.calls().stream().allMatch(DropIdleUnion::isKnownForOneRow)
        || !Facts.isUnique(aggregate.input(), JoinKeys.plainColumns(aggregate.keys()))) {
      return Optional.empty();
    }
    List<Expr> values =
        aggregate.calls().stream()
            .map(
                call ->
                    Coercions.plainCast(
                        call.arguments().isEmpty() ? Literals.bigint(1) : call.arguments().get(0),
                        call.type()))
            .toList();
    return Optional.of(new Plan.Project(aggregate.input(), Nodes.concat(aggregate.keys(), values)));
  }

  private static boolean isKnownForOneRow(Aggregation call) {
    return call.filter().equals(Exprs.TRUE)
        && (GIVE_THEIR_ONE_VALUE.contains(call.function())
            || (call.function() == AggregateFunction.COUNT && call.arguments().isEmpty()));
  }
}
