package dev.lara.adapter.jdbc;

import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.Unholdable;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueText;
import dev.lara.data.VectorBuilder;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a result set that has some of a table's columns. */
final class RowDecoder {
  private static final int NANOS_PER_MICRO = 1000;

  private final Table table;
  private final JdbcColumn[] columns;
  private final BatchBuilder batch;
  private final Moments moments = new Moments();

  RowDecoder(Table table, List<JdbcColumn> columns) {
    this.table = table;
    this.columns = columns.toArray(JdbcColumn[]::new);
    this.batch = new BatchBuilder(Lists.map(columns, JdbcColumn::type));
  }

  /** Whether a result has the columns' types. Some drivers report them otherwise there. */
  boolean expects(ResultSetMetaData result) throws SQLException {
    for (int i = 0; i < columns.length; i++) {
      if (result.getColumnType(i + 1) != columns[i].code()) {
        return false;
      }
    }
    return true;
  }

  /** Reads until the batch is full, and returns whether there may be more rows. */
  boolean fill(ResultSet rows) throws SQLException {
    while (!batch.isFull()) {
      if (!rows.next()) {
        return false;
      }
      for (int i = 0; i < columns.length; i++) {
        try {
          append(rows, i + 1, columns[i], batch.column(i));
        } catch (Unholdable e) {
          throw e.in(table.store(), table.name(), columns[i].name(), columns[i].type());
        }
      }
      batch.endRow();
    }
    return true;
  }

  Batch take() {
    return batch.build();
  }

  private void append(ResultSet row, int position, JdbcColumn column, VectorBuilder out)
      throws SQLException {
    DataType type = column.type();
    if (column.reading() == JdbcColumn.Reading.RETYPED) {
      out.append(parse(text(row, position, column), type));
      return;
    }
    switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT -> {
        long value = row.getLong(position);
        if (value == 0 && row.wasNull()) {
          out.appendNull();
        } else if (value
            != (type.kind() == TypeKind.BIGINT
                ? value
                : type.kind() == TypeKind.INTEGER ? (int) value : (short) value)) {
          throw new Unholdable(Long.toString(value));
        } else {
          out.appendLong(value);
        }
      }
      case REAL, DOUBLE -> {
        double value =
            type.kind() == TypeKind.REAL
                ? (double) row.getFloat(position)
                : row.getDouble(position);
        if (value == 0 && row.wasNull()) {
          out.appendNull();
        } else {
          out.appendDouble(value);
        }
      }
      case BOOLEAN -> {
        boolean value = row.getBoolean(position);
        out.append(row.wasNull() ? null : value);
      }
      case DECIMAL -> {
        BigDecimal value = row.getBigDecimal(position);
        out.append(value == null ? null : Unholdable.fit(value, type));
      }
      case VARCHAR -> out.append(text(row, position, column));
      case BINARY -> out.append(row.getBytes(position));
      case DATE, TIME, TIMESTAMP, TIMESTAMPTZ ->
          appendMoment(moments.get(row, position, type.kind()), column, out);
      default -> out.append(parse(row.getString(position), type));
    }
  }

  private void appendMoment(@Nullable Object value, JdbcColumn column, VectorBuilder out) {
    // Two keys must not become one when they are cut to microseconds.
    if (value != null
        && Moments.nanos(value) % NANOS_PER_MICRO != 0
        && table.header().keys().contains(column.name())) {
      throw new Unholdable(value.toString());
    }
    try {
      out.append(value);
    } catch (ArithmeticException e) {
      throw new Unholdable(String.valueOf(value));
    }
  }

  private static @Nullable String text(ResultSet row, int position, JdbcColumn column)
      throws SQLException {
    String text = row.getString(position);
    if (text == null || !column.isPadded()) {
      return text;
    }
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == ' ') {
      end--;
    }
    return text.substring(0, end);
  }

  private static @Nullable Object parse(@Nullable String text, DataType type) {
    if (text == null) {
      return null;
    }
    try {
      return type.kind() == TypeKind.DECIMAL
          ? Unholdable.fit(new BigDecimal(text.strip()), type)
          : ValueText.parse(text, type);
    } catch (LaraException | NumberFormatException e) {
      throw new Unholdable("'" + text + "'");
    }
  }
}
