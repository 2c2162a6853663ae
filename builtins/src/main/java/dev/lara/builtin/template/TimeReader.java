package dev.lara.builtin.template;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.common.Zones;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.JulianFields;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a date and a time by a template. Fields that the template or the end of the text leaves out
 * are those of the first moment of 1 BC.
 */
public final class TimeReader {
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d{1,9}(?!\\d)");
  private static final Map<String, Integer> WIDTHS =
      Map.of("DDD", 3, "IDDD", 3, "MS", 3, "US", 6, "SSSS", 4, "SSSSS", 4);
  private static final Set<String> ISO_FIELDS =
      Set.of("IYYY", "IYY", "IY", "I", "IW", "ID", "IDDD");
  private static final Set<String> GREGORIAN_FIELDS =
      Set.of(
          "YYYY", "YYY", "YY", "Y", "MM", "MON", "MONTH", "RM", "DD", "DDD", "WW", "W", "D", "DAY",
          "DY");
  private static final Set<String> WORDS =
      Set.of(
          "", "AM", "PM", "A.M.", "P.M.", "AD", "BC", "A.D.", "B.C.", "MONTH", "MON", "DAY", "DY",
          "RM");

  private enum Slot {
    YEAR,
    MONTH,
    DAY,
    DAY_OF_YEAR,
    WEEK,
    WEEK_OF_MONTH,
    WEEKDAY,
    JULIAN,
    HOUR,
    MINUTE,
    SECOND,
    SECOND_OF_DAY,
    MICROS,
    AFTERNOON,
    BEFORE_CHRIST,
    OFFSET_HOURS,
    OFFSET_MINUTES
  }

  private final String text;
  private final String template;
  private final Map<Slot, Integer> slots = new EnumMap<>(Slot.class);
  private final Set<String> seen = new HashSet<>();
  private int offsetSign = 1;
  private int at;

  /** The blanks that were skipped and that no blank of the template has claimed. */
  private int surplus;

  public TimeReader(String text, String template) {
    this.text = text;
    this.template = template;
    List<Part> parts = Part.ofTimes(template);
    for (int i = 0; i < parts.size() && at < text.length(); i++) {
      Part part = parts.get(i);
      if (i == 0 || !part.field().isEmpty()) {
        skipBlanks();
      }
      if (part.field().isEmpty()) {
        part.text()
            .codePoints()
            .forEach(character -> skip(!part.quoted() && isSeparator(character)));
      } else {
        seen.add(part.field());
        read(part, i + 1 < parts.size() && startsWithDigit(parts.get(i + 1)));
        at += part.ordinal().length();
        surplus = 0;
        skipBlanks();
      }
    }
  }

  private static boolean isSeparator(int character) {
    return character < 0x7F && !Character.isLetterOrDigit(character);
  }

  private static boolean startsWithDigit(Part part) {
    return !WORDS.contains(part.field()) || part.text().matches("\\d.*");
  }

  private void skipBlanks() {
    for (; at < text.length() && Character.isWhitespace(text.charAt(at)); at++) {
      surplus++;
    }
  }

  /** A separator stands for any separator or for none, and other text for any one character. */
  private void skip(boolean separator) {
    if (at < text.length() && (separator ? isSeparator(text.charAt(at)) : surplus <= 0)) {
      at += Character.charCount(text.codePointAt(at));
    } else {
      surplus--;
    }
  }

  private void read(Part part, boolean crowded) {
    String field = part.field();
    switch (field) {
      case "AM", "PM", "A.M.", "P.M." ->
          note(Slot.AFTERNOON, word(Stream.of("A", "P").map(half -> half + field.substring(1))));
      case "AD", "BC" -> note(Slot.BEFORE_CHRIST, word(Stream.of("AD", "BC")));
      case "A.D.", "B.C." -> note(Slot.BEFORE_CHRIST, word(Stream.of("A.D.", "B.C.")));
      case "MONTH", "MON" ->
          note(
              Slot.MONTH,
              1
                  + word(
                      Stream.of(Month.values())
                          .map(
                              month ->
                                  field.equals("MON")
                                      ? month.name().substring(0, 3)
                                      : month.name())));
      case "DAY", "DY" ->
          word(
              Stream.of(DayOfWeek.values())
                  .map(day -> field.equals("DY") ? day.name().substring(0, 3) : day.name()));
      case "RM" ->
          note(Slot.MONTH, 1 + word(IntStream.rangeClosed(1, 12).mapToObj(Numerals::roman)));
      case "FX", "CC", "Y,YYY", "TZ", "OF" ->
          throw new LaraException(
              ErrorKind.UNSUPPORTED, "reading the field " + field + " is not supported");
      default -> {
        if (field.equals("TZH")) {
          // A minus that a separator of the template has swallowed is still the sign.
          offsetSign =
              text.startsWith("-", at)
                      || (!text.startsWith("+", at) && surplus > 0 && text.startsWith("-", at - 1))
                  ? -1
                  : 1;
        }
        String digits =
            number(crowded && !part.compact() && part.ordinal().isEmpty() ? width(field) : 0);
        readNumber(field, Integer.parseInt(digits), digits.length());
      }
    }
  }

  private static int width(String field) {
    if (field.startsWith("FF")) {
      return field.charAt(2) - '0';
    }
    return field.matches("I?Y*|[DQWJ]")
        ? field.length()
        : field.equals("ID") ? 1 : WIDTHS.getOrDefault(field, 2);
  }

