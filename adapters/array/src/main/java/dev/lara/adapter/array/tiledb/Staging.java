package dev.lara.adapter.array.tiledb;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.data.Vector;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rows on their way into a table, in a sparse array that no query can see. TileDB sorts them a
 * chunk at a time and merges the chunks when they are read in order, so any number can be checked
 * for repeated keys in bounded memory.
 */
final class Staging {
  private static final long CHUNK_BYTES = 16 << 20;

  private final Path path;
  private final Layout layout;
  private final Execution execution;
  private long rows;
  private int fragments;
  private boolean hasHighBytes;

  /** Takes over an empty array with this layout. */
  Staging(Path path, Layout layout, Execution execution) {
    this.path = path;
    this.layout = layout;
    this.execution = execution;
  }

  /**
   * Writes all rows of a shipment, and checks their keys against each other.
   *
   * @param firstNumber the coordinate of the first row, in a table without keys
   * @return how many there were
   */
  long fill(Shipment shipment, long firstNumber) {
    add(shipment, firstNumber);
    checkKeys();
    return rows;
  }

  /** Writes rows without checking their keys. */
  void add(Shipment shipment, long firstNumber) {
    try (OpenArray array = OpenArray.forWriting(path);
        BatchStream stream = shipment.open()) {
      BatchBuilder chunk = new BatchBuilder(layout.header().types());
      long bytes = 0;
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        execution.checkCancelled();
        append(chunk, batch, shipment.header());
        bytes += batch.bytes() + (long) batch.rows() * Long.BYTES;
        if (bytes >= CHUNK_BYTES) {
          write(array, chunk.build(), firstNumber);
          bytes = 0;
        }
      }
      write(array, chunk.build(), firstNumber);
    }
  }

  /** Writes cells of every field as they are. */
  void add(List<Cells> cells) {
    try (OpenArray array = OpenArray.forWriting(path)) {
      write(array, cells);
    }
  }

  private void write(OpenArray array, List<Cells> cells) {
    CellWriter.writeUnordered(array, cells);
    rows += cells.get(0).count();
    fragments++;
    List<Field> dimensions = layout.schema().dimensionFields();
    hasHighBytes |=
        cells.stream()
            .filter(each -> each.field().type().isString() && dimensions.contains(each.field()))
            .anyMatch(
                each -> IntStream.range(0, each.data().length).anyMatch(i -> each.data()[i] < 0));
  }

  /**
   * Whether the rows can be read in the array's own order. TileDB sorts the strings of one fragment
   * as signed bytes, but merges several fragments as if they were unsigned.
   */
  boolean mergesInOrder() {
    return fragments < 2 || !hasHighBytes;
  }

  private void append(BatchBuilder chunk, Batch batch, Header shipped) {
    for (int column = 0; column < layout.columns().size(); column++) {
      String name = layout.header().names().get(column);
      StoredColumn stored = layout.columns().get(column);
      int source = shipped.indexOf(name);
      Vector values = source < 0 ? absent(stored) : batch.vector(source);
      for (int row = 0; row < batch.rows(); row++) {
        int from = source < 0 ? 0 : row;
        if (stored.isDimension() && values.isNull(from)) {
          throw nullKey(name);
        }
        chunk.column(column).appendFrom(values, from);
      }
    }
    IntStream.range(0, batch.rows()).forEach(row -> chunk.endRow());
  }

  /** What a column holds when an INSERT leaves it out: NULL if it can, or else its fill value. */
  private Vector absent(StoredColumn column) {
    for (Schema.Attribute attribute : layout.schema().attributes()) {
      if (attribute.field().equals(column.field())
          && !column.field().nullable()
          && attribute.fill() != null) {
        return column.decode(Map.of(column.field(), attribute.fill()));
      }
    }
    VectorBuilder nothing = new VectorBuilder(column.type());
    nothing.appendNull();
    return nothing.build();
  }

  private void write(OpenArray array, Batch chunk, long firstNumber) {
    if (chunk.rows() == 0) {
      return;
    }
    List<Cells> cells = new ArrayList<>();
    for (int column = 0; column < layout.columns().size(); column++) {
      cells.addAll(layout.columns().get(column).encode(chunk.vector(column), chunk.rows()));
    }
    if (layout.numbersRows()) {
      long[] numbers = LongStream.range(0, chunk.rows()).map(i -> firstNumber + rows + i).toArray();
      Field dimension = layout.schema().dimensionFields().get(0);
      cells.add(
          CellEncoder.encode(
              new LongVector(DataType.BIGINT, numbers, null), chunk.rows(), dimension));
    }
    cells.forEach(layout::requireInsideDomain);
    write(array, cells);
  }

  /** Equal keys have equal coordinates, so only a run of cells at one place can hold a repeat. */
  void checkKeys() {
    if (rows < 2 || layout.header().keys().isEmpty()) {
      return;
    } else if (!mergesInOrder()) {
      checkKeysByHash();
      return;
    }
    List<Field> dimensions = layout.schema().dimensionFields();
    Set<List<@Nullable Object>> run = new TreeSet<>(ValueOrder::compare);
    try (OpenArray array = OpenArray.forReading(path);
        CellReader reader = CellReader.inOrder(array, keyFields())) {
      Sorted previous = null;
      int previousRow = 0;
      for (Sorted batch = next(reader); batch != null; batch = next(reader)) {
        for (int row = 0; row < batch.keys().rows(); row++) {
          if (previous == null || !batch.liesAt(row, previous, previousRow, dimensions)) {
            run.clear();
          } else {
            run.add(previous.keys().row(previousRow));
            if (!run.add(batch.keys().row(row))) {
              throw duplicateKey(layout.header(), batch.keys().row(row));
            }
          }
          previous = batch;
          previousRow = row;
        }
      }
    }
  }

  private void checkKeysByHash() {
    Header header = layout.header();
    ScanRequest keys =
        new ScanRequest(
            new Table("", TableName.of(""), header, path),
            header.keyPositions(),
            Map.of(),
            List.of(),
            Plan.Sort.NO_LIMIT);
    try (OpenArray array = OpenArray.forReading(path)) {
      RepeatedKeys.find(
          new Shipment.Streamed(
              RowChanges.keysOf(header),
              () -> new ArrayScan(array, layout, keys, Map.of(), execution)),
          path.resolveSibling(path.getFileName() + "-keys"),
          execution,
          (key, earlier, later) -> {
            throw duplicateKey(header, key);
          });
    }
  }

  /** Fails if an array has a row with one of the keys, unless that key is being freed. */
  void requireAbsent(Table table, OpenArray target, Predicate<List<@Nullable Object>> isFreed) {
    if (rows == 0 || layout.header().keys().isEmpty()) {
      return;
    }
    try (OpenArray array = OpenArray.forReading(path);
        CellReader reader = CellReader.inOrder(array, keyFields())) {
      // Each of these batches covers a narrow part of the array.
      for (Sorted batch = next(reader); batch != null; batch = next(reader)) {
        for (List<@Nullable Object> found :
            ArrayScan.keysAmong(table, target, layout, batch.keys(), execution).toRows()) {
          if (!isFreed.test(found)) {
            throw duplicateKey(layout.header(), found);
          }
        }
      }
    }
  }

  /**
   * Adds the rows to an array of the same schema with this time, as one fragment if they merge in
   * order.
   */
  void copyTo(Path target, long time) {
    if (rows == 0) {
      return;
    }
    try (OpenArray source = OpenArray.forReading(path);
        CellReader reader = CellReader.inOrder(source, layout.schema().fields());
        OpenArray array = OpenArray.forWriting(target, time)) {
      Iterator<List<Cells>> batches =
          Stream.generate(() -> Optional.ofNullable(nextCells(reader)))
              .takeWhile(Optional::isPresent)
              .<List<Cells>>map(cells -> List.copyOf(cells.orElseThrow().values()))
              .iterator();
      if (mergesInOrder()) {
        CellWriter.writeOrdered(array, batches);
      } else {
        CellWriter.writeInChunks(array, batches, CHUNK_BYTES);
      }
    }
  }

  private record Sorted(Map<Field, Cells> cells, Batch keys) {
    boolean liesAt(int row, Sorted other, int otherRow, List<Field> dimensions) {
      for (int i = dimensions.size() - 1; i >= 0; i--) {
        Field dimension = dimensions.get(i);
        if (!requireNonNull(cells.get(dimension))
            .same(row, requireNonNull(other.cells.get(dimension)), otherRow)) {
          return false;
        }
      }
      return true;
    }
  }

  private @Nullable Map<Field, Cells> nextCells(CellReader reader) {
    execution.checkCancelled();
    return reader.next();
  }

  private @Nullable Sorted next(CellReader reader) {
    Map<Field, Cells> cells = nextCells(reader);
    if (cells == null) {
      return null;
    }
    int count = cells.values().iterator().next().count();
    return new Sorted(cells, new Batch(count, keyColumns().map(key -> key.decode(cells)).toList()));
  }

  private Stream<StoredColumn> keyColumns() {
    return layout.header().keyPositions().stream().map(layout.columns()::get);
  }

  private List<Field> keyFields() {
    return Stream.concat(
            layout.schema().dimensionFields().stream(), keyColumns().flatMap(StoredColumn::sources))
        .distinct()
        .toList();
  }

  static Fault nullKey(String column) {
    return new Fault(ErrorKind.NULL_KEY, "the key column \"" + column + "\" cannot be NULL");
  }

  static Fault duplicateKey(Header header, List<@Nullable Object> key) {
    return new Fault(
        ErrorKind.DUPLICATE_KEY,
        "the key ("
            + String.join(", ", header.keys())
            + ") = "
            + key.stream().map(ValueText::format).collect(joining(", ", "(", ")"))
            + " occurs twice");
  }
}
