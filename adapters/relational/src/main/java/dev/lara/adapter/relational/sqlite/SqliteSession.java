package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.Execution;
import dev.lara.adapter.UnpackedLibraries;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sqlite.BusyHandler;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteLimits;
import org.sqlite.SQLiteOpenMode;

/** A connection to a SQLite file. Opening one is cheap, so they are not pooled. */
final class SqliteSession implements Session, Execution.Resource {
  private static final Duration LOCK_WAIT = Duration.ofSeconds(10);
  private static final Duration LOCK_RETRY = Duration.ofMillis(5);
  private static final Pattern WRAPPING =
      Pattern.compile("\\[(SQLITE_\\w+)] .*? \\((.*)\\)", Pattern.DOTALL);

  /** The limits that have no result code of their own. */
  private static final Pattern LIMIT =
      Pattern.compile("too many |at most \\d+ tables|Expression tree is too large");

  private final DatabaseFile file;
  private final SQLiteConnection connection;
  private volatile boolean interrupted;
  private @Nullable LaraException callbackFailure;

  /** What a connection may do to its file. */
  enum Access {
    READ,
    WRITE,
    CREATE
  }

  SqliteSession(DatabaseFile file, Access access) {
    this.file = file;
    SQLiteConfig settings = new SQLiteConfig();
    settings.setReadOnly(access == Access.READ);
    settings.setGetGeneratedKeys(false);
    if (access != Access.CREATE) {
      settings.resetOpenMode(SQLiteOpenMode.CREATE);
    }
    try {
      // As a URI, no character of the path is taken for the start of a setting.
      connection =
          (SQLiteConnection)
              settings.createConnection("jdbc:sqlite:" + file.path().toUri().toASCIIString());
      UnpackedLibraries.remove("sqlite-[\\w.-]+-libsqlitejdbc\\.so");
      connection.setLimit(SQLiteLimits.SQLITE_LIMIT_SQL_LENGTH, Integer.MAX_VALUE);
      BusyHandler.setHandler(connection, new LockWait());
      SqliteCallbacks.register(connection, file.store(), failure -> callbackFailure = failure);
    } catch (SQLException e) {
      throw explain(e);
    }
  }

  @Override
  public Connection jdbc() {
    return connection;
  }

  @Override
  public void interrupt() throws SQLException {
    interrupted = true;
    connection.getDatabase().interrupt();
  }

  @Override
  public LaraException explain(SQLException failure) {
    LaraException own = callbackFailure;
    callbackFailure = null;
    if (own != null) {
      return own;
    }
    Matcher parts = WRAPPING.matcher(String.valueOf(failure.getMessage()));
    String reason = parts.matches() ? parts.group(2) : String.valueOf(failure.getMessage());
    ErrorKind kind = parts.matches() ? kind(parts.group(1), reason) : ErrorKind.STORE_UNAVAILABLE;
    String place = kind == ErrorKind.STORE_UNAVAILABLE ? " (" + file.path() + ")" : "";
    return new LaraException(kind, "store " + file.store() + ": " + reason + place);
  }

  /**
   * Runs a statement, and counts the rows that it changed itself, without those of its triggers.
   */
  long change(String sql) throws SQLException {
    execute(sql);
    return query("SELECT changes()", row -> row.getLong(1)).get(0);
  }

  /** Moves what is committed out of the log, so that a copy of the file alone has it. */
  void checkpoint() {
    Quietly.run(() -> execute("PRAGMA wal_checkpoint(PASSIVE)"));
  }

  private static ErrorKind kind(String code, String reason) {
    if (code.equals("SQLITE_CONSTRAINT_PRIMARYKEY") || code.equals("SQLITE_CONSTRAINT_UNIQUE")) {
      return ErrorKind.DUPLICATE_KEY;
    } else if (reason.startsWith("no such table") || reason.startsWith("no such column")) {
      return ErrorKind.UNKNOWN_NAME;
    } else if (reason.endsWith("already exists") || reason.startsWith("there is already")) {
      return ErrorKind.ALREADY_EXISTS;
    } else if (LIMIT.matcher(reason).lookingAt()) {
      return ErrorKind.LIMIT_EXCEEDED;
    }
    return switch (code.split("_", -1)[1]) {
      case "CONSTRAINT", "MISMATCH" -> ErrorKind.BAD_VALUE;
      case "READONLY", "PERM" -> ErrorKind.DENIED;
      case "FULL", "TOOBIG", "NOMEM" -> ErrorKind.LIMIT_EXCEEDED;
      case "INTERRUPT" -> ErrorKind.CANCELLED;
      case "BUSY", "CANTOPEN", "NOTADB" -> ErrorKind.STORE_UNAVAILABLE;
      default -> ErrorKind.STORE_ERROR;
    };
  }

  /** Fills a new temporary table with the rows, as {@code form} gives each value of a column. */
  long stage(
      String table,
      Shipment rows,
      Execution execution,
      Shipments.Sink check,
      BiFunction<Integer, Object, Object> form)
      throws SQLException {
    int width = rows.header().columns().size();
    execute("DROP TABLE IF EXISTS temp." + table);
    execute("CREATE TEMP TABLE " + table + Writes.numberedColumns(width, i -> ""));
    String marks = width == 0 ? "1" : String.join(", ", Collections.nCopies(width, "?"));
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO temp." + table + " VALUES (" + marks + ")")) {
      return Shipments.drain(
          rows,
          execution,
          batch -> {
            check.accept(batch);
            for (int row = 0; row < batch.rows(); row++) {
              for (int i = 0; i < width; i++) {
                Object value = batch.vector(i).get(row);
                insert.setObject(i + 1, value == null ? null : form.apply(i, value));
              }
              insert.executeUpdate();
            }
          });
    }
  }

  @Override
  public void close() {
    Quietly.run(connection::close);
  }

  /** Unlike SQLite's own timeout, this wait for a lock can be cancelled. */
  private final class LockWait extends BusyHandler {
    @Override
    protected int callback(int attempts) {
      LockSupport.parkNanos(LOCK_RETRY.toNanos());
      return !interrupted && attempts < LOCK_WAIT.dividedBy(LOCK_RETRY) ? 1 : 0;
    }
  }
}
