package dev.lara.adapter.array.columns;

import com.carrotsearch.hppc.BitMixer;
import dev.lara.data.AxisVector;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Copies vectors about. */
public final class Vectors {
  private Vectors() {}

  /** The values at some positions. A negative position gives NULL. */
  public static Vector gather(Vector source, int[] positions) {
    if (source instanceof LongVector longs) {
      long[] from = longs.values();
      long[] values = new long[positions.length];
      Cores.share(values.length, (first, end) -> gather(from, positions, values, first, end));
      return new LongVector(source.type(), values, nullsAt(source, positions));
    } else if (source instanceof DoubleVector doubles) {
      double[] from = doubles.values();
      double[] values = new double[positions.length];
      Cores.share(values.length, (first, end) -> gather(from, positions, values, first, end));
      return new DoubleVector(source.type(), values, nullsAt(source, positions));
    }
    VectorBuilder builder = new VectorBuilder(source.type());
    for (int position : positions) {
      if (position < 0) {
        builder.appendNull();
      } else {
        builder.appendFrom(source, position);
      }
    }
    return builder.build();
  }

  private static void gather(long[] from, int[] positions, long[] to, int first, int end) {
    for (int row = first; row < end; row++) {
      to[row] = positions[row] < 0 ? 0 : from[positions[row]];
    }
  }

  private static void gather(double[] from, int[] positions, double[] to, int first, int end) {
    for (int row = first; row < end; row++) {
      to[row] = positions[row] < 0 ? 0 : from[positions[row]];
    }
  }

  private static boolean @Nullable [] nullsAt(Vector source, int[] positions) {
    int signs = 0;
    for (int position : positions) {
      signs |= position;
    }
    if (signs >= 0 && !source.mayHaveNulls()) {
      return null;
    }
    boolean[] nulls = null;
    for (int row = 0; row < positions.length; row++) {
      if (positions[row] < 0 || source.isNull(positions[row])) {
        nulls = nulls == null ? new boolean[positions.length] : nulls;
        nulls[row] = true;
      }
    }
    return nulls;
  }

  /** The first {@code sizes[i]} values of each part. */
  static Vector concat(DataType type, List<Vector> parts, int[] sizes) {
    int total = Arrays.stream(sizes).sum();
    if (!parts.isEmpty()
        && parts.get(0) instanceof AxisVector first
        && continues(first, parts, sizes)) {
      return new AxisVector(first.keys(), first.start(), total);
    } else if (DoubleVector.holds(type)) {
      double[] values = new double[total];
      copy(parts.stream().map(part -> ((DoubleVector) part).values()).toList(), sizes, values);
      return new DoubleVector(type, values, concatNulls(parts, sizes, total));
    } else if (!parts.isEmpty() && parts.stream().allMatch(LongVector.class::isInstance)) {
      long[] values = new long[total];
      copy(parts.stream().map(part -> ((LongVector) part).values()).toList(), sizes, values);
      return new LongVector(type, values, concatNulls(parts, sizes, total));
    }
    VectorBuilder builder = new VectorBuilder(type);
    for (int part = 0; part < sizes.length; part++) {
      append(builder, parts.get(part), 0, sizes[part]);
    }
    return builder.build();
  }

  /** Whether each part starts at the cell after those of the part before it. */
  private static boolean continues(AxisVector first, List<Vector> parts, int[] sizes) {
    long cell = first.start();
    for (int part = 0; part < sizes.length; part++) {
      if (!(parts.get(part) instanceof AxisVector next
          && next.keys().equals(first.keys())
          && next.start() == cell)) {
        return false;
      }
      cell += sizes[part];
    }
    return true;
  }

  private static void copy(List<?> arrays, int[] sizes, Object target) {
    int offset = 0;
    for (int part = 0; part < sizes.length; part++) {
      System.arraycopy(arrays.get(part), 0, target, offset, sizes[part]);
      offset += sizes[part];
    }
  }

  private static boolean @Nullable [] concatNulls(List<Vector> parts, int[] sizes, int total) {
    if (parts.stream().noneMatch(Vector::mayHaveNulls)) {
      return null;
    }
    boolean[] nulls = new boolean[total];
    int offset = 0;
    for (int part = 0; part < sizes.length; part++) {
      for (int row = 0; row < sizes[part]; row++) {
        nulls[offset++] = parts.get(part).isNull(row);
      }
    }
    return nulls;
  }

