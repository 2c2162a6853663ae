package dev.lara.optimizer;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.JavaCalls;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Printer;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.algebra.rows.Tidying;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.cost.RowCounts;
import dev.lara.optimizer.explain.Explanation;
import dev.lara.optimizer.explain.Figures;
import dev.lara.optimizer.explain.Weighed;
import dev.lara.optimizer.law.Law;
import dev.lara.optimizer.place.Placement;
import dev.lara.optimizer.place.Placer;
import dev.lara.optimizer.reuse.CacheAccess;
import dev.lara.optimizer.reuse.CachedTables;
import dev.lara.optimizer.reuse.Copies;
import dev.lara.optimizer.reuse.MaterializedView;
import dev.lara.optimizer.search.Memo;
import dev.lara.optimizer.site.Offers;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Plan;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Takes an expression of the algebra to a placed plan. Volcano searches the laws and the sites, and
 * its few best plans are then priced with the keys and tables that could be sent between stores.
 */
public final class Planner {
  /** Placing a plan takes about as long as the whole search. */
  private static final int MOST_ALTERNATIVES_PLACED = 6;

  private record Candidate(
      List<Memo.Alternative> parts, LaraRel expression, Placement placement, RuleLog log) {}

  private final Sites sites;
  private final boolean optimize;
  private List<MaterializedView> views = List.of();
  private final Optional<String> place;
  private final Function<Table, TableStatistics> statistics;
  private final Copies copies;
  private final RowCounts counts;

  /**
   * A planner is for one thread and one statement.
   *
   * @param optimize false reads whole tables and leaves everything else to the hub
   * @param place the site that gets whatever it can run; empty lets cost decide
   */
  public Planner(
      Sites sites,
      Function<Table, TableStatistics> statistics,
      boolean optimize,
      Optional<String> place) {
    this(sites, statistics, optimize, place, Copies.NONE, new RowCounts());
  }

  /** A planner that may read materialized views and the cache, and learns from earlier runs. */
  public Planner(
      Sites sites,
      Function<Table, TableStatistics> statistics,
      boolean optimize,
      Optional<String> place,
      Copies copies,
      RowCounts counts) {
    this.counts = counts;
    Map<Table, TableStatistics> known = new ConcurrentHashMap<>();
    this.copies = copies;
    this.sites = sites;
    this.optimize = optimize;
    this.place = place;
    this.statistics =
        table -> known.computeIfAbsent(table, statistics.andThen(own -> counted(table, own)));
  }

  /** A view's rows were counted when they were written, whatever its store knows of them. */
  private TableStatistics counted(Table table, TableStatistics own) {
    return views.stream()
        .filter(view -> view.table().equals(table))
        .map(
            view ->
                new TableStatistics(
                    OptionalDouble.of((double) view.rows()), own.columns(), own.indexes()))
        .findFirst()
        .orElse(own);
  }

  /** The names of the optimizer's rules, as {@code disabled_rules} takes them. */
  public static List<String> ruleNames() {
    return Stream.of(Law.names(), Tidying.ruleNames(), Placer.RULE_NAMES, List.of(RowCounts.RULE))
        .flatMap(List::stream)
        .toList();
  }

  /** Plans a query that reads only stored tables. */
  public PlacedPlan plan(LaraRel query, RuleLog log) {
    return plan(query, Map.of(), Set.of(), log);
  }

  /**
   * Plans a query.
   *
   * @param held estimates the tables that it reads as inputs, by id
   * @param repeating the inputs that are the same in every step of a loop
   * @param log the rules that may fire, and those that the front end has applied
   */
  public PlacedPlan plan(
      LaraRel query, Map<Integer, Estimate> held, Set<Integer> repeating, RuleLog log) {
    long start = System.nanoTime();
    Estimator estimator = estimator(held, repeating, log);
    if (!optimize) {
      Placement placement = placer(estimator, log).wholeTables(JavaCalls.separate(query.plan()));
      return finish(placement, List.of(), List.of(), log, start);
    }
    views = copies.views().get().stream().filter(view -> view.mayServe(query)).toList();
    // A store that is told to run whatever it can must be given its own tables.
    CacheAccess cache =
        place.filter(site -> Nodes.stores(query.plan()).contains(site)).isPresent()
            ? CacheAccess.NONE
            : copies.cache();
    CachedTables cached =
        new CachedTables(query, cache, estimator, 1 + held.keySet().stream().reduce(0, Math::max));
    Supplier<PlacedPlan> live =
        () -> search(query, estimator, UnaryOperator.identity(), log.fork(), start);
    if (cached.isEmpty()) {
      return live.get();
    }
    Map<Integer, Estimate> inputs = new HashMap<>(held);
    inputs.putAll(cached.estimates());
    PlacedPlan fromCache =
        search(
            cached.readBy(query),
            estimator(inputs, repeating, log),
            placement -> cached.before(placement, sites),
            log.fork(),
            start);
    double filling = cached.costOfMissing(sites);
    if (filling < CostModel.ALWAYS_WORTH_FILLING && views.isEmpty()) {
      return fromCache;
    }
    PlacedPlan rival = live.get();
    boolean readsView = !viewsReadBy(rival.placement()).isEmpty();
    double bar =
        readsView
            ? fromCache.placement().cost() + filling
            : filling < CostModel.ALWAYS_WORTH_FILLING
                ? 0
                : CostModel.SHARE_CHARGED_FOR_FILLING * filling;
    return rival.placement().cost() < bar ? rival : fromCache;
  }

