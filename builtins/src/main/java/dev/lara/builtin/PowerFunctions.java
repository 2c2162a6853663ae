package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import ch.obermuhlner.math.big.BigDecimalMath;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Roots, powers, logarithms and variances of exact numbers. PostgreSQL gives each result about 16
 * significant digits, by a guess at its size, and no fewer places than its arguments have.
 */
final class PowerFunctions extends Section {
  private static final int SIGNIFICANT_DIGITS = 16;
  private static final int MOST_PLACES = 1000;
  private static final int MOST_WHOLE_DIGITS = 2600;
  private static final int GUARD_DIGITS = 10;
  private static final MathContext GUESS = MathContext.DECIMAL64;

  @Override
  void defineAll() {
    strict(
        "sqrt(numeric) numeric",
        a -> root(a.number(0), places(NumericFunctions.weight(a.number(0)) * 2 + 1, a)));
    strict("exp(numeric) numeric", PowerFunctions::exp);
    strict("ln(numeric) numeric", PowerFunctions::ln);
    strict("log log10(numeric) numeric", a -> log(a, BigDecimal.TEN, a.number(0)));
    strict("log(numeric, numeric) numeric", a -> log(a, a.number(0), a.number(1)));
    strict("power pow ^(numeric, numeric) numeric", PowerFunctions::power);
    // The sums of h², hl and l², and the unit of h.
    total(
        "$sum_of_squares(numeric, numeric, numeric, numeric) numeric",
        a ->
            a.number(0)
                .multiply(a.number(3))
                .add(a.number(1))
                .add(a.number(1))
                .multiply(a.number(3))
                .add(a.number(2)));
    // These take the count, the sum, the sum of squares, and 1 for a sample or else 0.
    total("$variance(numeric, numeric, numeric, int) numeric", PowerFunctions::variance);
    total(
        "$deviation(numeric, numeric, numeric, int) numeric",
        a ->
            Optional.ofNullable(variance(a))
                .map(variance -> root(variance, variance.scale()))
                .orElse(null));
  }

  private static int places(int size, Arguments a) {
    int given = 0;
    for (int i = 0; i < a.size(); i++) {
      given = Math.max(given, a.number(i).scale());
    }
    return Math.min(MOST_PLACES, Math.max(SIGNIFICANT_DIGITS - size, given));
  }

  private static BigDecimal exp(Arguments a) {
    DoubleDouble exponent = DoubleDouble.of(a.number(0));
    DoubleDouble near = exponent.exp();
    double size = a.number(0).doubleValue() * Math.log10(Math.E);
    int places = places((int) Math.max(-2000, Math.min(2000, size)), a);
    return near.rounded(places, DoubleDouble.ERROR * near.size() * (1 + exponent.size()))
        .orElseGet(
            () -> rounded(a, size, places, digits -> BigDecimalMath.exp(a.number(0), digits)));
  }

  private static BigDecimal ln(Arguments a) {
    int size = sizeOfLog(a.number(0));
    int places = places(size, a);
    DoubleDouble near = DoubleDouble.of(a.number(0)).ln();
    return near.rounded(places, DoubleDouble.ERROR * (1 + near.size()))
        .orElseGet(
            () -> rounded(a, size, places, digits -> BigDecimalMath.log(a.number(0), digits)));
  }

  /** A result of about 10 to the power of {@code size}. */
  private static BigDecimal rounded(
      Arguments a, double size, int places, Function<MathContext, BigDecimal> value) {
    if (size > MOST_WHOLE_DIGITS) {
      throw badValue("the result has more digits than Lara computes");
    } else if (size < -places - 2) {
      return BigDecimal.ZERO.setScale(places);
    }
    int digits = places + (int) size + GUARD_DIGITS;
    a.meter().accept((long) digits * digits);
    return value.apply(new MathContext(digits)).setScale(places, RoundingMode.HALF_UP);
  }

