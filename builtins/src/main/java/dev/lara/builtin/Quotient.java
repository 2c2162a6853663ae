package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.LongStream;

/**
 * The digits that {@code /} gives for two decimals of up to 18 digits, computed with longs. It is
 * many times as fast as the definition, for a site that has to divide every row.
 *
 * <p>The digits after the point lie in three runs of 14, each of which has the quotient's sign.
 *
 * @param excess by how many units of the last place the digits are farther from zero than the true
 *     quotient
 */
public record Quotient(long whole, long first, long second, long third, int places, double excess) {
  /** The most digits that either side may have. */
  public static final int DIGITS = 18;

  /** The length of a run. */
  public static final int RUN = 14;

  private static final long[] POWERS =
      LongStream.iterate(1, power -> power * 10).limit(DIGITS + 1).toArray();

  private static final long UNIT = 100_000_000_000_000L;

  /** Up to here a double holds every whole number. */
  private static final long EXACT = 1L << 53;

  /** Divides two counts of the same unit, which stand for decimals of these scales. */
  public static Quotient of(long dividend, long divisor, int dividendScale, int divisorScale) {
    int places = places(dividend, divisor, dividendScale, divisorScale);
    long by = Math.abs(divisor);
    long whole = Math.abs(dividend) / by;
    long rest = Math.abs(dividend) - whole * by;
    long first = 0;
    long second = 0;
    long third = 0;
    for (int done = 0; done < Math.max(1, places); done += RUN) {
      int length = Math.min(RUN, places - done);
      // Doubles guess the run to within one. The remainder is small, so it is exact although its
      // terms overflow.
      long run = (long) ((double) rest / by * POWERS[length]);
      rest = rest * POWERS[length] - run * by;
      long missed = rest < 0 ? -1 : rest >= by ? 1 : 0;
      rest -= missed * by;
      run += missed;
      if (done + RUN >= places && 2 * rest >= by) {
        run++;
        rest -= by;
      }
      run *= POWERS[RUN - length];
      first = done == 0 ? run : first;
      second = done == RUN ? run : second;
      third = done == 2 * RUN ? run : third;
    }
    second += third / UNIT;
    first += second / UNIT;
    whole += first / UNIT;
    long sign = (dividend < 0) == (divisor < 0) ? 1 : -1;
    return new Quotient(
        sign * whole,
        sign * (first % UNIT),
        sign * (second % UNIT),
        sign * (third % UNIT),
        places,
        (double) -rest / by);
  }

  /**
   * For the dividends of a decimal type, the sizes from which on their quotients by a divisor have
   * other places.
   */
  public static NavigableMap<BigDecimal, Integer> placesFrom(
      BigDecimal divisor, int wholeDigits, int scale) {
    BigDecimal least = BigDecimal.ONE.movePointLeft(scale);
    BigDecimal step = BigDecimal.valueOf(NumericFunctions.leadingGroup(divisor) + 1L);
    List<BigDecimal> sizes = new ArrayList<>(List.of(BigDecimal.ZERO, least));
    for (int weight = NumericFunctions.weight(least);
        weight * NumericFunctions.GROUP < wholeDigits;
        weight++) {
      sizes.add(step.movePointRight(weight * NumericFunctions.GROUP).max(least));
    }
    NavigableMap<BigDecimal, Integer> steps = new TreeMap<>();
    for (BigDecimal size : sizes) {
      int places =
          NumericFunctions.quotient(size.setScale(scale, RoundingMode.CEILING), divisor).scale();
      if (steps.isEmpty() || steps.lastEntry().getValue() != places) {
        steps.put(size, places);
      }
    }
    return steps;
  }

  private static int places(long dividend, long divisor, int dividendScale, int divisorScale) {
    if (divisor == 0) {
      throw badValue("division by zero");
    }
    int scale = Math.max(dividendScale, divisorScale);
    long a = Math.abs(dividend);
    long b = Math.abs(divisor);
    int aWeight = weight(a, scale);
    int bWeight = weight(b, scale);
    return NumericFunctions.quotientPlaces(
        aWeight - bWeight,
        leadingGroup(a, scale, aWeight) <= leadingGroup(b, scale, bWeight),
        scale);
  }

  private static int weight(long units, int scale) {
    // 1233 / 4096 is just under the logarithm of 2.
    int guess = (Long.SIZE - Long.numberOfLeadingZeros(units)) * 1233 / 4096;
    int exponent = units < POWERS[guess] ? guess - 1 : guess;
    return units == 0 ? 0 : Math.floorDiv(exponent - scale, NumericFunctions.GROUP);
  }

  private static long leadingGroup(long units, int scale, int weight) {
    int shift = scale + weight * NumericFunctions.GROUP;
    return shift >= 0 ? units / POWERS[shift] : units * POWERS[-shift];
  }

  /** The double that is nearest to the digits. */
  public static double nearest(long dividend, long divisor, int dividendScale, int divisorScale) {
    Quotient digits = of(dividend, divisor, dividendScale, divisorScale);
    double a = (double) Math.abs(dividend);
    double b = (double) Math.abs(divisor);
    if (a == 0) {
      return 0;
    } else if (a < EXACT && b < EXACT) {
      double rough = a / b;
      double missing = Math.fma(-rough, b, a) / b + digits.excess / Math.pow(10, digits.places);
      double doubt = Math.ulp(rough) * 1e-9;
      if (rough + (missing - doubt) == rough + (missing + doubt)) {
        return (dividend < 0) == (divisor < 0) ? rough + missing : -(rough + missing);
      }
    }
    // BigDecimal.doubleValue does not round correctly before Java 21.
    return Double.parseDouble(digits.value().toString());
  }

  BigDecimal value() {
    return BigDecimal.valueOf(whole)
        .add(BigDecimal.valueOf(first, RUN))
        .add(BigDecimal.valueOf(second, 2 * RUN))
        .add(BigDecimal.valueOf(third, 3 * RUN))
        .setScale(places, RoundingMode.UNNECESSARY);
  }
}
