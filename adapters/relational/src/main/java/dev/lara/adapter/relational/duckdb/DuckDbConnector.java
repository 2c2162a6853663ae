package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.UnpackedLibraries;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDriver;

/**
 * Opens databases. Given another system's file, such as SQLite's, DuckDB would download an
 * extension for it while connecting, which only a property prevents. But all who open one file in a
 * process must agree on the properties, and other programs give none. So a file is tried with them,
 * and then opened without.
 */
final class DuckDbConnector {
  private static final Map<String, String> NO_EXTENSIONS =
      Map.of("autoinstall_known_extensions", "false", "autoload_known_extensions", "false");

  private DuckDbConnector() {}

  /** An empty location is a new database in memory. */
  static DuckDBConnection connect(String location, Map<String, String> settings)
      throws SQLException {
    return location.isEmpty()
        ? withoutExtensions(location, settings)
        : connectToFile(location, settings);
  }

  /** Synchronized, because a trial would make another store's opening of the same file fail. */
  private static synchronized DuckDBConnection connectToFile(
      String file, Map<String, String> settings) throws SQLException {
    try {
      // Reading the file's first bytes instead would, on closing it, drop this process's lock on
      // it.
      withoutExtensions(file, settings).close();
    } catch (SQLException e) {
      boolean openAlready = String.valueOf(e.getMessage()).contains("different configuration");
      if (!openAlready) {
        throw e;
      }
    }
    return open(file, settings);
  }

  static DuckDBConnection withoutExtensions(String location, Map<String, String> settings)
      throws SQLException {
    Map<String, String> all = new HashMap<>(settings);
    all.putAll(NO_EXTENSIONS);
    return open(location, all);
  }

  private static DuckDBConnection open(String location, Map<String, String> settings)
      throws SQLException {
    Properties properties = new Properties();
    properties.putAll(settings);
    try {
      return (DuckDBConnection) new DuckDBDriver().connect("jdbc:duckdb:" + location, properties);
    } finally {
      UnpackedLibraries.remove("libduckdb_java\\d+\\.so");
    }
  }
}
