package dev.lara.optimizer.law;

import dev.lara.algebra.BagUnion;
import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.SqlAggregate;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.PartialSums;
import dev.lara.plan.Plan;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Law 5. Union is associative and commutative if ⊕ is, so the sides that lie in one store are
 * brought together and summed there.
 *
 * <pre>(a.A union b.B union a.C) union E(i)  →  ((a.A union a.C) union E(i)) union (b.B union E(i))
 * </pre>
 *
 * <p>It declines if all sides lie in one store, if no store's sum would shrink its rows, and for a
 * ⊕ that cannot be taken in parts.
 */
final class PushUnionThroughUnion extends Law {
  PushUnionThroughUnion(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    return asSum(node).flatMap(this::push);
  }

  private Optional<LaraRel> push(LaraUnion union) {
    List<LaraRel> parts =
        byStore(branches(union.entries())).stream()
            .map(sides -> LaraExt.as(BagUnion.of(sides), union.entries().shape()))
            .toList();
    if (parts.size() < 2 || parts.stream().noneMatch(part -> shrinks(union, part))) {
      return Optional.empty();
    }
    boolean sql = union.operators().values().stream().anyMatch(SqlAggregate.class::isInstance);
    return sql ? inTwoSteps(union, parts) : twice(union, parts);
  }

  private boolean shrinks(LaraUnion union, LaraRel part) {
    Plan rows = part.plan();
    List<Expr> keys = part.shape().refs().subList(0, union.shape().keys().size());
    return context.estimator().rows(Nodes.distinct(rows, keys))
            <= CostModel.MOST_ROWS_KEPT * context.rows(part)
        || branches(part).size() > 1;
  }

  /** The same ⊕ folds the parts and then their sums. */
  private Optional<LaraRel> twice(LaraUnion union, List<LaraRel> parts) {
    if (!union.shape().values().stream().allMatch(value -> hasRoom(union.operator(value), value))) {
      return Optional.empty();
    }
    List<LaraRel> sums =
        parts.stream()
            .map(
                part ->
                    isSummed(part)
                        ? part
                        : LaraUnion.partial(part, part.shape().keys(), union.operators()))
            .toList();
    return Optional.of(union.over(BagUnion.of(MergeUnions.inCommonTypes(sums))));
  }

  private static boolean isSummed(LaraRel part) {
    BitSet keys = new BitSet();
    keys.set(0, part.shape().keys().size());
    return Facts.isUnique(part.plan(), keys);
  }

  /** A part of a sum is widened. A part of another fold of exact numbers might overflow alone. */
  private static boolean hasRoom(Operator sum, Shape.Value value) {
    return !value.type().kind().isExact()
        || sum.isIdempotent()
        || sum.function(value.type()).equals(Optional.of(AggregateFunction.SUM));
  }

  /** SQL's counts are merged by a sum, and its averages come from a sum and a count. */
  private static Optional<LaraRel> inTwoSteps(LaraUnion union, List<LaraRel> parts) {
    Shape entries = parts.get(0).shape();
    List<Expr> keys = entries.refs().subList(0, entries.keys().size());
    List<Aggregation> calls =
        union.shape().values().stream()
            .map(value -> union.operator(value).fold(entries.ref(value.name()), List.of()))
            .toList();
    List<String> names = Nodes.concat(entries.names(), entries.valueNames());
    return PartialSums.of(new Plan.Aggregate(parts.get(0).plan(), keys, calls))
        .map(
            steps -> {
              List<LaraRel> sums =
                  parts.stream()
                      .<LaraRel>map(
                          part -> LaraUnion.grouping(part, keys, steps.partial().calls(), names))
                      .toList();
              return LaraExt.as(
                  LaraUnion.grouping(BagUnion.of(sums), keys, steps.merging(), names),
                  steps.results(),
                  union.shape());
            });
  }
}
