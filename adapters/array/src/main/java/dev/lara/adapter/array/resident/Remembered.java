package dev.lara.adapter.array.resident;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.resident.ResidentTable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;

/** Tables that earlier statements have indexed. Their memory goes to whoever needs it. */
final class Remembered {
  private static final int MOST_TABLES = 64;

  private record Entry(Handle table, Execution.Resource offer) {}

  private final MemoryBudget memory;

  /** The one that was used longest ago comes first. */
  private final Map<Object, Entry> entries = new LinkedHashMap<>(16, 0.75f, true);

  Remembered(MemoryBudget memory) {
    this.memory = memory;
  }

  void put(Object key, Handle table, List<CompletionStage<?>> changes) {
    synchronized (this) {
      if (entries.containsKey(key)) {
        return;
      } else if (entries.size() == MOST_TABLES) {
        forget(entries.keySet().iterator().next());
      }
      Room room = table.relation().room();
      entries.put(key, new Entry(table.share(), memory.offer(room::spareBytes, () -> forget(key))));
    }
    for (CompletionStage<?> change : changes) {
      var unused = change.thenRun(() -> forget(key));
    }
  }

  synchronized boolean has(Predicate<Object> key) {
    return entries.keySet().stream().anyMatch(key);
  }

  synchronized Optional<ResidentTable> get(Object key) {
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
