package dev.lara.engine.program;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.lara.adapter.Execution;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.engine.query.QueryContext;
import dev.lara.language.bind.Stage;
import dev.lara.language.bind.Update;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.resident.Merge;
import dev.lara.resident.Residence;
import dev.lara.resident.ResidentQuery;
import dev.lara.resident.ResidentSite;
import dev.lara.resident.ResidentTable;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Function;

/** Compiles the stages of one run for the kernels' resident tables, each once. */
final class ResidentPlans {
  private static final int MOST_PLANS = 256;
  private static final int BYTES_PER_VALUE_INDEXED = 32;

  /**
   * A stage's query.
   *
   * @param slots for each number by which the query reads a table or a scalar, the stage's number
   */
  record Compiled(ResidentStep step, List<Integer> slots) {}

  private record Key(
      String purpose, Plan plan, Map<Integer, Integer> keys, Optional<Merge> merge) {}

  private final QueryContext context;
  private final PlanCache plans;
  private final RuleLog rules;
  private final Optional<ResidentSite> site;

  /** A body that was bound once gives the very same expressions in every round. */
  private final Map<LaraRel, Optional<Compiled>> byIdentity = new WeakHashMap<>();

  private final Cache<Key, Optional<ResidentStep>> byPlan =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(MOST_PLANS).build();

  ResidentPlans(QueryContext context, PlanCache plans, Execution execution) {
    this.plans = plans;
    this.context = context;
    this.rules = context.newRuleLog(execution);
    this.site = siteOf(context, rules);
  }

  static Optional<ResidentSite> siteOf(QueryContext context, RuleLog rules) {
    return context.computeSites().stream()
        .filter(ResidentSite.class::isInstance)
        .map(ResidentSite.class::cast)
        .filter(it -> rules.allows(QueryContext.KEEP_RESIDENT) && rules.allows("UseKernels"))
        .filter(it -> context.settings().place().orElse(it.name()).equals(it.name()))
        .findFirst();
  }

  /** Whether a table of this size can be expected to fit in memory with its indexes. */
  static boolean fits(Estimate table, QueryContext context) {
    return table.rows() * table.columns().size() * BYTES_PER_VALUE_INDEXED
        <= context.executor().memory().available();
  }

  Optional<Residence> residence() {
    return site.map(ResidentSite::residence);
  }

  /**
   * The query for a stage, if it is to run on resident tables now: in a loop, or after one on the
   * tables that it has left there.
   */
  Optional<Compiled> choose(Stage stage) {
    List<PlanCache.Sized> tables =
        stage.tables().values().stream().map(PlanCache.Sized.class::cast).toList();
    boolean atHand = !tables.isEmpty() && tables.stream().allMatch(PlanCache.Sized::isResident);
    if (site.isEmpty()
        || (stage.loop().isEmpty() && !atHand)
        || tables.stream().anyMatch(table -> table.cluster().isPresent())
        || DenseStages.readsDenseMatrix(stage)) {
      return Optional.empty();
    }
    ResidentQuery.Mode mode =
        rules.allows(QueryContext.DERIVE_FRONTIER)
            ? ResidentQuery.Mode.CHANGES
            : ResidentQuery.Mode.WHOLE;
    return compiled(stage, mode).filter(it -> it.step.isInUse() && suits(it, stage));
  }

  Optional<Compiled> compiled(Stage stage, ResidentQuery.Mode mode) {
    return byIdentity.computeIfAbsent(stage.expression(), unused -> compile(stage, mode));
  }

  private static boolean suits(Compiled compiled, Stage stage) {
    Map<Integer, ResidentQuery.Size> sizes = new HashMap<>();
    for (int number = 0; number < compiled.slots.size(); number++) {
      if (stage.tables().get(compiled.slots.get(number)) instanceof PlanCache.Sized table) {
        sizes.put(number, new ResidentQuery.Size(table.rowCount(), table.isResident()));
      }
    }
    return compiled.step.query().suits(sizes);
  }

