package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.data.Interval;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.function.DoubleUnaryOperator;

/** PostgreSQL's arithmetic on intervals, where it is more than arithmetic on their three parts. */
public final class Intervals {
  static final long MICROS_PER_DAY = 86_400_000_000L;
  private static final int DAYS_PER_MONTH = 30;

  private Intervals() {}

  /** The years, months, days and time from {@code birth} to {@code now}. */
  public static Interval age(LocalDateTime now, LocalDateTime birth) {
    if (now.isBefore(birth)) {
      Interval reversed = age(birth, now);
      return new Interval(-reversed.months(), -reversed.days(), -reversed.micros());
    }
    long micros = ChronoUnit.MICROS.between(birth.toLocalTime(), now.toLocalTime());
    int days = now.getDayOfMonth() - birth.getDayOfMonth() - (micros < 0 ? 1 : 0);
    long months =
        ChronoUnit.MONTHS.between(YearMonth.from(birth), YearMonth.from(now)) - (days < 0 ? 1 : 0);
    return new Interval(
        Math.toIntExact(months),
        days < 0 ? days + birth.toLocalDate().lengthOfMonth() : days,
        Math.floorMod(micros, MICROS_PER_DAY));
  }

  public static Interval add(Interval a, Interval b) {
    return new Interval(
        Math.addExact(a.months(), b.months()),
        Math.addExact(a.days(), b.days()),
        Math.addExact(a.micros(), b.micros()));
  }

  static Interval negate(Interval span) {
    return new Interval(
        Math.negateExact(span.months()),
        Math.negateExact(span.days()),
        Math.negateExact(span.micros()));
  }

  /** Makes a month of each 30 days, so that months and days have one sign. */
  static Interval justifyDays(Interval span) {
    long days = (long) span.months() * DAYS_PER_MONTH + span.days();
    return new Interval(
        Math.toIntExact(days / DAYS_PER_MONTH), (int) (days % DAYS_PER_MONTH), span.micros());
  }

  /** Makes a day of each 24 hours, so that days and time have one sign. */
  static Interval justifyHours(Interval span) {
    long days = span.days() + span.micros() / MICROS_PER_DAY;
    long micros = span.micros() % MICROS_PER_DAY;
    long borrowed = Long.signum(days) == -Long.signum(micros) ? Long.signum(days) : 0;
    return new Interval(
        span.months(), Math.toIntExact(days - borrowed), micros + borrowed * MICROS_PER_DAY);
  }

  static Interval justify(Interval span) {
    int days = Math.toIntExact((long) span.months() * DAYS_PER_MONTH + span.days());
    return justifyDays(justifyHours(new Interval(0, days, span.micros())));
  }

  public static Interval multiply(Interval span, double factor) {
    return scale(span, part -> part * factor);
  }

  public static Interval divide(Interval span, double divisor) {
    if (divisor == 0) {
      throw badValue("division by zero");
    }
    return scale(span, part -> part / divisor);
  }

  /** A fraction of a month becomes days, and a fraction of a day becomes time. */
  private static Interval scale(Interval span, DoubleUnaryOperator change) {
    double months = change.applyAsDouble(span.months());
    double days = change.applyAsDouble(span.days());
    double spareDays = Math.rint(months % 1 * DAYS_PER_MONTH * 1e6) / 1e6;
    double spareMicros = Math.rint((days % 1 + spareDays % 1) * MICROS_PER_DAY);
    double micros =
        Math.rint(change.applyAsDouble((double) span.micros()) + spareMicros % MICROS_PER_DAY);
    long wholeDays = (long) days + (long) spareDays + (long) (spareMicros / MICROS_PER_DAY);
    if (!(Math.abs(months) < Integer.MAX_VALUE
        && Math.abs(days) < Integer.MAX_VALUE - 31
        && Math.abs(micros) < 0x1p63)) {
      throw badValue("an interval is out of range");
    }
    return new Interval((int) months, (int) wholeDays, (long) micros);
  }
}
