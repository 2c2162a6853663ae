package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Cores;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Folds, for each target, the values of a dense vector at its sources. It uses all cores. */
final class Pull {
  /** Degrees are skewed, so a core that finishes early must find more to do. */
  private static final int PARTS_PER_CORE = 8;

  private final Operands operands;
  private final int[] start;
  private final int[] sources;
  private final double @Nullable [] weights;
  private final int[] open;
  private final boolean[] present;
  private final double[] vector;

  /** NaN stands for a target without a term. */
  private final double[] folds;

  /** Computes the targets in {@code open}, from the sources that are {@code present}. */
  Pull(Adjacency matrix, Operands operands, boolean[] present, int[] open) {
    Adjacency.Lists lists = matrix.lists(true);
    this.operands = operands;
    this.start = lists.start();
    this.sources = lists.others();
    this.weights =
        operands.weighted() ? matrix.weights(operands.layer().weight(), true).values() : null;
    this.open = open;
    this.present = present;
    this.vector = operands.scattered(present.length);
    this.folds = new double[open.length];
  }

  Sums run(Round round) {
    int cores = Cores.worthUsing(sources.length);
    int parts = cores == 1 ? 1 : cores * PARTS_PER_CORE;

    long[] read = new long[parts];
    Cores.run(
        parts,
        part -> {
          int first = boundary(part, parts);
          int end = boundary(part + 1, parts);
          read[part] =
              operands.sums()
                  ? sums(first, end)
                  : weights == null ? minima(first, end) : weightedMinima(weights, first, end);
        });
    round.read(Arrays.stream(read).sum());
    int count = 0;
    while (count < folds.length && !Double.isNaN(folds[count])) {
      count++;
    }
    return new Sums(count == folds.length ? open : closeUp(count), folds, true);
  }

  /** Drops the targets without a term, from the first such on, and gives the others. */
  private int[] closeUp(int first) {
    int[] targets = open.clone();
    int count = first;
    for (int i = first; i < folds.length; i++) {
      targets[count] = open[i];
      folds[count] = folds[i];
      count += Double.isNaN(folds[i]) ? 0 : 1;
    }
    return Arrays.copyOf(targets, count);
  }

  /** Cuts the targets where the entries are cut evenly. Every target has an entry. */
  private int boundary(int part, int parts) {
    int target = Arrays.binarySearch(start, (int) ((long) sources.length * part / parts));
    int position = Arrays.binarySearch(open, target < 0 ? -target - 1 : target);
    return position < 0 ? -position - 1 : position;
  }

  private long sums(int first, int end) {
    double[] values = vector;
    long read = 0;
    for (int i = first; i < end; i++) {
      int from = start[open[i]];
      int to = start[open[i] + 1];
      double sum = 0;
      if (weights == null) {
        for (int entry = from; entry < to; entry++) {
          sum += values[sources[entry]];
        }
      } else {
        for (int entry = from; entry < to; entry++) {
          sum += values[sources[entry]] * weights[entry];
        }
      }
      folds[i] = sum != 0 || hasTerm(from, to) ? sum : Double.NaN;
      read += to - from;
    }
    return read;
  }

  private boolean hasTerm(int from, int to) {
    int entry = from;
    while (entry < to && !present[sources[entry]]) {
      entry++;
    }
    return entry < to;
  }

  /** Takes four terms at a time, so that it neither branches on each nor waits for the last. */
  private long minima(int first, int end) {
    double[] values = vector;
    double floor = operands.floor();
    long read = 0;
    for (int i = first; i < end; i++) {
      int from = start[open[i]];
      int to = start[open[i] + 1];
      double least = values[sources[from]];
      int entry = from + 1;
      for (; entry < to - 3 && least > floor; entry += 4) {
        least =
            least(
                least,
                values[sources[entry]],
                values[sources[entry + 1]],
                values[sources[entry + 2]],
                values[sources[entry + 3]]);
      }
      for (; entry < to && least > floor; entry++) {
        least = Math.min(least, values[sources[entry]]);
      }
      folds[i] = least == Double.POSITIVE_INFINITY ? Double.NaN : least;
      read += entry - from;
    }
    return read;
  }

  private static double least(double sofar, double a, double b, double c, double d) {
    return Math.min(sofar, Math.min(Math.min(a, b), Math.min(c, d)));
  }

  private long weightedMinima(double[] weights, int first, int end) {
    boolean adds = operands.layer().adds();
    long read = 0;
    for (int i = first; i < end; i++) {
      int from = start[open[i]];
      int to = start[open[i] + 1];
      double least = adds ? leastSum(weights, from, to) : leastProduct(weights, from, to);
      folds[i] = least == Double.POSITIVE_INFINITY ? Double.NaN : least;
      read += to - from;
    }
    return read;
  }

  private double leastSum(double[] weights, int from, int to) {
    double[] values = vector;
    double sign = operands.sign();
    double least = Double.POSITIVE_INFINITY;
    int entry = from;
    for (; entry < to - 3; entry += 4) {
      least =
          least(
              least,
              values[sources[entry]] + sign * weights[entry],
              values[sources[entry + 1]] + sign * weights[entry + 1],
              values[sources[entry + 2]] + sign * weights[entry + 2],
              values[sources[entry + 3]] + sign * weights[entry + 3]);
    }
    for (; entry < to; entry++) {
      least = Math.min(least, values[sources[entry]] + sign * weights[entry]);
    }
    return least;
  }

  /** A term of NaN is less than nothing, so a source without a value is passed over. */
  private double leastProduct(double[] weights, int from, int to) {
    double least = Double.POSITIVE_INFINITY;
    for (int entry = from; entry < to; entry++) {
      double term = vector[sources[entry]] * weights[entry];
      least = term < least ? term : least;
    }
    return least;
  }
}
