package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What was last derived from some key columns. A vector whose values change while its keys stay, as
 * the ranks of PageRank do, comes with the same keys in the same order in every round.
 */
final class LastKeys<T> {
  private record Entry<T>(List<Block> keys, T derived) {}

  private volatile @Nullable Entry<T> last;

  T get(List<Block> keys, Supplier<T> derive) {
    Entry<T> entry = last;
    if (entry != null
        && entry.keys.size() == keys.size()
        && IntStream.range(0, keys.size()).allMatch(i -> areSame(entry.keys.get(i), keys.get(i)))) {
      return entry.derived;
    }
    T derived = derive.get();
    // Once they are computed, the columns keep nothing else of the round in memory.
    keys.forEach(Block::vectors);
    last = new Entry<>(keys, derived);
    return derived;
  }

  /** Whether two blocks of as many columns are known to have the same rows in the same order. */
  static boolean areSame(Block some, Block others) {
    int rows = some.rows();
    return rows == others.rows()
        && IntStream.range(0, some.lanes().size())
            .allMatch(
                i -> areSame(some.lanes().get(i).vector(), others.lanes().get(i).vector(), rows));
  }

  private static boolean areSame(Vector some, Vector others, int rows) {
    return some.equals(others)
        || (some instanceof LongVector a
            && others instanceof LongVector b
            && !a.mayHaveNulls()
            && !b.mayHaveNulls()
            && a.type().scale() == b.type().scale()
            && Arrays.equals(a.values(), 0, rows, b.values(), 0, rows));
  }
}
