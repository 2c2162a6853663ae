package dev.lara.adapter.accumulo.layout;

import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.accumulo.core.data.Key;
import org.jspecify.annotations.Nullable;

/** How a table's rows lie in cells, one in each. A layout has value equality. */
public sealed interface Layout permits OwnLayout, ForeignLayout {
  /** Appends the row of a cell. */
  interface Decoder {
    void read(Key key, byte[] value, BatchBuilder rows);
  }

  /** Gives the cell of one row of a batch of all columns, whose keys are not NULL. */
  interface Encoder {
    Cell write(Batch batch, int row);
  }

  /** The value of a column that is the whole value of its cell, and so cannot be NULL. */
  static Object valueOf(String table, Header header, Batch batch, int column, int row) {
    Object value = batch.vector(column).get(row);
    if (value == null) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "the column \""
              + header.names().get(column)
              + "\" of table "
              + table
              + " cannot be NULL");
    }
    return value;
  }

  Header header();

  Part partOf(int column);

  /** The columns in whose ascending order the cells lie. */
  List<Integer> order();

  /** Whether an Accumulo row can have more than one cell. */
  boolean hasWideRows();

  /**
   * Reads these ascending columns, and looks at no part of a cell that has none of them.
   *
   * @param table names the table in errors
   */
  Decoder decoder(String table, List<Integer> columns);

  Encoder encoder(String table);

  Access access(Selection selection, double tableRows);

  /** How the one value of a cell is spelt, where a combiner could read it. */
  Optional<ValueEncoding> encoding();

  /** The values of all columns of a cell. */
  default List<@Nullable Object> values(String table, Cell cell) {
    BatchBuilder row = new BatchBuilder(header().types());
    decoder(table, IntStream.range(0, header().columns().size()).boxed().toList())
        .read(cell.key(), cell.value(), row);
    return row.build().row(0);
  }
}
