package dev.lara.adapter.accumulo.write;

import static java.util.Objects.requireNonNull;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.Layout;
import dev.lara.adapter.accumulo.layout.OwnLayout;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.layout.TableCombiner;
import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.encoding.EntrySorter;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.accumulo.core.data.ByteSequence;
import org.apache.accumulo.core.data.Key;
import org.jspecify.annotations.Nullable;

/**
 * The cells that a statement removes and adds. They are sorted, on disk if they are many, so that
 * they can all be checked before the first is written.
 */
final class Changes implements AutoCloseable {
  private static final int PAGE_CELLS = 20_000;
  private static final byte REMOVED = 0;
  private static final byte ADDED = 1;

  /**
   * What happens under one key.
   *
   * @param removes whether the statement takes away the cell that is there
   * @param added the cell that it puts there, if any
   */
  record Step(Key key, boolean removes, Optional<Cell> added) {}

  private final Table table;
  private final Layout layout;
  private final Layout.Encoder encoder;
  private final long write;
  private final EntrySorter sorter = new EntrySorter(this::newFile);
  private final ByteWriter out = new ByteWriter();
  private @Nullable Path folder;
  private long added;
  private long removed;

  /** Prepares for the write with this number, by which rows without keys are told apart. */
  Changes(Table table, long write) {
    this.table = table;
    this.layout = StoredTable.of(table).layout();
    this.encoder = layout.encoder(table.toString());
    this.write = write;
  }

  long added() {
    return added;
  }

  long removed() {
    return removed;
  }

  /** Takes new rows, which may have only some of the columns. */
  void insert(Shipment rows, Execution execution) {
    Writes.forEachBatch(table, rows, execution, this::insert);
  }

  /** Takes new rows with all columns, whose keys are not NULL. */
  void insert(Batch batch) {
    boolean keyed = !table.header().keys().isEmpty();
    for (int row = 0; row < batch.rows(); row++) {
      Cell cell = encoder.write(batch, row);
      add(keyed ? cell.key() : OwnLayout.keyAt(OwnLayout.address(write, added)), cell.value());
    }
  }

  /** Takes a change to a table that Lara made. */
  void take(Change change, Execution execution) {
    if (change instanceof Change.Insert) {
      insert(change.rows(), execution);
      return;
    }
    List<Integer> keys = IntStream.range(0, table.header().keys().size()).boxed().toList();
    Writes.forEachBatch(
        change.rows(),
        execution,
        batch -> {
          Batch values =
              new Batch(
                  batch.rows(),
                  batch.vectors().subList(Math.max(1, keys.size()), batch.vectors().size()));
          if (change instanceof Change.Update) {
            Writes.refuseNullKeys(table, values);
          }
          for (int row = 0; row < batch.rows(); row++) {
            Key old =
                keys.isEmpty()
                    ? OwnLayout.keyAt((byte[]) requireNonNull(batch.vector(0).get(row)))
                    : OwnLayout.keyOf(batch, keys, row);
            removed++;
            hold(old, new byte[] {REMOVED});
            if (change instanceof Change.Update) {
              Cell cell = encoder.write(values, row);
              add(keys.isEmpty() ? old : cell.key(), cell.value());
            }
          }
        });
  }

  private void add(Key key, byte[] value) {
    Optional<TableCombiner> combiner = StoredTable.of(table).combinerOf(key);
    if (combiner.isPresent() && combiner.get().read(value).isEmpty()) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          "the combiner of table "
              + table
              + " could not read the value of the cell "
              + key.toStringNoTime());
    }
    added++;
    hold(key, out.clear().putByte(ADDED).put(value).toArray());
  }

  /** Equal keys come together, and so do the cells of a row. */
  private void hold(Key key, byte[] change) {
    out.clear();
    for (ByteSequence part :
        List.of(
            key.getRowData(),
            key.getColumnFamilyData(),
            key.getColumnQualifierData(),
            key.getColumnVisibilityData())) {
      out.putLong(part.length()).put(Cell.bytes(part));
    }
    try {
      sorter.add(List.of(new Entry(out.toArray(), change)));
    } catch (IOException e) {
      throw failed(e);
    }
  }

  private static Key key(byte[] held) {
    ByteBuffer in = ByteBuffer.wrap(held);
    Supplier<byte[]> part =
        () -> {
          byte[] bytes = new byte[(int) in.getLong()];
          in.get(bytes);
          return bytes;
        };
    return new Key(part.get(), part.get(), part.get(), part.get(), Long.MAX_VALUE, false, false);
  }

  /**
   * Hands on the steps that pass a test, some thousands at a time.
   *
   * @throws LaraException DUPLICATE_KEY if two cells are added under one key
   */
  void forEachPage(Predicate<Step> wanted, Consumer<List<Step>> sink) {
    try {
      EntrySorter.Source sorted = sorter.sorted();
      List<Step> page = new ArrayList<>();
      long bytes = 0;
      for (Entry next = sorted.next(); next != null; ) {
        byte[] held = next.key();
        Step step = new Step(key(held), false, Optional.empty());
        for (; next != null && Arrays.equals(next.key(), held); next = sorted.next()) {
          step = with(step, next.value());
        }
        if (wanted.test(step)) {
          page.add(step);
          bytes += held.length + step.added().map(cell -> cell.value().length).orElse(0);
        }
        if (page.size() == PAGE_CELLS
            || bytes > BatchBuilder.FULL_BYTES
            || (next == null && !page.isEmpty())) {
          sink.accept(page);
          page = new ArrayList<>();
          bytes = 0;
        }
      }
    } catch (IOException e) {
      throw failed(e);
    }
  }

  private Step with(Step step, byte[] change) {
    if (change[0] == REMOVED) {
      return new Step(step.key(), true, step.added());
    }
    Cell cell = new Cell(step.key(), Arrays.copyOfRange(change, 1, change.length));
    if (step.added().isPresent()) {
      throw duplicate(cell);
    }
    return new Step(step.key(), step.removes(), Optional.of(cell));
  }

  LaraException duplicate(Cell cell) {
    return Writes.duplicateKey(table, layout.values(table.toString(), cell));
  }

  private Path newFile() throws IOException {
    if (folder == null) {
      folder = Files.createTempDirectory("lara-accumulo");
    }
    return Files.createTempFile(folder, "run", "");
  }

  private LaraException failed(IOException e) {
    return new LaraException(
        ErrorKind.STORE_ERROR,
        "the rows for table "
            + table
            + " could not be sorted in a temporary folder: "
            + e.getMessage(),
        e);
  }

  @Override
  public void close() {
    try {
      sorter.close();
      if (folder != null) {
        MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    } catch (IOException e) {
      throw failed(e);
    }
  }
}