  private static BigDecimal root(BigDecimal value, int places) {
    if (value.signum() < 0) {
      throw badValue("cannot take square root of a negative number");
    }
    DoubleDouble near = DoubleDouble.of(value).sqrt();
    return near.rounded(places, DoubleDouble.ERROR * near.size())
        .orElseGet(
            () ->
                new BigDecimal(
                        value.movePointRight(2 * (places + 1)).toBigInteger().sqrt(), places + 1)
                    .setScale(places, RoundingMode.HALF_UP));
  }

  private static int sizeOfLog(BigDecimal value) {
    if (value.signum() <= 0) {
      throw badValue(
          "cannot take logarithm of " + (value.signum() == 0 ? "zero" : "a negative number"));
    }
    BigDecimal distance = value.subtract(BigDecimal.ONE).abs();
    return distance.signum() == 0
        ? 0
        : distance.compareTo(new BigDecimal("0.1")) <= 0
            ? distance.precision() - distance.scale() - 1
            : (int) Math.log10(Math.abs(log10(value) * Math.log(10)));
  }

  private static double log10(BigDecimal value) {
    int exponent = value.precision() - value.scale() - 1;
    return exponent + Math.log10(value.round(GUESS).scaleByPowerOfTen(-exponent).doubleValue());
  }

  private static BigDecimal log(Arguments a, BigDecimal base, BigDecimal value) {
    int size = sizeOfLog(value) - sizeOfLog(base);
    int places = places(size, a);
    DoubleDouble above = DoubleDouble.of(value).ln();
    DoubleDouble below = DoubleDouble.of(base).ln();
    DoubleDouble near = above.over(below);
    double errors = (1 + above.size() + near.size() * (1 + below.size())) / below.size();
    return near.rounded(places, DoubleDouble.ERROR * errors)
        .orElseGet(
            () ->
                rounded(
                    a,
                    size,
                    places,
                    digits ->
                        BigDecimalMath.log(value, digits)
                            .divide(BigDecimalMath.log(base, digits), digits)));
  }

  private static BigDecimal power(Arguments a) {
    BigDecimal base = a.number(0);
    BigDecimal exponent = a.number(1);
    boolean whole = BigDecimalMath.isIntValue(exponent);
    if (base.signum() == 0 && exponent.signum() < 0) {
      throw badValue("zero raised to a negative power is undefined");
    } else if (base.signum() < 0 && !whole) {
      throw badValue("a negative number raised to a non-integer power yields a complex result");
    } else if (base.signum() == 0) {
      return BigDecimal.valueOf(1 - exponent.signum())
          .setScale(whole ? Math.max(SIGNIFICANT_DIGITS, base.scale()) : SIGNIFICANT_DIGITS);
    }
    double size = log10(base.abs()) * exponent.doubleValue();
    int places =
        whole
            ? Math.min(MOST_PLACES, Math.max(SIGNIFICANT_DIGITS, base.scale()))
            : places((int) Math.max(-2000, size), a);
    DoubleDouble logarithm = DoubleDouble.of(base).ln();
    DoubleDouble times = DoubleDouble.of(exponent);
    DoubleDouble near = logarithm.times(times).exp();
    return near.rounded(
            places, DoubleDouble.ERROR * near.size() * (1 + times.size() * (1 + logarithm.size())))
        .orElseGet(
            () -> rounded(a, size, places, digits -> BigDecimalMath.pow(base, exponent, digits)));
  }

  private static @Nullable BigDecimal variance(Arguments a) {
    BigDecimal count = a.number(0);
    BigDecimal pairs = count.multiply(count.subtract(BigDecimal.valueOf(a.whole(3))));
    BigDecimal spread = count.multiply(a.number(2)).subtract(a.number(1).pow(2));
    return pairs.signum() == 0
        ? null
        : spread.signum() == 0 ? BigDecimal.ZERO : NumericFunctions.quotient(spread, pairs);
  }
}
