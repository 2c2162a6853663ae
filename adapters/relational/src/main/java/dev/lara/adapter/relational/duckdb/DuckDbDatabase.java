package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Sizes;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;
import org.jspecify.annotations.Nullable;

/** One DuckDB instance, started on first use, and its idle connections. */
public final class DuckDbDatabase implements AutoCloseable {
  private static final int MAX_IDLE = 16;
  private static final String SPILL_LIMIT = "max_temp_directory_size";

  /** The settings under which DuckDB answers most like PostgreSQL. */
  private static final String SESSION_SETTINGS =
      """
      SET TimeZone = 'UTC';
      SET Calendar = 'gregorian';
      SET ieee_floating_point_ops = false;
      SET max_expression_depth = 20000;
      """;

  private final String label;
  private final String location;
  private final Map<String, String> settings;
  private final Optional<Path> spillParent;
  private final Optional<Path> openFolder;
  private final Set<DuckDbSession> sessions = new HashSet<>();
  private final Deque<DuckDbSession> idle = new ArrayDeque<>();
  private @Nullable DuckDBConnection root;
  private @Nullable SpillFolder spill;
  private boolean closed;
  private boolean invalidated;

  private DuckDbDatabase(
      String label,
      String location,
      Map<String, String> settings,
      Optional<Path> spillParent,
      Optional<Path> openFolder) {
    this.label = label;
    this.location = location;
    this.settings = settings;
    this.spillParent = spillParent;
    this.openFolder = openFolder;
  }

  /**
   * A private database that reaches no file but those that it spills to.
   *
   * @param label what errors call it
   */
  public static DuckDbDatabase inMemory(String label, OptionalLong memoryBytes, Path spillParent) {
    Map<String, String> settings = new HashMap<>();
    memoryBytes.ifPresent(bytes -> settings.put("memory_limit", bytes + "B"));
    return new DuckDbDatabase(label, "", settings, Optional.of(spillParent), Optional.empty());
  }

  /** As {@link #inMemory}, where a limit covers the memory and the spilled files together. */
  static DuckDbDatabase scratch(String label, OptionalLong sizeLimit) {
    Map<String, String> settings = new HashMap<>();
    sizeLimit.ifPresent(
        bytes -> {
          long memory = Math.max(Sizes.LEAST * 3 / 4, bytes / 4);
          settings.put("memory_limit", memory + "B");
          settings.put(SPILL_LIMIT, (bytes - memory) + "B");
        });
    return new DuckDbDatabase(
        label, "", settings, Optional.of(defaultSpillParent()), Optional.empty());
  }

  /** As {@link #inMemory}, but it also reaches the files under one folder. */
  static DuckDbDatabase overFolder(String label, long memoryBytes, Path folder) {
    return new DuckDbDatabase(
        label,
        "",
        Map.of("memory_limit", memoryBytes + "B"),
        Optional.of(defaultSpillParent()),
        Optional.of(folder));
  }

  static DuckDbDatabase inFile(String label, Path file, boolean readOnly) {
    Map<String, String> settings =
        readOnly ? Map.of(DuckDBDriver.DUCKDB_READONLY_PROPERTY, "true") : Map.of();
    return new DuckDbDatabase(label, file.toString(), settings, Optional.empty(), Optional.empty());
  }

  public static Path defaultSpillParent() {
    return Path.of(System.getProperty("java.io.tmpdir"));
  }

  synchronized boolean isStarted() {
    return root != null;
  }

