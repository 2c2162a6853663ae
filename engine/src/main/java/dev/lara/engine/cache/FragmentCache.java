package dev.lara.engine.cache;

import com.google.common.base.Suppliers;
import com.google.common.cache.CacheBuilder;
import com.google.common.collect.Lists;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.hub.HeldTable;
import dev.lara.plan.Plan;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** The entries of one engine, within a size. The one that was used longest ago goes first. */
public final class FragmentCache {
  /** What did not fit, or could not be read whole, is tried again after this long. */
  private static final Duration UNFIT_FOR = Duration.ofMinutes(10);

  private static final int MOST_UNFIT = 1000;

  /** Comparing plans takes time, so only so many recent entries are tried as wider ones. */
  private static final int MOST_CANDIDATES = 32;

  /**
   * An entry, as SHOW CACHE lists it.
   *
   * @param columns of a table that is kept whole; empty for a fragment
   */
  public record Listed(
      List<Table> tables,
      Optional<List<String>> columns,
      String text,
      long rows,
      long bytes,
      Instant asOf,
      long hits) {}

  private final Supplier<Long> capacity;
  private final Map<Object, Entry> entries = new LinkedHashMap<>();
  private final Map<Object, CompletableFuture<Boolean>> filling = new HashMap<>();
  private final Map<Object, Boolean> unfit =
      CacheBuilder.newBuilder()
          .expireAfterWrite(UNFIT_FOR)
          .maximumSize(MOST_UNFIT)
          .<Object, Boolean>build()
          .asMap();
  private long size;

  /** {@code capacity} is in bytes, and is first asked for when a store wants the cache. */
  public FragmentCache(LongSupplier capacity) {
    this.capacity = Suppliers.memoize(capacity::getAsLong);
  }

  long capacity() {
    return capacity.get();
  }

  synchronized Optional<Entry> peek(Object key) {
    return Optional.ofNullable(entries.get(key));
  }

  /** The entry under a key, whose rows then stay until the execution ends. */
  synchronized Optional<Entry> hold(Object key, Execution execution) {
    Optional<Entry> entry = peek(key);
    entry.ifPresent(found -> found.holdFor(execution));
    return entry;
  }

  /** The most recently used entries that read only some of these tables. */
  synchronized List<Entry> within(Set<Table> tables) {
    return Lists.reverse(List.copyOf(entries.values())).stream()
        .filter(entry -> entry.rows instanceof HeldTable || entry.rowCount() > 1)
        .filter(entry -> tables.containsAll(entry.tables()))
        .limit(MOST_CANDIDATES)
        .toList();
  }

  synchronized void noteHit(Entry entry) {
    entry.hits.incrementAndGet();
    Object key = Entry.keyOf(entry.plan);
    if (entries.remove(key, entry)) {
      entries.put(key, entry);
    }
  }

  /** Adds an entry that is no larger than the cache. */
  void add(Entry entry) {
    List<Entry> evicted = new ArrayList<>();
    synchronized (this) {
      entry.retain();
      Object key = Entry.keyOf(entry.plan);
      peek(key).ifPresent(old -> evicted.add(remove(old)));
      while (size + entry.bytes > capacity()) {
        evicted.add(remove(entries.values().iterator().next()));
      }
      entries.put(key, entry);
      size += entry.bytes;
    }
    evicted.forEach(Entry::release);
  }

  private Entry remove(Entry entry) {
    entries.remove(Entry.keyOf(entry.plan));
    size -= entry.bytes;
    return entry;
  }

  /** Drops the entries whose tables all pass a test, and forgets what did not fit. */
  public void clear(Predicate<Table> tables) {
    unfit.clear();
    List<Entry> chosen =
        snapshot().stream().filter(entry -> entry.tables().stream().allMatch(tables)).toList();
    List<Entry> dropped;
    synchronized (this) {
      dropped =
          chosen.stream()
              .filter(entry -> entry.equals(entries.get(Entry.keyOf(entry.plan))))
              .map(this::remove)
              .toList();
    }
    dropped.forEach(Entry::release);
  }

  private synchronized List<Entry> snapshot() {
    return List.copyOf(entries.values());
  }

  /** The entries, the most recently used first. */
  public List<Listed> list() {
    return Lists.reverse(snapshot()).stream()
        .map(
            entry ->
                new Listed(
                    List.copyOf(entry.tables()),
                    entry.plan instanceof Plan.Scan scan
                        ? Optional.of(
                            scan.columns().stream()
                                .map(scan.table().header().names()::get)
                                .toList())
                        : Optional.empty(),
                    entry.text,
                    entry.rowCount(),
                    entry.bytes,
                    entry.asOf(),
                    entry.hits.get()))
        .toList();
  }

  void markUnfit(Object key) {
    unfit.put(key, true);
  }

  boolean isUnfit(Object key) {
    return unfit.containsKey(key);
  }

  /** Waits if another statement is filling a key, and tells whether one was. */
  boolean awaitFill(Object key, Execution execution) {
    CompletableFuture<Boolean> other;
    synchronized (this) {
      other = filling.get(key);
    }
    if (other != null) {
      CompletableFuture<Boolean> ended = other.copy();
      try (Execution.Resource unused = execution.onCancel(() -> ended.complete(true))) {
        ended.join();
      }
      execution.checkCancelled();
    }
    return other != null;
  }

  /** The right to fill a key, until it is closed. Empty if another statement has it. */
  synchronized Optional<Execution.Resource> beginFill(Object key) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    if (filling.putIfAbsent(key, done) != null) {
      return Optional.empty();
    }
    return Optional.of(
        () -> {
          synchronized (this) {
            filling.remove(key);
          }
          done.complete(true);
        });
  }
}
