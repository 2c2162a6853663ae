package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Mathematics on exact numbers. A {@code numeric} result has the digits that PostgreSQL gives it.
 */
final class NumericFunctions extends Section {
  /** The digits after the point that one of the {@code $digits} of a sum holds. */
  private static final int PLACES_OF_A_PART = 28;

  private static final int SIGNIFICANT_DIGITS = 16;
  private static final int MOST_QUOTIENT_PLACES = 1000;
  private static final int MOST_PLACES = 16_383;
  private static final int MOST_WHOLE_DIGITS = 131_072;
  private static final int MOST_ROUNDED_PLACES = 2000;
  private static final int GREATEST_FACTORIAL = 32_177;

  /** Added to a count of digits, so that all counts are equally long. */
  private static final int LENGTH_BIAS = 100_000;

  /** PostgreSQL's digits are in base 10,000, which shows in the scale of a quotient. */
  static final int GROUP = 4;

  @Override
  void defineAll() {
    strict("$same_double(numeric) double", a -> sameDouble(a.number(0)));
    total("+(numeric, numeric) numeric", a -> a.number(0).add(a.number(1)));
    total("-(numeric, numeric) numeric", a -> a.number(0).subtract(a.number(1)));
    total("*(numeric, numeric) numeric", a -> bounded(a.number(0).multiply(a.number(1))));
    strict("/(numeric, numeric) numeric", a -> quotient(a.number(0), a.number(1)));
    strict("% mod(numeric, numeric) numeric", a -> remainder(a.number(0), a.number(1)));
    strict(
        "div(numeric, numeric) numeric",
        a -> a.number(0).divide(divisor(a.number(1)), 0, RoundingMode.DOWN));
    total("-(numeric) numeric", a -> a.number(0).negate());
    total("abs(numeric) numeric", a -> a.number(0).abs());
    total("sign(numeric) numeric", a -> BigDecimal.valueOf(a.number(0).signum()));
    total("ceil ceiling(numeric) numeric", a -> a.number(0).setScale(0, RoundingMode.CEILING));
    total("floor(numeric) numeric", a -> a.number(0).setScale(0, RoundingMode.FLOOR));
    total(
        "round(numeric, int = '0') numeric",
        a -> a.number(0).setScale(places(a), RoundingMode.HALF_UP));
    total(
        "trunc truncate(numeric, int = '0') numeric",
        a -> a.number(0).setScale(places(a), RoundingMode.DOWN));
    total("scale(numeric) int", a -> (long) a.number(0).scale());
    total(
        "min_scale(numeric) int",
        a -> (long) Math.max(0, a.number(0).stripTrailingZeros().scale()));
    total("trim_scale(numeric) numeric", a -> a.number(0).stripTrailingZeros());
    for (String whole : List.of("int", "bigint")) {
      String types = "(%s, %1$s) %1$s".formatted(whole);
      strict(
          "gcd" + types, a -> gcd(BigDecimal.valueOf(a.whole(0)), BigDecimal.valueOf(a.whole(1))));
      strict(
          "lcm" + types, a -> lcm(BigDecimal.valueOf(a.whole(0)), BigDecimal.valueOf(a.whole(1))));
    }
    total("gcd(numeric, numeric) numeric", a -> gcd(a.number(0), a.number(1)));
    total("lcm(numeric, numeric) numeric", a -> lcm(a.number(0), a.number(1)));
    strict("factorial(bigint) numeric", NumericFunctions::factorial);
    strict("width_bucket(numeric, numeric, numeric, int) int", NumericFunctions::bucket);
    planned(
        ScalarFunction.SHIFT_LEFT,
        "$shift_left(bigint, bigint) bigint",
        a -> a.whole(0) << a.whole(1));
    planned(
        ScalarFunction.SHIFT_RIGHT,
        "$shift_right(bigint, bigint) bigint",
        a -> a.whole(0) >> a.whole(1));
    defineParts();
  }

