package dev.lara.optimizer;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.lara.adapter.Site;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.algebra.rows.DistributeJoinOverUnion;
import dev.lara.algebra.rows.FactorJoinOutOfUnion;
import dev.lara.algebra.rows.Normalizer;
import dev.lara.algebra.rows.PushUnionThroughUnion;
import dev.lara.algebra.rows.Rewriter;
import dev.lara.algebra.rows.Rule;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.catalog.Namespace;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.law.LawContext;
import dev.lara.optimizer.law.Laws;
import dev.lara.optimizer.lift.Lifter;
import dev.lara.optimizer.place.Placement;
import dev.lara.optimizer.place.Placer;
import dev.lara.optimizer.place.Sites;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptCluster;

/** Takes the plans of one statement through the optimizer's phases. */
public final class Planner {
  private static final List<Rule> ALTERNATIVES =
      List.of(new DistributeJoinOverUnion(), new FactorJoinOutOfUnion());

  private record Outcome(
      Placement placement, List<Explanation.Expression> expressions, RuleLog log) {}

  private final Sites sites;
  private final Settings settings;
  private final Set<Integer> repeating;
  private final Function<Table, TableStatistics> statistics;
  private final Supplier<RelOptCluster> cluster = Suppliers.memoize(LaraRel::newCluster);

  public Planner(Namespace namespace, Site hub, List<Site> computeSites, Settings settings) {
    this(
        new Sites(hub, computeSites, namespace::store, Suppliers.memoize(namespace::clusters)),
        settings,
        remembering(namespace::statistics),
        Set.of());
  }

  private Planner(
      Sites sites,
      Settings settings,
      Function<Table, TableStatistics> statistics,
      Set<Integer> repeating) {
    this.repeating = repeating;
    this.sites = sites;
    this.settings = settings;
    this.statistics = statistics;
  }

  private static Function<Table, TableStatistics> remembering(
      Function<Table, TableStatistics> source) {
    Map<Table, TableStatistics> known = new ConcurrentHashMap<>();
    return table -> known.computeIfAbsent(table, source);
  }

  /** A planner for a step of a loop, in which the inputs with these ids are always the same. */
  public Planner repeating(Set<Integer> inputs) {
    return new Planner(sites, settings, statistics, inputs);
  }

  /** The names that {@code disabled_rules} takes. */
  public static Set<String> ruleNames() {
    return Stream.of(Laws.NAMES, Normalizer.ruleNames(), Placer.RULE_NAMES)
        .flatMap(List::stream)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** The cluster in which to build expressions of the algebra for this planner. */
  public RelOptCluster cluster() {
    return cluster.get();
  }

  /** Plans a relational query. {@code held} estimates the tables that it reads as inputs, by id. */
  public PlacedPlan plan(Plan plan, Map<Integer, Estimate> held) {
    long start = System.nanoTime();
    Outcome outcome = optimize(plan, estimator(held), new RuleLog(settings.disabledRules()));
    return finish(outcome, outcome.expressions, start);
  }

  /**
   * Plans an expression of the algebra.
   *
   * @param lowering makes the plan to run from the rewritten expression, as {@link
   *     Lowering#support} does
   */
  public PlacedPlan plan(
      LaraRel table, Function<LaraRel, Plan> lowering, Map<Integer, Estimate> held) {
    long start = System.nanoTime();
    Estimator estimator = estimator(held);
    RuleLog log = new RuleLog(settings.disabledRules());
    String before = Printer.print(table);
    LaraRel rewritten = settings.optimize() ? laws(estimator, log).rewriteProgram(table) : table;
    return finish(
        optimize(lowering.apply(rewritten), estimator, log),
        List.of(new Explanation.Expression(before, Printer.print(rewritten))),
        start);
  }

  /** The expected rows of a plan, for a table that EXPLAIN does not compute. */
  public Estimate estimate(Plan plan, Map<Integer, Estimate> held) {
    return estimator(held).of(plan);
  }

  private Estimator estimator(Map<Integer, Estimate> held) {
    return new Estimator(statistics, id -> requireNonNull(held.get(id)), repeating);
  }

  private Laws laws(Estimator estimator, RuleLog log) {
    return new Laws(
        new LawContext(
            sites, estimator, log, plan -> optimize(plan, estimator, log.fork()).placement.cost()));
  }

  private PlacedPlan finish(Outcome outcome, List<Explanation.Expression> expressions, long start) {
    return new PlacedPlan(
        outcome.placement,
        settings.optimize(),
        expressions,
        outcome.log.fired(),
        Duration.ofNanos(System.nanoTime() - start),
        this::placeWithoutSending);
  }

  private PlacedPlan placeWithoutSending(Plan plan, Map<Integer, Estimate> inputs) {
    long start = System.nanoTime();
    RuleLog log = new RuleLog(Set.copyOf(Placer.RULE_NAMES));
    return finish(
        new Outcome(
            new Placer(sites, estimator(inputs), Settings.DEFAULT, log).place(plan),
            List.of(),
            log),
        List.of(),
        start);
  }

  private Outcome optimize(Plan plan, Estimator estimator, RuleLog log) {
    if (!settings.optimize()) {
      return new Outcome(new Placer(sites, estimator, settings, log).place(plan), List.of(), log);
    }
    Plan normal = new Normalizer(log).normalize(plan);
    Outcome best = rewriteAndPlace(normal, estimator, log.fork());
    for (Rule rule : ALTERNATIVES) {
      RuleLog trial = log.fork();
      Plan alternative = Rewriter.once(rule, normal, trial);
      if (!alternative.equals(normal)) {
        Outcome outcome =
            rewriteAndPlace(new Normalizer(trial).tidy(alternative), estimator, trial);
        best = outcome.placement.cost() < best.placement.cost() ? outcome : best;
      }
    }
    return best;
  }

  private Outcome rewriteAndPlace(Plan normal, Estimator estimator, RuleLog log) {
    Normalizer normalizer = new Normalizer(log);
    Rule splitSums =
        new PushUnionThroughUnion(
            part ->
                estimator.rows(part) <= CostModel.MOST_ROWS_KEPT * estimator.rows(part.input()));
    UnaryOperator<Plan> intoBranches = plan -> normalizer.tidy(Rewriter.once(splitSums, plan, log));
    Lifter lifter = new Lifter(laws(estimator, log), cluster);
    Plan plan = normalizer.tidy(lifter.rewrite(intoBranches.apply(normal)));
    List<Explanation.Expression> expressions = lifter.expressions();
    if (log.fired().contains("PushUnionThroughJoin") && hasUnionOrOuterJoin(plan)) {
      // A sum that has come to lie on one of these can now pass through it.
      plan = normalizer.tidy(lifter.rewrite(intoBranches.apply(plan)));
    }
    if (expressions.isEmpty()) {
      String only = Lifter.describe(normal, cluster);
      expressions = List.of(new Explanation.Expression(only, only));
    }
    return new Outcome(
        new Placer(sites, estimator, settings, log).place(normalizer.prune(plan)),
        expressions,
        log);
  }

  private static boolean hasUnionOrOuterJoin(Plan plan) {
    return !Plans.find(plan, Plan.SetOperation.class).isEmpty()
        || Plans.find(plan, Plan.Join.class).stream()
            .anyMatch(join -> join.kind() == JoinKind.LEFT);
  }
}
