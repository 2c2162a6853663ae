package dev.lara.adapter.keyvalue.encoding;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.data.Batch;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.error.LaraException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Turns the rows of one write into entries. The rows of a table without keys are numbered, and the
 * number stays hidden.
 */
public final class EntryEncoder {
  private static final AtomicLong LAST_WRITE = new AtomicLong();
  private static final long PROCESS = UUID.randomUUID().getLeastSignificantBits();

  private final Table table;
  private final byte[] tableStart;
  private final byte[] keyStart;
  private final byte[] valueStart;
  private final List<Integer> keys;
  private final ByteWriter out = new ByteWriter();
  private long rows;

  /** Prepares entries whose keys and values begin with these bytes. */
  public EntryEncoder(Table table, byte[] keyStart, byte[] valueStart) {
    this.table = table;
    this.keys = table.header().keyPositions();
    this.tableStart = keyStart;
    this.valueStart = valueStart;
    out.put(keyStart);
    if (keys.isEmpty()) {
      // Writers need not agree on numbers, and one process's rows keep the order of their writing.
      long now = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
      out.putLong(LAST_WRITE.updateAndGet(last -> Math.max(last + 1, now))).putLong(PROCESS);
    }
    this.keyStart = out.toArray();
  }

  /** Hands on the entries of each batch of a shipment, and returns how many there were. */
  public long encode(Shipment shipment, Execution execution, Consumer<List<Entry>> sink) {
    Writes.forEachBatch(table, shipment, execution, batch -> sink.accept(entries(batch)));
    return rows;
  }

  /** Hands on a statement's changes, whose rows are identified as {@link RowAddress} says. */
  public void encode(List<Change> changes, Execution execution, EntryChanges sink) {
    for (Change change : changes) {
      if (change instanceof Change.Insert) {
        encode(change.rows(), execution, sink::add);
      } else if (change instanceof Change.Delete) {
        Writes.forEachBatch(change.rows(), execution, batch -> sink.remove(identified(batch)));
      } else {
        Writes.forEachBatch(change.rows(), execution, batch -> update(batch, sink));
      }
    }
  }

  private void update(Batch batch, EntryChanges sink) {
    List<Vector> vectors = batch.vectors();
    Batch values =
        new Batch(batch.rows(), vectors.subList(Math.max(1, keys.size()), vectors.size()));
    Writes.refuseNullKeys(table, values);
    List<byte[]> before = identified(batch);
    List<Entry> after = entries(values);
    List<Entry> inPlace = new ArrayList<>();
    List<byte[]> vacated = new ArrayList<>();
    List<Entry> moved = new ArrayList<>();
    for (int row = 0; row < batch.rows(); row++) {
      if (keys.isEmpty() || Arrays.equals(before.get(row), after.get(row).key())) {
        inPlace.add(new Entry(before.get(row), after.get(row).value()));
      } else {
        vacated.add(before.get(row));
        moved.add(after.get(row));
      }
    }
    sink.overwrite(inPlace);
    sink.remove(vacated);
    sink.add(moved);
  }

  /** The keys of the rows that a batch's first columns identify. */
  private List<byte[]> identified(Batch batch) {
    List<Integer> columns = IntStream.range(0, keys.size()).boxed().toList();
    List<byte[]> found = new ArrayList<>(batch.rows());
    for (int row = 0; row < batch.rows(); row++) {
      out.clear().put(tableStart);
      if (keys.isEmpty()) {
        out.put((byte[]) requireNonNull(batch.vector(0).get(row)));
      } else {
        KeyEncoding.write(batch, columns, row, out);
      }
      found.add(out.toArray());
    }
    return found;
  }

  /** The error for an entry whose key another row has. */
  public LaraException duplicate(Entry entry) {
    return Writes.duplicateKey(
        table, RowEncoding.toValues(table.header().types(), entry.value(), valueStart.length));
  }

  private List<Entry> entries(Batch batch) {
    List<Entry> entries = new ArrayList<>(batch.rows());
    for (int row = 0; row < batch.rows(); row++, rows++) {
      out.clear().put(keyStart);
      if (keys.isEmpty()) {
        out.putLong(rows);
      } else {
        KeyEncoding.write(batch, keys, row, out);
      }
      byte[] key = out.toArray();
      RowEncoding.write(batch, row, out.clear().put(valueStart));
      entries.add(new Entry(key, out.toArray()));
    }
    return entries;
  }
}