  private static void append(VectorBuilder builder, Vector source, int first, int end) {
    boolean compacted = source instanceof LongVector && !LongVector.holds(source.type());
    for (int row = first; row < end; row++) {
      if (compacted) {
        builder.append(source.get(row));
      } else {
        builder.appendFrom(source, row);
      }
    }
  }

  /** Some consecutive values, in the layout that other sites expect of their type. */
  public static Vector export(Vector source, int first, int end) {
    if (!source.mayHaveNulls() && source instanceof DoubleVector doubles) {
      return new DoubleVector(
          source.type(), Arrays.copyOfRange(doubles.values(), first, end), null);
    } else if (!source.mayHaveNulls()
        && source instanceof LongVector longs
        && LongVector.holds(source.type())) {
      return new LongVector(source.type(), Arrays.copyOfRange(longs.values(), first, end), null);
    }
    VectorBuilder builder = new VectorBuilder(source.type());
    append(builder, source, first, end);
    return builder.build();
  }

  public static Vector constant(@Nullable Object value, DataType type, int rows) {
    VectorBuilder one = new VectorBuilder(type);
    one.append(value);
    return repeated(Exact.compact(one.build(), 1), rows);
  }

  /** The first value of a vector, many times. */
  public static Vector repeated(Vector one, int rows) {
    if (!one.isNull(0) && one instanceof DoubleVector number) {
      double[] values = new double[rows];
      Arrays.fill(values, number.values()[0]);
      return new DoubleVector(one.type(), values, null);
    } else if (!one.isNull(0) && one instanceof LongVector number) {
      long[] values = new long[rows];
      Arrays.fill(values, number.values()[0]);
      return new LongVector(one.type(), values, null);
    }
    return gather(one, new int[rows]);
  }

  /** Numbers that were computed in doubles. Exact ones are unscaled, and must fit their type. */
  public static Vector ofNumbers(
      DataType type, double[] numbers, int rows, boolean @Nullable [] nulls) {
    if (type.kind().isFloating()) {
      return new DoubleVector(type, numbers, nulls);
    }
    long[] exact = new long[rows];
    for (int row = 0; row < rows; row++) {
      exact[row] = (long) numbers[row];
    }
    return new LongVector(type, exact, nulls);
  }

  /** Where any of the vectors is NULL; null if that is nowhere. */
  public static boolean @Nullable [] nullsOf(List<Vector> vectors, int rows) {
    boolean[] nulls = null;
    for (Vector vector : vectors) {
      for (int row = 0; vector.mayHaveNulls() && row < rows; row++) {
        if (vector.isNull(row)) {
          nulls = nulls == null ? new boolean[rows] : nulls;
          nulls[row] = true;
        }
      }
    }
    return nulls;
  }

  /** The rows whose value falls into one of some parts. Equal values fall into the same one. */
  public static int[] partOf(Vector keys, int rows, int part, int parts) {
    return positions(
        rows,
        row ->
            (keys.isNull(row) ? 0 : Math.floorMod(BitMixer.mixPhi(hash(keys, row)), parts))
                == part);
  }

  private static long hash(Vector values, int row) {
    if (values instanceof DoubleVector doubles) {
      return Double.doubleToLongBits(doubles.values()[row] + 0.0);
    } else if (values instanceof BytesVector bytes) {
      return ByteBuffer.wrap(bytes.data(), bytes.start(row), bytes.length(row)).hashCode();
    }
    return LongVector.holds(values.type()) ? ((LongVector) values).values()[row] : 0;
  }

  /** The rows that pass a test, in order. */
  public static int[] positions(int rows, IntPredicate test) {
    int[] positions = new int[rows];
    int count = 0;
    for (int row = 0; row < rows; row++) {
      if (test.test(row)) {
        positions[count++] = row;
      }
    }
    return count == rows ? positions : Arrays.copyOf(positions, count);
  }

  /** The rows at which a boolean vector has a value, which NULL is not. */
  static int[] positions(Vector truths, int rows, boolean wanted) {
    long[] values = ((LongVector) truths).values();
    long bit = wanted ? 1 : 0;
    int[] positions = new int[rows + 1];
    int count = 0;
    for (int row = 0; row < rows; row++) {
      positions[count] = row;
      count += values[row] == bit && !truths.isNull(row) ? 1 : 0;
    }
    return Arrays.copyOf(positions, count);
  }
}
