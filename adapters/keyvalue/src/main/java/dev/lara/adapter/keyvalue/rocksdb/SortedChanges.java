package dev.lara.adapter.keyvalue.rocksdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.encoding.EntryChanges;
import dev.lara.adapter.keyvalue.encoding.EntryEncoder;
import dev.lara.adapter.keyvalue.encoding.EntrySorter;
import dev.lara.data.Shipment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** The rows that one write removes and stores. Sorting them brings repeated keys together. */
final class SortedChanges implements EntryChanges, AutoCloseable {
  private static final byte[] NOTHING = {};

  private final Table table;
  private final Execution execution;
  private final EntryEncoder encoder;
  private final Staging staging;
  private final EntrySorter removed;
  private final EntrySorter stored;

  SortedChanges(Path database, Table table, Execution execution) {
    this.table = table;
    this.execution = execution;
    this.encoder = new EntryEncoder(table, RocksKeys.rows(table), NOTHING);
    this.staging = new Staging(database);
    this.removed = new EntrySorter(staging::newFile);
    this.stored = new EntrySorter(staging::newFile);
  }

  /** Returns the number of rows. */
  long take(Shipment rows) {
    return encoder.encode(rows, execution, this::add);
  }

  void take(List<Change> changes) {
    encoder.encode(changes, execution, this);
  }

  @Override
  public void remove(List<byte[]> keys) {
    hold(keys.stream().map(key -> new Entry(key, NOTHING)).toList(), removed);
  }

  @Override
  public void overwrite(List<Entry> rows) {
    remove(rows.stream().map(Entry::key).toList());
    add(rows);
  }

  @Override
  public void add(List<Entry> rows) {
    hold(rows, stored);
  }

  private void hold(List<Entry> entries, EntrySorter sorter) {
    try {
      sorter.add(entries);
    } catch (IOException e) {
      throw RocksErrors.failed(table.store(), e);
    }
  }

  /**
   * Checks the keys and makes all changes at once. The caller holds the table's lock.
   *
   * @param rowsBefore how many rows the table has
   * @param records ascending entries to write as well, which sort before the table's row count
   */
  void commit(RocksDB db, long rowsBefore, List<Entry> records)
      throws RocksDBException, IOException {
    try (AtomicLoad load = AtomicLoad.forSize(removed.bytes() + stored.bytes(), staging)) {
      long growth = merge(db, rowsBefore > 0 && !table.header().keys().isEmpty(), load);
      List<Entry> all = new ArrayList<>(records);
      all.add(
          new Entry(
              RocksKeys.rowCount(table), new ByteWriter().putLong(rowsBefore + growth).toArray()));
      execution.checkCancelled();
      load.commit(db, all);
    }
  }

  /** Walks both sorted lists side by side, and returns by how many rows the table grows. */
  private long merge(RocksDB db, boolean mayClash, AtomicLoad load)
      throws RocksDBException, IOException {
    EntrySorter.Source removals = removed.sorted();
    EntrySorter.Source rows = stored.sorted();
    Entry removal = removals.next();
    Entry row = rows.next();
    byte[] previous = NOTHING;
    long growth = 0;
    while (removal != null || row != null) {
      execution.checkCancelled();
      int order = removal == null ? 1 : row == null ? -1 : Entry.BY_KEY.compare(removal, row);
      if (order < 0) {
        load.remove(requireNonNull(removal).key());
      } else {
        byte[] key = requireNonNull(row).key();
        if (Arrays.equals(key, previous) || (order > 0 && mayClash && db.get(key) != null)) {
          throw encoder.duplicate(row);
        }
        load.add(row);
        previous = key;
        row = rows.next();
      }
      removal = order <= 0 ? removals.next() : removal;
      growth += Integer.signum(order);
    }
    return growth;
  }

  @Override
  public void close() throws IOException {
    try (staging;
        removed) {
      stored.close();
    }
  }
}
