package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the keys that occur twice among any number, in bounded memory. They go to a scratch array
 * under their hashes, where equal ones lie together. Their own coordinates would not do: see {@link
 * Staging#mergesInOrder}.
 */
final class RepeatedKeys {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** Takes a key, and the positions of two of its occurrences. */
  interface Sink {
    void accept(List<@Nullable Object> key, long earlier, long later);
  }

  private RepeatedKeys() {}

  /** Positions count the shipment's rows from 0. */
  static void find(Shipment keys, Path scratch, Execution execution, Sink sink) {
    List<Column> columns =
        new ArrayList<>(
            List.of(new Column("hash", DataType.BIGINT), new Column("position", DataType.BIGINT)));
    keys.header().types().forEach(type -> columns.add(new Column("key" + columns.size(), type)));
    Layout layout = OwnLayout.sparse(new Header(columns, List.of("hash"), Map.of()));
    SchemaWriter.create(scratch, layout.schema());
    AtomicLong positions = new AtomicLong();
    new Staging(scratch, layout, execution)
        .add(
            RowChanges.chain(
                layout.header(),
                List.of(keys),
                batch -> hashed(batch, positions.getAndAdd(batch.rows()))),
            0);
    try (OpenArray array = OpenArray.forReading(scratch);
        CellReader reader = CellReader.inOrder(array, layout.schema().fields())) {
      Map<List<@Nullable Object>, Long> run = new TreeMap<>(ValueOrder::compare);
      long hash = 0;
      for (Map<Field, Cells> cells = reader.next(); cells != null; cells = reader.next()) {
        execution.checkCancelled();
        Batch batch = StoredColumn.decode(layout.columns(), cells);
        Batch values = new Batch(batch.rows(), batch.vectors().subList(2, columns.size()));
        for (int row = 0; row < batch.rows(); row++) {
          if (hash != longAt(batch, 0, row)) {
            hash = longAt(batch, 0, row);
            run.clear();
          }
          long position = longAt(batch, 1, row);
          Long other = run.put(values.row(row), position);
          if (other != null) {
            sink.accept(values.row(row), Math.min(other, position), Math.max(other, position));
          }
        }
      }
    }
  }

  private static long longAt(Batch batch, int column, int row) {
    return ((LongVector) batch.vector(column)).values()[row];
  }

  private static List<Vector> hashed(Batch keys, long firstPosition) {
    long[] hashes = new long[keys.rows()];
    for (Vector column : keys.vectors()) {
      for (int row = 0; row < hashes.length; row++) {
        // Equal keys have equal coordinates, however they are spelt.
        Object coordinate = Coordinates.of(requireNonNull(column.get(row)), column.type());
        hashes[row] =
            hashes[row] * GOLDEN_RATIO
                + (coordinate instanceof byte[] bytes
                    ? Arrays.hashCode(bytes)
                    : coordinate.hashCode());
      }
    }
    List<Vector> vectors = new ArrayList<>();
    vectors.add(new LongVector(DataType.BIGINT, hashes, null));
    vectors.add(
        new LongVector(
            DataType.BIGINT,
            LongStream.range(firstPosition, firstPosition + keys.rows()).toArray(),
            null));
    vectors.addAll(keys.vectors());
    return vectors;
  }
}
