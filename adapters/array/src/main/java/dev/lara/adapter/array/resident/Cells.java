package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.plan.Expr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A column that can grow and be written to. It holds no NULL. */
final class Cells {
  private final DataType type;

  /** Only the array that suits the type is used. */
  private long[] longs = {};

  private double[] doubles = {};
  private @Nullable Object[] objects = {};

  /** Bounds of all numbers that it has ever held. A NaN makes both NaN. */
  private double least = Double.POSITIVE_INFINITY;

  private double most = Double.NEGATIVE_INFINITY;

  Cells(DataType type) {
    this.type = type;
  }

  void resize(int capacity) {
    if (LongVector.holds(type)) {
      longs = Arrays.copyOf(longs, capacity);
    } else if (DoubleVector.holds(type)) {
      doubles = Arrays.copyOf(doubles, capacity);
    } else {
      objects = Arrays.copyOf(objects, capacity);
    }
  }

  /** Whether a constant has certainly never been one of its values. */
  boolean excludes(Expr.Literal constant) {
    return constant.type().equals(type)
        && (constant.value() instanceof Long
            || constant.value() instanceof Double
            || constant.value() instanceof Boolean)
        && !isWithinBounds(
            constant.value() instanceof Number number
                ? number.doubleValue()
                : constant.value().equals(true) ? 1 : 0);
  }

  boolean mayHoldNaN() {
    return Double.isNaN(least);
  }

  /** Takes in the bounds of a column whose history it goes on with. */
  void continueFrom(Cells earlier) {
    least = Math.min(least, earlier.least);
    most = Math.max(most, earlier.most);
  }

  private boolean isWithinBounds(double number) {
    return !(number < least || number > most);
  }

  private void widenBounds(Vector values, int count) {
    if (values instanceof DoubleVector numbers) {
      double[] source = numbers.values();
      for (int i = 0; i < count; i++) {
        include(source[i]);
      }
    } else if (values instanceof LongVector numbers && count > 0) {
      long[] source = numbers.values();
      long low = source[0];
      long high = source[0];
      for (int i = 0; i < count; i++) {
        low = Math.min(low, source[i]);
        high = Math.max(high, source[i]);
      }
      include((double) low);
      include((double) high);
    }
  }

  private void include(double number) {
    if (!(number >= least && number <= most)) {
      least = Math.min(least, number);
      most = Math.max(most, number);
    }
  }

  /** Writes the values to consecutive rows. */
  void write(int first, int count, Vector values) {
    if (LongVector.holds(type)) {
      System.arraycopy(((LongVector) values).values(), 0, longs, first, count);
    } else if (values instanceof DoubleVector numbers) {
      System.arraycopy(numbers.values(), 0, doubles, first, count);
    } else {
      for (int i = 0; i < count; i++) {
        objects[first + i] = values.get(i);
      }
    }
    widenBounds(values, count);
  }

  /** Writes the values, in their order, to some rows. */
  void write(int[] rows, Vector values) {
    widenBounds(values, rows.length);
    if (LongVector.holds(type)) {
      long[] source = ((LongVector) values).values();
      for (int i = 0; i < rows.length; i++) {
        longs[rows[i]] = source[i];
      }
    } else if (values instanceof DoubleVector numbers) {
      double[] source = numbers.values();
      for (int i = 0; i < rows.length; i++) {
        doubles[rows[i]] = source[i];
      }
    } else {
      for (int i = 0; i < rows.length; i++) {
        objects[rows[i]] = values.get(i);
      }
    }
  }

  /** A copy of some rows. A negative one gives NULL. */
  Vector read(int[] rows) {
    if (LongVector.holds(type)) {
      return Vectors.gather(new LongVector(type, longs, null), rows);
    } else if (DoubleVector.holds(type)) {
      return Vectors.gather(new DoubleVector(type, doubles, null), rows);
    }
    VectorBuilder builder = new VectorBuilder(type);
    for (int row : rows) {
      builder.append(row < 0 ? null : objects[row]);
    }
    return builder.build();
  }

  /** A copy of the first rows. */
  Vector read(int count) {
    return LongVector.holds(type)
        ? new LongVector(type, Arrays.copyOf(longs, count), null)
        : DoubleVector.holds(type)
            ? new DoubleVector(type, Arrays.copyOf(doubles, count), null)
            : read(Index.range(0, count));
  }
}
