package dev.lara.data;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds batches row by row: append one value to each column, then call {@link #endRow}. */
public final class BatchBuilder {
  /** Enough rows that the cost of a batch vanishes, and few enough to stay in the cache. */
  public static final int FULL_ROWS = 8192;

  /** Keeps a batch of long texts from filling the heap. */
  public static final int FULL_BYTES = 4 << 20;

  private final VectorBuilder[] columns;
  private int rows;

  public BatchBuilder(List<DataType> types) {
    columns = types.stream().map(VectorBuilder::new).toArray(VectorBuilder[]::new);
  }

  public VectorBuilder column(int index) {
    return columns[index];
  }

  public void endRow() {
    rows++;
  }

  public void addRow(List<? extends @Nullable Object> values) {
    for (int i = 0; i < columns.length; i++) {
      columns[i].append(values.get(i));
    }
    endRow();
  }

  public int rows() {
    return rows;
  }

  public boolean isFull() {
    long bytes = 0;
    for (VectorBuilder column : columns) {
      bytes += column.variableBytes();
    }
    return rows >= FULL_ROWS || bytes >= FULL_BYTES;
  }

  /** Hands over the rows so far, and starts again empty. */
  public Batch build() {
    Batch batch = new Batch(rows, Arrays.stream(columns).map(VectorBuilder::build).toList());
    rows = 0;
    return batch;
  }
}
