package dev.lara.adapter.accumulo.read;

import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import java.util.List;
import java.util.function.Consumer;

/** Joins small batches, such as those of a scan that gives one for each key that was sent. */
final class Batches {
  private final BatchBuilder held;
  private final long enough;
  private final Consumer<Batch> out;

  /** Prepares to hand on batches of at least {@code enough} rows, or full ones. */
  Batches(List<DataType> types, long enough, Consumer<Batch> out) {
    this.held = new BatchBuilder(types);
    this.enough = enough;
    this.out = out;
  }

  void add(Batch batch) {
    for (int row = 0; row < batch.rows(); row++) {
      for (int column = 0; column < batch.vectors().size(); column++) {
        held.column(column).appendFrom(batch.vector(column), row);
      }
      held.endRow();
      if (held.isFull()) {
        flush();
      }
    }
    if (held.rows() >= enough) {
      flush();
    }
  }

  void flush() {
    if (held.rows() > 0) {
      out.accept(held.build());
    }
  }
}
