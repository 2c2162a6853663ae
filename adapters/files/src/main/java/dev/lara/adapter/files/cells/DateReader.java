package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.FileOptions;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads dates and times in their usual spellings.
 *
 * @param stated whether the catalog gives the order. Only then is 1.2.10 a date
 */
record DateReader(DateOrder order, boolean stated) {
  /** A date, perhaps with a time of day, perhaps with an offset. */
  record Moment(LocalDateTime wall, boolean timed, @Nullable ZoneOffset offset) {
    Instant instant() {
      return wall.toInstant(offset == null ? ZoneOffset.UTC : offset);
    }
  }

  private static final String CLOCK =
      "(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?"
          + "(?:[ \u00A0\u202F]?(?<half>[AaPp])[Mm])?";
  private static final String TIME =
      "(?:(?:T|,? +)" + CLOCK + " ?(?<zone>Z|UTC|GMT|[+-]\\d\\d(?::?\\d\\d)?)?)?";
  private static final Pattern TIME_OF_DAY = Pattern.compile(CLOCK);
  private static final Pattern NUMERIC =
      Pattern.compile("(\\d{1,4})([-/.])(\\d\\d?)\\2(\\d{1,4})" + TIME);
  private static final Pattern DAY_FIRST =
      Pattern.compile(
          "(\\d\\d?)(?:st|nd|rd|th|\\.)?[- /]([A-Za-z]{3,9})\\.?,?[- /](\\d{4}|\\d\\d)" + TIME);
  private static final Pattern MONTH_FIRST =
      Pattern.compile("([A-Za-z]{3,9})\\.? (\\d\\d?)(?:st|nd|rd|th)?,? (\\d{4})" + TIME);

  /** As in PostgreSQL, a year of two digits is the one nearest to 2020. */
  private static final int FIRST_SHORT_YEAR = 1970;

  /** Unless the catalog speaks, a year from 40 to 69 could be a birth or a due date. */
  private static final Pattern DOUBTFUL_YEAR = Pattern.compile("[4-6]\\d");

  /** The readers that a column may need: the stated one, or else all three. */
  static List<DateReader> candidates(FileOptions options) {
    return DateOrder.of(options)
        .map(order -> List.of(new DateReader(order, true)))
        .orElseGet(
            () ->
                Stream.of(DateOrder.values()).map(order -> new DateReader(order, false)).toList());
  }

  /** Whether some order would make a date of the text. */
  static boolean looksLikeDate(String text) {
    return Stream.of(DateOrder.values())
        .anyMatch(order -> new DateReader(order, true).read(text) != null);
  }

  /** The three numbers of a date such as 14/03/26, or none if it is spelt otherwise. */
  static List<String> shortFields(String text) {
    Matcher parts = NUMERIC.matcher(text);
    return parts.matches() && parts.group(1).length() <= 2 && parts.group(4).length() <= 2
        ? List.of(parts.group(1), parts.group(3), parts.group(4))
        : List.of();
  }

  /** Whether the order cannot matter, because the text starts with a year. */
  static boolean startsWithYear(String text) {
    return text.length() > 4
        && Character.isDigit(text.charAt(2))
        && Character.isDigit(text.charAt(1));
  }

  @Nullable Moment read(String text) {
    try {
      Matcher parts = NUMERIC.matcher(text);
      if (parts.matches()) {
        LocalDate date = numeric(parts.group(1), parts.group(2), parts.group(3), parts.group(4));
        return date == null ? null : moment(date, parts);
      } else if (parts.usePattern(DAY_FIRST).matches()) {
        return moment(date(parts.group(3), month(parts.group(2)), parts.group(1)), parts);
      } else if (parts.usePattern(MONTH_FIRST).matches()) {
        return moment(date(parts.group(3), month(parts.group(1)), parts.group(2)), parts);
      }
      return null;
    } catch (DateTimeException noSuchDay) {
      return null;
    }
  }

  static @Nullable LocalTime timeOfDay(String text) {
    Matcher parts = TIME_OF_DAY.matcher(text);
    try {
      return parts.matches() ? clock(parts) : null;
    } catch (DateTimeException noSuchTime) {
      return null;
    }
  }

  private @Nullable LocalDate numeric(String first, String separator, String second, String third) {
    if (first.length() == 4) {
      return third.length() > 2 ? null : date(first, Integer.parseInt(second), third);
    } else if (first.length() == 3 || third.length() == 3) {
      return null;
    } else if (!stated && !isPlausible(first, separator, second, third)) {
      return null;
    }
    // Nobody puts the month first with dots, unless the catalog says so.
    return switch (!stated && separator.equals(".") ? DateOrder.DMY : order) {
      case DMY -> date(third, Integer.parseInt(second), first);
      case MDY -> date(third, Integer.parseInt(first), second);
      case YMD -> date(first, Integer.parseInt(second), third);
    };
  }

  /** Versions and codes also come as three small numbers, but not with a date's padding. */
  private boolean isPlausible(String first, String separator, String second, String third) {
    boolean padded = first.length() == 2 && second.length() == 2 && third.length() == 2;
    boolean yearFirst = order == DateOrder.YMD && !separator.equals(".");
    if (third.length() == 4) {
      return !yearFirst;
    }
    return third.length() == 2
        && (padded || (separator.equals("/") && !yearFirst))
        && !DOUBTFUL_YEAR.matcher(yearFirst ? first : third).matches();
  }

  private static LocalDate date(String year, int month, String day) {
    int number = Integer.parseInt(year);
    return LocalDate.of(
        year.length() > 2
            ? number
            : FIRST_SHORT_YEAR + Math.floorMod(number - FIRST_SHORT_YEAR, 100),
        month,
        Integer.parseInt(day));
  }

  /** The month whose English name starts so, or 0. */
  private static int month(String name) {
    String upper = name.toUpperCase(Locale.ROOT);
    return Arrays.stream(Month.values())
        .filter(month -> month.name().startsWith(upper))
        .mapToInt(Month::getValue)
        .findFirst()
        .orElse(0);
  }

  private static Moment moment(LocalDate date, Matcher parts) {
    if (parts.group("hour") == null) {
      return new Moment(date.atStartOfDay(), false, null);
    }
    String zone = parts.group("zone");
    ZoneOffset offset =
        zone == null
            ? null
            : Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
    return new Moment(date.atTime(clock(parts)), true, offset);
  }

  private static LocalTime clock(Matcher parts) {
    int hour = Integer.parseInt(parts.group("hour"));
    String half = parts.group("half");
    if (half != null && hour <= 12) {
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    String second = parts.group("second");
    String fraction = parts.group("fraction");
    return LocalTime.of(
        hour,
        Integer.parseInt(parts.group("minute")),
        second == null ? 0 : Integer.parseInt(second),
        fraction == null ? 0 : Integer.parseInt((fraction + "00000").substring(0, 6)) * 1000);
  }
}