  public synchronized DuckDbSession session() {
    if (closed) {
      throw new LaraException(ErrorKind.STORE_UNAVAILABLE, label + " is closed");
    }
    // An instance cannot end before its last connection, and until then it goes on failing.
    if (invalidated && idle.size() == sessions.size()) {
      stop();
      root = null;
      invalidated = false;
    }
    if (!idle.isEmpty()) {
      return idle.pop();
    }
    try {
      if (root == null) {
        root = start();
      }
      DuckDbSession session = new DuckDbSession(this, root.duplicate());
      try (Statement statement = session.jdbc().createStatement()) {
        statement.execute(
            SESSION_SETTINGS + DuckDbMacros.DEFINITIONS + DuckDbBuiltins.numbering(session.number));
      } catch (SQLException e) {
        Quietly.run(session.jdbc()::close);
        throw e;
      }
      sessions.add(session);
      return session;
    } catch (SQLException e) {
      throw new LaraException(ErrorKind.STORE_UNAVAILABLE, explain(e).reason());
    }
  }

  /** After a fatal error DuckDB refuses all work, so the next session starts it again. */
  LaraException explain(SQLException failure) {
    if (DuckDbErrors.isFatal(failure)) {
      synchronized (this) {
        invalidated = true;
      }
    }
    return DuckDbErrors.explain(failure, label);
  }

  private DuckDBConnection start() throws SQLException {
    // Set afterwards, because all who open one file in this process must agree on its properties.
    String limits =
        "SET autoinstall_known_extensions = false; SET autoload_known_extensions = false;";
    // It takes two joins of the same tables for one when they read different columns of them.
    limits += "SET disabled_optimizers = 'common_subplan';";
    if (spillParent.isPresent()) {
      spill = spill == null ? SpillFolder.under(spillParent.get()) : spill;
      limits += "SET temp_directory = " + Quoting.text(spill.path().toString()) + ";";
      if (settings.containsKey(SPILL_LIMIT)) {
        // Setting the folder makes DuckDB forget a limit that it was started with.
        limits += "SET " + SPILL_LIMIT + " = " + Quoting.text(settings.get(SPILL_LIMIT)) + ";";
      }
      if (openFolder.isPresent()) {
        // A path is checked both as the pattern that it is given as, and as what that finds.
        Path folder = openFolder.get();
        limits +=
            "SET allowed_directories = [%s, %s];"
                .formatted(Quoting.text(folder.toString()), DuckDbParquet.pattern(folder));
        // It would serve old bytes of a file that was replaced within the same tick of the clock.
        limits += "SET enable_external_file_cache = false;";
      }
      limits += "SET enable_external_access = false;";
    }
    DuckDBConnection connection = DuckDbConnector.connect(location, settings);
    try (Statement statement = connection.createStatement()) {
      statement.execute(limits);
      if (!location.isEmpty()) {
        checkPersistent(statement);
      }
      DuckDbCallbacks.register(connection);
      return connection;
    } catch (SQLException e) {
      Quietly.run(connection::close);
      throw e;
    }
  }

  /**
   * DuckDB opens a CSV, JSON or Parquet file as a database in memory, which would lose what is
   * written.
   */
  private void checkPersistent(Statement statement) throws SQLException {
    try (ResultSet files =
        statement.executeQuery(
            "SELECT 1 FROM duckdb_databases() WHERE database_name = current_database() AND path IS NOT NULL")) {
      if (!files.next()) {
        throw new SQLException(location + " is not a DuckDB database");
      }
    }
  }

  void release(DuckDbSession session) {
    synchronized (this) {
      if (!closed && idle.size() < MAX_IDLE) {
        idle.push(session);
        return;
      }
      sessions.remove(session);
    }
    Quietly.run(session.jdbc()::close);
  }

  /** Runs a statement that frees something, unless closing the database already has. */
  public void cleanUp(String sql) {
    DuckDbSession session;
    synchronized (this) {
      if (closed) {
        return;
      }
      session = session();
    }
    try (session) {
      Quietly.run(() -> session.execute(sql));
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    stop();
    if (spill != null) {
      spill.remove();
    }
  }

  private void stop() {
    for (DuckDbSession session : sessions) {
      Quietly.run(session::interrupt);
      Quietly.run(session.jdbc()::close);
    }
    sessions.clear();
    idle.clear();
    if (root != null) {
      Quietly.run(root::close);
    }
  }
}
