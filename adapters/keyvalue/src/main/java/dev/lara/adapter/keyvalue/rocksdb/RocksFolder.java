package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteOptions;

/**
 * A store's way into its folder. It reads without RocksDB's lock, so any number of processes can,
 * and takes the lock at its first write.
 */
final class RocksFolder implements AutoCloseable {
  /** A writer in another process may replace files while they are being opened. */
  private static final int OPEN_ATTEMPTS = 10;

  /** What a writer may leave if it dies before the database exists. */
  private static final Pattern EARLY_FILE =
      Pattern.compile("\\..*|lost\\+found|LOCK|LOG.*|IDENTITY|MANIFEST-\\d+|\\d+\\.dbtmp");

  private final String store;
  private final Path path;
  private @Nullable RocksDatabase database;

  private boolean closed;

  RocksFolder(String store, Path path) {
    this.store = store;
    this.path = path;
  }

  /** The database as it is now, unless it has yet to be created. The caller closes the view. */
  synchronized Optional<RocksView> view() {
    for (int attempt = 1; ; attempt++) {
      try {
        return current().map(open -> new RocksView(store, open));
      } catch (RocksDBException | IOException | LinkageError e) {
        if (attempt == OPEN_ATTEMPTS) {
          throw RocksErrors.cannotOpen(store, path, e);
        }
      }
    }
  }

  /** The database, open for writing and created if need be. The caller closes it. */
  synchronized RocksDatabase writer() {
    if (database != null && database.isWritable()) {
      return database.hold();
    }
    try (RocksView view = view().orElse(null)) {
      if (view != null && view.isForeign()) {
        throw new LaraException(
            ErrorKind.DENIED, "store " + store + " is read-only: another program wrote " + path);
      }
    }
    try (WriteOptions durable = newWriteOptions()) {
      RocksDatabase writer =
          use(RocksDatabase.openWriter(Files.createDirectories(path).toRealPath()));
      if (writer.db().get(RocksKeys.FORMAT) == null) {
        writer
            .db()
            .put(
                durable,
                RocksKeys.FORMAT,
                Integer.toString(RocksKeys.FORMAT_VERSION).getBytes(StandardCharsets.UTF_8));
      }
      return writer.hold();
    } catch (RocksDBException | IOException | LinkageError e) {
      throw RocksErrors.cannotOpen(store, path, e);
    }
  }

  /** The options of a write that survives the machine's crash, which the caller closes. */
  static WriteOptions newWriteOptions() {
    RocksDatabase.loadLibrary();
    return new WriteOptions().setSync(true);
  }

  private Optional<RocksDatabase> current() throws RocksDBException, IOException {
    if (closed) {
      throw new LaraException(ErrorKind.STORE_UNAVAILABLE, "store " + store + " has been closed");
    } else if (database != null && database.isWritable()) {
      return Optional.of(database);
    } else if (!Files.exists(path.resolve("CURRENT"))) {
      refuseOtherFiles();
      return Optional.empty();
    }
    Optional<RocksDatabase> writer = RocksDatabase.joinWriter(path.toRealPath());
    if (writer.isPresent()) {
      return writer.map(this::use);
    }
    return Optional.of(
        database != null && database.isUpToDate() ? database : use(RocksDatabase.openReader(path)));
  }

  private RocksDatabase use(RocksDatabase opened) {
    if (database != null) {
      database.close();
    }
    database = opened;
    return opened;
  }

  /** A mistyped path must not fill someone's folder with RocksDB's files. */
  private void refuseOtherFiles() throws IOException {
    if (Files.exists(path)
        && !(Files.isDirectory(path)
            && fileNames().stream().allMatch(EARLY_FILE.asMatchPredicate()))
        && !Files.exists(path.resolve("CURRENT"))) {
      throw new LaraException(
              ErrorKind.STORE_UNAVAILABLE,
              "store " + store + " cannot open " + path + ": it is not a RocksDB database")
          .withHint("give the path of a database, or of a new or empty folder");
    }
  }

  private List<String> fileNames() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.map(file -> String.valueOf(file.getFileName())).sorted().toList();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (database != null) {
      database.close();
      database = null;
    }
  }
}
