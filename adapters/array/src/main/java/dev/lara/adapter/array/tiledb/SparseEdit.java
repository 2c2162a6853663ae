package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.Batch;
import dev.lara.data.ValueOrder;
import io.tiledb.libtiledb.tiledb_layout_t;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Spells a change to a sparse array as one delete and one later fragment.
 *
 * <p>The delete names a set of coordinates in each dimension, which costs a reader the same however
 * many keys there are. It also reaches the cells at other combinations of those coordinates, and
 * those whose keys share a coordinate. These bystanders are written again.
 */
record SparseEdit(Table table, OpenTable target, RowChanges changes, Execution execution) {
  /**
   * In an array without duplicates, a later cell hides the one that it updates. That takes a merge
   * of fragments, which is not to be trusted with strings: see {@link Staging#mergesInOrder}.
   */
  boolean deletes() {
    Schema schema = target.layout().schema();
    boolean hides =
        !schema.allowsDuplicates()
            && schema.dimensionFields().stream().noneMatch(field -> field.type().isString());
    return changes.has(Change.Delete.class)
        || changes.movesRows()
        || (changes.has(Change.Update.class) && !hides);
  }

  /** Writes to the array's twin, the fragment with this time and the delete just before it. */
  void write(Workspace workspace, Path twin, long time) {
    Set<List<@Nullable Object>> removed = new TreeSet<>(ValueOrder::compare);
    if (deletes()) {
      removed.addAll(changes.removed().open().toRows());
    }
    Staging staging = target.newStaging(workspace, execution);
    staging.add(changes.arrivals(), target.nextNumber());
    staging.requireAbsent(table, target.array(), removed::contains);
    staging.add(changes.overwritten(), 0);
    if (deletes()) {
      Batch keys = Batch.of(RowChanges.keysOf(changes.table()).types(), List.copyOf(removed));
      Map<Field, Set<ByteBuffer>> coordinates = coordinates(keys);
      if (mayReachBystanders(keys, coordinates)) {
        stageBystanders(keys, coordinates, removed, staging);
      }
      CellDeleter.deleteAmong(twin, time - 1, coordinates);
    }
    staging.checkKeys();
    staging.copyTo(twin, time);
  }

  private List<StoredColumn> keyColumns() {
    return changes.table().keyPositions().stream().map(target.layout().columns()::get).toList();
  }

  private Map<Field, Set<ByteBuffer>> coordinates(Batch keys) {
    Map<Field, Set<ByteBuffer>> coordinates = new LinkedHashMap<>();
    for (StoredColumn key : keyColumns()) {
      Cells cells = key.encode(keys.vector(coordinates.size()), keys.rows()).get(0);
      coordinates.put(
          key.field(),
          IntStream.range(0, keys.rows())
              .mapToObj(row -> ByteBuffer.wrap(cells.bytesOf(row)))
              .collect(Collectors.toSet()));
    }
    return coordinates;
  }

  /**
   * Looking for them reads a tile for each key, which most changes of a table with one key can
   * spare.
   */
  private boolean mayReachBystanders(Batch keys, Map<Field, Set<ByteBuffer>> coordinates) {
    double combinations =
        coordinates.values().stream().mapToDouble(Set::size).reduce(1, (a, b) -> a * b);
    List<StoredColumn> columns = keyColumns();
    for (int i = 0; i < columns.size(); i++) {
      for (int row = 0; columns.get(i).companion() != null && row < keys.rows(); row++) {
        if (Coordinates.mayBeShared(
            requireNonNull(keys.vector(i).get(row)), columns.get(i).type())) {
          return true;
        }
      }
    }
    return combinations != keys.rows();
  }

  private void stageBystanders(
      Batch keys,
      Map<Field, Set<ByteBuffer>> coordinates,
      Set<List<@Nullable Object>> removed,
      Staging staging) {
    Region region =
        ArrayScan.regionOf(table, target.array(), target.layout(), keys)
            .orElseThrow(Survivors::missing);
    List<StoredColumn> keyColumns = keyColumns();
    long found = 0;
    try (CellReader reader =
        new CellReader(
            target.array(),
            target.layout().schema().fields(),
            tiledb_layout_t.TILEDB_UNORDERED,
            region,
            0)) {
      for (Map<Field, Cells> cells = reader.next(); cells != null; cells = reader.next()) {
        execution.checkCancelled();
        Batch read = StoredColumn.decode(keyColumns, cells);
        int[] reached = reached(cells, read.rows(), coordinates);
        int[] bystanders =
            Arrays.stream(reached).filter(row -> !removed.contains(read.row(row))).toArray();
        found += reached.length - bystanders.length;
        if (bystanders.length > 0) {
          staging.add(
              cells.values().stream().map(field -> CellsBuilder.pick(field, bystanders)).toList());
        }
      }
    }
    if (found != removed.size()) {
      throw Survivors.missing();
    }
  }

  private static int[] reached(
      Map<Field, Cells> cells, int count, Map<Field, Set<ByteBuffer>> coordinates) {
    IntStream rows = IntStream.range(0, count);
    for (Map.Entry<Field, Set<ByteBuffer>> dimension : coordinates.entrySet()) {
      Cells along = requireNonNull(cells.get(dimension.getKey()));
      rows = rows.filter(row -> dimension.getValue().contains(ByteBuffer.wrap(along.bytesOf(row))));
    }
    return rows.toArray();
  }
}
