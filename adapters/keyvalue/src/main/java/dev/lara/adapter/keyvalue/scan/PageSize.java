package dev.lara.adapter.keyvalue.scan;

import dev.lara.data.BatchBuilder;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How many values to ask a store for at once. A store limits its answer only by a count, so pages
 * start small and grow for as long as their values turn out to be short.
 */
public final class PageSize {
  private static final int FIRST = 8;
  private static final int GROWTH = 16;

  private final int most;
  private int size;
  private long allCount;
  private long allBytes;

  public PageSize(int most) {
    this.most = most;
    this.size = Math.min(FIRST, most);
  }

  public int get() {
    return size;
  }

  /** Learns from the lengths of a page's values. One of zero says nothing of the others. */
  public <T extends @Nullable Object> void note(List<T> page, ToLongFunction<T> length) {
    long count = 0;
    long bytes = 0;
    for (T item : page) {
      long own = length.applyAsLong(item);
      count += own > 0 ? 1 : 0;
      bytes += own;
    }
    long fitting = count == 0 ? 2L * size : Math.max(1, count * BatchBuilder.FULL_BYTES / bytes);
    // A page that happens to have none of the long values must not make it forget them.
    allCount += count;
    allBytes += bytes;
    fitting =
        Math.min(
            fitting,
            allBytes == 0 ? fitting : Math.max(1, allCount * BatchBuilder.FULL_BYTES / allBytes));
    size = (int) Math.min(most, Math.min(fitting, (long) size * GROWTH));
  }
}