  private List<MaterializedView> viewsReadBy(Placement placement) {
    return views.stream()
        .filter(
            view ->
                placement.fragments().stream()
                    .anyMatch(fragment -> Nodes.tables(fragment.plan()).contains(view.table())))
        .toList();
  }

  /** The placement as it is run: through the cache, and with a note for each view that it reads. */
  private Placement withCopies(Placement placement, Estimator estimator) {
    List<String> notes =
        viewsReadBy(placement).stream()
            .map(
                view ->
                    "reads the materialized view "
                        + view.name()
                        + ", whose age is "
                        + Figures.time(view.age()))
            .toList();
    return new Placement(
        placement.fragments().stream()
            .map(it -> CachedTables.throughCache(it, copies.cache(), estimator))
            .toList(),
        Nodes.concat(notes, placement.notes()));
  }

  /** {@code complete} adds the fragments that give the query's inputs. */
  private PlacedPlan search(
      LaraRel query,
      Estimator estimator,
      UnaryOperator<Placement> complete,
      RuleLog log,
      long start) {
    Memo memo = new Memo(query, new Offers(sites, log), estimator, views, log);
    List<Memo.Alternative> alternatives = memo.alternatives();
    Candidate cheapest = place(memo, List.of(), estimator, log);
    Candidate best = cheapest;
    Map<Memo.Alternative, Double> placedCosts = new HashMap<>();
    for (Memo.Alternative part : worthPlacing(alternatives)) {
      Candidate other = place(memo, Nodes.concat(best.parts, List.of(part)), estimator, log);
      placedCosts.put(part, other.placement.cost());
      best = other.placement.cost() < best.placement.cost() ? other : best;
    }
    alternatives.stream()
        .filter(Memo.Alternative::isCheapest)
        .forEach(part -> placedCosts.put(part, cheapest.placement.cost()));
    if (estimator.hasCorrected()) {
      best.log.record(RowCounts.RULE);
    }
    return finish(
        complete.apply(withCopies(best.placement, estimator)),
        List.of(new Explanation.Expression(Printer.print(query), Printer.print(best.expression))),
        weighed(memo, alternatives, placedCosts, best),
        best.log,
        start);
  }

  private static List<Memo.Alternative> worthPlacing(List<Memo.Alternative> alternatives) {
    // Of those that differ only in their order, the memo's cheapest stands for all.
    Set<Object> kinds = new HashSet<>();
    return alternatives.stream()
        .filter(Memo.Alternative::isWorthPlacing)
        .sorted(Comparator.comparingDouble(Memo.Alternative::cost))
        .filter(part -> kinds.add(List.of(part.set(), Memo.reshaping(part.laws()))))
        .limit(MOST_ALTERNATIVES_PLACED)
        .toList();
  }

  private Candidate place(
      Memo memo, List<Memo.Alternative> parts, Estimator estimator, RuleLog before) {
    Memo.Choice choice = memo.choose(parts);
    RuleLog log = before.fork();
    choice.laws().forEach(log::record);
    Placement placement = placer(estimator, log).place(JavaCalls.separate(choice.onHub().plan()));
    return new Candidate(parts, choice.expression(), placement, log);
  }

  private List<Weighed> weighed(
      Memo memo,
      List<Memo.Alternative> alternatives,
      Map<Memo.Alternative, Double> placedCosts,
      Candidate best) {
    if (alternatives.isEmpty()) {
      return List.of(
          new Weighed(
              best.expression.detached(),
              List.of(),
              best.placement.root().site().name(),
              memo.cost(),
              Optional.of(best.placement.cost()),
              true));
    }
    Map<Object, Memo.Alternative> picked = new HashMap<>();
    best.parts.forEach(part -> picked.put(part.set(), part));
    return alternatives.stream()
        .map(
            part ->
                new Weighed(
                    memo.expression(part).detached(),
                    part.laws(),
                    part.site(sites.hub()),
                    part.cost(),
                    Optional.ofNullable(placedCosts.get(part)),
                    picked.containsKey(part.set())
                        ? part.equals(picked.get(part.set()))
                        : part.isCheapest()))
        .toList();
  }

  /** The expected rows of a query, for a table that EXPLAIN does not compute. */
  public Estimate estimate(LaraRel query, Map<Integer, Estimate> held) {
    return estimator(held, Set.of()).of(query.plan());
  }

  private Estimator estimator(Map<Integer, Estimate> held, Set<Integer> repeating) {
    return new Estimator(statistics, id -> requireNonNull(held.get(id)), repeating);
  }

  private Estimator estimator(Map<Integer, Estimate> held, Set<Integer> repeating, RuleLog log) {
    Estimator plain = estimator(held, repeating);
    return log.allows(RowCounts.RULE) ? plain.correctedBy(counts) : plain;
  }

  private Placer placer(Estimator estimator, RuleLog log) {
    return new Placer(sites, estimator, place, log);
  }

  private PlacedPlan finish(
      Placement placement,
      List<Explanation.Expression> expressions,
      List<Weighed> alternatives,
      RuleLog log,
      long start) {
    return new PlacedPlan(
        placement,
        optimize,
        expressions,
        alternatives,
        log.fired(),
        Duration.ofNanos(System.nanoTime() - start),
        this::placeWithoutSending);
  }

  private PlacedPlan placeWithoutSending(Plan plan, Map<Integer, Estimate> inputs) {
    long start = System.nanoTime();
    RuleLog log = new RuleLog(Set.copyOf(Placer.RULE_NAMES), () -> {});
    Placement placement =
        new Placer(sites, estimator(inputs, Set.of()), Optional.empty(), log).place(plan);
    return finish(placement, List.of(), List.of(), log, start);
  }
}