  /** What comparisons and aggregates of {@code numeric} are made of. */
  private void defineParts() {
    total("$compare(numeric, numeric) int", a -> (long) a.number(0).compareTo(a.number(1)));
    total("$mean(numeric, numeric) numeric", a -> quotient(a.number(0), a.number(1)));
    total("$significant(double) numeric", a -> significant(a.real(0), a.types().get(0)));
    strict(
        "$numerics(anyelement[]) numeric[]",
        a -> numerics(a.list(0), requireNonNull(a.types().get(0).element())));
    total("$numeric_order(text) text", a -> orderKey(a.text(0)));
    total(
        "$numerics_order(text[]) text[]",
        a ->
            a.list(0).stream()
                .map(element -> element instanceof String digits ? orderKey(digits) : null)
                .toList());
    strict("$fitted(numeric, int) numeric", a -> fitted(a.number(0), a.integer(1)));
    strict(
        "$all_fitted(numeric[], int) numeric[]",
        a ->
            a.list(0).stream()
                .map(
                    element ->
                        element instanceof BigDecimal number ? fitted(number, a.integer(1)) : null)
                .toList());
    strict("$numeric(text) numeric", a -> parse(a.text(0)));
    strict("$series(numeric, numeric, numeric) numeric[]", NumericFunctions::series);
    total("$below(numeric) decimal(38,0)", a -> a.number(0).setScale(0, RoundingMode.FLOOR));
    total("$above(numeric) decimal(38,0)", a -> a.number(0).setScale(0, RoundingMode.CEILING));
    total("$digits(numeric, int) decimal(38,0)", a -> digits(a.number(0), a.integer(1)));
    total("$from_digits(numeric, numeric, numeric, int) numeric", NumericFunctions::fromDigits);
  }

  private static List<BigDecimal> series(Arguments a) {
    BigDecimal step = a.number(2);
    if (step.signum() == 0) {
      throw badValue("the step of a series is zero");
    }
    BigDecimal steps = a.number(1).subtract(a.number(0)).divide(step, 0, RoundingMode.FLOOR);
    return Stream.iterate(a.number(0), step::add)
        .limit(a.room(steps.longValueExact() + 1))
        .toList();
  }

  private static BigDecimal fitted(BigDecimal number, int places) {
    if (number.stripTrailingZeros().scale() > places) {
      throw badValue(number.toPlainString() + " does not fit a decimal of " + places + " places");
    }
    return number;
  }

  /** The digits of a floating number before its noise, or the text of one that is not finite. */
  private static Object significant(double value, DataType type) {
    return Double.isFinite(value)
        ? Casts.significant(value, type).stripTrailingZeros()
        : Double.toString(value);
  }

  private static List<@Nullable Object> numerics(
      List<? extends @Nullable Object> values, DataType type) {
    return values.stream()
        .<@Nullable Object>map(
            value ->
                value instanceof Double real
                    ? significant(real, type)
                    : value == null ? null : parse(value.toString()))
        .toList();
  }

  /**
   * A text that sorts as a number's digits do: the sign, the count of whole digits and the digits.
   * Those of a negative number are turned round. PostgreSQL's dialect writes the same text.
   */
  private static String orderKey(String digits) {
    boolean negative = digits.startsWith("-");
    if (Character.isLetter(digits.charAt(negative ? 1 : 0))) {
      return negative ? "m" : "q" + digits;
    }
    int point = digits.indexOf('.');
    int end = digits.length();
    while (point >= 0 && end > point && (end == point + 1 || digits.charAt(end - 1) == '0')) {
      end--;
    }
    int start = negative ? 1 : 0;
    char[] key =
        (Integer.toString(LENGTH_BIAS + (point < 0 ? end : point) - start)
                + digits.substring(start, end))
            .toCharArray();
    for (int i = 0; negative && i < key.length; i++) {
      key[i] = key[i] == '.' ? '.' : (char) ('0' + '9' - key[i]);
    }
    return negative ? "n" + new String(key) + "~" : "p" + new String(key);
  }

