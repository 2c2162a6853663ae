package dev.lara.adapter.array.resident;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.hub.HeldTable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;

/** Tables that earlier statements have indexed. Their memory goes to whoever needs it. */
final class Remembered {
  private static final int MOST_TABLES = 64;

  private record Entry(Shareable table, Execution.Resource offer) {}

  private final MemoryBudget memory;

  /** The one that was used longest ago comes first. */
  private final Map<Object, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

  /** What statements have spent for want of a table. The oldest comes first. */
  private final Map<Object, Double> spent = new LinkedHashMap<>();

  Remembered(MemoryBudget memory) {
    this.memory = memory;
  }

  void put(Object key, Shareable table, List<CompletionStage<?>> changes) {
    synchronized (this) {
      if (entries.containsKey(key)) {
        return;
      } else if (entries.size() == MOST_TABLES) {
        forget(entries.keySet().iterator().next());
      }
      spent.remove(key);
      Room room = table.room();
      entries.put(key, new Entry(table.share(), memory.offer(room::spareBytes, () -> forget(key))));
    }
    for (CompletionStage<?> change : changes) {
      var unused = change.thenRun(() -> forget(key));
    }
  }

  synchronized double spend(Object key, double nanos) {
    double total = spent.merge(key, nanos, Double::sum);
    if (spent.size() > MOST_TABLES) {
      spent.remove(spent.keySet().iterator().next());
    }
    return total;
  }

  synchronized boolean has(Predicate<Object> key) {
    return entries.keySet().stream().anyMatch(key);
  }

  synchronized Optional<HeldTable> get(Object key) {
    return Optional.ofNullable(entries.get(key)).map(entry -> entry.table.share());
  }

  private synchronized void forget(Object key) {
    Entry entry = entries.remove(key);
    if (entry != null) {
      entry.offer.close();
      entry.table.close();
    }
  }
}
