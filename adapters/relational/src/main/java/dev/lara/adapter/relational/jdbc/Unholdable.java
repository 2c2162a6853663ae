package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** A stored value that its Lara type cannot hold. The reader that catches it knows the column. */
public final class Unholdable extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int SHOWN_LENGTH = 80;

  /** Takes the value, or a few words about it. */
  public Unholdable(String value) {
    super(
        value.length() <= SHOWN_LENGTH ? value : value.substring(0, SHOWN_LENGTH) + "...",
        null,
        false,
        false);
  }

  /** The value at the scale of a decimal type, unless that would change it or it is too large. */
  public static BigDecimal fit(BigDecimal value, DataType type) {
    BigDecimal scaled = value.setScale(type.scale(), RoundingMode.DOWN);
    if (scaled.precision() > type.precision() || scaled.compareTo(value) != 0) {
      throw new Unholdable(value.stripTrailingZeros().toPlainString());
    }
    return scaled;
  }

  /** The error for a column of a result. */
  public LaraException in(Sql column, String store) {
    return column
        .stored()
        .map(
            stored ->
                in(
                    stored.table().store(),
                    stored.table().name(),
                    stored.column().name(),
                    column.type()))
        .orElseGet(
            () ->
                failure("a result from store " + store, column.type())
                    .withHint(
                        "cast it, or give the columns that it comes from another type with the catalog's columns setting"));
  }

  /** The error for a column of a table. */
  public LaraException in(String store, TableName table, String column, DataType type) {
    return failure("column \"" + column + "\" of " + store + "." + table, type)
        .withHint(
            (type.equals(DataType.NUMERIC)
                    ? "read its own digits in SQL after SET conventions = postgresql, or "
                    : "")
                + "give it another type under tables.%s.columns in the catalog file of store %s"
                    .formatted(table.name(), store));
  }

  private LaraException failure(String place, DataType type) {
    return new LaraException(
        ErrorKind.BAD_VALUE, place + " holds " + getMessage() + ", which does not fit " + type);
  }
}
