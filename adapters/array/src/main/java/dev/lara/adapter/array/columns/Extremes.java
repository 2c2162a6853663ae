package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The accumulators of MIN and MAX, which on booleans are BOOL_AND and BOOL_OR. */
final class Extremes {
  private Extremes() {}

  /** With a {@code direction} of 1 the greatest value wins, and with -1 the least. */
  static Accumulator of(DataType type, int direction) {
    if (LongVector.holds(type)) {
      return new OfLongs(type, direction);
    }
    return DoubleVector.holds(type)
        ? new OfDoubles(type, direction)
        : new OfObjects(type, direction);
  }

  private static final class OfLongs extends Accumulator {
    private final int direction;
    private long[] best = {};

    OfLongs(DataType type, int direction) {
      super(type);
      this.direction = direction;
    }

    @Override
    void resize(int capacity) {
      best = Arrays.copyOf(best, capacity);
    }

    @Override
    void fold(Vector values, int[] groups) {
      long[] longs = ((LongVector) values).values();
      for (int row = 0; row < groups.length; row++) {
        int group = groups[row];
        if (!values.isNull(row)
            && (counts[group]++ == 0 || Long.compare(longs[row], best[group]) * direction > 0)) {
          best[group] = longs[row];
        }
      }
    }

    @Override
    boolean foldAtOnce(Vector values, int rows) {
      long[] longs = ((LongVector) values).values();
      long winner = counts[0] == 0 ? longs[0] : best[0];
      for (int row = 0; row < rows; row++) {
        if (direction > 0 ? longs[row] > winner : longs[row] < winner) {
          winner = longs[row];
        }
      }
      best[0] = winner;
      return true;
    }

    @Override
    Vector finish(int groupCount, boolean @Nullable [] empty) {
      return new LongVector(type, best, empty);
    }
  }

  private static final class OfDoubles extends Accumulator {
    private final int direction;
    private double[] best = {};

    OfDoubles(DataType type, int direction) {
      super(type);
      this.direction = direction;
    }

    @Override
    void resize(int capacity) {
      best = Arrays.copyOf(best, capacity);
    }

    @Override
    void fold(Vector values, int[] groups) {
      double[] doubles = ((DoubleVector) values).values();
      for (int row = 0; row < groups.length; row++) {
        int group = groups[row];
        if (!values.isNull(row)
            && (counts[group]++ == 0
                || Floating.compare(doubles[row], best[group]) * direction > 0)) {
          best[group] = doubles[row];
        }
      }
    }

    @Override
    Vector finish(int groupCount, boolean @Nullable [] empty) {
      return new DoubleVector(type, best, empty);
    }
  }

  private static final class OfObjects extends Accumulator {
    private final int direction;
    private Object[] best = {};

    OfObjects(DataType type, int direction) {
      super(type);
      this.direction = direction;
    }

    @Override
    void resize(int capacity) {
      best = Arrays.copyOf(best, capacity);
    }

    @Override
    void fold(Vector values, int[] groups) {
      for (int row = 0; row < groups.length; row++) {
        int group = groups[row];
        Object value = values.get(row);
        if (value != null
            && (counts[group]++ == 0
                || Integer.signum(ValueOrder.compare(value, best[group])) == direction)) {
          best[group] = value;
        }
      }
    }

    @Override
    Vector finish(int groupCount, boolean @Nullable [] empty) {
      VectorBuilder builder = new VectorBuilder(type);
      Arrays.stream(best, 0, groupCount).forEach(builder::append);
      return Exact.compact(builder.build(), groupCount);
    }
  }
}