  /** Part 0 is the whole number, and parts 1 and 2 are the places after it, as whole numbers. */
  private static BigDecimal digits(BigDecimal value, int part) {
    if (value.scale() > 2 * PLACES_OF_A_PART) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "a sum takes numbers of up to " + 2 * PLACES_OF_A_PART + " places, not " + value.scale());
    }
    BigDecimal before =
        part == 0
            ? BigDecimal.ZERO
            : value.setScale((part - 1) * PLACES_OF_A_PART, RoundingMode.DOWN);
    return value
        .subtract(before)
        .movePointRight(part * PLACES_OF_A_PART)
        .setScale(0, RoundingMode.DOWN);
  }

  static BigDecimal parse(String text) {
    try {
      BigDecimal number = new BigDecimal(text.strip());
      if (Math.abs(number.scale()) <= MOST_PLACES) {
        return number;
      }
    } catch (NumberFormatException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "\"" + text + "\" is not a valid numeric", e);
    }
    throw badValue(text + " is out of range for numeric");
  }

  private static BigDecimal fromDigits(Arguments a) {
    return a.number(0)
        .add(a.number(1).movePointLeft(PLACES_OF_A_PART))
        .add(a.number(2).movePointLeft(2 * PLACES_OF_A_PART))
        .setScale(a.integer(3), RoundingMode.HALF_UP);
  }

  private static double sameDouble(BigDecimal value) {
    double nearest = value.doubleValue();
    if (!Double.isFinite(nearest) || BigDecimal.valueOf(nearest).compareTo(value) != 0) {
      throw badValue("the new table's double would round " + value.toPlainString())
          .withHint("round the value, or cast it to double precision");
    }
    return nearest;
  }

  private static int places(Arguments a) {
    return Math.max(-MOST_ROUNDED_PLACES, Math.min(MOST_ROUNDED_PLACES, a.integer(1)));
  }

  private static BigDecimal bounded(BigDecimal value) {
    if (value.precision() - value.scale() > MOST_WHOLE_DIGITS) {
      throw badValue("a product has more digits than a numeric holds");
    }
    return value.scale() > MOST_PLACES ? value.setScale(MOST_PLACES, RoundingMode.HALF_UP) : value;
  }

  private static BigDecimal divisor(BigDecimal value) {
    if (value.signum() == 0) {
      throw badValue("division by zero");
    }
    return value;
  }

  /** It has at least 16 significant digits, by a guess at its size, and either operand's places. */
  static BigDecimal quotient(BigDecimal dividend, BigDecimal divisor) {
    int places =
        quotientPlaces(
            weight(dividend) - weight(divisor),
            leadingGroup(dividend) <= leadingGroup(divisor),
            Math.max(dividend.scale(), divisor.scale()));
    return dividend.divide(divisor(divisor), places, RoundingMode.HALF_UP);
  }

  static int quotientPlaces(int weights, boolean startsLower, int scale) {
    int places = SIGNIFICANT_DIGITS - (startsLower ? weights - 1 : weights) * GROUP;
    return Math.min(MOST_QUOTIENT_PLACES, Math.max(0, Math.max(places, scale)));
  }

  static int weight(BigDecimal value) {
    return value.signum() == 0 ? 0 : Math.floorDiv(value.precision() - value.scale() - 1, GROUP);
  }

  static int leadingGroup(BigDecimal value) {
    return value.abs().movePointLeft(weight(value) * GROUP).intValue();
  }

  private static BigDecimal remainder(BigDecimal a, BigDecimal b) {
    return a.remainder(divisor(b))
        .setScale(Math.max(a.scale(), b.scale()), RoundingMode.UNNECESSARY);
  }

  private static BigDecimal gcd(BigDecimal a, BigDecimal b) {
    int scale = Math.max(a.scale(), b.scale());
    return new BigDecimal(
        a.movePointRight(scale).toBigInteger().gcd(b.movePointRight(scale).toBigInteger()), scale);
  }

  private static BigDecimal lcm(BigDecimal a, BigDecimal b) {
    BigDecimal gcd = gcd(a, b);
    return gcd.signum() == 0
        ? gcd
        : a.multiply(b).abs().divide(gcd, gcd.scale(), RoundingMode.UNNECESSARY);
  }

  private static BigDecimal factorial(Arguments a) {
    if (a.whole(0) < 0 || a.whole(0) > GREATEST_FACTORIAL) {
      throw badValue(
          "factorial takes a number from 0 to " + GREATEST_FACTORIAL + ", not " + a.whole(0));
    }
    BigInteger product = BigInteger.ONE;
    for (long factor = 2; factor <= a.whole(0); factor++) {
      a.meter().accept(factor);
      product = product.multiply(BigInteger.valueOf(factor));
    }
    return new BigDecimal(product);
  }

  private static BigDecimal bucket(Arguments a) {
    BigDecimal width = a.number(2).subtract(a.number(1));
    if (a.whole(3) <= 0 || width.signum() == 0) {
      throw badValue("width_bucket needs a count above zero, and bounds that differ");
    }
    BigDecimal count = BigDecimal.valueOf(a.whole(3));
    BigDecimal before =
        a.number(0).subtract(a.number(1)).multiply(count).divide(width, 0, RoundingMode.FLOOR);
    return before.min(count).add(BigDecimal.ONE).max(BigDecimal.ZERO);
  }
}
