package dev.lara.adapter.relational.mysql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Values as literals, on a connection where a backslash escapes nothing. */
final class MysqlText {
  /** In a temporary table, MariaDB cuts a literal of more than 64 KB short, but not a call. */
  private static final int LONGEST_BARE_TEXT = 16_000;

  private MysqlText() {}

  static boolean canHold(Object value) {
    if (value instanceof Double real) {
      return Double.isFinite(real);
    }
    boolean moment =
        value instanceof LocalDate || value instanceof LocalDateTime || value instanceof Instant;
    return !moment || ValueText.format(value).matches("(?!0000)\\d{4}-.*");
  }

  /** The value's text without quotes. An instant becomes its wall time in UTC. */
  static String plain(Object value) {
    if (!canHold(value)) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "MySQL and MariaDB cannot hold " + ValueText.format(value));
    } else if (value instanceof Boolean truth) {
      return truth ? "1" : "0";
    }
    return ValueText.format(
        value instanceof Instant instant
            ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC)
            : value);
  }

  static String literal(@Nullable Object value) {
    if (value == null) {
      return "NULL";
    } else if (value instanceof byte[] bytes) {
      return "_binary x'" + HexFormat.of().formatHex(bytes) + "'";
    }
    String text = plain(value);
    if (value instanceof Number || value instanceof Boolean) {
      return value instanceof Double && !text.contains("E") ? text + "e0" : text;
    } else if (text.indexOf('\0') >= 0 || text.length() > LONGEST_BARE_TEXT) {
      return Arrays.stream(text.split("\0", -1))
          .map(Quoting::text)
          .collect(joining(", x'00', ", "concat(", ")"));
    } else if (value instanceof LocalDate) {
      return "DATE '" + text + "'";
    } else if (value instanceof LocalTime) {
      return "TIME '" + text + "'";
    }
    return (value instanceof LocalDateTime || value instanceof Instant ? "TIMESTAMP " : "")
        + Quoting.text(text);
  }

  /** A row of literals in parentheses. */
  static String row(List<@Nullable Object> values) {
    StringJoiner row = new StringJoiner(",", "(", ")");
    values.forEach(value -> row.add(literal(value)));
    return row.toString();
  }
}
