package dev.lara.benchmarks.tpc;

import static java.util.stream.Collectors.joining;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import java.util.stream.Stream;

/** The servers that every engine reads, loaded with a benchmark's tables. */
final class Stores implements AutoCloseable {
  final Workload workload;
  final Path folder = Files.createTempDirectory("lara-tpc");
  private final Optional<EmbeddedPostgres> own;
  private final int port;
  private final String suffix;

  Stores(double scale, Workload workload, Optional<Integer> given)
      throws IOException, SQLException {
    this.workload = workload;
    this.suffix = scale == 1 ? "" : "_" + Math.round(scale * 1000);
    this.own =
        given.isPresent()
            ? Optional.empty()
            : Optional.of(
                EmbeddedPostgres.builder()
                    .setLocaleConfig("locale", "C")
                    .setServerConfig("listen_addresses", "127.0.0.1")
                    .setServerConfig("shared_buffers", workload.sharedBuffers())
                    .setServerConfig("work_mem", "64MB")
                    .start());
    this.port = given.orElseGet(() -> own.orElseThrow().getPort());
    for (String store : workload.databases()) {
      if (!exists(
          "postgres", "SELECT FROM pg_database WHERE datname = '" + database(store) + "'")) {
        execute("postgres", "CREATE DATABASE " + database(store));
      }
    }
    for (String table : workload.tables()) {
      String database = database(workload.databaseOf(table));
      if (!exists(database, "SELECT FROM pg_tables WHERE tablename = '" + table + "'")) {
        System.err.println("loading " + table);
        try (Connection connection = DriverManager.getConnection(url(database))) {
          workload.load(connection, table, scale);
        }
      }
    }
  }

  int port() {
    return port;
  }

  String database(String store) {
    return store + suffix;
  }

  String url(String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
  }

  void execute(String database, String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url(database));
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  /**
   * Stops what a capped query has left running in the benchmark's databases, so that it does not
   * slow the next.
   */
  void stopQueries() {
    try {
      execute(
          "postgres",
          "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE state <> 'idle' AND datname IN "
              + Stream.concat(workload.databases().stream(), Stream.of("fdw"))
                  .map(this::database)
                  .collect(joining("', '", "('", "')")));
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private boolean exists(String database, String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url(database));
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      return rows.next();
    }
  }

  @Override
  public void close() throws IOException {
    if (own.isPresent()) {
      own.get().close();
    }
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
