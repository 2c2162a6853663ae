package dev.lara.optimizer.reuse;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.Table;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraTable;
import dev.lara.algebra.rows.Nodes;
import dev.lara.optimizer.cost.CostModel;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.place.Fragment;
import dev.lara.optimizer.place.Placement;
import dev.lara.optimizer.site.Sites;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * The tables of a query that the cache keeps whole. The query reads each as an input that the hub
 * holds, so the hub computes all that concerns only them.
 */
public final class CachedTables {
  private final Map<Table, Plan.Scan> scans = new LinkedHashMap<>();
  private final Map<Table, Integer> ids = new HashMap<>();
  private final CacheAccess cache;
  private final Estimator estimator;

  /** Picks tables, the smallest first, for as long as they fit in the cache together. */
  public CachedTables(LaraRel query, CacheAccess cache, Estimator estimator, int firstId) {
    this.cache = cache;
    this.estimator = estimator;
    Map<Table, Set<Integer>> read = new LinkedHashMap<>();
    for (Plan.Scan scan : Plans.find(query.plan(), Plan.Scan.class)) {
      if (cache.room(scan.table()) > 0) {
        read.computeIfAbsent(scan.table(), table -> new TreeSet<>()).addAll(scan.columns());
      }
    }
    double taken = 0;
    for (Plan.Scan scan :
        read.entrySet().stream()
            .map(table -> new Plan.Scan(table.getKey(), List.copyOf(table.getValue())))
            .sorted(Comparator.comparingDouble(it -> bytes(it, estimator)))
            .toList()) {
      taken += bytes(scan, estimator);
      if (taken <= cache.room(scan.table())) {
        ids.put(scan.table(), firstId + scans.size());
        scans.put(scan.table(), scan);
      }
    }
  }

  private static double bytes(Plan plan, Estimator estimator) {
    return estimator.rows(plan) * estimator.of(plan).rowBytes();
  }

  public boolean isEmpty() {
    return scans.isEmpty();
  }

  /** The query, with an input in the place of each cached table. */
  public LaraRel readBy(LaraRel query) {
    return LaraTable.rewriteScans(query, this::read);
  }

  private Plan read(Plan.Scan scan) {
    Plan.Scan kept = scans.get(scan.table());
    if (kept == null) {
      return scan;
    }
    List<Expr> columns = Exprs.refs(kept.types());
    return Nodes.project(
        new Plan.Input(id(kept), kept.types()),
        scan.columns().stream().map(i -> columns.get(kept.columns().indexOf(i))).toList());
  }

  private int id(Plan.Scan scan) {
    return requireNonNull(ids.get(scan.table()));
  }

  /** By the id of its input, what is expected of each table. */
  public Map<Integer, Estimate> estimates() {
    return scans.values().stream().collect(Collectors.toMap(this::id, estimator::of));
  }

  /** What their stores would spend on scanning the tables that the cache lacks, in nanoseconds. */
  public double costOfMissing(Sites sites) {
    return scans.values().stream()
        .filter(scan -> !cache.holds(scan))
        .mapToDouble(
            scan -> CostModel.work(sites.storeOf(scan).orElseThrow().kind(), scan, estimator))
        .sum();
  }

  /** The placement, after a fragment for each of these tables that it reads. */
  public Placement before(Placement placement, Sites sites) {
    Set<Integer> read = new HashSet<>();
    placement.fragments().forEach(fragment -> read.addAll(fragment.inputs()));
    List<Fragment> reads =
        scans.values().stream()
            .filter(scan -> read.contains(id(scan)))
            .map(scan -> fragment(scan, sites.storeOf(scan).orElseThrow()))
            .toList();
    return new Placement(Nodes.concat(reads, placement.fragments()), placement.notes());
  }

  private Fragment fragment(Plan.Scan scan, Site store) {
    Site site = cache.inFrontOf(store, scan, bytes(scan, estimator), true).orElse(store);
    return fragment(id(scan), site, scan, estimator.rows(scan), 0);
  }

  private static Fragment fragment(int id, Site site, Plan plan, double rows, double cost) {
    return new Fragment(
        id,
        site,
        plan,
        ((NativeQuery) site.translate(plan)).text(),
        rows,
        cost,
        Map.of(),
        Set.of(),
        OptionalLong.empty());
  }

  /** A store's fragment with the cache in front of it, if its rows may be kept. */
  public static Fragment throughCache(Fragment fragment, CacheAccess cache, Estimator estimator) {
    Plan plan = fragment.plan();
    if (!fragment.inputs().isEmpty() || Nodes.stores(plan).isEmpty()) {
      return fragment;
    }
    return cache
        .inFrontOf(fragment.site(), plan, bytes(plan, estimator), false)
        .map(site -> fragment(fragment.id(), site, plan, fragment.estimatedRows(), fragment.cost()))
        .orElse(fragment);
  }
}
