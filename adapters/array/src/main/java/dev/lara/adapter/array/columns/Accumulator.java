package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.Vector;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One aggregate function's running result for each group. */
public abstract class Accumulator {
  /** How many values that were not NULL each group has had. */
  long[] counts = {};

  final DataType type;

  Accumulator(DataType type) {
    this.type = type;
  }

  /**
   * An accumulator for the call, if there is one. It is given only the rows that pass the filter.
   */
  public static Optional<Accumulator> of(Aggregation call) {
    if (call.distinct()) {
      return Optional.empty();
    } else if (!call.order().isEmpty()) {
      return call.function() == AggregateFunction.ANY_VALUE
          ? Optional.of(new Firsts(call.type(), call.order()))
          : Optional.empty();
    }
    AggregateFunction function = call.function();
    DataType argument =
        call.arguments().isEmpty() ? DataType.BIGINT : call.arguments().get(0).type();
    DataType type = call.type();
    boolean doubles = argument.equals(DataType.DOUBLE) && type.equals(DataType.DOUBLE);
    return Optional.ofNullable(
        switch (function) {
          case COUNT -> new Count(type);
          case SUM, AVG -> {
            boolean mean = function == AggregateFunction.AVG;
            yield argument.kind().isExact()
                ? new Sums.OfExact(type, argument.scale(), mean)
                : doubles ? new Sums.OfDoubles(mean) : null;
          }
          case MIN, BOOL_AND -> Extremes.of(type, -1);
          // Without an order any value will do, and the greatest is one.
          case ANY_VALUE, MAX, BOOL_OR -> Extremes.of(type, 1);
          default -> null;
        });
  }

  /** Folds in the values, whose groups are all below {@code groupCount}. */
  public final void add(Vector values, int[] groups, int groupCount) {
    reserve(groupCount);
    fold(values, groups);
  }

  /** The same for a call that may have an order, whose sort keys read these rows. */
  public final void add(Vector values, Block rows, int[] groups, int groupCount) {
    reserve(groupCount);
    fold(values, rows, groups);
  }

  /** Folds in values that all belong to the first group. */
  public final void addToOne(Vector values, int rows) {
    reserve(1);
    if (rows > 0 && !values.mayHaveNulls() && foldAtOnce(values, rows)) {
      counts[0] += rows;
    } else {
      fold(values, new int[rows]);
    }
  }

  /** Folds the first value of a vector into the first group many times. */
  public final void repeatInOne(Vector one, int times) {
    reserve(1);
    if (times > 0 && !one.isNull(0) && foldRepeated(one, times)) {
      counts[0] += times;
    } else {
      addToOne(Vectors.repeated(one, times), times);
    }
  }

  /** How many values that were not NULL the first group has had. */
  public final long countOfOne() {
    return counts[0];
  }

  /** Counts rows, for a call without an argument. */
  public final void addRows(int[] groups, int groupCount) {
    reserve(groupCount);
    for (int group : groups) {
      counts[group]++;
    }
  }

  public final Vector result(int groupCount) {
    reserve(groupCount);
    boolean[] empty = null;
    for (int group = 0; group < groupCount; group++) {
      if (counts[group] == 0) {
        empty = empty == null ? new boolean[groupCount] : empty;
        empty[group] = true;
      }
    }
    return finish(groupCount, empty);
  }

  private void reserve(int groupCount) {
    if (groupCount > counts.length) {
      int capacity = Math.max(groupCount, counts.length + counts.length / 2);
      counts = Arrays.copyOf(counts, capacity);
      resize(capacity);
    }
  }

  abstract void resize(int capacity);

  abstract void fold(Vector values, int[] groups);

  void fold(Vector values, Block rows, int[] groups) {
    fold(values, groups);
  }

  /** Folds values without NULLs into the first group, uncounted. If false, nothing has changed. */
  boolean foldAtOnce(Vector values, int rows) {
    return false;
  }

  /** The same for one value that comes many times. This suits a fold that ignores repeats. */
  boolean foldRepeated(Vector one, int times) {
    return foldAtOnce(one, 1);
  }

  abstract Vector finish(int groupCount, boolean @Nullable [] empty);

  private static final class Count extends Accumulator {
    Count(DataType type) {
      super(type);
    }

    @Override
    void resize(int capacity) {}

    @Override
    boolean foldAtOnce(Vector values, int rows) {
      return true;
    }

    @Override
    void fold(Vector values, int[] groups) {
      for (int row = 0; row < groups.length; row++) {
        counts[groups[row]] += values.isNull(row) ? 0 : 1;
      }
    }

    @Override
    Vector finish(int groupCount, boolean @Nullable [] empty) {
      return Exact.checked(type, counts, null, groupCount);
    }
  }
}
