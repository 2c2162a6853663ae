package dev.lara.adapter.jdbc;

import dev.lara.data.DataType;
import java.sql.Types;
import java.util.Optional;

/** The Lara type of each type that a driver reports. */
final class JdbcTypes {
  private static final int REAL_BITS = 24;
  private static final int UNSIGNED_BIGINT_DIGITS = 20;

  private JdbcTypes() {}

  /** It is empty for a type that Lara lacks. The arguments are those of {@link JdbcColumn}. */
  static Optional<DataType> of(int code, String name, int size, int digits) {
    if (name.equals("UUID")) {
      return Optional.of(DataType.UUID);
    } else if (name.equals("TIMESTAMPTZ")) {
      return Optional.of(DataType.TIMESTAMPTZ);
    } else if (name.equals("DECFLOAT")) {
      return Optional.of(DataType.NUMERIC);
    } else if (name.matches("TIMETZ|INTERVAL.*")) {
      return Optional.empty();
    }
    boolean unsigned = name.contains("UNSIGNED");
    return Optional.ofNullable(
        switch (code) {
          case Types.BOOLEAN -> DataType.BOOLEAN;
          case Types.BIT -> size <= 1 ? DataType.BOOLEAN : null;
          case Types.TINYINT -> DataType.SMALLINT;
          case Types.SMALLINT -> unsigned ? DataType.INTEGER : DataType.SMALLINT;
          case Types.INTEGER -> unsigned ? DataType.BIGINT : DataType.INTEGER;
          case Types.BIGINT ->
              unsigned ? DataType.decimal(UNSIGNED_BIGINT_DIGITS, 0) : DataType.BIGINT;
          case Types.DECIMAL, Types.NUMERIC -> decimal(size, digits);
          case Types.REAL -> DataType.REAL;
          case Types.FLOAT -> size == REAL_BITS ? DataType.REAL : DataType.DOUBLE;
          case Types.DOUBLE -> DataType.DOUBLE;
          case Types.CHAR, Types.VARCHAR, Types.LONGVARCHAR, Types.CLOB -> DataType.VARCHAR;
          case Types.NCHAR, Types.NVARCHAR, Types.LONGNVARCHAR, Types.NCLOB -> DataType.VARCHAR;
          case Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB -> DataType.BINARY;
          case Types.DATE -> DataType.DATE;
          case Types.TIME -> DataType.TIME;
          case Types.TIMESTAMP -> DataType.TIMESTAMP;
          case Types.TIMESTAMP_WITH_TIMEZONE -> DataType.TIMESTAMPTZ;
          default -> null;
        });
  }

  private static DataType decimal(int precision, int scale) {
    if (precision < 1 || scale < 0 || scale > precision) {
      return DataType.NUMERIC;
    }
    return precision <= DataType.MAX_PRECISION
        ? DataType.decimal(precision, scale)
        : DataType.decimal(DataType.MAX_PRECISION, Math.min(scale, DataType.NUMERIC.scale()));
  }

  /** The digits of a second, for a driver that gives only the width of a time's text. */
  static int secondDigits(int code, int size) {
    int whole =
        switch (code) {
          case Types.TIME -> "00:00:00".length();
          case Types.TIMESTAMP -> "0000-00-00 00:00:00".length();
          case Types.TIMESTAMP_WITH_TIMEZONE -> "0000-00-00 00:00:00+00:00".length();
          default -> Integer.MAX_VALUE;
        };
    return size < whole ? -1 : Math.max(0, size - whole - 1);
  }
}
