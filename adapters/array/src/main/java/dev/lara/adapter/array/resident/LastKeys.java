package dev.lara.adapter.array.resident;

import dev.lara.data.Vector;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What was last derived from some key columns. A vector whose values change while its keys stay, as
 * the ranks of PageRank do, comes with the very same key columns in every round.
 */
final class LastKeys<T> {
  private record Entry<T>(List<Vector> keys, T derived) {}

  private volatile @Nullable Entry<T> last;

  T get(List<Vector> keys, Supplier<T> derive) {
    Entry<T> entry = last;
    if (entry == null || keys.isEmpty() || !entry.keys.equals(keys)) {
      entry = new Entry<>(keys, derive.get());
      last = entry;
    }
    return entry.derived;
  }
}
