package dev.lara.algebra.rows;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Law 5. An aggregate over a UNION ALL across stores is first taken in each branch.
 *
 * <pre>
 * Aggregate(UnionAll(A, B), count)  →  Aggregate(UnionAll(Aggregate(A, count), Aggregate(B, count)), sum)
 * </pre>
 *
 * <p>It declines for DISTINCT and ordered calls, and where the groups are nearly as many as the
 * rows.
 */
public final class PushUnionThroughUnion implements Rule {
  private static final Set<AggregateFunction> OWN_MERGE =
      EnumSet.of(
          AggregateFunction.MIN,
          AggregateFunction.MAX,
          AggregateFunction.BOOL_AND,
          AggregateFunction.BOOL_OR);
  private static final Set<AggregateFunction> SUMMED =
      EnumSet.of(AggregateFunction.SUM, AggregateFunction.COUNT, AggregateFunction.AVG);

  private final Predicate<Plan.Aggregate> shrinks;

  /** {@code shrinks} tells whether an aggregate is expected to remove enough rows to pay. */
  public PushUnionThroughUnion(Predicate<Plan.Aggregate> shrinks) {
    this.shrinks = shrinks;
  }

  @Override
  public Optional<Plan> apply(Plan node) {
    if (!(node instanceof Plan.Aggregate aggregate)
        || !Nodes.isUnionAll(aggregate.input())
        || Nodes.stores(aggregate).size() < 2
        || !canSplit(aggregate)) {
      return Optional.empty();
    }
    List<Aggregation> partial =
        aggregate.calls().stream().flatMap(call -> parts(call).stream()).distinct().toList();
    List<Plan.Aggregate> branches =
        aggregate.input().inputs().stream()
            .map(branch -> new Plan.Aggregate(branch, aggregate.keys(), partial))
            .toList();
    if (branches.stream().noneMatch(shrinks)) {
      return Optional.empty();
    }
    Plan stacked = aggregate.input().withInputs(List.copyOf(branches));
    int keys = aggregate.keys().size();
    List<Expr> columns = Exprs.refs(stacked.types());
    Plan merged =
        new Plan.Aggregate(
            stacked,
            columns.subList(0, keys),
            IntStream.range(0, partial.size())
                .mapToObj(i -> merge(partial.get(i), columns.get(keys + i)))
                .toList());
    List<Expr> results = Exprs.refs(merged.types());
    List<Expr> calls =
        aggregate.calls().stream()
            .map(
                call ->
                    finish(
                        call,
                        parts(call).stream()
                            .map(part -> results.get(keys + partial.indexOf(part)))
                            .toList()))
            .toList();
    return Optional.of(Nodes.project(merged, Nodes.concat(results.subList(0, keys), calls)));
  }

  private static boolean canSplit(Plan.Aggregate aggregate) {
    return aggregate.groupingSets().isEmpty()
        && aggregate.exprs().stream().noneMatch(Nodes::hasSubquery)
        && aggregate.calls().stream()
            .allMatch(
                call ->
                    OWN_MERGE.contains(call.function())
                        || (SUMMED.contains(call.function()) && !call.distinct()));
  }

  private static List<Aggregation> parts(Aggregation call) {
    return switch (call.function()) {
      case SUM -> List.of(as(AggregateFunction.SUM, call));
      case AVG -> List.of(as(AggregateFunction.SUM, call), as(AggregateFunction.COUNT, call));
      default -> List.of(call);
    };
  }

  /** A partial sum is widened, since it may be larger than the whole. */
  private static Aggregation as(AggregateFunction function, Aggregation call) {
    DataType type =
        function == AggregateFunction.COUNT
            ? DataType.BIGINT
            : Types.ofSum(call.arguments().get(0).type());
    return new Aggregation(function, call.arguments(), false, call.filter(), List.of(), type);
  }

  private static Aggregation merge(Aggregation part, Expr column) {
    return OWN_MERGE.contains(part.function())
        ? Aggregation.of(part.function(), part.type(), column)
        : Aggregation.of(AggregateFunction.SUM, Types.ofSum(part.type()), column);
  }

  private static Expr finish(Aggregation call, List<Expr> merged) {
    Expr first = Exprs.cast(merged.get(0), call.type());
    return switch (call.function()) {
      // The sum is NULL when the count is 0, so nothing is divided by zero.
      case AVG -> Means.of(merged.get(0), merged.get(1));
      case COUNT ->
          Exprs.call(
              ScalarFunction.COALESCE,
              call.type(),
              first,
              Coercions.plainCast(Literals.bigint(0), call.type()));
      default -> first;
    };
  }
}
