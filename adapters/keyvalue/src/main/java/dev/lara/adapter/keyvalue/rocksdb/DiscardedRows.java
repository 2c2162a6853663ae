package dev.lara.adapter.keyvalue.rocksdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.Entry;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.scan.KeyRange;
import dev.lara.data.BatchBuilder;
import java.nio.ByteBuffer;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * Removes the rows of tables that were dropped or replaced. An ingestion cannot delete a range, so
 * the write that ends a table only leaves a note. If its process then dies, the next writer finds
 * it.
 */
final class DiscardedRows {
  private DiscardedRows() {}

  static Entry note(Table table) {
    return new Entry(RocksKeys.discarded(TableDescriptor.id(table)), new byte[0]);
  }

  /** Statements that are reading the rows keep their snapshot. */
  static void remove(RocksDB db) {
    KeyRange notes = KeyRange.startingWith(RocksKeys.DISCARDED);
    try (Slice end = new Slice(requireNonNull(notes.end()));
        ReadOptions bounded = new ReadOptions().setIterateUpperBound(end);
        RocksIterator iterator = db.newIterator(bounded)) {
      for (iterator.seek(notes.start()); iterator.isValid(); iterator.next()) {
        remove(db, ByteBuffer.wrap(iterator.key()).getLong(RocksKeys.DISCARDED.length));
      }
      iterator.status();
    } catch (RocksDBException e) {
      // The statement has taken effect, so it must not fail. The note stays for the next one.
      System.getLogger(DiscardedRows.class.getName())
          .log(System.Logger.Level.WARNING, "could not remove the rows of a former table", e);
    }
  }

  private static void remove(RocksDB db, long id) throws RocksDBException {
    KeyRange rows = KeyRange.startingWith(RocksKeys.rows(id));
    byte[] count = db.get(RocksKeys.rowCount(id));
    try (WriteBatch batch = new WriteBatch();
        WriteOptions durable = RocksFolder.newWriteOptions()) {
      batch.delete(RocksKeys.discarded(id));
      batch.delete(RocksKeys.rowCount(id));
      batch.deleteRange(rows.start(), rows.end());
      db.write(durable, batch);
    }
    if (count != null && ByteBuffer.wrap(count).getLong() >= BatchBuilder.FULL_ROWS) {
      // An idle database would otherwise keep the table's disk space for good.
      db.compactRange(rows.start(), rows.end());
    }
  }
}
