package dev.lara.adapter.files.array;

import java.util.List;
import java.util.stream.Stream;

/** Steps through every combination of some indexes along each axis. */
final class Odometer {
  private final long[][] bounds;
  private final int[] order;
  private final int[] run;
  private final long[] at;
  private boolean started;
  private boolean ended;

  /**
   * @param order the axes from the slowest to the fastest
   */
  Odometer(List<Spans> axes, List<Integer> order) {
    this.bounds =
        axes.stream()
            .map(axis -> axis.bounds().stream().mapToLong(Long::longValue).toArray())
            .toArray(long[][]::new);
    this.order = order.stream().mapToInt(Integer::intValue).toArray();
    this.run = new int[bounds.length];
    this.ended = Stream.of(bounds).anyMatch(axis -> axis.length == 0);
    this.at = Stream.of(bounds).mapToLong(axis -> axis.length == 0 ? 0 : axis[0]).toArray();
  }

  /** The indexes, in an array that the next step changes. */
  long[] at() {
    return at;
  }

  /** Moves to the first combination, or the next. Returns false at the end. */
  boolean advance() {
    if (!started || ended) {
      started = true;
      return !ended;
    }
    for (int i = order.length - 1; i >= 0; i--) {
      int axis = order[i];
      if (at[axis] < bounds[axis][run[axis] + 1]) {
        at[axis]++;
        return true;
      }
      run[axis] = (run[axis] + 2) % bounds[axis].length;
      at[axis] = bounds[axis][run[axis]];
      if (run[axis] > 0) {
        return true;
      }
    }
    ended = true;
    return false;
  }
}
