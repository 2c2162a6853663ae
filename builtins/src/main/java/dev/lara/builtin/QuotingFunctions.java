package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code format}, and the functions that quote names and values for SQL. */
final class QuotingFunctions extends Section {
  /** PostgreSQL's keywords that cannot stand as a name everywhere. */
  static final Set<String> KEYWORDS =
      Set.of(
          """
          all analyse analyze and any array as asc asymmetric authorization between bigint binary bit
          boolean both case cast char character check coalesce collate collation column concurrently
          constraint create cross current_catalog current_date current_role current_schema current_time
          current_timestamp current_user dec decimal default deferrable desc distinct do else end except
          exists extract false fetch float for foreign freeze from full grant greatest group grouping
          having ilike in initially inner inout int integer intersect interval into is isnull join lateral
          leading least left like limit localtime localtimestamp national natural nchar none normalize not
          notnull null nullif numeric offset on only or order out outer overlaps overlay placing position
          precision primary real references returning right row select session_user setof similar smallint
          some substring symmetric table tablesample then time timestamp to trailing treat trim true union
          unique user using values varchar variadic verbose when where window with xmlattributes xmlconcat
          xmlelement xmlexists xmlforest xmlnamespaces xmlparse xmlpi xmlroot xmlserialize xmltable"""
              .split("\\s+", -1));

  private static final Pattern PLAIN_NAME = Pattern.compile("[a-z_][a-z0-9_]*");
  private static final Pattern SPECIFIER =
      Pattern.compile(
          "%%|%(?:(?<position>\\d{1,9})\\$)?(?<left>-*)(?:(?<width>\\d{1,9})|(?<star>\\*)(?:(?<source>\\d{1,9})\\$)?)?(?<type>.?)");

  /** Where the values start among the arguments of format. */
  private static final int FIRST_VALUE = 2;

  @Override
  void defineAll() {
    total("quote_ident(text) text", a -> name(a.text(0)));
    total("quote_literal(zone, any) text", a -> literal(cast(a)));
    lenient("quote_nullable(zone, any) text", a -> a.isNull(1) ? "NULL" : literal(cast(a)));
    lenient("format(zone, text, any...) text", a -> a.isNull(1) ? null : format(a));
  }

  private static String cast(Arguments a) {
    return Casts.toText(a.as(1, Object.class), a.types().get(1), a.zone());
  }

  static String name(String name) {
    return PLAIN_NAME.matcher(name).matches() && !KEYWORDS.contains(name)
        ? name
        : '"' + name.replace("\"", "\"\"") + '"';
  }

  private static String literal(String text) {
    return (text.contains("\\") ? "E'" : "'") + text.replace("\\", "\\\\").replace("'", "''") + "'";
  }

  private static String format(Arguments a) {
    StringBuilder text = new StringBuilder();
    Matcher part = SPECIFIER.matcher(a.text(1));
    int next = FIRST_VALUE;
    while (part.find()) {
      part.appendReplacement(text, "");
      if (part.group().equals("%%")) {
        text.append('%');
        continue;
      }
      long width = part.group("width") == null ? 0 : Long.parseLong(part.group("width"));
      if (part.group("star") != null) {
        next = argument(a, part.group("source"), next);
        String given = output(a, next++);
        width = given == null ? 0 : (Long) ValueText.parse(given, DataType.INTEGER);
      }
      next = argument(a, part.group("position"), next);
      String value = converted(part.group("type"), output(a, next++));
      String padding =
          " ".repeat(a.room(Math.abs(width) - value.codePointCount(0, value.length())));
      text.append(width < 0 || !part.group("left").isEmpty() ? value + padding : padding + value);
    }
    return part.appendTail(text).toString();
  }

  private static int argument(Arguments a, @Nullable String position, int next) {
    int index = position == null ? next : FIRST_VALUE - 1 + Integer.parseInt(position);
    if (index < FIRST_VALUE || index >= a.size()) {
      throw badValue(
          index < FIRST_VALUE
              ? "format counts its values from 1"
              : "format has fewer values than its template needs");
    }
    return index;
  }

  private static @Nullable String output(Arguments a, int index) {
    return a.isNull(index)
        ? null
        : Casts.output(a.as(index, Object.class), a.types().get(index), a.zone());
  }

  private static String converted(String type, @Nullable String value) {
    return switch (type) {
      case "s" -> Objects.requireNonNullElse(value, "");
      case "L" -> value == null ? "NULL" : literal(value);
      case "I" ->
          name(
              Optional.ofNullable(value)
                  .orElseThrow(() -> badValue("NULL cannot be formatted as a name")));
      default -> throw badValue("format takes %s, %I, %L and %%, but not %" + type);
    };
  }

  /** A text as a field of a row, or as a bound of a range. */
  static String field(String text) {
    return text.isEmpty() || text.chars().anyMatch(c -> "\"\\(), \t\n\r\f\u000b".indexOf(c) >= 0)
        ? '"' + text.replace("\\", "\\\\").replace("\"", "\"\"") + '"'
        : text;
  }
}
