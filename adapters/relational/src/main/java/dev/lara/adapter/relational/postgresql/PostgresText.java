package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.Infinities;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Values as PostgreSQL reads them, in literals and in a COPY of text. */
final class PostgresText {
  private PostgresText() {}

  static String format(Object value) {
    if (Infinities.sign(value) != 0) {
      return ValueText.format(value);
    } else if (value instanceof LocalDate date) {
      return moment(date, "");
    } else if (value instanceof LocalDateTime wall) {
      return moment(wall.toLocalDate(), " " + ValueText.format(wall.toLocalTime()));
    } else if (value instanceof Instant instant) {
      LocalDateTime wall = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
      return moment(wall.toLocalDate(), " " + ValueText.format(wall.toLocalTime()) + "+00");
    } else if (value instanceof List<?> elements) {
      StringJoiner array = new StringJoiner(",", "{", "}");
      elements.forEach(element -> array.add(element(element)));
      return array.toString();
    }
    return ValueText.format(value);
  }

  /** PostgreSQL has no year 0, and no sign before a year. */
  private static String moment(LocalDate date, String time) {
    int year = date.getYear();
    if (year >= 1 && year <= 9999) {
      return date + time;
    }
    return String.format(
        Locale.ROOT,
        "%04d-%02d-%02d%s%s",
        year > 0 ? year : 1 - year,
        date.getMonthValue(),
        date.getDayOfMonth(),
        time,
        year > 0 ? "" : " BC");
  }

  static String element(@Nullable Object value) {
    if (value == null || value instanceof Number) {
      return ValueText.format(value);
    }
    return '"' + format(value).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** A literal that means the same whatever {@code standard_conforming_strings} is. */
  static String quote(String text) {
    checkText(text);
    return text.indexOf('\\') < 0
        ? Quoting.text(text)
        : "E" + Quoting.text(text.replace("\\", "\\\\"));
  }

  static void checkText(String text) {
    if (text.indexOf('\0') >= 0) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "PostgreSQL cannot hold a text with the character U+0000");
    }
  }
}
