package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.UnpackedLibraries;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.BuiltinComparator;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.ConfigOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.OptionsUtil;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * An open database. Native memory that is used after it is freed ends the process, so everything
 * that uses it holds a count, and the last to let go closes it.
 */
final class RocksDatabase implements Execution.Resource {
  static final String DEFAULT_FAMILY = "default";

  private static final int LOG_FILES_KEPT = 2;
  private static final long WRITE_BUFFER_BYTES = 8 << 20;

  /** RocksDB admits one writer, which all stores of this process share. Guards every count too. */
  private static final Map<Path, RocksDatabase> WRITERS = new HashMap<>();

  private final Deque<AbstractNativeReference> natives = new ArrayDeque<>();
  private final Map<String, ColumnFamilyHandle> families = new TreeMap<>();
  private final TableLocks locks = new TableLocks();
  private final Path folder;
  private final boolean writable;
  private final RocksDB db;
  private int holders = 1;

  /** For a reader, the files as they were just before it opened them. */
  private @Nullable ChangingFiles files;

  private RocksDatabase(Path folder, boolean writable) throws RocksDBException, IOException {
    loadLibrary();
    this.folder = folder;
    this.writable = writable;
    List<ColumnFamilyDescriptor> descriptors = new ArrayList<>();
    List<ColumnFamilyHandle> handles = new ArrayList<>();
    try {
      DBOptions options = own(new DBOptions());
      if (writable) {
        configureWriter(options, descriptors);
        db = own(RocksDB.open(options, folder.toString(), descriptors, handles));
      } else {
        configureReader(options, descriptors);
        files =
            ChangingFiles.of(
                folder, options.walDir().isEmpty() ? folder : Path.of(options.walDir()));
        db = own(RocksDB.openReadOnly(options, folder.toString(), descriptors, handles));
        checkNothingMissed(files);
      }
    } catch (RocksDBException | IOException | RuntimeException e) {
      free();
      throw e;
    }
    for (int i = 0; i < handles.size(); i++) {
      families.put(
          new String(descriptors.get(i).getName(), StandardCharsets.UTF_8), handles.get(i));
    }
  }

  /** The database as it is now. This takes no lock and changes no file. */
  static RocksDatabase openReader(Path folder) throws RocksDBException, IOException {
    return new RocksDatabase(folder, false);
  }

  /** This process's writer of a folder, which is opened if there is none. */
  static RocksDatabase openWriter(Path folder) throws RocksDBException, IOException {
    synchronized (WRITERS) {
      RocksDatabase writer = WRITERS.get(folder);
      if (writer != null) {
        return writer.hold();
      }
      writer = new RocksDatabase(folder, true);
      WRITERS.put(folder, writer);
      try {
        // Whoever staged files here held the lock that is now ours, and so has died.
        Staging.removeAll(folder);
        DiscardedRows.remove(writer.db);
      } catch (IOException e) {
        writer.close();
        throw e;
      }
      return writer;
    }
  }

  static Optional<RocksDatabase> joinWriter(Path folder) {
    synchronized (WRITERS) {
      return Optional.ofNullable(WRITERS.get(folder)).map(RocksDatabase::hold);
    }
  }

  /** The options of the files that are made for ingestion, which the caller closes. */
  static Options newFileOptions() {
    return new Options()
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setTableFormatConfig(BlockCache.tableFormat());
  }

  private void configureWriter(DBOptions options, List<ColumnFamilyDescriptor> descriptors) {
    options.setCreateIfMissing(true).setAllowFAllocate(false);
    options.setInfoLogLevel(InfoLogLevel.WARN_LEVEL).setKeepLogFileNum(LOG_FILES_KEPT);
    ColumnFamilyOptions family = own(new ColumnFamilyOptions());
    family
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setWriteBufferSize(WRITE_BUFFER_BYTES)
        .setTableFormatConfig(BlockCache.tableFormat());
    descriptors.add(new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY, family));
  }

  /** The writer's own options name its merge operators and the place of its log. */
  private void configureReader(DBOptions options, List<ColumnFamilyDescriptor> descriptors)
      throws RocksDBException {
    try (ConfigOptions config = new ConfigOptions().setIgnoreUnknownOptions(true)) {
      OptionsUtil.loadLatestOptions(config, folder.toString(), options, descriptors);
    } catch (IllegalArgumentException otherTableFormat) {
      descriptors.forEach(family -> own(family.getOptions()));
      throw new RocksDBException(
          "only block-based tables can be read: " + otherTableFormat.getMessage());
    } catch (RocksDBException noOptionsFile) {
      for (byte[] name : RocksDB.listColumnFamilies(own(new Options()), folder.toString())) {
        descriptors.add(new ColumnFamilyDescriptor(name));
      }
    }
    // Files that stay open outlive their removal by the writer's compactions.
    options.setMaxOpenFiles(-1).setCreateIfMissing(false);
    // Seeks rely on this order, and RocksDB refuses to open a database that has another.
    descriptors.forEach(
        family ->
            own(family.getOptions())
                .setComparator(BuiltinComparator.BYTEWISE_COMPARATOR)
                .setTableFormatConfig(BlockCache.tableFormat()));
  }

  /**
   * A reader takes the list of table files first and the logs afterwards, so it misses a log that
   * is flushed and removed in between. Lara's large writes pass the log, so in its own databases no
   * file may have been added either.
   */
  private void checkNothingMissed(ChangingFiles before) throws RocksDBException, IOException {
    ChangingFiles after = before.now();
    if (!after.logs().keySet().containsAll(before.logs().keySet())
        || (!after.manifests().equals(before.manifests()) && db.keyExists(RocksKeys.FORMAT))) {
      throw new RocksDBException("its writer replaces files faster than they can be opened");
    }
  }

  /** Whether this is a reader that has seen every write so far. */
  boolean isUpToDate() throws IOException {
    return files != null && files.equals(files.now());
  }

  private <T extends AbstractNativeReference> T own(T reference) {
    natives.push(reference);
    return reference;
  }

  RocksDB db() {
    return db;
  }

  Path folder() {
    return folder;
  }

  boolean isWritable() {
    return writable;
  }

  /** The column families, by name. */
  Map<String, ColumnFamilyHandle> families() {
    return Collections.unmodifiableMap(families);
  }

  /** Held from a write's check of what exists until that write is in place. */
  TableLocks locks() {
    return locks;
  }

  /** Counts one more holder, who must call {@link #close} once. */
  RocksDatabase hold() {
    synchronized (WRITERS) {
      holders++;
      return this;
    }
  }

  @Override
  public void close() {
    synchronized (WRITERS) {
      if (--holders == 0) {
        WRITERS.remove(folder, this);
        free();
      }
    }
  }

  private void free() {
    natives.forEach(AbstractNativeReference::close);
  }

  static void loadLibrary() {
    RocksDB.loadLibrary();
    UnpackedLibraries.remove("librocksdbjni\\d+\\.so");
  }
}
