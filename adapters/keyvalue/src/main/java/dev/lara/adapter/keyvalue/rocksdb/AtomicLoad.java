package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.keyvalue.encoding.Entry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.rocksdb.EnvOptions;
import org.rocksdb.IngestExternalFileOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileWriter;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** Entries that enter a database all at once or not at all. */
sealed interface AtomicLoad extends Execution.Resource {
  /** Below this, a file of its own would cost a write more than the log does. */
  long BULK_BYTES = 1 << 20;

  static AtomicLoad forSize(long bytes, Staging staging) {
    return bytes < BULK_BYTES ? new Logged() : new Ingested(staging);
  }

  /** Adds a row, whose key is above those of the rows before it. */
  void add(Entry row) throws RocksDBException, IOException;

  /** Removes a row, whose key is above those of the rows before it. */
  void remove(byte[] key) throws RocksDBException, IOException;

  /** Puts the rows in place, with these ascending entries that describe their table. */
  void commit(RocksDB db, List<Entry> records) throws RocksDBException, IOException;

  /** One batch in the write-ahead log. */
  final class Logged implements AtomicLoad {
    private final WriteBatch batch = new WriteBatch();

    @Override
    public void add(Entry row) throws RocksDBException {
      batch.put(row.key(), row.value());
    }

    @Override
    public void remove(byte[] key) throws RocksDBException {
      batch.delete(key);
    }

    @Override
    public void commit(RocksDB db, List<Entry> records) throws RocksDBException {
      for (Entry record : records) {
        add(record);
      }
      try (WriteOptions durable = RocksFolder.newWriteOptions()) {
        db.write(durable, batch);
      }
    }

    @Override
    public void close() {
      batch.close();
    }
  }

  /** Sorted table files that the database adopts in one step, past its log and its memory. */
  final class Ingested implements AtomicLoad {
    private static final long FILE_BYTES = 256 << 20;

    private final Staging staging;
    private final EnvOptions environment = new EnvOptions();
    private final Options options = RocksDatabase.newFileOptions();
    private final SstFileWriter writer = new SstFileWriter(environment, options);
    private final List<String> files = new ArrayList<>();
    private long bytesInFile;

    Ingested(Staging staging) {
      this.staging = staging;
    }

    @Override
    public void add(Entry row) throws RocksDBException, IOException {
      startFile();
      writer.put(row.key(), row.value());
      count(row.key().length + row.value().length);
    }

    @Override
    public void remove(byte[] key) throws RocksDBException, IOException {
      startFile();
      writer.delete(key);
      count(key.length);
    }

    private void startFile() throws RocksDBException, IOException {
      if (bytesInFile == 0) {
        String file = staging.newFile().toString();
        writer.open(file);
        files.add(file);
      }
    }

    private void count(int bytes) throws RocksDBException {
      bytesInFile += bytes;
      if (bytesInFile >= FILE_BYTES) {
        endFile();
      }
    }

    @Override
    public void commit(RocksDB db, List<Entry> records) throws RocksDBException, IOException {
      // With the records in it, a file of rows would span other tables and be compacted with them.
      endFile();
      for (Entry record : records) {
        add(record);
      }
      endFile();
      try (IngestExternalFileOptions ingestion = new IngestExternalFileOptions()) {
        db.ingestExternalFile(files, ingestion.setMoveFiles(true));
      }
    }

    private void endFile() throws RocksDBException {
      if (bytesInFile > 0) {
        writer.finish();
        bytesInFile = 0;
      }
    }

    @Override
    public void close() {
      writer.close();
      options.close();
      environment.close();
    }
  }
}
