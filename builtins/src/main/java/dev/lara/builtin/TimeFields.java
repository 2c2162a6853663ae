package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;

import dev.lara.builtin.common.Zones;
import dev.lara.data.Interval;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.IsoFields;
import java.time.temporal.JulianFields;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The fields of dates, times and intervals, as {@code extract} and {@code date_trunc} name them.
 */
public final class TimeFields {
  private static final Map<String, String> BY_SPELLING = new HashMap<>();
  private static final Map<String, Long> MONTHS =
      Map.of(
          "millennium",
          12_000L,
          "century",
          1200L,
          "decade",
          120L,
          "year",
          12L,
          "quarter",
          3L,
          "month",
          1L);
  private static final Map<String, Long> MICROS =
      Map.of(
          "day",
          Intervals.MICROS_PER_DAY,
          "hour",
          3_600_000_000L,
          "minute",
          60_000_000L,
          "second",
          1_000_000L,
          "millisecond",
          1000L,
          "microsecond",
          1L);
  private static final int MICROSECOND_DIGITS = 6;
  private static final long SECONDS_PER_DAY = 86_400;
  private static final long SECONDS_PER_YEAR = 31_557_600;

  static {
    String table =
        """
        millennium millenniums millennia mil mils, century centuries cent c, decade decades dec decs, \
        year years yr yrs y, quarter quarters qtr, month months mon mons, week weeks w, day days d, \
        hour hours hr hrs h, minute minutes min mins m, second seconds sec secs s, \
        millisecond milliseconds msec msecs msecond mseconds ms, \
        microsecond microseconds usec usecs usecond useconds us, dow, isodow, doy, isoyear, epoch, \
        julian j jd, timezone, timezone_hour timezone_h, timezone_minute timezone_m""";
    for (String entry : table.split(", ", -1)) {
      String[] spellings = entry.split(" ", -1);
      Stream.of(spellings).forEach(spelling -> BY_SPELLING.put(spelling, spellings[0]));
    }
  }

  private TimeFields() {}

  /** The one name of a field, such as {@code minute} for {@code MINS}. */
  public static String named(String spelling) {
    String field = BY_SPELLING.get(spelling.toLowerCase(Locale.ROOT));
    if (field == null) {
      throw badValue(
          "no field \""
              + spelling
              + "\""
              + Suggestions.didYouMean(spelling, new TreeSet<>(BY_SPELLING.values())));
    }
    return field;
  }

  /**
   * Whether a field comes round again, and so is NULL for an infinite timestamp. The others are
   * infinite, which no decimal is.
   */
  public static boolean cycles(String field) {
    return !Set.of("millennium", "century", "decade", "year", "isoyear", "julian", "epoch")
        .contains(field);
  }

  private static LaraException lacks(String type, String field) {
    return new LaraException(ErrorKind.UNSUPPORTED, type + " has no field " + field);
  }

  static BigDecimal of(String field, Instant instant, ZoneId zone) {
    int offset = zone.getRules().getOffset(instant).getTotalSeconds();
    return switch (field) {
      case "timezone" -> BigDecimal.valueOf(offset);
      case "timezone_hour" -> BigDecimal.valueOf(offset / 3600);
      case "timezone_minute" -> BigDecimal.valueOf(offset / 60 % 60);
      default ->
          of(
              field,
              LocalDateTime.ofInstant(instant, field.equals("epoch") ? ZoneOffset.UTC : zone));
    };
  }

  static BigDecimal of(String field, LocalDateTime wall) {
    long micros = wall.getLong(ChronoField.MICRO_OF_DAY);
    if (field.equals("epoch")) {
      return of(field, wall.toLocalDate()).add(BigDecimal.valueOf(micros, MICROSECOND_DIGITS));
    } else if (field.equals("julian")) {
      return of(field, wall.toLocalDate())
          .add(
              NumericFunctions.quotient(
                  BigDecimal.valueOf(micros), BigDecimal.valueOf(Intervals.MICROS_PER_DAY)));
    }
    return MICROS.containsKey(field) && !field.equals("day")
        ? ofClock(field, micros)
        : of(field, wall.toLocalDate());
  }

