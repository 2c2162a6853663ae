package dev.lara.engine.cache;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.VersionedStore;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.CacheTerms;
import dev.lara.catalog.Scope;
import dev.lara.hub.Hub;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.reuse.CacheAccess;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The cache as one statement uses it, on the terms that the catalog gives for its tables. */
public final class StatementCache implements CacheAccess {
  /** Estimates are rough, and other statements want room too. */
  private static final double SHARE_FOR_TABLES = 0.75;

  private static final double SHARE_FOR_A_FRAGMENT = 0.25;

  /** In bytes. Longer columns, such as comments, are cached only for a query that reads them. */
  private static final double WIDEST_SPARE_COLUMN = 20;

  private final FragmentCache cache;
  private final Hub hub;
  private final Scope scope;
  private final Function<Table, Optional<CacheTerms>> terms;
  private final Map<Table, Boolean> cacheable = new ConcurrentHashMap<>();
  private final Set<Table> plannedWhole = ConcurrentHashMap.newKeySet();

  /** This comes before the statement's names are resolved. */
  public StatementCache(FragmentCache cache, Hub hub, Scope scope) {
    this.cache = cache;
    this.hub = hub;
    this.scope = scope;
    this.terms = scope.useCache();
    scope.assume(() -> plannedWhole.stream().noneMatch(cache::isUnfit));
  }

  private boolean isCacheable(Table table) {
    return cacheable.computeIfAbsent(
        table,
        unused ->
            terms
                .apply(table)
                .filter(
                    given ->
                        given.staleness().isPresent()
                            || ((VersionedStore) scope.store(table.store())).hasVersions(table))
                .isPresent());
  }

  @Override
  public long room(Table table) {
    return isCacheable(table) && !cache.isUnfit(table)
        ? (long) (SHARE_FOR_TABLES * cache.capacity())
        : 0;
  }

  @Override
  public boolean holds(Plan.Scan columns) {
    boolean held = hasEntry(columns);
    // A plan that fills the cache, or avoids that, is the best only while this stays so.
    scope.assume(() -> hasEntry(columns) == held);
    return held;
  }

  private boolean hasEntry(Plan.Scan columns) {
    return cache
        .peek(columns.table())
        .filter(entry -> ((Plan.Scan) entry.plan).columns().containsAll(columns.columns()))
        .filter(entry -> entry.meets(termsOf(columns)))
        .isPresent();
  }

  private Map<Table, CacheTerms> termsOf(Plan plan) {
    Map<Table, CacheTerms> all = new LinkedHashMap<>();
    Nodes.tables(plan).forEach(table -> all.put(table, terms.apply(table).orElseThrow()));
    return all;
  }

  @Override
  public Optional<Site> inFrontOf(Site site, Plan plan, double bytes, boolean whole) {
    if (whole) {
      plannedWhole.addAll(Nodes.tables(plan));
    } else if (bytes > SHARE_FOR_A_FRAGMENT * cache.capacity()
        || !(site instanceof Store)
        || !Nodes.tables(plan).stream().allMatch(this::isCacheable)
        || Plans.containsExpr(plan, StatementCache::differsEachTime)) {
      return Optional.empty();
    }
    return Optional.of(
        new CacheSite(
            (Store) site, whole, whole ? spareColumns(((Plan.Scan) plan).table()) : List.of()));
  }

  /** The narrow columns of a table, if together they leave most of the cache to others. */
  private List<Integer> spareColumns(Table table) {
    TableStatistics statistics = scope.statistics(table);
    Plan.Scan all = Plan.Scan.of(table);
    Estimate rows =
        new Estimator(
                unused -> statistics,
                id -> {
                  throw new IllegalStateException();
                })
            .of(all);
    List<Integer> narrow =
        all.columns().stream()
            .filter(i -> rows.columns().get(i).bytes() <= WIDEST_SPARE_COLUMN)
            .toList();
    double bytes =
        rows.rows() * narrow.stream().mapToDouble(i -> rows.columns().get(i).bytes()).sum();
    return bytes <= SHARE_FOR_A_FRAGMENT * cache.capacity() ? narrow : List.of();
  }

  private static boolean differsEachTime(Expr expr) {
    return (expr instanceof Expr.Parameter parameter && parameter.index() == Scalars.NOW.index())
        || (expr instanceof Expr.Call call && !call.function().isDeterministic());
  }

  /** Stands in front of a store. EXPLAIN shows it as a site. */
  private final class CacheSite implements Site {
    private final Store store;
    private final boolean whole;

    private final List<Integer> spare;

    CacheSite(Store store, boolean whole, List<Integer> spare) {
      this.spare = spare;
      this.store = store;
      this.whole = whole;
    }

    @Override
    public String name() {
      return "cache";
    }

    @Override
    public SiteKind kind() {
      return SiteKind.COLUMNAR;
    }

    @Override
    public Translation translate(Plan plan) {
      Translation live = store.translate(plan);
      return live instanceof NativeQuery query
          ? new CachedQuery(cache, hub, store, plan, query, termsOf(plan), whole, spare)
          : live;
    }
  }
}
