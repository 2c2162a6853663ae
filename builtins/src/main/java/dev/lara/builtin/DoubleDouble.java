package dev.lara.builtin;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A number of about 31 digits, as the sum of two doubles. Roots and logarithms take a hundredth of
 * the time of BigDecimal's this way, and that many digits nearly always settle the 16 to 20 that
 * PostgreSQL gives. A number that is out of range becomes NaN, which settles nothing.
 */
record DoubleDouble(double high, double low) {
  /** Generously bounds the relative error of one function here. */
  static final double ERROR = 1e-28;

  private static final DoubleDouble NAN = of(Double.NaN);
  private static final DoubleDouble LN_2 =
      new DoubleDouble(0.6931471805599453, 2.3190468138462996e-17);
  private static final int MOST_DIGITS = 80;
  private static final double GREATEST_EXPONENT = 200;

  /** After so many halvings of the exponent, the terms of {@link #TAYLOR} give 34 digits. */
  private static final int HALVINGS = 8;

  private static final List<DoubleDouble> TAYLOR =
      DoubleStream.of(362_880, 40_320, 5040, 720, 120, 24, 6, 2, 1)
          .mapToObj(factorial -> of(1).over(of(factorial)))
          .toList();
  private static final List<DoubleDouble> POWERS_OF_TEN =
      IntStream.rangeClosed(0, MOST_DIGITS)
          .mapToObj(power -> of(BigInteger.TEN.pow(power)))
          .toList();

  private static DoubleDouble of(double value) {
    return new DoubleDouble(value, 0);
  }

  private static DoubleDouble of(BigInteger whole) {
    double high = whole.doubleValue();
    return whole.bitLength() < Long.SIZE - 1
        ? new DoubleDouble(high, (double) (whole.longValue() - (long) high))
        : new DoubleDouble(high, whole.subtract(new BigDecimal(high).toBigInteger()).doubleValue());
  }

  static DoubleDouble of(BigDecimal number) {
    return number.scale() < 0 || number.scale() > MOST_DIGITS || number.precision() > MOST_DIGITS
        ? NAN
        : of(number.unscaledValue()).over(POWERS_OF_TEN.get(number.scale()));
  }

  /** Knuth's sum, which also gives its own rounding error. */
  private static DoubleDouble sum(double a, double b) {
    double sum = a + b;
    double part = sum - a;
    return new DoubleDouble(sum, (a - (sum - part)) + (b - part));
  }

  double size() {
    return Math.abs(high);
  }

  private DoubleDouble plus(DoubleDouble other) {
    DoubleDouble highs = sum(high, other.high);
    return sum(highs.high, highs.low + low + other.low);
  }

  DoubleDouble times(DoubleDouble other) {
    double product = high * other.high;
    return sum(product, Math.fma(high, other.high, -product) + high * other.low + low * other.high);
  }

  DoubleDouble over(DoubleDouble other) {
    double guess = high / other.high;
    return sum(guess, plus(other.times(of(-guess))).high / other.high);
  }

  /** One step of Newton's method doubles the digits of the double's root. */
  DoubleDouble sqrt() {
    double guess = Math.sqrt(high);
    return sum(guess, plus(of(guess).times(of(-guess))).high / (2 * guess));
  }

  DoubleDouble exp() {
    if (!(size() < GREATEST_EXPONENT)) {
      return NAN;
    }
    int twos = (int) Math.rint(high / LN_2.high);
    DoubleDouble rest = plus(LN_2.times(of(-twos))).scaled(-HALVINGS);
    DoubleDouble lessOne = of(0);
    for (DoubleDouble coefficient : TAYLOR) {
      lessOne = lessOne.plus(coefficient).times(rest);
    }
    for (int i = 0; i < HALVINGS; i++) {
      lessOne = lessOne.times(lessOne).plus(lessOne.scaled(1));
    }
    return lessOne.plus(of(1)).scaled(twos);
  }

  /** Its error is relative to 1 plus its size. */
  DoubleDouble ln() {
    double guess = Math.log(high);
    double miss = times(of(-guess).exp()).plus(of(-1)).high;
    return sum(guess, miss - miss * miss / 2);
  }

  private DoubleDouble scaled(int twos) {
    return new DoubleDouble(Math.scalb(high, twos), Math.scalb(low, twos));
  }

  /** The number rounded to so many places, unless its error leaves a digit open. */
  Optional<BigDecimal> rounded(int places, double error) {
    if (places > MOST_DIGITS) {
      return Optional.empty();
    }
    DoubleDouble unit = POWERS_OF_TEN.get(places);
    DoubleDouble units = times(unit);
    double whole = Math.rint(units.high);
    double rest = (units.high - whole) + units.low;
    double margin = 0.5 - Math.abs(rest - Math.rint(rest));
    if (!(margin > error * unit.high + 1e-9)) {
      return Optional.empty();
    }
    BigDecimal first =
        Math.abs(whole) < Long.MAX_VALUE ? BigDecimal.valueOf((long) whole) : new BigDecimal(whole);
    return Optional.of(first.add(BigDecimal.valueOf(Math.round(rest))).movePointLeft(places));
  }
}
