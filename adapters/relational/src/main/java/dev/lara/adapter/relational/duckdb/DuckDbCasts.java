package dev.lara.adapter.relational.duckdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Casts;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;

/** Casts in DuckDB. Its own read more texts than PostgreSQL does, and spell others differently. */
final class DuckDbCasts {
  /** Up to this many digits, DuckDB rounds a decimal to the nearest double. */
  private static final int EXACT_DIGITS = 15;

  private DuckDbCasts() {}

  static Sql cast(Sql value, DataType type) {
    TypeKind from = value.kind();
    if (value.type().equals(type)) {
      return value;
    } else if (type.kind() == TypeKind.VARCHAR) {
      return from.isExact() ? DuckDbQuotients.textOf(value, toText(value)) : toText(value);
    } else if (from == TypeKind.VARCHAR) {
      return DuckDbQuotients.cast(value, type)
          .orElseGet(
              () ->
                  Wire.decode(
                      DuckDbCallbacks.FROM_TEXT.call(value, DuckDbDialect.text(type.toString())),
                      type));
    } else if (from == TypeKind.ARRAY && type.element() != null) {
      Sql item = DuckDbTypes.lambdaVariable(requireNonNull(value.type().element()));
      return Sql.atom(
          type, "list_transform($0, lambda $1: $2)", value, item, cast(item, type.element()));
    } else if (from.isFloating() && type.kind() == TypeKind.DECIMAL) {
      String digits = "printf('%." + Casts.digits(value.type()) + "g', $0)";
      return DuckDbTypes.cast(Sql.atom(DataType.VARCHAR, digits, value), type);
    } else if (from.isExact() && type.kind().isFloating()) {
      return toFloating(value, type).from(DuckDbNumbers.MODEST);
    } else if (from == TypeKind.TIME && type.kind() == TypeKind.INTERVAL) {
      return Sql.atom(type, "to_microseconds(epoch_us($0))", value);
    } else if (from == TypeKind.INTERVAL && type.kind() == TypeKind.TIME) {
      return Sql.of(Precedence.SUM, type, "TIME '00:00' + #0", value);
    } else if (from == TypeKind.TIMESTAMPTZ) {
      return DuckDbTypes.conform(
          DuckDbMacros.call(DataType.TIMESTAMP, "lara_wall_time", value), type);
    } else if (type.kind() == TypeKind.TIMESTAMPTZ) {
      return DuckDbMacros.call(type, "lara_instant", value);
    }
    return DuckDbTypes.cast(value, type);
  }

  private static Sql toFloating(Sql value, DataType type) {
    if (value.kind() != TypeKind.DECIMAL) {
      return DuckDbTypes.cast(value, type);
    } else if (type.kind() == TypeKind.REAL) {
      return Sql.atom(type, "#0::VARCHAR::FLOAT", value);
    }
    return Sql.atom(
        type,
        value.type().precision() <= EXACT_DIGITS ? "#0::DOUBLE" : "lara_to_double($0)",
        value);
  }

  private static Sql toText(Sql value) {
    DataType type = value.type();
    if (type.kind() == TypeKind.DATE
        || type.kind() == TypeKind.TIMESTAMP
        || type.kind() == TypeKind.TIMESTAMPTZ) {
      return Sql.atom(
          DataType.VARCHAR, "regexp_replace(#0::VARCHAR, ' \\(BC\\)(.*)', '\\1 BC')", value);
    }
    boolean speltAlike =
        switch (type.kind()) {
          case REAL, DOUBLE, BINARY, INTERVAL, ARRAY -> false;
          case DECIMAL -> type.precision() > type.scale() && !type.equals(DataType.NUMERIC);
          default -> true;
        };
    return speltAlike
        ? DuckDbTypes.cast(value, DataType.VARCHAR)
        : DuckDbCallbacks.TO_TEXT.call(Wire.encode(value), DuckDbDialect.text(type.toString()));
  }
}
