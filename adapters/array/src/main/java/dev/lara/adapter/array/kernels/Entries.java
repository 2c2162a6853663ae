package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.adapter.array.matrix.Csr;
import dev.lara.adapter.array.matrix.Semiring;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.plan.ScalarFunction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One side's values for a term, as the kernels take them, and what is known of them. */
final class Entries {
  /** In the pattern's order. A NULL is replaced by a value whose products change no fold. */
  final double[] values;

  /** 1 for each entry that is not NULL and 0 for the others; null if none is NULL. */
  private final double @Nullable [] present;

  /** No partial product of the finite factors lies further from zero. */
  final double magnitude;

  private boolean hasNaN;
  private boolean hasPositiveInfinity;
  private boolean hasNegativeInfinity;

  Entries(Block factors, Term term, Csr pattern) {
    int rows = factors.rows();
    double[] products = null;
    double bound = term.times() == ScalarFunction.MULTIPLY ? 1 : 0;
    for (Vector factor : factors.vectors()) {
      double[] numbers = numbers(factor, rows);
      bound = combineBounds(term.times(), bound, magnitude(factor, numbers, rows));
      products = products == null ? numbers : combine(term.times(), products, numbers, rows);
    }
    magnitude = bound;
    values =
        products == null
            ? filled(pattern, term.times() == ScalarFunction.ADD ? -0.0 : 1)
            : pattern.arrange(products);
    boolean[] nulls = Vectors.nullsOf(factors.vectors(), rows);
    present = nulls == null ? null : replaceNulls(nulls, pattern, term.semiring());
    for (double value : values) {
      if (!Double.isFinite(value)) {
        hasNaN |= Double.isNaN(value);
        hasPositiveInfinity |= value > 0;
        hasNegativeInfinity |= value < 0;
      }
    }
  }

  /** Whether the kernels give what SQL does for each product of these values and the others. */
  boolean suits(Term term, Entries other) {
    if (combineBounds(term.times(), magnitude, other.magnitude) > term.limit()) {
      return false;
    }
    boolean nulls = hasNulls() || other.hasNulls();
    boolean finite = isFinite() && other.isFinite();
    boolean ordered = !hasNaN && !other.hasNaN;
    boolean opposed =
        (hasPositiveInfinity && other.hasNegativeInfinity)
            || (hasNegativeInfinity && other.hasPositiveInfinity);
    return !(nulls && term.guarded())
        && switch (term.semiring()) {
          case PLUS_TIMES -> finite || (!nulls && !term.guarded());
          case MIN_PLUS, MAX_PLUS -> ordered && !opposed;
          case MIN_TIMES, MAX_TIMES -> finite && !nulls;
          case MIN_MAX, MAX_MIN, OR_AND -> ordered && !nulls;
        };
  }

  boolean hasNulls() {
    return present != null;
  }

  double[] presence(Csr pattern) {
    return present == null ? filled(pattern, 1) : present;
  }

  boolean isFinite() {
    return !hasNaN && !hasPositiveInfinity && !hasNegativeInfinity;
  }

  static double combineBounds(ScalarFunction times, double a, double b) {
    return switch (times) {
      case MULTIPLY -> Math.max(1, a) * Math.max(1, b);
      case ADD -> a + b;
      default -> Math.max(a, b);
    };
  }

  private double[] replaceNulls(boolean[] nulls, Csr pattern, Semiring semiring) {
    double[] flags = filled(pattern, 1);
    for (int entry = 0; entry < flags.length; entry++) {
      if (nulls[pattern.source(entry)]) {
        flags[entry] = 0;
        values[entry] = semiring.identity();
      }
    }
    return flags;
  }

  private static double[] filled(Csr pattern, double value) {
    double[] values = new double[pattern.entries()];
    Arrays.fill(values, value);
    return values;
  }

  /** A decimal that no long holds is given as a number past every limit. */
  private static double[] numbers(Vector factor, int rows) {
    if (factor instanceof DoubleVector doubles) {
      return doubles.values();
    }
    double[] numbers = new double[rows];
    for (int row = 0; row < rows; row++) {
      numbers[row] =
          factor instanceof LongVector longs ? (double) longs.values()[row] : Double.MAX_VALUE;
    }
    return numbers;
  }

  private static double magnitude(Vector factor, double[] numbers, int rows) {
    double most = 0;
    for (int row = 0; row < rows; row++) {
      double size = Math.abs(numbers[row]);
      if (size > most && size != Double.POSITIVE_INFINITY && !factor.isNull(row)) {
        most = size;
      }
    }
    return most;
  }

  private static double[] combine(ScalarFunction times, double[] a, double[] b, int rows) {
    double[] products = new double[rows];
    for (int row = 0; row < rows; row++) {
      products[row] =
          switch (times) {
            case ADD -> a[row] + b[row];
            case LEAST -> Math.min(a[row], b[row]);
            case GREATEST -> Math.max(a[row], b[row]);
            default -> a[row] * b[row];
          };
    }
    return products;
  }
}
