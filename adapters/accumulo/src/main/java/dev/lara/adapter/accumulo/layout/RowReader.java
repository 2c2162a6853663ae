package dev.lara.adapter.accumulo.layout;

import dev.lara.adapter.Table;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.PartialKey;
import org.jspecify.annotations.Nullable;

/** Turns cells that come in the order of their keys into batches of rows. */
public final class RowReader {
  private final String table;
  private final Layout.Decoder decoder;
  private final BatchBuilder rows;
  private final boolean checksKeys;
  private @Nullable Key previous;

  public RowReader(Table table, Layout layout, List<Integer> columns) {
    this.table = table.toString();
    this.decoder = layout.decoder(this.table, columns);
    this.rows = new BatchBuilder(columns.stream().map(table.header().types()::get).toList());
    this.checksKeys = mayRepeatKeys(layout);
  }

  /** Whether two cells that differ only in their visibilities would be rows with one key. */
  public static boolean mayRepeatKeys(Layout layout) {
    return layout instanceof ForeignLayout foreign && !foreign.showsVisibility();
  }

  /** Adds a cell's row. The caller must not change the key afterwards. */
  public void add(Key key, byte[] value) {
    if (checksKeys) {
      if (previous != null
          && key.getColumnVisibilityData().length() > 0
          && key.equals(previous, PartialKey.ROW_COLFAM_COLQUAL)) {
        throw new LaraException(
                ErrorKind.DUPLICATE_KEY,
                "table " + table + " has two cells that differ only in their visibilities")
            .withDetail(
                "They are " + previous.toStringNoTime() + " and " + key.toStringNoTime() + ".")
            .withHint(
                "make the visibility a key, with columns: {visibility: varchar} in the table's entry of the catalog");
      }
      previous = key;
    }
    decoder.read(key, value, rows);
  }

  public int rows() {
    return rows.rows();
  }

  public boolean isFull() {
    return rows.isFull();
  }

  /** Hands over the rows so far. */
  public Batch build() {
    return rows.build();
  }
}
