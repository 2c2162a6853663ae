package dev.lara.adapter.array.columns;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.ObjectVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Whole numbers and decimals: in longs while they fit, and otherwise in BigDecimals. */
public final class Exact {
  /** Up to here a double holds every whole number, so the kernels add and multiply them exactly. */
  public static final double MAX_IN_DOUBLE = 0x1p53 - 1;

  private Exact() {}

  /** The greatest unscaled value that both the type and a long can hold. */
  public static long limit(DataType type) {
    return switch (type.kind()) {
      case SMALLINT -> Short.MAX_VALUE;
      case INTEGER -> Integer.MAX_VALUE;
      case DECIMAL -> LongVector.holds(type) ? powerOfTen(type.precision()) - 1 : Long.MAX_VALUE;
      default -> Long.MAX_VALUE;
    };
  }

  /** Throws ArithmeticException past a long. */
  static long powerOfTen(int exponent) {
    return BigInteger.TEN.pow(exponent).longValueExact();
  }

  static BigDecimal decimalAt(Vector numbers, int row) {
    return numbers instanceof LongVector longs
        ? BigDecimal.valueOf(longs.values()[row], numbers.type().scale())
        : (BigDecimal) requireNonNull(numbers.get(row));
  }

  /** A vector of unscaled values, each of which must fit the type. */
  static Vector checked(DataType type, long[] values, boolean @Nullable [] nulls, int rows) {
    long most = limit(type);
    long least = type.kind().isWhole() ? -most - 1 : -most;
    for (int row = 0; most != Long.MAX_VALUE && row < rows; row++) {
      if ((values[row] > most || values[row] < least) && (nulls == null || !nulls[row])) {
        throw ValueFault.outOfRange(type);
      }
    }
    return new LongVector(type, values, nulls);
  }

  /** A vector of values that are rounded to the type's scale, and must fit it. */
  static Vector computed(
      DataType type, int rows, boolean @Nullable [] nulls, IntFunction<BigDecimal> value) {
    Object[] decimals = new Object[rows];
    long[] unscaled = new long[rows];
    boolean fitLongs = true;
    for (int row = 0; row < rows; row++) {
      if (nulls == null || !nulls[row]) {
        BigDecimal decimal = value.apply(row).setScale(type.scale(), RoundingMode.HALF_UP);
        BigInteger digits = decimal.unscaledValue();
        fitLongs &= digits.bitLength() < Long.SIZE;
        if (type.kind().isWhole() ? !fitLongs : decimal.precision() > type.precision()) {
          throw ValueFault.outOfRange(type);
        }
        decimals[row] = decimal;
        unscaled[row] = digits.longValue();
      }
    }
    return fitLongs
        ? checked(type, unscaled, nulls, rows)
        : new ObjectVector(type, decimals, nulls);
  }

  /** Moves wide decimals into longs, if they all fit. Any other vector is left as it is. */
  static Vector compact(Vector vector, int rows) {
    return vector instanceof ObjectVector && vector.type().kind() == TypeKind.DECIMAL
        ? computed(
            vector.type(),
            rows,
            Vectors.nullsOf(List.of(vector), rows),
            row -> decimalAt(vector, row))
        : vector;
  }

  static Vector cast(Vector numbers, int rows, DataType type) {
    boolean[] nulls = Vectors.nullsOf(List.of(numbers), rows);
    boolean unscaled = numbers instanceof LongVector && numbers.type().scale() == type.scale();
    if (type.kind().isExact()) {
      return unscaled
          ? checked(type, ((LongVector) numbers).values(), nulls, rows)
          : computed(type, rows, nulls, row -> decimalAt(numbers, row));
    }
    double[] values = new double[rows];
    for (int row = 0; row < rows; row++) {
      if (!numbers.isNull(row)) {
        values[row] =
            unscaled
                ? (double) ((LongVector) numbers).values()[row]
                : decimalAt(numbers, row).doubleValue();
      }
    }
    return new DoubleVector(type, values, nulls);
  }

  static Vector arithmetic(ScalarFunction function, Vector a, Vector b, int rows, DataType type) {
    boolean[] nulls = Vectors.nullsOf(List.of(a, b), rows);
    boolean aligned =
        function == ScalarFunction.MULTIPLY
            ? a.type().scale() + b.type().scale() == type.scale()
            : a.type().scale() == type.scale() && b.type().scale() == type.scale();
    if (aligned && a instanceof LongVector x && b instanceof LongVector y) {
      long[] values = inLongs(function, x.values(), y.values(), nulls, rows);
      if (values != null) {
        return checked(type, values, nulls, rows);
      }
    }
    return computed(
        type, rows, nulls, row -> apply(function, decimalAt(a, row), decimalAt(b, row)));
  }

  /** Null if a long overflows, or a divisor is zero. */
  private static long @Nullable [] inLongs(
      ScalarFunction function, long[] a, long[] b, boolean @Nullable [] nulls, int rows) {
    long[] values = new long[rows];
    try {
      Cores.share(
          rows,
          (first, end) -> {
            for (int row = first; row < end; row++) {
              if (nulls == null || !nulls[row]) {
                values[row] =
                    switch (function) {
                      case ADD -> Math.addExact(a[row], b[row]);
                      case SUBTRACT -> Math.subtractExact(a[row], b[row]);
                      case MULTIPLY -> Math.multiplyExact(a[row], b[row]);
                      case DIVIDE -> b[row] == -1 ? Math.negateExact(a[row]) : a[row] / b[row];
                      default -> a[row] % b[row];
                    };
              }
            }
          });
      return values;
    } catch (ArithmeticException e) {
      return null;
    }
  }

  private static BigDecimal apply(ScalarFunction function, BigDecimal a, BigDecimal b) {
    if (b.signum() == 0
        && (function == ScalarFunction.DIVIDE || function == ScalarFunction.MODULO)) {
      throw ValueFault.divisionByZero();
    }
    return switch (function) {
      case ADD -> a.add(b);
      case SUBTRACT -> a.subtract(b);
      case MULTIPLY -> a.multiply(b);
      case DIVIDE -> a.divideToIntegralValue(b);
      default -> a.remainder(b);
    };
  }
}
