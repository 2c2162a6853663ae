package dev.lara.adapter.array.dense;

import dev.lara.adapter.array.columns.Doubles;

/**
 * The operations on runs of values. Each loop has a method of its own and indexes all arrays alike,
 * which is what lets the JVM compile it to vector instructions.
 */
final class Loops {
  /**
   * Its square takes any positive double past 1. Finite numbers are compared so, by arithmetic,
   * since a branch would often be mispredicted and has no vector instruction.
   */
  private static final double HUGE = 0x1p600;

  private Loops() {}

  /**
   * Computes the first {@code n} values. An argument that the operation lacks is never read.
   *
   * @param careful whether an argument or the result may be NaN or infinite
   */
  static void apply(
      Operation operation,
      boolean careful,
      double[] a,
      double[] b,
      double[] c,
      double[] out,
      int n) {
    switch (operation) {
      case ADD -> Doubles.add(a, b, out, n);
      case SUBTRACT -> Doubles.subtract(a, b, out, n);
      case MULTIPLY -> Doubles.multiply(a, b, out, n);
      case DIVIDE -> Doubles.divide(a, b, out, n);
      case MIN -> min(a, b, out, n);
      case MAX -> max(a, b, out, n);
      case NEGATE -> negate(a, out, n);
      case EXP -> exp(a, out, n);
      case LESS, EQUAL -> {
        if (careful) {
          compare(operation == Operation.LESS, a, b, out, n);
        } else if (operation == Operation.LESS) {
          less(a, b, out, n);
        } else {
          equal(a, b, out, n);
        }
      }
      case IF -> choose(a, b, c, out, n);
      case AND -> {
        if (careful) {
          guard(a, b, out, n);
        } else {
          Doubles.multiply(a, b, out, n);
        }
      }
      default -> {
        for (int i = 0; i < n; i++) {
          out[i] = rare(operation, a[i], b[i]);
        }
      }
    }
    if (careful && operation.canOverflow()) {
      failOverflows(operation == Operation.DIVIDE, a, b, out, n);
    }
  }

  private static double rare(Operation operation, double a, double b) {
    return switch (operation) {
      case QUOTIENT -> (a - a % b) / b;
      case REMAINDER -> a % b;
      case POWER -> {
        double power = Math.pow(a, b);
        yield Double.isFinite(a) && Double.isFinite(b) && Double.isFinite(power)
            ? power
            : Double.NaN;
      }
      case ABS -> Math.abs(a);
      case SIGN -> Math.signum(a) + 0.0;
      case FLOOR -> Math.floor(a);
      case CEIL -> Math.ceil(a);
      case ROUND -> Math.rint(a);
      case SQRT -> Math.sqrt(a);
      case LN -> Math.log(a);
      case WITHIN -> Math.abs(a) <= b ? a : Double.NaN;
      default -> throw new IllegalArgumentException(operation + " has a loop of its own");
    };
  }

  private static void failOverflows(boolean divides, double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      if (Double.isInfinite(out[i])
          && ((Double.isFinite(a[i]) && Double.isFinite(b[i])) || (divides && b[i] == 0))) {
        out[i] = Double.NaN;
      }
    }
  }

  static void min(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.min(a[i], b[i]);
    }
  }

  private static void max(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.max(a[i], b[i]);
    }
  }

  private static void less(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.min(1, Math.max(0, b[i] - a[i]) * HUGE * HUGE);
    }
  }

  private static void equal(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = 1 - Math.min(1, Math.abs(a[i] - b[i]) * HUGE * HUGE);
    }
  }

  private static void guard(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] == 0 ? 0 : a[i] * b[i];
    }
  }

  private static void negate(double[] a, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = -a[i];
    }
  }

  private static void exp(double[] a, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = Math.exp(a[i]);
    }
  }

  private static void compare(boolean less, double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      boolean holds = less ? a[i] < b[i] : a[i] == b[i];
      out[i] = Double.isNaN(a[i]) || Double.isNaN(b[i]) ? Double.NaN : holds ? 1 : 0;
    }
  }

  static void scale(double[] a, double factor, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] * factor;
    }
  }

  static void shift(double[] a, double addend, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] + addend;
    }
  }

  static void subtractFrom(double minuend, double[] a, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = minuend - a[i];
    }
  }

  static void addProducts(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += a[i] * b[i];
    }
  }

  static void addScaled(double[] a, double factor, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] += a[i] * factor;
    }
  }

  private static void choose(double[] truths, double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = truths[i] == 0 ? b[i] : truths[i] * a[i];
    }
  }

  /** In four parts, so that no addition waits for the one before it. */
  static double dot(double[] x, double[] y, int n) {
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
    int i = 0;
    for (; i < n - 3; i += 4) {
      a += x[i] * y[i];
      b += x[i + 1] * y[i + 1];
      c += x[i + 2] * y[i + 2];
      d += x[i + 3] * y[i + 3];
    }
    for (; i < n; i++) {
      a += x[i] * y[i];
    }
    return (a + b) + (c + d);
  }

  static double least(double[] values, int n) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < n; i++) {
      least = Math.min(least, values[i]);
    }
    return least;
  }
}
