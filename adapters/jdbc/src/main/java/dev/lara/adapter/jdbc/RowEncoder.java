package dev.lara.adapter.jdbc;

import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Binds values for a table's columns. It refuses one that the database would quietly change. */
final class RowEncoder {
  private static final int LAST_YEAR = 9999;
  private static final int NANO_DIGITS = 9;

  private final String table;
  private final boolean losesEmptyValues;
  private final Moments moments = new Moments();

  /** Takes the table's name for errors. */
  RowEncoder(String table, JdbcAddress address) {
    this.table = table;
    this.losesEmptyValues = address.losesEmptyValues();
  }

  void bind(PreparedStatement statement, List<JdbcColumn> columns, List<@Nullable Object> values)
      throws SQLException {
    for (int i = 0; i < columns.size(); i++) {
      Object value = values.get(i);
      if (value == null) {
        statement.setNull(i + 1, columns.get(i).code());
      } else {
        bind(statement, i + 1, columns.get(i), asStored(value, columns.get(i)));
      }
    }
  }

  /** The value in the column's own type, if Lara reads the column as another. */
  private Object asStored(Object value, JdbcColumn column) {
    Optional<DataType> own =
        JdbcTypes.of(column.code(), column.typeName(), column.size(), column.digits());
    if (own.isEmpty() && !column.typeName().startsWith("ENUM")) {
      // A text may be taken for something else, as H2 takes one for a JSON string.
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "column \"%s\" of %s is of type %s, which Lara only reads"
              .formatted(column.name(), table, column.typeName()));
    }
    DataType type = own.orElse(DataType.VARCHAR);
    if (type.kind().javaClass().isInstance(value)) {
      return value;
    }
    String text = ValueText.format(value);
    try {
      return type.kind() == TypeKind.DECIMAL
          ? new BigDecimal(text.strip())
          : ValueText.parse(text, type);
    } catch (NumberFormatException e) {
      throw refusal(value, column, "it takes only finite numbers");
    }
  }

  private void bind(PreparedStatement statement, int position, JdbcColumn column, Object value)
      throws SQLException {
    if (losesEmptyValues
        && (value.equals("") || (value instanceof byte[] bytes && bytes.length == 0))) {
      throw refusal("an empty value", column, "the database would store NULL");
    } else if (value instanceof Long whole) {
      statement.setLong(position, whole);
    } else if (value instanceof Double number) {
      statement.setDouble(position, number);
    } else if (value instanceof Boolean truth) {
      statement.setBoolean(position, truth);
    } else if (value instanceof BigDecimal number) {
      if (column.digits() >= 0 && number.stripTrailingZeros().scale() > column.digits()) {
        throw refusal(value, column, "it keeps " + column.digits() + " digits after the point");
      }
      statement.setBigDecimal(position, number);
    } else if (value instanceof String text) {
      // SQL cuts blanks off a text that is too long, and says nothing.
      if (column.size() > 0
          && !column.isPadded()
          && text.endsWith(" ")
          && text.codePointCount(0, text.length()) > column.size()) {
        throw refusal(value, column, "it keeps " + column.size() + " characters");
      }
      statement.setString(position, text);
    } else if (value instanceof byte[] bytes) {
      statement.setBytes(position, bytes);
    } else if (value instanceof UUID) {
      statement.setObject(position, value);
    } else {
      checkMoment(value, column);
      moments.set(statement, position, value);
    }
  }

  private void checkMoment(Object value, JdbcColumn column) {
    if (Infinities.sign(value) != 0) {
      throw refusal(value, column, "it takes only finite dates");
    }
    TemporalAccessor wall = Moments.wall(value);
    if (wall.isSupported(ChronoField.YEAR)
        && (wall.get(ChronoField.YEAR) < 1 || wall.get(ChronoField.YEAR) > LAST_YEAR)) {
      throw refusal(value, column, "SQL's years are 1 to " + LAST_YEAR);
    } else if (column.digits() >= 0
        && BigDecimal.valueOf(Moments.nanos(value), NANO_DIGITS).stripTrailingZeros().scale()
            > column.digits()) {
      throw refusal(value, column, "it keeps " + column.digits() + " digits of a second");
    }
  }

  private LaraException refusal(Object value, JdbcColumn column, String why) {
    return new LaraException(
        ErrorKind.BAD_VALUE,
        "column \"%s\" of %s cannot hold %s: %s"
            .formatted(column.name(), table, ValueText.format(value), why));
  }
}
