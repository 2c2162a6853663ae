package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Vectors;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A column that can grow and be written to. It holds no NULL. */
final class Cells {
  private final DataType type;

  /** Only the array that suits the type is used. */
  private long[] longs = {};

  private double[] doubles = {};
  private @Nullable Object[] objects = {};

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

  /** Writes the values, in their order, to some rows. */
  void write(int[] rows, Vector values) {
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
