package dev.lara.builtin.template;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.stream.Collectors.joining;

import dev.lara.data.Interval;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigInteger;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.JulianFields;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes a moment or an interval by a template, such as {@code FMDay, DD Mon YYYY}. */
public final class TimeWriter {
  private static final int LONGEST_NAME = 9;
  private static final int LONGEST_ROMAN_MONTH = 4;
  private static final long MICROS_PER_SECOND = 1_000_000;

  /** The moment's day, or null for an interval. */
  private final @Nullable LocalDate date;

  private final @Nullable ZonedDateTime zoned;
  private final long year;
  private final int month;
  private final int day;
  private final long micros;

  private TimeWriter(LocalDateTime wall, @Nullable ZonedDateTime zoned) {
    this.date = wall.toLocalDate();
    this.zoned = zoned;
    this.year = wall.get(ChronoField.YEAR_OF_ERA);
    this.month = wall.getMonthValue();
    this.day = wall.getDayOfMonth();
    this.micros = wall.getLong(ChronoField.MICRO_OF_DAY);
  }

  private TimeWriter(Interval span) {
    this.date = null;
    this.zoned = null;
    this.year = span.months() / 12;
    this.month = span.months() % 12;
    this.day = span.days();
    this.micros = span.micros();
  }

  /** An empty template gives NULL, here and in the other forms. */
  public static @Nullable String write(LocalDateTime wall, String template) {
    return new TimeWriter(wall, null).write(template);
  }

  public static @Nullable String write(ZonedDateTime moment, String template) {
    return new TimeWriter(moment.toLocalDateTime(), moment).write(template);
  }

  public static @Nullable String write(Interval span, String template) {
    return new TimeWriter(span).write(template);
  }

  private @Nullable String write(String template) {
    return template.isEmpty()
        ? null
        : Part.ofTimes(template).stream().map(this::write).collect(joining());
  }

  private LocalDate calendar() {
    if (date == null) {
      throw badValue("an interval has no field of the calendar or of a time zone");
    }
    return date;
  }

  private String write(Part part) {
    String field = part.field();
    return switch (field) {
      case "" -> part.text();
      case "FX" -> "";
      case "AM", "PM", "A.M.", "P.M." ->
          word(
              part,
              (micros / (3600 * MICROS_PER_SECOND) % 24 < 12 ? "A" : "P") + field.substring(1),
              0);
      case "AD", "BC" -> word(part, calendar().getYear() > 0 ? "AD" : "BC", 0);
      case "A.D.", "B.C." -> word(part, calendar().getYear() > 0 ? "A.D." : "B.C.", 0);
      case "MONTH" -> word(part, calendar().getMonth().name(), LONGEST_NAME);
      case "MON" -> word(part, calendar().getMonth().name().substring(0, 3), 0);
      case "DAY" -> word(part, calendar().getDayOfWeek().name(), LONGEST_NAME);
      case "DY" -> word(part, calendar().getDayOfWeek().name().substring(0, 3), 0);
      case "RM" -> word(part, Numerals.roman(calendar().getMonthValue()), LONGEST_ROMAN_MONTH);
      case "TZ", "TZH", "TZM", "OF" -> zone(part);
      default -> {
        String digits = digits(part);
        yield part.ordinal().isEmpty()
            ? digits
            : digits + Numerals.inCaseOf(part.ordinal(), Numerals.ordinal(digits));
      }
    };
  }

  private static String word(Part part, String word, int width) {
    return Numerals.inCaseOf(part.text(), word)
        + " ".repeat(part.compact() || part.translated() ? 0 : Math.max(0, width - word.length()));
  }

