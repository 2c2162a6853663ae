package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.plan.Plan;
import io.tiledb.libtiledb.tiledb_layout_t;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a request asks of an open array. A column after the array's own holds each row's
 * position in a scan of the whole, which identifies the rows of a table without keys.
 */
final class ArrayScan implements BatchStream {
  private final RowFilter filter;
  private final Execution execution;
  private final List<StoredColumn> columns;
  private @Nullable CellReader reader;
  private final boolean givesPositions;
  private long wanted;
  private long position;

  ArrayScan(
      OpenArray array,
      Layout layout,
      ScanRequest request,
      Map<Integer, Shipment> inputs,
      Execution execution) {
    this.filter = new RowFilter(request, inputs);
    this.execution = execution;
    this.wanted = request.limit();
    int stored = layout.columns().size();
    this.givesPositions = filter.columns().contains(stored);
    this.columns =
        filter.columns().stream()
            .filter(i -> i < stored)
            .map(i -> layout.columns().get(i).readIn(array))
            .toList();
    List<Field> needed = columns.stream().flatMap(StoredColumn::sources).toList();
    List<Field> fields =
        needed.isEmpty() ? layout.schema().dimensionFields().subList(0, 1) : needed;
    var order =
        layout.schema().dense()
            ? tiledb_layout_t.TILEDB_ROW_MAJOR
            : tiledb_layout_t.TILEDB_UNORDERED;
    this.reader =
        layout
            .box(array)
            .map(
                box ->
                    givesPositions ? Region.ALL : RegionPlanner.plan(layout, box, filter.domains()))
            .filter(region -> !region.isEmpty())
            .map(
                region ->
                    new CellReader(
                        array,
                        fields,
                        order,
                        region,
                        layout.schema().dense()
                            ? Math.min(region.cells(), (double) request.limit())
                            : 0))
            .orElse(null);
  }

  /** The keys among these that the array has. */
  static ArrayScan keysAmong(
      Table table, OpenArray array, Layout layout, Batch keys, Execution execution) {
    return new ArrayScan(
        array, layout, keyRequest(table), Map.of(0, keyInput(table, keys)), execution);
  }

  /** A region that holds every cell with one of these keys, unless the array has none. */
  static Optional<Region> regionOf(Table table, OpenArray array, Layout layout, Batch keys) {
    RowFilter filter = new RowFilter(keyRequest(table), Map.of(0, keyInput(table, keys)));
    return layout
        .box(array)
        .map(box -> RegionPlanner.plan(layout, box, filter.domains()))
        .filter(region -> !region.isEmpty());
  }

  private static ScanRequest keyRequest(Table table) {
    List<Integer> key = table.header().keyPositions();
    return new ScanRequest(
        table, key, Map.of(), List.of(new ScanRequest.KeySet(key, 0)), Plan.Sort.NO_LIMIT);
  }

  private static Shipment keyInput(Table table, Batch keys) {
    return Shipment.of(RowChanges.keysOf(table.header()), List.of(keys));
  }

  @Override
  public synchronized @Nullable Batch next() {
    execution.checkCancelled();
    Map<Field, Cells> cells = reader == null || wanted == 0 ? null : reader.next();
    if (cells == null) {
      close();
      return null;
    }
    int read = cells.values().iterator().next().count();
    List<Vector> vectors = new ArrayList<>();
    columns.forEach(column -> vectors.add(column.decode(cells)));
    if (givesPositions) {
      vectors.add(
          new LongVector(
              DataType.BIGINT, LongStream.range(position, position + read).toArray(), null));
      position += read;
    }
    Batch batch = filter.apply(new Batch(read, vectors), wanted);
    wanted -= batch.rows();
    return batch;
  }

  @Override
  public synchronized void close() {
    CellReader open = reader;
    reader = null;
    if (open != null) {
      open.close();
    }
  }
}
