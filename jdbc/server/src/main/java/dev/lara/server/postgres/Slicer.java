package dev.lara.server.postgres;

import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Hands out a table's rows in pieces of the sizes that are asked for. */
final class Slicer {
  private final Shipment table;
  private final Runnable atEnd;
  private @Nullable BatchStream stream;
  private @Nullable Batch batch;
  private int row;
  private boolean ended;
  private boolean given;

  Slicer(Shipment table, Runnable atEnd) {
    this.table = table;
    this.atEnd = atEnd;
  }

  /** Does something with each row of a table, and counts them. */
  static long forEachRow(Shipment table, ObjIntConsumer<Batch> action) {
    long count = 0;
    try (BatchStream batches = table.open()) {
      for (Batch batch = batches.next(); batch != null; batch = batches.next()) {
        for (int row = 0; row < batch.rows(); row++) {
          action.accept(batch, row);
        }
        count += batch.rows();
      }
    }
    return count;
  }

  boolean hasGivenRows() {
    return given;
  }

  Shipment next(long count) {
    return new Shipment.Streamed(
        table.header(),
        () ->
            new BatchStream() {
              private long left = count;

              @Override
              public @Nullable Batch next() {
                Batch piece = left == 0 ? null : take(left);
                left -= piece == null ? 0 : piece.rows();
                return piece;
              }

              @Override
              public void close() {}
            });
  }

  private @Nullable Batch take(long most) {
    if (stream == null) {
      stream = table.open();
    }
    while (!ended && (batch == null || row == batch.rows())) {
      batch = stream.next();
      row = 0;
      if (batch == null) {
        ended = true;
        stream.close();
        atEnd.run();
      }
    }
    if (batch == null) {
      return null;
    }
    int from = row;
    row += (int) Math.min(most, batch.rows() - from);
    given = true;
    return row - from == batch.rows() ? batch : slice(batch, from, row);
  }

  private static Batch slice(Batch whole, int from, int to) {
    List<Vector> vectors = new ArrayList<>();
    for (Vector vector : whole.vectors()) {
      VectorBuilder part = new VectorBuilder(vector.type());
      for (int i = from; i < to; i++) {
        part.appendFrom(vector, i);
      }
      vectors.add(part.build());
    }
    return new Batch(to - from, vectors);
  }
}
