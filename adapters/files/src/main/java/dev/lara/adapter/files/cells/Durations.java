package dev.lara.adapter.files.cells;

import dev.lara.data.Interval;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads spans of time as clocks, spreadsheets, Python and ISO 8601 spell them. */
final class Durations {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:(-?\\d{1,6}) days?,? \\+?|(-))?(\\d{1,7}):([0-5]\\d):([0-5]\\d(?:[.,]\\d{1,9})?)");

  /** One unit alone, as in 5m or 3d, could be anything. */
  private static final Pattern UNITS =
      Pattern.compile(
          "(?=.*[a-z] ?\\d)(?:(\\d{1,6})d ?)?(?:(\\d{1,7})h ?)?(?:(\\d{1,7})m(?:in)? ?)?(?:(\\d{1,7}(?:\\.\\d{1,9})?)s)?");

  private static final Pattern ISO =
      Pattern.compile(
          "P(?:(\\d{1,6})D)?T(?=\\d)(?:(\\d{1,7})H)?(?:(\\d{1,7})M)?(?:(\\d{1,7}(?:\\.\\d{1,9})?)S)?");

  private Durations() {}

  static @Nullable Interval read(String text) {
    Matcher parts = CLOCK.matcher(text);
    if (parts.matches()) {
      long micros = micros(parts, 3);
      return new Interval(0, whole(parts.group(1)), parts.group(2) == null ? micros : -micros);
    }
    return parts.usePattern(UNITS).matches() || parts.usePattern(ISO).matches()
        ? new Interval(0, whole(parts.group(1)), micros(parts, 2))
        : null;
  }

  /** Of the hours, minutes and seconds in three groups that follow each other. */
  private static long micros(Matcher parts, int first) {
    String seconds = Objects.requireNonNullElse(parts.group(first + 2), "0").replace(',', '.');
    return TimeUnit.HOURS.toMicros(whole(parts.group(first)))
        + TimeUnit.MINUTES.toMicros(whole(parts.group(first + 1)))
        + new BigDecimal(seconds).movePointRight(6).longValue();
  }

  private static int whole(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
