package dev.lara.adapter.array.dense;

/**
 * What is known of a formula's value in every cell. It lets a sweep leave out the checks for
 * overflow, and the filters that every cell passes.
 *
 * @param mayFail whether it may be NaN, for which the other parts say nothing
 */
record Bounds(double least, double most, boolean mayBeZero, boolean mayFail) {
  static final Bounds UNKNOWN =
      new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, true, true);

  /** Unknown if either end is not finite. */
  static Bounds between(double a, double b) {
    double least = Math.min(a, b);
    double most = Math.max(a, b);
    return Double.isFinite(least) && Double.isFinite(most)
        ? new Bounds(least, most, least <= 0 && most >= 0, false)
        : UNKNOWN;
  }

  /** Of the values from {@code first} up to {@code end}. */
  static Bounds of(double[] values, int first, int end) {
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    boolean zero = false;
    boolean fails = false;
    for (int i = first; i < end; i++) {
      double value = values[i];
      if (!(value >= least && value <= most) || (!zero && value == 0)) {
        least = value < least ? value : least;
        most = value > most ? value : most;
        zero |= value == 0;
        fails |= Double.isNaN(value);
      }
    }
    return fails ? UNKNOWN : new Bounds(least, most, zero, false);
  }

  /** Of a value that has either these bounds or the others. */
  Bounds or(Bounds other) {
    return new Bounds(
        Math.min(least, other.least),
        Math.max(most, other.most),
        mayBeZero || other.mayBeZero,
        mayFail || other.mayFail);
  }

  Bounds failingIf(boolean fails) {
    return new Bounds(least, most, mayBeZero, mayFail || fails);
  }

  double magnitude() {
    return Math.max(-least, most);
  }

  boolean isFinite() {
    return !mayFail && Double.isFinite(magnitude());
  }

  /** Whether no value within these bounds equals one within the others. */
  boolean isApartFrom(Bounds other) {
    return most < other.least
        || other.most < least
        || (magnitude() == 0 && !other.mayBeZero)
        || (other.magnitude() == 0 && !mayBeZero);
  }
}
