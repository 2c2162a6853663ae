package dev.lara.optimizer.cost;

import dev.lara.adapter.Effort;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Facts;
import dev.lara.algebra.scalar.JoinKeys;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.function.JavaTableFunction;
import dev.lara.optimizer.cost.Estimate.ColumnEstimate;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Estimates plans from their stores' statistics, assuming that columns are independent. */
public final class Estimator implements Effort.Expectations {
  /** A table of unknown size is taken to be large, so that nothing counts on moving it cheaply. */
  private static final double UNKNOWN_ROWS = 1e6;

  private static final double ELEMENTS_PER_ARRAY = 10;

  private final Function<Table, TableStatistics> statistics;
  private final IntFunction<Estimate> inputs;
  private final Set<Integer> repeating;
  private final IdentityHashMap<Plan, Estimate> known = new IdentityHashMap<>();

  /** Shared with the estimators of other inputs. */
  private final StepEstimates derived;

  /** {@code inputs} estimates each {@link Plan.Input} by its id. */
  public Estimator(Function<Table, TableStatistics> statistics, IntFunction<Estimate> inputs) {
    this(statistics, inputs, Set.of());
  }

  /** The inputs in {@code repeating} are the same tables in every step of a loop. */
  public Estimator(
      Function<Table, TableStatistics> statistics,
      IntFunction<Estimate> inputs,
      Set<Integer> repeating) {
    this(statistics, inputs, repeating, new StepEstimates(statistics, new RowCounts()));
  }

  private Estimator(
      Function<Table, TableStatistics> statistics,
      IntFunction<Estimate> inputs,
      Set<Integer> repeating,
      StepEstimates derived) {
    this.derived = derived;
    this.statistics = statistics;
    this.inputs = inputs;
    this.repeating = repeating;
  }

  /** An estimator of the same tables for which inputs stand for other rows. */
  public Estimator withInputs(IntFunction<Estimate> others) {
    return new Estimator(statistics, others, repeating, derived);
  }

  /** An estimator that prefers what earlier runs have counted. */
  public Estimator correctedBy(RowCounts counts) {
    return new Estimator(statistics, inputs, repeating, new StepEstimates(statistics, counts));
  }

  /** Whether a count has taken the place of any estimate so far. */
  public boolean hasCorrected() {
    return derived.hasCorrected();
  }

  /** What the count of an input's rows is kept under, unless they may differ from run to run. */
  public OptionalLong fingerprint(int input) {
    return derived.fingerprint(input(input)).stream().mapToLong(Fingerprint::rows).findFirst();
  }

  public Estimate input(int id) {
    return inputs.apply(id);
  }

  @Override
  public boolean repeats(int input) {
    return repeating.contains(input);
  }

  @Override
  public double rows(Plan plan) {
    return of(plan).rows();
  }

  public Estimate of(Plan plan) {
    Estimate estimate = known.get(plan);
    if (estimate == null) {
      estimate = plan instanceof Plan.Input input ? inputs.apply(input.id()) : derive(plan);
      known.put(plan, estimate);
    }
    return estimate;
  }

  private Estimate derive(Plan plan) {
    List<Estimate> below = new ArrayList<>();
    for (Plan input : plan.inputs()) {
      below.add(of(input));
    }
    return derived.of(plan, below, this::compute);
  }

  private Estimate compute(Plan plan) {
    if (plan instanceof Plan.Scan scan) {
      return scan(scan);

    } else if (plan instanceof Plan.Values values) {
      return Estimate.of(values.rows().size(), values.types(), 0);
    } else if (plan instanceof Plan.Filter filter) {
      return Selectivity.filter(
          of(filter.input()), filter.condition(), isGrouped(filter.input()), this::of);
    } else if (plan instanceof Plan.Project project) {
      return new Estimate(rows(project.input()), columns(project.exprs(), of(project.input())));
    } else if (plan instanceof Plan.Join join) {
      return JoinEstimate.of(join.kind(), of(join.left()), of(join.right()), JoinKeys.of(join));
    } else if (plan instanceof Plan.Aggregate aggregate) {
      return aggregate(aggregate);
    } else if (plan instanceof Plan.Sort sort) {
      return of(sort.input()).sample(sort.limit() / rows(sort.input()));
    } else if (plan instanceof Plan.SetOperation set) {
      return set.kind() == Plan.SetKind.UNION
          ? set.inputs().stream().map(this::of).reduce(Estimator::stacked).orElseThrow()
          : of(set.inputs().get(0));
    }
    if (plan instanceof Plan.Fold fold) {
      Estimate input = of(fold.input());
      return Estimate.of(
          fold.keys() == 0 ? 1 : input.groups(input.columns().subList(0, fold.keys())),
          plan.types(),
          fold.keys());
    } else if (plan instanceof Plan.Apply apply
        && !(apply.function() instanceof JavaTableFunction)) {
      return Estimate.of(rows(apply.input()), plan.types(), 0);
    }
    double rows =
        plan.inputs().isEmpty() ? UNKNOWN_ROWS : rows(plan.inputs().get(0)) * ELEMENTS_PER_ARRAY;
    return Estimate.of(rows, plan.types(), 0);
  }

