package dev.lara.jdbc;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.OffsetDateTime;
import java.util.Optional;
import java.util.UUID;

/** How Lara's types appear in JDBC. */
public final class JdbcTypes {
  private JdbcTypes() {}

  /** One of {@link Types}. */
  public static int code(DataType type) {
    NamedType named = type.named();
    if (named != null && !named.isEnum()) {
      return switch (named.name()) {
        case "numeric" -> Types.NUMERIC;
        case "timestamptz" -> Types.TIMESTAMP;
        case "bpchar", "pg_catalog.char" -> Types.CHAR;
        case "pg_catalog.oid" -> Types.BIGINT;
        default -> Types.OTHER;
      };
    }
    return switch (type.kind()) {
      case BOOLEAN -> Types.BOOLEAN;
      case SMALLINT -> Types.SMALLINT;
      case INTEGER -> Types.INTEGER;
      case BIGINT -> Types.BIGINT;
      case DECIMAL -> Types.DECIMAL;
      case REAL -> Types.REAL;
      case DOUBLE -> Types.DOUBLE;
      case VARCHAR -> Types.VARCHAR;
      case BINARY -> Types.VARBINARY;
      case DATE -> Types.DATE;
      case TIME -> Types.TIME;
      case TIMESTAMP -> Types.TIMESTAMP;
      case TIMESTAMPTZ -> Types.TIMESTAMP_WITH_TIMEZONE;
      case INTERVAL, UUID -> Types.OTHER;
      case ARRAY -> Types.ARRAY;
    };
  }

  static Optional<DataType> fromCode(int code) {
    return Optional.ofNullable(
        switch (code) {
          case Types.BOOLEAN, Types.BIT -> DataType.BOOLEAN;
          case Types.TINYINT, Types.SMALLINT -> DataType.SMALLINT;
          case Types.INTEGER -> DataType.INTEGER;
          case Types.BIGINT -> DataType.BIGINT;
          case Types.DECIMAL, Types.NUMERIC -> DataType.NUMERIC;
          case Types.REAL -> DataType.REAL;
          case Types.DOUBLE, Types.FLOAT -> DataType.DOUBLE;
          case Types.CHAR,
              Types.VARCHAR,
              Types.LONGVARCHAR,
              Types.NCHAR,
              Types.NVARCHAR,
              Types.CLOB ->
              DataType.VARCHAR;
          case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB -> DataType.BINARY;
          case Types.DATE -> DataType.DATE;
          case Types.TIME -> DataType.TIME;
          case Types.TIMESTAMP -> DataType.TIMESTAMP;
          case Types.TIMESTAMP_WITH_TIMEZONE -> DataType.TIMESTAMPTZ;
          default -> null;
        });
  }

  /** The name without precision and scale, which JDBC reports apart. */
  public static String name(DataType type) {
    if (type.named() != null && !type.named().isEnum()) {
      return type.named().name().replaceFirst("^pg_catalog\\.", "");
    }
    return type.element() == null ? type.kind().name() : name(type.element()) + "[]";
  }

  /** The class of what {@code getObject} gives. */
  public static Class<?> javaClass(DataType type) {
    if (NamedType.NUMERIC.equals(type.named())) {
      return BigDecimal.class;
    }
    return switch (type.kind()) {
      case SMALLINT, INTEGER -> Integer.class;
      case REAL -> Float.class;
      case DATE -> Date.class;
      case TIME -> Time.class;
      case TIMESTAMP -> Timestamp.class;
      case TIMESTAMPTZ -> type.named() == null ? OffsetDateTime.class : Timestamp.class;
      case ARRAY -> Array.class;
      default -> type.kind().javaClass();
    };
  }

  /** The digits of a number, or the characters of anything else. */
  public static int precision(DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> 1;
      case SMALLINT -> 5;
      case INTEGER, DATE -> 10;
      case BIGINT -> 19;
      case DECIMAL -> type.precision();
      case REAL -> 9;
      case DOUBLE -> 17;
      case TIME -> 15;
      case TIMESTAMP -> 26;
      case TIMESTAMPTZ -> 29;
      case UUID -> 36;
      case INTERVAL -> 49;
      case VARCHAR, BINARY, ARRAY -> Integer.MAX_VALUE;
    };
  }

  public static int scale(DataType type) {
    return switch (type.kind()) {
      case TIME, TIMESTAMP, TIMESTAMPTZ -> 6;
      default -> type.scale();
    };
  }

  /** Tools size their columns by this, so a type without a limit gets a modest figure. */
  public static int displaySize(DataType type) {
    return switch (type.kind()) {
      case BOOLEAN -> "false".length();
      case SMALLINT, INTEGER, BIGINT -> precision(type) + "-".length();
      case DECIMAL -> precision(type) + "-0.".length();
      case REAL, DOUBLE -> precision(type) + "-.E-308".length();
      case VARCHAR, BINARY, ARRAY -> 255;
      default -> precision(type);
    };
  }
}
