package dev.lara.adapter.relational.duckdb;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A lossless text for every value, written and read both in Java and in DuckDB's SQL. It carries
 * the types that the driver's vectors and appender lack.
 *
 * <p>An array is its elements with commas between them: {@code n} for NULL, otherwise {@code x} and
 * the element's own text in hexadecimal.
 */
final class Wire {
  private static final HexFormat HEX = HexFormat.of();

  private Wire() {}

  static String encode(Object value, DataType type) {
    return switch (type.kind()) {
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ ->
          Infinities.sign(value) != 0
              ? ValueText.format(value)
              : Long.toString(LongVector.encode(value, type));
      case BINARY -> HEX.formatHex((byte[]) value);
      case INTERVAL -> {
        Interval span = (Interval) value;
        yield span.months() + " " + span.days() + " " + span.micros();
      }
      case ARRAY ->
          ((List<?>) value)
              .stream().map(element -> encodeElement(element, type)).collect(joining(","));
      default -> ValueText.format(value);
    };
  }

  private static String encodeElement(@Nullable Object element, DataType array) {
    return element == null
        ? "n"
        : "x" + HEX.formatHex(encode(element, elementOf(array)).getBytes(StandardCharsets.UTF_8));
  }

  static Object decode(String text, DataType type) {
    return switch (type.kind()) {
      case DATE, TIMESTAMP, TIMESTAMPTZ ->
          text.endsWith("infinity")
              ? ValueText.parse(text, type)
              : LongVector.decode(Long.parseLong(text), type);
      case TIME -> {
        long micros = Long.parseLong(text);
        if (micros >= TimeUnit.DAYS.toMicros(1)) {
          throw new LaraException(ErrorKind.BAD_VALUE, "the time 24:00:00 cannot be held");
        }
        yield LongVector.decode(micros, type);
      }
      case REAL, DOUBLE -> ValueText.parse(text.equals("-nan") ? "nan" : text, type);
      case BINARY -> HEX.parseHex(text);
      case INTERVAL -> {
        String[] parts = text.split(" ", -1);
        yield new Interval(
            Integer.parseInt(parts[0]), Integer.parseInt(parts[1]), Long.parseLong(parts[2]));
      }
      case ARRAY -> decodeArray(text, elementOf(type));
      default -> ValueText.parse(text, type);
    };
  }

  private static List<@Nullable Object> decodeArray(String text, DataType element) {
    List<@Nullable Object> elements = new ArrayList<>();
    for (String item : text.isEmpty() ? new String[0] : text.split(",", -1)) {
      byte[] bytes = HEX.parseHex(item, 1, item.length());
      elements.add(
          item.equals("n") ? null : decode(new String(bytes, StandardCharsets.UTF_8), element));
    }
    return Collections.unmodifiableList(elements);
  }

  static Sql encode(Sql value) {
    if (value.kind() == TypeKind.ARRAY) {
      Sql element = DuckDbTypes.lambdaVariable(elementOf(value.type()));
      return Sql.atom(
          DataType.VARCHAR,
          "array_to_string(list_transform($0, lambda $1: coalesce('x' || hex($2), 'n')), ',')",
          value,
          element,
          encode(element));
    } else if (value.kind() == TypeKind.TIMESTAMP || value.kind() == TypeKind.TIMESTAMPTZ) {
      return DuckDbMacros.call(DataType.VARCHAR, "lara_moment_text", value);
    }
    String template =
        switch (value.kind()) {
          case VARCHAR -> "#0";
          case DATE -> "(#0 - DATE '1970-01-01')::VARCHAR";
          case TIME -> "epoch_us($0)::VARCHAR";

          case BINARY -> "hex($0)";
          case INTERVAL ->
              "(lara_interval_months($0) || ' ' || day($0) || ' ' || lara_interval_micros($0))";
          default -> "#0::VARCHAR";
        };
    return Sql.atom(DataType.VARCHAR, template, value);
  }

  static Sql decode(Sql text, DataType type) {
    if (type.kind() == TypeKind.ARRAY) {
      Sql item = DuckDbTypes.lambdaVariable(elementOf(type));
      Sql element =
          decode(Sql.atom(DataType.VARCHAR, "decode(unhex($0[2:]))", item), elementOf(type));
      return Sql.atom(
          type,
          "list_transform(regexp_extract_all($0, '[^,]+'), lambda $1: CASE WHEN $1 <> 'n' THEN $2 END)",
          text,
          item,
          element);
    }
    String template =
        switch (type.kind()) {
          case VARCHAR -> "#0";
          case DATE -> moment("DATE '1970-01-01' + TRY_CAST(m AS INTEGER)", type);
          case TIME -> "make_timestamp(#0::BIGINT)::TIME";
          case TIMESTAMP -> moment("make_timestamp(TRY_CAST(m AS BIGINT))", type);
          case TIMESTAMPTZ -> moment("make_timestamptz(TRY_CAST(m AS BIGINT))", type);
          case BINARY -> "unhex($0)";
          case INTERVAL ->
              "(to_months(split_part($0, ' ', 1)::INTEGER) + to_days(split_part($0, ' ', 2)::INTEGER)"
                  + " + to_microseconds(split_part($0, ' ', 3)::BIGINT))";
          default -> "#0::" + DuckDbTypes.name(type);
        };
    return Sql.atom(type, template, text);
  }

  /**
   * The text is a number or an infinity. A list of one lets both ways see it, without a second
   * callback.
   */
  private static String moment(String finite, DataType type) {
    return "[coalesce(" + finite + ", m::" + DuckDbTypes.name(type) + ") FOR m IN [$0]][1]";
  }

  private static DataType elementOf(DataType array) {
    return requireNonNull(array.element());
  }
}