  static BigDecimal of(String field, LocalDate date) {
    long year = date.getYear();
    return BigDecimal.valueOf(
        switch (field) {
          case "millennium" -> skipZero(Math.floorDiv(year + 999, 1000));
          case "century" -> skipZero(Math.floorDiv(year + 99, 100));
          case "decade" -> Math.floorDiv(year, 10);
          case "year" -> skipZero(year);
          case "isoyear" -> skipZero(date.get(IsoFields.WEEK_BASED_YEAR));
          case "quarter" -> date.getLong(IsoFields.QUARTER_OF_YEAR);
          case "month" -> date.getMonthValue();
          case "week" -> date.getLong(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
          case "day" -> date.getDayOfMonth();
          case "dow" -> date.getDayOfWeek().getValue() % 7;
          case "isodow" -> date.getDayOfWeek().getValue();
          case "doy" -> date.getDayOfYear();
          case "julian" -> date.getLong(JulianFields.JULIAN_DAY);
          case "epoch" -> date.toEpochDay() * SECONDS_PER_DAY;
          default -> throw lacks("this date or timestamp", field);
        });
  }

  private static long skipZero(long count) {
    return count > 0 ? count : count - 1;
  }

  static BigDecimal ofClock(String field, long micros) {
    return switch (field) {
      case "hour" -> BigDecimal.valueOf(micros / 3_600_000_000L);
      case "minute" -> BigDecimal.valueOf(micros / 60_000_000 % 60);
      case "second" -> BigDecimal.valueOf(micros % 60_000_000, MICROSECOND_DIGITS);
      case "millisecond" -> BigDecimal.valueOf(micros % 60_000_000, 3);
      case "microsecond" -> BigDecimal.valueOf(micros % 60_000_000);
      case "epoch" -> BigDecimal.valueOf(micros, MICROSECOND_DIGITS);
      default -> throw lacks("a time or an interval", field);
    };
  }

  static BigDecimal of(String field, Interval span) {
    return switch (field) {
      case "day" -> BigDecimal.valueOf(span.days());
      case "month" -> BigDecimal.valueOf(span.months() % 12);
      case "quarter" -> BigDecimal.valueOf(span.months() % 12 / 3 + 1L);
      case "year", "decade", "century", "millennium" ->
          BigDecimal.valueOf(span.months() / requireNonNull(MONTHS.get(field)));
      case "epoch" ->
          ofClock(field, span.micros())
              .add(
                  BigDecimal.valueOf(
                      span.months() / 12 * SECONDS_PER_YEAR
                          + (span.months() % 12 * 30L + span.days()) * SECONDS_PER_DAY));
      default -> ofClock(field, span.micros());
    };
  }

  static LocalDateTime truncate(String field, LocalDateTime wall) {
    LocalDate date = wall.toLocalDate();
    Long months = MONTHS.get(field);
    if (months != null) {
      // Centuries and millennia start with the year 1.
      long first = months >= 1200 ? 12 : 0;
      return date.withDayOfMonth(1)
          .minusMonths(Math.floorMod(date.getLong(ChronoField.PROLEPTIC_MONTH) - first, months))
          .atStartOfDay();
    }
    return field.equals("week")
        ? date.with(DayOfWeek.MONDAY).atStartOfDay()
        : wall.minus(wall.getLong(ChronoField.MICRO_OF_DAY) % micros(field), ChronoUnit.MICROS);
  }

  /** A unit below a day keeps the offset, even in an hour that the clocks show twice. */
  static Instant truncate(String field, Instant instant, ZoneId zone) {
    LocalDateTime cut = truncate(field, LocalDateTime.ofInstant(instant, zone));
    return Zones.instant(
        cut,
        MICROS.containsKey(field) && !field.equals("day")
            ? zone.getRules().getOffset(instant)
            : zone);
  }

  static Interval truncate(String field, Interval span) {
    Long months = MONTHS.get(field);
    return months != null
        ? new Interval((int) (span.months() - span.months() % months), 0, 0)
        : new Interval(
            span.months(),
            span.days(),
            field.equals("day") ? 0 : span.micros() - span.micros() % micros(field));
  }

  private static long micros(String field) {
    return Optional.ofNullable(MICROS.get(field))
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.UNSUPPORTED, "date_trunc cannot cut this value to its " + field));
  }
}
