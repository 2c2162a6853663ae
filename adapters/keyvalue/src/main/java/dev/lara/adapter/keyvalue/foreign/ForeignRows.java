package dev.lara.adapter.keyvalue.foreign;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.data.BatchBuilder;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Collects rows of a foreign table from its keys and the values found at them. */
public final class ForeignRows {
  /** Appends the value of a column that is not in the pattern. */
  private interface FieldReader {
    void read(int field, Column column, VectorBuilder out);
  }

  private final Table table;
  private final ForeignTable foreign;
  private final List<Column> columns;
  private final List<String> fields;
  private final BatchBuilder builder;

  /** For each column, its place in the pattern and its place among the fields, or -1. */
  private final int[] partOf;

  private final int[] fieldOf;

  /** Prepares rows with the selection's columns. */
  public ForeignRows(Selection selection, ForeignTable foreign) {
    this.table = selection.request().table();
    this.foreign = foreign;
    this.columns = selection.columns().stream().map(table.header().columns()::get).toList();
    this.fields = columns.stream().map(Column::name).filter(foreign.others()::contains).toList();
    this.builder = selection.newBuilder();
    this.partOf =
        columns.stream().map(Column::name).mapToInt(foreign.pattern().columns()::indexOf).toArray();
    this.fieldOf = columns.stream().map(Column::name).mapToInt(fields::indexOf).toArray();
  }

  /** The names of the wanted columns that are not in the pattern. */
  public List<String> fields() {
    return fields;
  }

  public BatchBuilder builder() {
    return builder;
  }

  /**
   * Adds the row that is kept as one string or one JSON object, if its key has the table's shape.
   */
  public void addValue(byte[] key, byte[] value) {
    if (foreign.layout() == Layout.STRING) {
      addFields(key, field -> value);
    } else if (foreign.pattern().matches(key)) {
      JsonNode object = readObject(key, value);
      add(
          key,
          (field, column, out) ->
              out.append(ForeignValues.parse(object.path(column.name()), column.type())));
    }
  }

  /** Adds the row whose other columns have these bytes, by their place among {@link #fields}. */
  public void addFields(byte[] key, IntFunction<byte @Nullable []> values) {
    add(key, (field, column, out) -> append(values.apply(field), column, out));
  }

  private void add(byte[] key, FieldReader others) {
    byte[][] parts = foreign.pattern().split(key);
    if (parts == null) {
      return;
    }
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      try {
        if (partOf[i] < 0 && fieldOf[i] < 0) {
          // The hidden column that identifies the one row of a table without keys.
          builder.column(i).append(key);
        } else if (partOf[i] < 0) {
          others.read(fieldOf[i], column, builder.column(i));
        } else {
          append(parts[partOf[i]], column, builder.column(i));
        }
      } catch (LaraException e) {
        throw badValue(key, "column \"" + column.name() + "\" of table ", e)
            .withHint(
                "give the column another type under tables."
                    + table.name()
                    + ".columns in the store's file");
      }
    }
    builder.endRow();
  }

  private static void append(byte @Nullable [] bytes, Column column, VectorBuilder out) {
    if (bytes == null) {
      out.appendNull();
    } else if (!PlainValues.append(bytes, out)) {
      out.append(
          column.nullable()
              ? ForeignValues.parse(bytes, column.type())
              : parseKey(bytes, column.type()));
    }
  }

  /** A second spelling, such as 007, would repeat a key, and no look-up of 7 would find it. */
  private static Object parseKey(byte[] bytes, DataType type) {
    Object value = ForeignValues.parse(bytes, type);
    if (value == null || !Arrays.equals(ForeignValues.toBytes(value), bytes)) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "\""
              + new String(bytes, StandardCharsets.UTF_8)
              + "\" is not the plain spelling of a "
              + type
              + ", which a key needs");
    }
    return value;
  }

  private JsonNode readObject(byte[] key, byte[] value) {
    try {
      JsonNode node = ForeignValues.readJson(value);
      if (!node.isObject()) {
        throw new LaraException(ErrorKind.BAD_VALUE, "the value is not a JSON object");
      }
      return node;
    } catch (LaraException e) {
      throw badValue(key, "table ", e);
    }
  }

  private LaraException badValue(byte[] key, String place, LaraException cause) {
    return new LaraException(
        ErrorKind.BAD_VALUE,
        "cannot read "
            + place
            + table
            + " at the key \""
            + new String(key, StandardCharsets.UTF_8)
            + "\": "
            + cause.reason());
  }
}
