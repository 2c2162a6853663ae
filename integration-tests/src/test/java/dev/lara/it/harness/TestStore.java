package dev.lara.it.harness;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.adapter.testkit.TestGremlin;
import dev.lara.adapter.testkit.TestMariaDb;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.adapter.testkit.TestRedis;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.UUID;

/**
 * A real store that is empty at first and that no other test uses. Servers are shared by the JVM.
 */
public record TestStore(String name, StoreType type, Map<String, String> options) {
  /** Makes a database on the shared server, or picks a path in the folder. */
  public static TestStore fresh(String name, StoreType type, Path folder) {
    Map<String, String> options =
        switch (type) {
          case POSTGRESQL -> Map.of("url", TestPostgres.shared().newDatabase());
          case MYSQL -> Map.of("url", TestMariaDb.shared().newDatabase());
          case REDIS -> Map.of("url", TestRedis.shared().newDatabase());
          case H2 -> inMemory("jdbc:h2:mem:%s;DB_CLOSE_DELAY=-1");
          case DERBY -> inMemory("jdbc:derby:memory:%s;create=true");
          case HSQLDB -> inMemory("jdbc:hsqldb:mem:%s");
          case SPARK -> Map.of("url", "sc://127.0.0.1:15002");
          case ACCUMULO -> AccumuloServer.find().newStore();
          case GREMLIN -> TestGremlin.shared().newGraph(TestGremlin.Flavor.LONG_IDS);
          default -> Map.of("path", folder.resolve(name + "-" + type).toString());
        };
    return new TestStore(name, type, options);
  }

  private static Map<String, String> inMemory(String url) {
    // Derby would write its log into the working directory, and wait 20 s to look for a deadlock.
    System.setProperty("derby.stream.error.method", "java.io.OutputStream.nullOutputStream");
    System.setProperty("derby.locks.deadlockTimeout", "1");
    return Map.of("url", url.formatted(UUID.randomUUID()));
  }

  public String url() {
    return requireNonNull(options.get("url"));
  }

  public Path path() {
    return Path.of(requireNonNull(options.get("path")));
  }

  public String createStatement() {
    return options.entrySet().stream()
        .map(option -> option.getKey() + " " + Sql.text(option.getValue()))
        .collect(
            joining(", ", "CREATE STORE " + name + " TYPE " + type.adapter() + " OPTIONS (", ")"));
  }

  /** A connection straight to a relational store, as another program would have. */
  public Connection connect() throws SQLException {
    return DriverManager.getConnection(
        switch (type) {
          case POSTGRESQL, MYSQL, H2, DERBY, HSQLDB -> url();
          case SQLITE, DUCKDB -> "jdbc:" + type + ":" + path();
          default -> throw new IllegalStateException(type + " has no SQL of its own");
        });
  }

  /**
   * Runs statements straight on a relational store. Each ends with a semicolon that is not in
   * quotes.
   */
  public void executeNative(String script) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      for (String sql : Sql.split(script, type == StoreType.MYSQL)) {
        statement.execute(sql);
      }
    } catch (SQLException e) {
      throw new Failure(script, e);
    }
  }

  /** A relational store's own answer. */
  public Rows queryNative(String sql) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      return Rows.read(statement.executeQuery(sql));
    } catch (SQLException e) {
      throw new Failure(sql, e);
    }
  }
}
