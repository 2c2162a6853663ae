package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Shipment;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * One change to a table. A write of new rows takes the table's lock only once it has them all, so
 * other writers wait just while they are checked and put in place.
 */
final class RocksWrite {
  private final RocksDatabase database;
  private final RocksDB db;
  private final Table table;
  private final Execution execution;

  RocksWrite(RocksDatabase database, Table table, Execution execution) {
    this.database = database;
    this.db = database.db();
    this.table = table;
    this.execution = execution;
  }

  /** Makes the table, which takes the place of one that has its name if {@code replaces} is set. */
  long create(Shipment rows, boolean replaces) throws RocksDBException, IOException {
    // Fails before the rows are computed, if the write is already bound to.
    predecessor(replaces);
    long count;
    try (SortedChanges changes = newChanges()) {
      count = changes.take(rows);
      try (Execution.Resource lock = lock()) {
        List<Entry> records = new ArrayList<>();
        predecessor(replaces).map(DiscardedRows::note).ifPresent(records::add);
        records.add(descriptor(TableDescriptor.id(table)));
        changes.commit(db, 0, records);
      }
    }
    if (replaces) {
      DiscardedRows.remove(db);
    }
    return count;
  }

  long insert(Shipment rows) throws RocksDBException, IOException {
    rowCount();
    try (SortedChanges changes = newChanges()) {
      long count = changes.take(rows);
      try (Execution.Resource lock = lock()) {
        changes.commit(db, rowCount(), List.of());
      }
      return count;
    }
  }

  /** Keeps the database open, and other writers away from the table, until the edit is closed. */
  AtomicStore.Edit edit() {
    Execution.Resource lock = lock();
    database.hold();
    return new AtomicStore.Edit() {
      private final AtomicBoolean closed = new AtomicBoolean();

      @Override
      public void apply(List<Change> list) {
        try (SortedChanges changes = newChanges()) {
          long before = rowCount();
          changes.take(list);
          changes.commit(db, before, List.of());
        } catch (RocksDBException | IOException e) {
          throw RocksErrors.failed(table.store(), e);
        }
      }

      @Override
      public void close() {
        if (!closed.getAndSet(true)) {
          lock.close();
          database.close();
        }
      }
    };
  }

  void rename(TableName name) throws RocksDBException {
    try (Execution.Resource lock = database.locks().acquire(execution, table.name(), name);
        WriteBatch batch = new WriteBatch()) {
      rowCount();
      if (db.get(RocksKeys.descriptor(name)) != null) {
        throw Writes.alreadyExists(table.store(), name);
      }
      batch.put(RocksKeys.descriptor(name), db.get(RocksKeys.descriptor(table.name())));
      batch.delete(RocksKeys.descriptor(table.name()));
      write(batch);
    }
  }

  /** Drops the table. With {@code leavesEmpty}, a table of the same shape takes its place. */
  void discard(boolean leavesEmpty) throws RocksDBException {
    try (Execution.Resource lock = lock();
        WriteBatch batch = new WriteBatch()) {
      rowCount();
      Entry note = DiscardedRows.note(table);
      batch.put(note.key(), note.value());
      if (leavesEmpty) {
        long id = TableDescriptor.create(table.header()).id();
        Entry descriptor = descriptor(id);
        batch.put(descriptor.key(), descriptor.value());
        batch.put(RocksKeys.rowCount(id), new byte[Long.BYTES]);
      } else {
        batch.delete(RocksKeys.descriptor(table.name()));
      }
      write(batch);
    }
    DiscardedRows.remove(db);
  }

  private void write(WriteBatch batch) throws RocksDBException {
    execution.checkCancelled();
    try (WriteOptions durable = RocksFolder.newWriteOptions()) {
      db.write(durable, batch);
    }
  }

  private Entry descriptor(long id) {
    return new Entry(
        RocksKeys.descriptor(table.name()), new TableDescriptor(id, table.header()).toJson());
  }

  private SortedChanges newChanges() {
    return new SortedChanges(database.folder(), table, execution);
  }

  private Execution.Resource lock() {
    return database.locks().acquire(execution, table.name());
  }

  /** The table that has the new one's name, which is an error unless it may be replaced. */
  private Optional<Table> predecessor(boolean replaces) throws RocksDBException {
    byte[] json = db.get(RocksKeys.descriptor(table.name()));
    if (json != null && !replaces) {
      throw Writes.alreadyExists(table.store(), table.name());
    }
    return Optional.ofNullable(json)
        .map(found -> TableDescriptor.read(table.store(), table.name(), found));
  }

  /** Also checks that the name still means this table. */
  private long rowCount() throws RocksDBException {
    byte[] count = db.get(RocksKeys.rowCount(table));
    if (count == null
        || !TableDescriptor.describes(db.get(RocksKeys.descriptor(table.name())), table)) {
      throw Writes.gone(table);
    }
    return ByteBuffer.wrap(count).getLong();
  }
}
