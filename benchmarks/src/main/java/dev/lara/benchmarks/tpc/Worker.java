package dev.lara.benchmarks.tpc;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import dev.lara.benchmarks.Bench;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A JVM for one engine's connection, so that a query past the cap can always be stopped. */
public final class Worker {
  /** What a query gave. It has rows or an error. */
  record Reply(double seconds, List<List<String>> rows, String error) {}

  private Worker() {}

  /**
   * Takes the URL and any statements to start with. Each line in is a query, and each line out a
   * reply, in JSON.
   */
  public static void main(String[] arguments) throws IOException, SQLException {
    ObjectMapper json = new ObjectMapper();
    try (Connection connection = DriverManager.getConnection(arguments[0]);
        BufferedReader in =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))) {
      Bench.execute(connection, Arrays.copyOfRange(arguments, 1, arguments.length));
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        System.out.println(
            json.writeValueAsString(run(connection, json.readValue(line, String.class))));
      }
    }
  }

  private static Reply run(Connection connection, String query) {
    long start = System.nanoTime();
    try (Statement statement = connection.createStatement();
        ResultSet result = firstResult(statement, query)) {
      int width = result.getMetaData().getColumnCount();
      List<List<String>> rows = new ArrayList<>();
      while (result.next()) {
        List<String> row = new ArrayList<>();
        for (int column = 1; column <= width; column++) {
          row.add(String.valueOf(result.getString(column)));
        }
        rows.add(row);
      }
      return new Reply((System.nanoTime() - start) / 1e9, rows, "");
    } catch (SQLException | RuntimeException | OutOfMemoryError e) {
      return new Reply(0, List.of(), Throwables.getRootCause(e).toString());
    }
  }

  /** The text may start with settings. */
  private static ResultSet firstResult(Statement statement, String text) throws SQLException {
    boolean rows = statement.execute(text);
    while (!rows && statement.getUpdateCount() != -1) {
      rows = statement.getMoreResults();
    }
    return statement.getResultSet();
  }
}