  private Optional<Compiled> compile(Stage stage, ResidentQuery.Mode mode) {
    Plan written = stage.update().map(Update::entries).orElse(stage.expression()).plan();
    if (!Plans.find(written, Plan.Scan.class).isEmpty()) {
      return Optional.empty();
    }
    List<Integer> slots = new ArrayList<>();
    Plan plan = PlanCache.numberedInOrder(written, slots);
    Optional<Merge> merge = stage.update().map(update -> numbered(update.merge(), slots));
    Map<Integer, Integer> keys = new HashMap<>();
    noteKeys(stage.expression(), slots, keys);
    return byPlan
        .asMap()
        .computeIfAbsent(
            new Key(stage.purpose(), plan, keys, merge),
            key -> {
              long start = System.nanoTime();

              return residence()
                  .orElseThrow()
                  .compile(plans.tidied(plan, rules), keys, merge, mode)
                  .map(
                      query ->
                          new ResidentStep(
                              query,
                              site.orElseThrow().name(),
                              stage,
                              names(stage, slots),
                              Duration.ofNanos(System.nanoTime() - start)));
            })
        .map(step -> new Compiled(step, slots));
  }

  private static Merge numbered(Merge merge, List<Integer> slots) {
    if (!slots.contains(merge.target())) {
      slots.add(merge.target());
    }
    return new Merge(
        slots.indexOf(merge.target()), merge.folds(), merge.defaults(), merge.refusesNaN());
  }

  /** An input has a key if a leaf reads it, as it is, as an associative table. */
  private static void noteKeys(LaraRel node, List<Integer> slots, Map<Integer, Integer> keys) {
    if (node instanceof LaraTable leaf
        && leaf.source() instanceof Plan.Input input
        && !leaf.shape().bag()) {
      keys.put(slots.indexOf(input.id()), leaf.shape().keys().size());
    }
    node.operands().forEach(operand -> noteKeys(operand, slots, keys));
  }

  /** What the program calls each input. */
  private static Map<Integer, String> names(Stage stage, List<Integer> slots) {
    Map<Integer, String> names = new HashMap<>();
    Deque<LaraRel> nodes = new ArrayDeque<>(List.of(stage.expression()));
    while (!nodes.isEmpty()) {
      LaraRel node = nodes.pop();
      nodes.addAll(node.operands());
      if (node instanceof LaraTable leaf) {
        Plans.find(leaf.source(), Plan.Input.class)
            .forEach(input -> names.putIfAbsent(slots.indexOf(input.id()), leaf.label()));
      }
    }
    return names;
  }

  /** Runs a stage's query, unless it declines. It is then not asked again. */
  Optional<ResidentTable> run(Compiled compiled, Stage stage, Execution execution) {
    long start = System.nanoTime();
    long loaded = 0;
    Map<Integer, ResidentTable> inputs = new HashMap<>();
    for (int number = 0; number < compiled.slots.size(); number++) {
      if (stage.tables().get(compiled.slots.get(number)) instanceof Kept table) {
        loaded += table.isResident() ? 0 : table.rowCount();
        ResidentTable input = table.resident(residence().orElseThrow(), execution).orElse(null);
        if (input == null) {
          compiled.step.retire();
          return Optional.empty();
        }
        inputs.put(number, input);
      }
    }
    Function<Expr.Parameter, Expr> values =
        parameter -> {
          int index = parameter.index();
          int slot = index == Scalars.NOW.index() ? index : compiled.slots.get(index);
          Expr value = requireNonNull(stage.scalars().get(slot)).orElseThrow();
          return context.scalars().coercions().cast(value, parameter.type());
        };
    Optional<ResidentTable> result =
        compiled.step.query().run(stage.header(), inputs, values, execution);
    if (result.isPresent()) {
      compiled.step.noteRun(result.get().rowCount().orElseThrow(), loaded, start);
    } else {
      compiled.step.retire();
    }
    return result;
  }
}
