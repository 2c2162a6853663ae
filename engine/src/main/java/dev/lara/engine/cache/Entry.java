package dev.lara.engine.cache;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.VersionedStore;
import dev.lara.catalog.CacheTerms;
import dev.lara.catalog.Staleness;
import dev.lara.data.Shipment;
import dev.lara.hub.HeldTable;
import dev.lara.plan.Plan;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The rows of one plan at one time. They stay until the cache and every reader have let them go.
 */
final class Entry {
  final Plan plan;
  final String text;
  final Shipment rows;
  final long bytes;
  final AtomicLong hits = new AtomicLong();

  /** What the rows were read under, by table. */
  private final Map<Table, CacheTerms> terms;

  /** For each table whose cache is exact, a version at which the rows were right. */
  private final Map<Table, Object> versions;

  private final AtomicInteger users = new AtomicInteger();

  Entry(
      Plan plan,
      String text,
      Shipment rows,
      long bytes,
      Map<Table, CacheTerms> terms,
      Map<Table, Object> versions) {
    this.plan = plan;
    this.text = text;
    this.rows = rows;
    this.bytes = bytes;
    this.terms = terms;
    this.versions = new ConcurrentHashMap<>(versions);
  }

  /** What two entries share if the later one replaces the earlier. */
  static Object keyOf(Plan plan) {
    return plan instanceof Plan.Scan scan ? scan.table() : plan;
  }

  Set<Table> tables() {
    return terms.keySet();
  }

  long rowCount() {
    return rows.rowCount().orElseThrow();
  }

  Instant asOf() {
    return terms.values().iterator().next().asOf();
  }

  /** Whether Lara's own writes and the clock let a statement with these terms read the rows. */
  boolean meets(Map<Table, CacheTerms> wanted) {
    return terms.entrySet().stream()
        .allMatch(
            table -> {
              CacheTerms own = table.getValue();
              CacheTerms now = wanted.get(table.getKey());
              return now != null
                  && now.generation().equals(own.generation())
                  && now.staleness()
                      .map(most -> Staleness.allows(most, own.asOf(), now.asOf()))
                      .orElse(true);
            });
  }

  /** Whether the store proves that the rows are those of the versions that an execution reads. */
  boolean isProven(Store store, Map<Table, Object> current, Execution execution) {
    for (Map.Entry<Table, Object> table : Map.copyOf(versions).entrySet()) {
      Object now = current.get(table.getKey());
      if (!table.getValue().equals(now)) {
        if (now == null
            || !(plan instanceof Plan.Scan)
            || !((VersionedStore) store)
                .isUnchangedSince(table.getKey(), table.getValue(), rowCount(), execution)) {
          return false;
        }
        versions.put(table.getKey(), now);
      }
    }
    return true;
  }

  void retain() {
    users.incrementAndGet();
  }

  /** Keeps the rows until an execution ends. The caller makes sure that they are there now. */
  void holdFor(Execution execution) {
    execution.share(
        this,
        Execution.Resource.class,
        () -> {
          retain();
          return this::release;
        });
  }

  void release() {
    if (users.decrementAndGet() == 0 && rows instanceof HeldTable held) {
      held.close();
    }
  }
}
