package dev.lara.adapter.array.columns;

import dev.lara.plan.ScalarFunction;

/**
 * The four operations on arrays of doubles, without any check. Each loop has a method of its own
 * and indexes all arrays alike, which is what lets the JVM compile it to vector instructions.
 */
public final class Doubles {
  private Doubles() {}

  /** For ADD, SUBTRACT, MULTIPLY and DIVIDE. */
  public static void apply(ScalarFunction function, double[] a, double[] b, double[] out, int n) {
    switch (function) {
      case ADD -> add(a, b, out, n);
      case SUBTRACT -> subtract(a, b, out, n);
      case MULTIPLY -> multiply(a, b, out, n);
      default -> divide(a, b, out, n);
    }
  }

  public static void add(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] + b[i];
    }
  }

  public static void subtract(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] - b[i];
    }
  }

  public static void multiply(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] * b[i];
    }
  }

  public static void divide(double[] a, double[] b, double[] out, int n) {
    for (int i = 0; i < n; i++) {
      out[i] = a[i] / b[i];
    }
  }

  public static boolean areFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }
}
