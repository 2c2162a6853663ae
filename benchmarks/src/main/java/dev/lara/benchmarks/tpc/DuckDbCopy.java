package dev.lara.benchmarks.tpc;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.postgresql.PGConnection;

/** A DuckDB file with all the tables in it. It is kept for later runs, as the data never vary. */
final class DuckDbCopy {
  private DuckDbCopy() {}

  static Path of(Stores stores) throws IOException, SQLException {
    Path file = Artifacts.FOLDER.resolve(stores.database(stores.workload.label()) + ".duckdb");
    if (!Files.exists(file)) {
      Path partial = stores.folder.resolve("partial.duckdb");
      try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:" + partial);
          Statement target = duckDb.createStatement()) {
        for (String table : stores.workload.tables()) {
          copy(stores, table, target);
        }
      }
      Files.move(partial, file);
    }
    return file;
  }

  private static void copy(Stores stores, String table, Statement target)
      throws IOException, SQLException {
    Path rows = stores.folder.resolve("rows.csv");
    String url = stores.url(stores.database(stores.workload.databaseOf(table)));
    try (Connection postgres = DriverManager.getConnection(url);
        Statement source = postgres.createStatement();
        ResultSet columns =
            source.executeQuery(
                "SELECT string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum)"
                    + " FROM pg_attribute WHERE attnum > 0 AND attrelid = '"
                    + table
                    + "'::regclass");
        OutputStream out = new BufferedOutputStream(Files.newOutputStream(rows))) {
      columns.next();
      target.execute("CREATE TABLE " + table + " (" + columns.getString(1) + ")");
      postgres
          .unwrap(PGConnection.class)
          .getCopyAPI()
          .copyOut("COPY " + table + " TO STDOUT (FORMAT csv)", out);
    }
    target.execute(
        "COPY "
            + table
            + " FROM '"
            + rows
            + "' (FORMAT csv, AUTO_DETECT false, HEADER false, ALLOW_QUOTED_NULLS false)");
  }
}
