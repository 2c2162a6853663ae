package dev.lara.engine.program;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Translation;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.engine.exec.Executor;
import dev.lara.function.MatrixFunction;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** The site that runs users' folds and Java functions, in the engine itself. */
public final class FunctionSite implements Site {
  private final Site hub;
  private final Executor executor;

  public FunctionSite(Site hub, Executor executor) {
    this.hub = hub;
    this.executor = executor;
  }

  private record Work(String text, BiFunction<Execution, Map<Integer, Shipment>, BatchStream> start)
      implements NativeQuery {
    @Override
    public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
      return start.apply(execution, inputs);
    }
  }

  @Override
  public String name() {
    return "engine";
  }

  @Override
  public SiteKind kind() {
    return SiteKind.COMPUTE;
  }

  @Override
  public Translation translate(Plan plan) {
    if (plan instanceof Plan.Fold fold && fold.input() instanceof Plan.Input) {
      return fold(fold);
    } else if (plan instanceof Plan.Apply apply
        && apply.input() instanceof Plan.Input input
        && !(apply.function() instanceof MatrixFunction)) {
      return new Work(
          "apply " + apply.function().name(),
          (execution, inputs) ->
              new ApplyStream(apply, requireNonNull(inputs.get(input.id())).open(), execution));
    }
    return new Translation.Declined("it runs only users' folds and Java functions");
  }

  /**
   * The hub, which can spill, brings each group together, and puts it in order where that matters.
   */
  private Translation fold(Plan.Fold fold) {
    List<Expr> columns = Exprs.refs(fold.input().types());
    boolean ordered = fold.combiners().stream().anyMatch(Combiner::needsOrder);
    boolean inParts = fold.combiners().stream().allMatch(Combiner::associative);
    List<SortKey> order =
        Stream.concat(
                columns.stream().limit(fold.keys()),
                columns.stream().skip(ordered ? fold.types().size() : columns.size()))
            .map(SortKey::ascending)
            .toList();
    Translation sorting =
        hub.translate(
            order.isEmpty()
                ? fold.input()
                : new Plan.Sort(fold.input(), order, 0, Plan.Sort.NO_LIMIT));
    if (!(sorting instanceof NativeQuery sorted)) {
      return sorting;
    }
    String manner =
        !inParts
            ? "in key order, in sequence"
            : ordered ? "in key order, in parallel parts" : "in any order, in parallel parts";
    return new Work(
        "fold "
            + fold.combiners().stream().map(Combiner::name).collect(joining(", "))
            + " "
            + manner,
        (execution, inputs) -> {
          Calculator calculator = new Calculator(executor, execution);
          List<Accumulator> accumulators =
              fold.combiners().stream()
                  .map(combiner -> Accumulator.of(combiner, calculator))
                  .toList();
          return new FoldStream(
              fold, accumulators, inParts, sorted.open(execution, inputs), execution);
        });
  }
}
