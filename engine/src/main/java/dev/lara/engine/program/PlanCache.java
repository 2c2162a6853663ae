package dev.lara.engine.program;

import com.google.common.base.Suppliers;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.lara.adapter.Cluster;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Site;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.Tidying;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.engine.query.QueryContext;
import dev.lara.language.bind.Machine;
import dev.lara.language.bind.Stage;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/**
 * Plans stages, each once. Two stages share a plan if they differ only in which tables and scalars
 * they read, as those of a loop's iterations do, and those tables are of about the same size.
 */
final class PlanCache {
  private static final int MOST_PLANS = 256;

  /** A table must grow or shrink by about this factor to be worth planning for again. */
  private static final double SIZE_STEP = 200;

  /** A table that a stage reads. */
  interface Sized extends Machine.Held {
    Estimate estimate();

    long rowCount();

    /** Whether it is in the form in which the kernels keep the tables of a loop. */
    boolean isResident();

    /** Whether the kernels keep it as dense arrays. */
    boolean isDense();

    /** The cluster that it lies on, if it is not in the hub. */
    Optional<String> cluster();
  }

  /**
   * A plan for a stage.
   *
   * @param slots for each number by which the plan reads a table or a scalar, the stage's number
   */
  record Planned(PlacedPlan plan, Map<Integer, Integer> slots) {}

  private record Key(
      Plan numberedInOrder, List<Integer> sizes, List<Boolean> repeating, Optional<String> place) {}

  private record Entry(PlacedPlan plan, List<Integer> slots) {}

  private final QueryContext context;
  private final Supplier<List<Cluster>> clusters;
  private final Cache<Key, Entry> entries =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MOST_PLANS).build();

  private final Cache<Plan, Plan> tidied =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MOST_PLANS).build();

  PlanCache(QueryContext context) {
    this.context = context;
    this.clusters = Suppliers.memoize(context.namespace()::clusters);
  }

  /** Plans a stage. With {@code held}, its rows are to be kept for later stages. */
  Planned plan(Stage stage, boolean held, Execution execution) {
    Optional<String> place =
        context
            .settings()
            .place()
            .or(() -> clusterFor(stage, held))
            .or(() -> DenseStages.siteFor(stage, context).map(Site::name));
    List<Integer> slots = new ArrayList<>();
    Map<Integer, Estimate> estimates = estimates(stage);
    Plan numbered = numberedInOrder(stage.expression().plan(), slots);
    Key key =
        new Key(
            numbered,
            slots.stream()
                .filter(estimates::containsKey)
                .map(estimates::get)
                .map(table -> (int) (Math.log(table.rows()) / Math.log(SIZE_STEP)))
                .toList(),
            slots.stream().map(stage.repeating()::contains).toList(),
            place);
    Entry entry = entries.getIfPresent(key);
    if (entry == null) {
      RuleLog log = context.newRuleLog(execution);
      stage.rules().forEach(log::record);
      entry =
          new Entry(
              context.newPlanner(place).plan(stage.expression(), estimates, stage.repeating(), log),
              slots);
      entries.put(key, entry);
    }
    Map<Integer, Integer> renumbered = new HashMap<>();
    for (int i = 0; i < slots.size(); i++) {
      renumbered.put(entry.slots.get(i), slots.get(i));
    }
    return new Planned(entry.plan, renumbered);
  }

  /** A plan with no more than the rules that always pay, which is all that resident tables need. */
  Plan tidied(Plan plan, RuleLog rules) {
    return tidied
        .asMap()
        .computeIfAbsent(
            plan,
            unused -> {
              Tidying tidying = new Tidying(rules.fork());
              return tidying.tidy(tidying.prune(tidying.tidy(plan)));
            });
  }

  /** The plan of an earlier stage with this expression, if that read only stored tables. */
  Optional<PlacedPlan> planOf(LaraRel expression) {
    Key key = new Key(expression.plan(), List.of(), List.of(), context.settings().place());
    return Optional.ofNullable(entries.getIfPresent(key)).map(Entry::plan);
  }

  /** A stage goes to the cluster that holds a large table of its, or that should hold its rows. */
  private Optional<String> clusterFor(Stage stage, boolean held) {
    for (Cluster cluster : clusters.get()) {
      boolean holdsLargeTable =
          stage.tables().values().stream()
              .map(Sized.class::cast)
              .filter(table -> table.cluster().equals(Optional.of(cluster.name())))
              .map(Sized::estimate)
              .anyMatch(
                  table -> table.rows() > CostModel.MAX_ROWS_SENT || isOverLimit(table, cluster));
      if (holdsLargeTable || (held && isOverLimit(estimate(stage), cluster))) {
        return Optional.of(cluster.name());
      }
    }
    return Optional.empty();
  }

  private static boolean isOverLimit(Estimate table, Cluster cluster) {
    return table.rows() * table.rowBytes() > cluster.localLimit();
  }

  Estimate estimate(Stage stage) {
    return context.newPlanner().estimate(stage.expression(), estimates(stage));
  }

  private static Map<Integer, Estimate> estimates(Stage stage) {
    Map<Integer, Estimate> estimates = new HashMap<>();
    stage.tables().forEach((slot, table) -> estimates.put(slot, ((Sized) table).estimate()));
    return estimates;
  }

  /** The plan with its slots numbered from 0. The list takes their former numbers. */
  static Plan numberedInOrder(Plan plan, List<Integer> slots) {
    Map<Integer, Integer> numbers = new HashMap<>();
    IntUnaryOperator number =
        slot ->
            numbers.computeIfAbsent(
                slot,
                unused -> {
                  slots.add(slot);
                  return slots.size() - 1;
                });
    return Plans.rewriteExprs(
        Plans.rewrite(
            plan,
            node ->
                node instanceof Plan.Input input
                    ? new Plan.Input(number.applyAsInt(input.id()), input.types())
                    : node),
        expr ->
            expr instanceof Expr.Parameter scalar && scalar.index() != Scalars.NOW.index()
                ? new Expr.Parameter(number.applyAsInt(scalar.index()), scalar.type())
                : expr);
  }
}