  private static boolean isGrouped(Plan plan) {
    return plan instanceof Plan.Aggregate
        || (plan instanceof Plan.Project project && isGrouped(project.input()));
  }

  private Estimate scan(Plan.Scan scan) {
    TableStatistics table = statistics.apply(scan.table());
    double rows = Math.max(1, table.rows().orElse(UNKNOWN_ROWS));
    List<String> keys = scan.table().header().keys();
    List<ColumnEstimate> columns = new ArrayList<>();
    for (int i = 0; i < scan.columns().size(); i++) {
      Column column = scan.column(i);
      Estimate.Origin origin = new Estimate.Origin(scan.table(), 0, column.name(), rows, table);
      double distinct =
          keys.equals(List.of(column.name()))
              ? rows
              : origin.values().distinct().orElse(Estimate.guessDistinct(rows, column.type()));
      columns.add(
          new ColumnEstimate(
              distinct,
              origin.values().averageBytes().orElse(Estimate.guessBytes(column.type())),
              Optional.of(origin)));
    }
    return new Estimate(rows, columns);
  }

  public static List<ColumnEstimate> columns(List<Expr> exprs, Estimate input) {
    return exprs.stream().map(expr -> column(expr, input)).toList();
  }

  static ColumnEstimate column(Expr expr, Estimate input) {
    if (Simplifier.withoutWidening(expr) instanceof Expr.Ref ref) {
      return input.columns().get(ref.index());
    }
    return new ColumnEstimate(
        distinct(expr, input), Estimate.guessBytes(expr.type()), Optional.empty());
  }

  private static double distinct(Expr expr, Estimate input) {
    if (expr.type().equals(DataType.BOOLEAN)) {
      return expr instanceof Expr.Literal ? 1 : 2;
    } else if (expr instanceof Expr.Over || Exprs.is(expr, ScalarFunction.RANDOM)) {
      return input.rows();
    }
    List<Expr> parts = expr.children();
    double combinations =
        Math.min(
            input.rows(),
            parts.stream()
                .mapToDouble(part -> column(part, input).distinct())
                .reduce(1, (a, b) -> a * b));
    if (!(expr instanceof Expr.Call call)) {
      return combinations;
    }
    return Math.min(
        combinations,
        switch (call.function()) {
          case EXTRACT ->
              Literals.valueOf(call.argument(0)).filter("epoch"::equals).isPresent()
                  ? combinations
                  : 12;
          case DATE_TRUNC, LENGTH -> Math.max(Math.sqrt(combinations), 12);
          case MODULO ->
              Literals.valueOf(call.argument(1))
                  .map(divisor -> Math.abs(((Number) divisor).doubleValue()))
                  .orElse(combinations);
          case CASE ->
              parts.stream()
                  .filter(part -> !part.type().equals(DataType.BOOLEAN))
                  .mapToDouble(part -> column(part, input).distinct())
                  .sum();
          default -> combinations;
        });
  }

  private Estimate aggregate(Plan.Aggregate aggregate) {
    Estimate input = of(aggregate.input());
    List<ColumnEstimate> keys = columns(aggregate.keys(), input);
    double groups =
        aggregate.groupingSets().isEmpty()
            ? groups(aggregate, keys)
            : aggregate.groupingSets().stream()
                .mapToDouble(set -> input.groups(set.stream().map(keys::get).toList()))
                .sum();
    List<ColumnEstimate> results =
        aggregate.calls().stream()
            .map(
                call ->
                    new ColumnEstimate(
                        groups, Estimate.guessBytes(call.type()) / 2, Optional.empty()))
            .toList();
    return new Estimate(groups, Nodes.concat(keys, results));
  }

  private double groups(Plan.Aggregate aggregate, List<ColumnEstimate> keys) {
    if (Facts.isUnique(aggregate.input(), JoinKeys.plainColumns(aggregate.keys()))) {
      return rows(aggregate.input());
    }
    return Nodes.isUnionAll(aggregate.input())
        ? groupsOfBranches(aggregate)
        : of(aggregate.input()).groups(keys);
  }

  /** As in a join, a branch with fewer groups is taken to have only groups that the others have. */
  private double groupsOfBranches(Plan.Aggregate aggregate) {
    return aggregate.input().inputs().stream()
        .mapToDouble(branch -> rows(aggregate.withInput(branch)))
        .max()
        .orElseThrow();
  }

  /** A value is taken to occur in both, so that a join with the two gives what two joins would. */
  private static Estimate stacked(Estimate a, Estimate b) {
    return new Estimate(
        a.rows() + b.rows(),
        IntStream.range(0, a.columns().size())
            .mapToObj(
                i ->
                    new ColumnEstimate(
                        (a.rows() + b.rows())
                            / (a.rows() / a.columns().get(i).distinct()
                                + b.rows() / b.columns().get(i).distinct()),
                        a.columns().get(i).bytes(),
                        Optional.empty()))
            .toList());
  }
}
