package dev.lara.adapter.gremlin.read;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MeteredStream;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.DataType;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Fills batches with each row as often as it occurs, up to a limit. */
final class RowStream implements MeteredStream {
  private final RowSource rows;
  private final int width;
  private final BatchBuilder batch;
  private final Execution execution;
  private final LongSupplier received;
  private long given;
  private long wanted;
  private long repeats;

  /** {@code received} counts the results that the server has sent. */
  RowStream(
      RowSource rows,
      LongSupplier received,
      List<DataType> types,
      long limit,
      Execution execution) {
    this.received = received;
    this.rows = rows;
    this.width = types.size();
    this.batch = new BatchBuilder(types);
    this.execution = execution;
    this.wanted = limit;
  }

  @Override
  public @Nullable Batch next() {
    execution.checkCancelled();
    while (wanted > 0 && !batch.isFull()) {
      repeats = repeats > 0 ? repeats : rows.next();
      if (repeats == 0) {
        close();
      } else {
        for (int column = 0; column < width; column++) {
          batch.column(column).append(rows.get(column));
        }
        batch.endRow();
        repeats--;
        wanted--;
        given++;
      }
    }
    return batch.rows() == 0 ? null : batch.build();
  }

  @Override
  public long moreRowsMoved() {
    return Math.max(0, received.getAsLong() - given);
  }

  @Override
  public String note() {
    return moreRowsMoved() == 0
        ? ""
        : "was sent " + moreRowsMoved() + " more rows by its server, which Lara merged or dropped";
  }

  @Override
  public void close() {
    wanted = 0;
    rows.close();
  }
}
