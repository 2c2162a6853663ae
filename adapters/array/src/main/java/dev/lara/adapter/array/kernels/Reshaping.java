package dev.lara.adapter.array.kernels;

import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rewrites of an aggregate that bring out the products in it, and never change its answer. */
final class Reshaping {
  private Reshaping() {}

  static Optional<Plan> of(Plan.Aggregate aggregate) {
    return splitMeans(aggregate).or(() -> foldBranches(aggregate));
  }

  /** A type in which a partial sum cannot overflow before the whole one does. */
  static DataType wide(DataType type) {
    return type.kind().isExact() ? DataType.decimal(DataType.MAX_PRECISION, type.scale()) : type;
  }

  /** A mean over a join is one product divided by another. */
  private static Optional<Plan> splitMeans(Plan.Aggregate aggregate) {
    if (aggregate.calls().stream().noneMatch(call -> call.function() == AggregateFunction.AVG)
        || JoinView.of(aggregate.input()).isEmpty()) {
      return Optional.empty();
    }
    List<Aggregation> calls = new ArrayList<>();
    Function<Aggregation, Expr> added =
        call -> {
          calls.add(call);
          return new Expr.Ref(aggregate.keys().size() + calls.size() - 1, call.type());
        };
    List<Expr> columns = new ArrayList<>(Exprs.refs(Exprs.types(aggregate.keys())));
    for (Aggregation call : aggregate.calls()) {
      if (call.function() == AggregateFunction.AVG) {
        Expr sum =
            added.apply(like(call, AggregateFunction.SUM, wide(call.arguments().get(0).type())));
        Expr count = added.apply(like(call, AggregateFunction.COUNT, DataType.BIGINT));
        columns.add(Means.of(sum, count));
      } else {
        columns.add(added.apply(call));
      }
    }
    return Optional.of(
        new Plan.Project(new Plan.Aggregate(aggregate.input(), aggregate.keys(), calls), columns));
  }

  private static Aggregation like(Aggregation call, AggregateFunction function, DataType type) {
    return new Aggregation(function, call.arguments(), false, call.filter(), List.of(), type);
  }

  /** In {@code A·x + y} the product's terms are folded before they are stacked on y's rows. */
  private static Optional<Plan> foldBranches(Plan.Aggregate aggregate) {
    if (aggregate.input() instanceof Plan.Project project) {
      return foldBranches(
          (Plan.Aggregate)
              aggregate
                  .withInput(project.input())
                  .mapExprs(expr -> Exprs.substitute(expr, project.exprs()::get)));
    }
    if (!(aggregate.input() instanceof Plan.SetOperation stack)
        || stack.inputs().stream().allMatch(branch -> JoinView.of(branch).isEmpty())
        || !aggregate.calls().stream().allMatch(Reshaping::foldsItsOwnResults)) {
      return Optional.empty();
    }
    List<Aggregation> partials =
        aggregate.calls().stream()
            .map(
                call ->
                    like(
                        call,
                        call.function(),
                        call.function() == AggregateFunction.SUM ? wide(call.type()) : call.type()))
            .toList();
    List<Expr> singleRow =
        Stream.concat(
                aggregate.keys().stream(),
                partials.stream().map(call -> Exprs.cast(call.arguments().get(0), call.type())))
            .toList();
    List<Plan> branches =
        stack.inputs().stream()
            .<Plan>map(
                branch ->
                    JoinView.of(branch).isPresent()
                        ? new Plan.Aggregate(branch, aggregate.keys(), partials)
                        : new Plan.Project(branch, singleRow))
            .toList();
    List<Expr> columns = Exprs.refs(Exprs.types(singleRow));
    int keys = aggregate.keys().size();
    List<Aggregation> totals =
        IntStream.range(0, partials.size())
            .mapToObj(
                i ->
                    Aggregation.of(
                        partials.get(i).function(),
                        aggregate.calls().get(i).type(),
                        columns.get(keys + i)))
            .toList();
    return Optional.of(
        new Plan.Aggregate(stack.withInputs(branches), columns.subList(0, keys), totals));
  }

  private static boolean foldsItsOwnResults(Aggregation call) {
    return call.filter().equals(Exprs.TRUE)
        && call.order().isEmpty()
        && call.function() != AggregateFunction.COUNT
        && call.function() != AggregateFunction.AVG;
  }
}
