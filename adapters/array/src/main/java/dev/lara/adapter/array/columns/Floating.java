package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.TypeKind;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;

/**
 * Arithmetic on DOUBLE and REAL. As in PostgreSQL, finite numbers never quietly become infinite.
 */
final class Floating {
  private Floating() {}

  static Vector arithmetic(
      ScalarFunction function, DoubleVector a, DoubleVector b, int rows, DataType type) {
    boolean[] nulls = Vectors.nullsOf(List.of(a, b), rows);
    boolean real = type.kind() == TypeKind.REAL;
    double[] x = a.values();
    double[] y = b.values();
    double[] values = new double[rows];
    Cores.share(
        rows,
        (first, end) -> {
          for (int row = first; row < end; row++) {
            double value =
                switch (function) {
                  case ADD -> x[row] + y[row];
                  case SUBTRACT -> x[row] - y[row];
                  case MULTIPLY -> x[row] * y[row];
                  case POWER -> nulls != null && nulls[row] ? 0 : power(x[row], y[row]);
                  default -> x[row] / y[row];
                };
            values[row] = real ? (float) value : value;
            if (!Double.isFinite(values[row]) && (nulls == null || !nulls[row])) {
              requireCause(function, x[row], y[row], type);
            }
          }
        });
    return new DoubleVector(type, values, nulls);
  }

  /** Java departs from C where the base is 1 or -1. */
  private static double power(double base, double exponent) {
    if (base == 0 && exponent < 0) {
      throw new ValueFault(ErrorKind.BAD_VALUE, "zero raised to a negative power is undefined");
    } else if (base < 0 && exponent > Math.floor(exponent)) {
      throw new ValueFault(
          ErrorKind.BAD_VALUE, "a negative number raised to a fraction has no real result");
    }
    return base == 1 || (base == -1 && Double.isInfinite(exponent)) ? 1 : Math.pow(base, exponent);
  }

  /** A result that is not finite must come from an operand that is not. */
  private static void requireCause(ScalarFunction function, double a, double b, DataType type) {
    if (function == ScalarFunction.DIVIDE && b == 0 && !Double.isNaN(a)) {
      throw ValueFault.divisionByZero();
    } else if (Double.isFinite(a) && Double.isFinite(b)) {
      throw ValueFault.outOfRange(type);
    }
  }

  static Vector unary(ScalarFunction function, DoubleVector numbers, int rows) {
    double[] values = new double[rows];
    for (int row = 0; row < rows; row++) {
      double value = numbers.values()[row];

      values[row] =
          switch (function) {
            case NEGATE -> -value;
            case ABS -> Math.abs(value);
            case FLOOR -> Math.floor(value);
            case CEIL -> Math.ceil(value);
            case ROUND -> Math.rint(value);
            case SIGN -> value > 0 ? 1 : value < 0 ? -1 : 0;
            case EXP -> Math.exp(value);
            case LN -> Math.log(value);
            default -> Math.sqrt(value);
          };
      if (!Double.isFinite(values[row]) && !numbers.isNull(row)) {
        requireDomain(function, value, numbers.type());
      }
    }
    return new DoubleVector(numbers.type(), values, Vectors.nullsOf(List.of(numbers), rows));
  }

  private static void requireDomain(ScalarFunction function, double argument, DataType type) {
    if (function == ScalarFunction.SQRT && argument < 0) {
      throw new ValueFault(ErrorKind.BAD_VALUE, "cannot take the square root of a negative number");
    } else if (function == ScalarFunction.LN && argument <= 0) {
      throw new ValueFault(
          ErrorKind.BAD_VALUE,
          "cannot take the logarithm of " + (argument == 0 ? "zero" : "a negative number"));
    } else if (Double.isFinite(argument)) {
      throw ValueFault.outOfRange(type);
    }
  }

  /** NaN is the greatest number and equals itself, and the two zeros are equal. */
  static int compare(double a, double b) {
    if (a < b) {
      return -1;
    }
    return a > b ? 1 : Boolean.compare(Double.isNaN(a), Double.isNaN(b));
  }
}
