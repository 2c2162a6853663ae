package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.common.Zones;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The range of dates and times, and the spellings that SQL has for them beside ISO 8601's. */
final class Moments {
  private static final LocalDate FIRST_DAY = LocalDate.of(-4713, 11, 24);
  private static final int LAST_YEAR_OF_DATES = 5_874_897;

  /** Microseconds from 1970 run out 30 years before PostgreSQL's, which count from 2000. */
  private static final int LAST_YEAR_OF_TIMESTAMPS = 294_246;

  /** The calendar repeats every 400 years, so a date BC can be read as one this much later. */
  private static final int SHIFT_OF_BC = 8000;

  private static final Pattern ERA = Pattern.compile(" +(bc|ad)\\b");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:^|(?<=\\d)t|[ ,]+(?:at +)?)(\\d\\d?)(?:(:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?) *([ap]m)?| *([ap]m))(?: *([+-]\\d\\d?(?::?\\d\\d)?|[a-z][\\w/+-]*))?$");

  private static final Pattern WEEKDAY =
      Pattern.compile(
          "^(?:sun|mon|tue|tues|wed|thu|thur|thurs|fri|sat|(?:sun|mon|tues|wednes|thurs|fri|satur)day)[ ,]+");
  private static final Pattern DATE =
      Pattern.compile("(\\d{1,7}|[a-z]+)([-/. ])(\\d{1,7}|[a-z]+)\\2(\\d{1,7}|[a-z]+)");

  private Moments() {}

  /** The value, unless it is a date or a time that cannot be held. */
  static Object checked(Object value) {
    if (Infinities.sign(value) != 0) {
      return value;
    }
    LocalDate day =
        value instanceof Instant instant
            ? LocalDate.ofInstant(instant, ZoneOffset.UTC)
            : value instanceof LocalDateTime wall
                ? wall.toLocalDate()
                : value instanceof LocalDate date ? date : LocalDate.EPOCH;
    if (day.isBefore(FIRST_DAY)
        || day.getYear()
            > (value instanceof LocalDate ? LAST_YEAR_OF_DATES : LAST_YEAR_OF_TIMESTAMPS)) {
      throw badValue(ValueText.format(value) + " is out of range");
    }
    return value;
  }

  /** PostgreSQL has no year 0, and no sign before a year. */
  static String respellYear(String iso) {
    int end = iso.indexOf('-', 1);
    int year = Integer.parseInt(iso.substring(0, end));
    return year >= 1 && year <= 9999
        ? iso
        : String.format(
            Locale.ROOT,
            "%04d%s%s",
            year > 0 ? year : 1 - year,
            iso.substring(end),
            year > 0 ? "" : " BC");
  }

  /**
   * Reads spellings such as {@code Jan 5, 2026 4:05 pm EST}. Where only numbers are given and the
   * first is no year, the month comes first, as under PostgreSQL's default DateStyle.
   *
   * @return nothing for text of another form
   */
  static Optional<Object> parse(String written, DataType type, ZoneId zone) {
    String text =
        written
            .strip()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^epoch$", "1970-01-01 00:00z")
            .replaceFirst("^allballs$", "00:00");
    Matcher era = ERA.matcher(text);
    boolean beforeChrist = era.find() && era.group(1).equals("bc");
    text = era.replaceFirst("");
    Matcher clock = CLOCK.matcher(text);
    boolean timed = clock.find();
    String day =
        WEEKDAY
            .matcher(timed ? text.substring(0, clock.start()) : text)
            .replaceFirst("")
            .replaceAll("[ ,]+", " ");
    Optional<String> time = timed ? time(clock) : Optional.of("00:00");
    Optional<ZoneId> own =
        !timed || clock.group(5) == null ? Optional.of(zone) : zone(clock.group(5));
    if (time.isEmpty() || own.isEmpty()) {
      return Optional.empty();
    } else if (type.kind() == TypeKind.TIME) {
      return timed && (day.isEmpty() || date(day, beforeChrist).isPresent())
          ? Optional.of(ValueText.parse(time.get(), type))
          : Optional.empty();
    }
    return date(day, beforeChrist)
        .map(
            date -> {
              String iso = type.kind() == TypeKind.DATE ? date : date + " " + time.get();
              return beforeChrist
                  ? shiftedBack(iso, type, own.get())
                  : ValueText.parse(iso, type, own.get());
            });
  }

  private static Object shiftedBack(String iso, DataType type, ZoneId zone) {
    LocalDateTime wall =
        ((LocalDateTime) ValueText.parse(iso, DataType.TIMESTAMP)).minusYears(SHIFT_OF_BC);
    return switch (type.kind()) {
      case DATE -> wall.toLocalDate();
      case TIMESTAMP -> wall;
      default -> wall.atZone(zone).toInstant();
    };
  }

  private static Optional<ZoneId> zone(String name) {
    if (Character.isLetter(name.charAt(0))) {
      return Zones.named(name);
    }
    try {
      return Optional.of(ZoneOffset.of(name.replaceFirst("^(.)(\\d)(?=:|$)", "$10$2")));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  private static Optional<String> time(Matcher clock) {
    int hour = Integer.parseInt(clock.group(1));
    String half = clock.group(3) == null ? clock.group(4) : clock.group(3);
    String rest = Objects.requireNonNullElse(clock.group(2), ":00");
    if (half == null) {
      return Optional.of(hour + rest);
    }
    return hour > 12
        ? Optional.empty()
        : Optional.of((hour % 12 + (half.equals("pm") ? 12 : 0)) + rest);
  }

  /** The date in ISO form. A year BC is {@linkplain #SHIFT_OF_BC shifted}. */
  private static Optional<String> date(String text, boolean beforeChrist) {
    Matcher date = DATE.matcher(text);
    if (!date.matches()) {
      return Optional.empty();
    }
    List<String> parts = new ArrayList<>(List.of(date.group(1), date.group(3), date.group(4)));
    String month =
        parts.stream()
            .filter(part -> Character.isLetter(part.charAt(0)))
            .findFirst()
            .orElse(parts.get(parts.get(0).length() > 2 ? 1 : 0));
    parts.remove(month);
    boolean yearFirst = parts.get(0).length() > 2;
    String year = parts.get(yearFirst ? 0 : 1);
    if (parts.stream().anyMatch(part -> Character.isLetter(part.charAt(0)))) {
      return Optional.empty();
    }
    int number =
        year.length() <= 2 && !beforeChrist
            ? 1970 + (Integer.parseInt(year) + 30) % 100
            : Integer.parseInt(year);
    return Optional.of(
            String.format(
                Locale.ROOT,
                "%04d-%s-%s",
                beforeChrist ? SHIFT_OF_BC + 1 - number : number,
                monthNumber(month),
                parts.get(yearFirst ? 1 : 0)))
        .filter(iso -> number > 0);
  }

  private static String monthNumber(String month) {
    return Stream.of(Month.values())
        .filter(
            known ->
                known.name().equalsIgnoreCase(month)
                    || ((month.length() == 3 || month.equals("sept"))
                        && known.name().regionMatches(true, 0, month, 0, month.length())))
        .map(known -> Integer.toString(known.getValue()))
        .findFirst()
        .orElse(month);
  }
}
