package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** Tells when a table changes, in a database that only this process writes to. */
final class DuckDbChanges {
  /** How many writes had ended when a statement first read the database. */
  private record Seen(long writes) implements Execution.Resource {
    @Override
    public void close() {}
  }

  private final Map<String, CompletableFuture<Void>> awaited = new ConcurrentHashMap<>();
  private final Map<TableName, Table> described = new ConcurrentHashMap<>();
  private final AtomicLong writes = new AtomicLong();

  /** Must come before a statement's snapshot is taken. */
  long noteRead(Execution execution) {
    return execution.share(this, Seen.class, () -> new Seen(writes.get())).writes;
  }

  /** Empty if the statement may be reading an older state than the present one. */
  Optional<CompletionStage<?>> next(TableName table, Execution execution) {
    long seen = noteRead(execution);
    CompletionStage<?> change =
        awaited.computeIfAbsent(keyOf(table), unused -> new CompletableFuture<>());
    return seen == writes.get() ? Optional.of(change) : Optional.empty();
  }

  /** A table's description, which is asked for once between two writes. */
  Optional<Table> describe(TableName name, Supplier<Optional<Table>> catalog) {
    Table known = described.get(name);
    if (known != null) {
      return Optional.of(known);
    }
    long before = writes.get();
    Optional<Table> found = catalog.get();
    found.ifPresent(table -> described.put(name, table));
    if (writes.get() != before) {
      described.remove(name);
    }
    return found;
  }

  /** Notes a write that has ended, to one table or else to any. */
  void noteWrite(Optional<TableName> table) {
    writes.incrementAndGet();
    described.clear();
    for (String key : table.map(it -> Set.of(keyOf(it))).orElseGet(awaited::keySet)) {
      Optional.ofNullable(awaited.remove(key)).ifPresent(change -> change.complete(null));
    }
  }

  /** DuckDB's names ignore case. Tables of one name in two schemas merely change together. */
  private static String keyOf(TableName table) {
    return table.name().toLowerCase(Locale.ROOT);
  }
}
