package dev.lara.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.catalog.Catalog;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import dev.lara.server.LaraServer;
import dev.lara.server.ServerConfig;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A server on loopback that speaks PostgreSQL's protocol. Its query log is {@code log.jsonl}. */
final class Served implements AutoCloseable {
  final Path folder;
  final LaraServer server;
  final int port;

  Served(Path folder, String settings) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("server.yaml"),
            "port: 0\npostgresPort: 0\nqueryLog: log.jsonl\nshutdownSeconds: 0\n" + settings);
    this.folder = folder;
    this.server =
        LaraServer.start(Catalog.inFolder(folder.resolve("catalog")), ServerConfig.read(file));
    this.port = server.postgresPort().orElseThrow();
  }

  /** Connects with pgjdbc, whose options are given as in a URL. */
  Connection connect(String options) throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + port + "/lara?user=ada&" + options);
  }

  /** Registers a new PostgreSQL database with the tables of the everyday queries. */
  TestStore addEveryday(String name) throws SQLException {
    TestStore store =
        new TestStore(
            name,
            StoreType.POSTGRESQL,
            Map.of("url", TestPostgres.shared().newDatabase("LC_CTYPE 'C.UTF-8'")));
    store.executeNative(
        Stream.of("tables", "named-tables")
            .flatMap(file -> everyday(file).stream())
            .collect(joining(";")));
    try (Connection connection = connect("")) {
      run(connection, store.createStatement());
    }
    return store;
  }

  static List<String> everyday(String file) {
    try (InputStream in = Served.class.getResourceAsStream("/everyday/" + file + ".sql")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("--"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs a statement, and gives each row of its first result with bars between the values. */
  static List<String> run(Connection connection, String sql, Object... parameters)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < parameters.length; i++) {
        statement.setObject(i + 1, parameters[i]);
      }
      return statement.execute() ? lines(statement.getResultSet()) : List.of();
    }
  }

  static List<String> lines(ResultSet rows) throws SQLException {
    List<String> lines = new ArrayList<>();
    while (rows.next()) {
      List<String> values = new ArrayList<>();
      for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
        values.add(rows.getString(i));
      }
      lines.add(String.join("|", values));
    }
    return lines;
  }

  static String stateOf(Connection connection, String sql) {
    return catchThrowableOfType(SQLException.class, () -> run(connection, sql)).getSQLState();
  }

  /** Waits for something that the server does in its own time. */
  static void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
    while (!condition.call()) {
      assertThat(deadline - System.nanoTime()).as("the time left to wait").isPositive();
      Thread.sleep(10);
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