  private String zone(Part part) {
    calendar();
    int offset = zoned == null ? 0 : zoned.getOffset().getTotalSeconds();
    String hours =
        (offset < 0 ? "-" : "+")
            + padded(Math.abs(offset) / 3600, part.compact() && part.field().equals("OF") ? 0 : 2);
    String minutes = padded(Math.abs(offset) / 60 % 60, 2);
    if (!part.field().equals("TZ")) {
      return part.field().equals("TZM")
          ? minutes
          : part.field().equals("TZH") || offset % 3600 == 0 ? hours : hours + ":" + minutes;
    } else if (zoned != null && !zoned.getZone().normalized().equals(ZoneOffset.UTC)) {
      // Java's abbreviations are often not those of the time zone database.
      throw new LaraException(ErrorKind.UNSUPPORTED, "the field TZ is supported only in UTC")
          .withHint("OF gives the offset");
    }
    return zoned == null ? "" : Numerals.inCaseOf(part.text(), "UTC");
  }

  private String digits(Part part) {
    String field = part.field();
    long seconds = micros / MICROS_PER_SECOND;
    long fraction = micros % MICROS_PER_SECOND;
    IntUnaryOperator width = full -> part.compact() ? 0 : full;
    int two = width.applyAsInt(2);
    return switch (field) {
      case "HH", "HH12" -> padded(seconds / 3600 % 12 == 0 ? 12 : seconds / 3600 % 12, two);
      case "HH24" -> padded(seconds / 3600, two);
      case "MI" -> padded(seconds / 60 % 60, two);
      case "SS" -> padded(seconds % 60, two);
      case "SSSS", "SSSSS" -> Long.toString(seconds);
      case "MS" -> fraction(fraction, 3);
      case "US" -> fraction(fraction, 6);
      case "FF1", "FF2", "FF3", "FF4", "FF5", "FF6" -> fraction(fraction, field.charAt(2) - '0');
      case "YYYY" -> padded(year, width.applyAsInt(4));
      case "YYY", "YY", "Y" ->
          padded(year % tenTo(field.length()), width.applyAsInt(field.length()));
      case "Y,YYY" -> year / 1000 + "," + fraction(year % 1000 * 1000, 3);
      case "MM" -> padded(month, two);
      case "DD" -> day < 0 ? Integer.toString(day) : padded(day, two);
      case "Q" -> month == 0 ? "" : Integer.toString((month - 1) / 3 + 1);
      case "W" -> Integer.toString((day - 1) / 7 + 1);
      default -> calendarDigits(field, width);
    };
  }

  private String calendarDigits(String field, IntUnaryOperator width) {
    LocalDate own = calendar();
    int week = own.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
    int isoYear = own.get(IsoFields.WEEK_BASED_YEAR);
    int weekday = own.getDayOfWeek().getValue();
    return switch (field) {
      case "CC" -> padded((year + 99) / 100 * (own.getYear() > 0 ? 1 : -1), width.applyAsInt(2));
      case "DDD" -> padded(own.getDayOfYear(), width.applyAsInt(3));
      case "IDDD" -> padded((week - 1) * 7L + weekday, width.applyAsInt(3));
      case "WW" -> padded((own.getDayOfYear() + 6) / 7, width.applyAsInt(2));
      case "IW" -> padded(week, width.applyAsInt(2));
      case "D" -> Integer.toString(weekday % 7 + 1);
      case "ID" -> Integer.toString(weekday);
      case "J" -> Long.toString(own.getLong(JulianFields.JULIAN_DAY));
      default ->
          padded(
              (isoYear > 0 ? isoYear : 1 - isoYear)
                  % (field.length() == 4 ? Long.MAX_VALUE : tenTo(field.length())),
              width.applyAsInt(field.length()));
    };
  }

  private static long tenTo(int power) {
    return BigInteger.TEN.pow(power).longValue();
  }

  /** Here alone a sign takes the place of a digit. */
  private static String fraction(long micros, int digits) {
    long shown = micros / tenTo(6 - digits);
    return padded(shown, shown < 0 ? digits - 1 : digits);
  }

  private static String padded(long number, int width) {
    String digits = Long.toString(Math.abs(number));
    return (number < 0 ? "-" : "") + "0".repeat(Math.max(0, width - digits.length())) + digits;
  }
}
