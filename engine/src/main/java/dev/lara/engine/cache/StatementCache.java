package dev.lara.engine.cache;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.VersionedStore;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.catalog.CacheTerms;
import dev.lara.catalog.Scope;
import dev.lara.hub.Hub;
import dev.lara.optimizer.reuse.CacheAccess;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.LinkedHashMap;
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
    return Optional.of(new CacheSite((Store) site, whole));
  }

  private static boolean differsEachTime(Expr expr) {
    return (expr instanceof Expr.Parameter parameter && parameter.index() == Scalars.NOW.index())
        || (expr instanceof Expr.Call call && !call.function().isDeterministic());
  }

  /** Stands in front of a store. EXPLAIN shows it as a site. */
  private final class CacheSite implements Site {
    private final Store store;
    private final boolean whole;

    CacheSite(Store store, boolean whole) {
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
          ? new CachedQuery(cache, hub, store, plan, query, termsOf(plan), whole)
          : live;
    }
  }
}