  private void readNumber(String field, int value, int length) {
    switch (field) {
      case "YYYY", "IYYY" -> note(Slot.YEAR, value);
      case "YYY", "YY", "Y", "IYY", "IY", "I" ->
          note(
              Slot.YEAR,
              length >= 4 || value >= 1000
                  ? value
                  : value + (value < 70 ? 2000 : value < 100 ? 1900 : value < 520 ? 2000 : 1000));
      case "MM" -> note(Slot.MONTH, value);
      case "DD" -> note(Slot.DAY, value);
      case "DDD", "IDDD" -> note(Slot.DAY_OF_YEAR, value);
      case "WW", "IW" -> note(Slot.WEEK, value);
      case "W" -> note(Slot.WEEK_OF_MONTH, value);
      case "ID" -> note(Slot.WEEKDAY, value);
      case "J" -> note(Slot.JULIAN, value);
      case "HH", "HH12", "HH24" -> note(Slot.HOUR, value);
      case "MI" -> note(Slot.MINUTE, value);
      case "SS" -> note(Slot.SECOND, value);
      case "SSSS", "SSSSS" -> note(Slot.SECOND_OF_DAY, value);
      case "TZH" -> note(Slot.OFFSET_HOURS, Math.abs(value));
      case "TZM" -> note(Slot.OFFSET_MINUTES, value);
      case "D", "Q" -> {}
      default -> {
        int digits = field.equals("MS") ? 3 : 6;
        BigDecimal fraction = BigDecimal.valueOf(value, Math.min(length, digits));
        require(fraction.signum() >= 0 && fraction.compareTo(BigDecimal.ONE) < 0);
        slots.merge(
            Slot.MICROS,
            fraction.setScale(width(field), RoundingMode.HALF_UP).movePointRight(6).intValue(),
            Integer::sum);
      }
    }
  }

  /** Digits of just this width, or for 0 as many as there are. */
  private String number(int width) {
    require(at + width <= text.length());
    Matcher number = NUMBER.matcher(text).region(at, width == 0 ? text.length() : at + width);
    require(width == 0 ? number.lookingAt() : number.matches());
    at = number.end();
    return number.group();
  }

  /** The position among the words of the longest that comes next. */
  private int word(Stream<String> choices) {
    List<String> words = choices.toList();
    String found =
        words.stream()
            .filter(word -> text.regionMatches(true, at, word, 0, word.length()))
            .max(Comparator.comparingInt(String::length))
            .orElseThrow(this::mismatch);
    at += found.length();
    return words.indexOf(found);
  }

  private void note(Slot slot, int value) {
    Integer before = slots.put(slot, value);
    require(before == null || before == 0 || before == value);
  }

  private int get(Slot slot) {
    return slots.getOrDefault(slot, 0);
  }

  private void require(boolean fits) {
    if (!fits) {
      throw mismatch();
    }
  }

  private LaraException mismatch() {
    return badValue("\"" + text + "\" is no date or time of the form \"" + template + "\"");
  }

  public LocalDateTime wall() {
    try {
      return date().atTime(time()).plus(get(Slot.MICROS), ChronoUnit.MICROS);
    } catch (DateTimeException e) {
      throw mismatch();
    }
  }

  /** The moment, in the text's own offset if it has one. */
  public Instant instant(ZoneId zone) {
    boolean own = seen.contains("TZH") || seen.contains("TZM");
    return Zones.instant(
        wall(),
        own
            ? ZoneOffset.ofHoursMinutes(
                offsetSign * get(Slot.OFFSET_HOURS), offsetSign * get(Slot.OFFSET_MINUTES))
            : zone);
  }

  private LocalDate date() {
    boolean iso = !Collections.disjoint(seen, ISO_FIELDS);
    require(!iso || Collections.disjoint(seen, GREGORIAN_FIELDS));
    int signed = get(Slot.YEAR) * (get(Slot.BEFORE_CHRIST) == 1 ? -1 : 1);
    int year = signed < 0 ? signed + 1 : signed;
    int week = get(Slot.WEEK);
    int dayOfYear = week != 0 && !iso ? week * 7 - 6 : get(Slot.DAY_OF_YEAR);
    int day = get(Slot.WEEK_OF_MONTH) != 0 ? get(Slot.WEEK_OF_MONTH) * 7 - 6 : get(Slot.DAY);
    if (get(Slot.JULIAN) != 0) {
      return LocalDate.EPOCH.with(JulianFields.JULIAN_DAY, get(Slot.JULIAN));
    } else if (iso && (week != 0 || dayOfYear != 0)) {
      return LocalDate.of(year, 1, 4)
          .with(DayOfWeek.MONDAY)
          .plusDays(
              week == 0 ? dayOfYear - 1 : (week - 1) * 7L + Math.max(0, get(Slot.WEEKDAY) - 1));
    }
    require(dayOfYear == 0 || signed != 0);
    LocalDate start = LocalDate.ofYearDay(year, dayOfYear == 0 ? 1 : dayOfYear);
    return LocalDate.of(
        year,
        get(Slot.MONTH) == 0 ? start.getMonthValue() : get(Slot.MONTH),
        day == 0 ? start.getDayOfMonth() : day);
  }

  private LocalTime time() {
    LocalTime base = LocalTime.ofSecondOfDay(get(Slot.SECOND_OF_DAY));
    int hour = get(Slot.HOUR) == 0 ? base.getHour() : get(Slot.HOUR);
    if (seen.contains("HH") || seen.contains("HH12") || slots.containsKey(Slot.AFTERNOON)) {
      require(hour >= 1 && hour <= 12);
      hour = hour % 12 + 12 * get(Slot.AFTERNOON);
    }
    return LocalTime.of(
        hour,
        get(Slot.MINUTE) == 0 ? base.getMinute() : get(Slot.MINUTE),
        get(Slot.SECOND) == 0 ? base.getSecond() : get(Slot.SECOND));
  }
}
