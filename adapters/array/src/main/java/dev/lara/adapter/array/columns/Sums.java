package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The accumulators of SUM and AVG. */
final class Sums {
  private Sums() {}

  static final class OfDoubles extends Accumulator {
    private final boolean mean;
    private double[] sums = {};

    OfDoubles(boolean mean) {
      super(DataType.DOUBLE);
      this.mean = mean;
    }

    @Override
    void resize(int capacity) {
      sums = Arrays.copyOf(sums, capacity);
    }

    @Override
    void fold(Vector values, int[] groups) {
      double[] terms = ((DoubleVector) values).values();
      for (int row = 0; row < groups.length; row++) {
        if (!values.isNull(row)) {
          int group = groups[row];
          double sum = sums[group] + terms[row];
          if (Double.isInfinite(sum)
              && Double.isFinite(sums[group])
              && Double.isFinite(terms[row])) {
            throw ValueFault.outOfRange(type);
          }
          sums[group] = sum;
          counts[group]++;
        }
      }
    }

    @Override
    boolean foldAtOnce(Vector values, int rows) {
      double[] terms = ((DoubleVector) values).values();
      double sum = sums[0];
      for (int row = 0; row < rows; row++) {
        sum += terms[row];
      }
      sums[0] = Double.isFinite(sum) ? sum : sums[0];
      return Double.isFinite(sum);
    }

    @Override
    boolean foldRepeated(Vector one, int times) {
      return false;
    }

    @Override
    Vector finish(int groupCount, boolean @Nullable [] empty) {
      for (int group = 0; mean && group < groupCount; group++) {
        sums[group] /= counts[group];
      }
      return new DoubleVector(type, sums, empty);
    }
  }

  /**
   * Only the whole sum has to fit the type: what a long cannot hold on the way is carried aside.
   */
  static final class OfExact extends Accumulator {
    private final int scale;
    private final boolean mean;
    private final Map<Integer, BigDecimal> carried = new HashMap<>();
    private long[] sums = {};

    OfExact(DataType type, int scale, boolean mean) {
      super(type);
      this.scale = scale;
      this.mean = mean;
    }

    @Override
    void resize(int capacity) {
      sums = Arrays.copyOf(sums, capacity);
    }

    @Override
    void fold(Vector values, int[] groups) {
      long[] terms = values instanceof LongVector longs ? longs.values() : null;
      for (int row = 0; row < groups.length; row++) {
        if (!values.isNull(row)) {
          int group = groups[row];
          counts[group]++;
          if (terms == null || overflows(sums[group], terms[row])) {
            carried.merge(group, Exact.decimalAt(values, row), BigDecimal::add);
          } else {
            sums[group] += terms[row];
          }
        }
      }
    }

    @Override
    boolean foldAtOnce(Vector values, int rows) {
      if (!(values instanceof LongVector longs)) {
        return false;
      }
      long[] terms = longs.values();
      long sum = sums[0];
      for (int row = 0; row < rows; row++) {
        if (overflows(sum, terms[row])) {
          return false;
        }
        sum += terms[row];
      }
      sums[0] = sum;
      return true;
    }

    @Override
    boolean foldRepeated(Vector one, int times) {
      carried.merge(
          0, Exact.decimalAt(one, 0).multiply(BigDecimal.valueOf(times)), BigDecimal::add);
      return true;
    }

    private static boolean overflows(long a, long b) {
      return ((a ^ (a + b)) & (b ^ (a + b))) < 0;
    }

    private BigDecimal total(int group) {
      return BigDecimal.valueOf(sums[group], scale)
          .add(carried.getOrDefault(group, BigDecimal.ZERO));
    }

    @Override
    Vector finish(int groupCount, boolean @Nullable [] empty) {
      if (type.kind().isFloating()) {
        double[] values = new double[groupCount];
        Arrays.setAll(
            values,
            group ->
                (mean && counts[group] > 0
                        ? total(group)
                            .divide(BigDecimal.valueOf(counts[group]), MathContext.DECIMAL128)
                        : total(group))
                    .doubleValue());
        return new DoubleVector(type, values, empty);
      }
      return carried.isEmpty() && scale == type.scale()
          ? Exact.checked(type, sums, empty, groupCount)
          : Exact.computed(type, groupCount, empty, this::total);
    }
  }
}
