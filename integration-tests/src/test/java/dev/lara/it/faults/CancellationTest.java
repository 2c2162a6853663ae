package dev.lara.it.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.Servers;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Cancel, timeout and closing a result stop the work wherever it runs, and leave nothing behind.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CancellationTest {
  private static final int POOL_SIZE = 2;

  /** The promise is a second or two; the rest is for a machine that is busy with other tests. */
  private static final Duration PROMPTLY = Duration.ofSeconds(5);

  private static TestLara lara;
  private static TestStore postgres;

  @BeforeAll
  static void open() {
    lara = new TestLara();
    postgres = lara.add("pg", StoreType.POSTGRESQL);
    lara.execute("ALTER STORE pg OPTIONS (poolSize '" + POOL_SIZE + "')");
    postgres.executeNative(
        """
        CREATE VIEW sleepy AS SELECT 1::bigint AS n FROM pg_sleep(600);
        CREATE VIEW endless AS SELECT generate_series(1, 100000000) AS n
        """);
    for (StoreType type :
        List.of(
            StoreType.SQLITE,
            StoreType.DUCKDB,
            StoreType.ROCKSDB,
            StoreType.REDIS,
            StoreType.TILEDB,
            StoreType.FILES)) {
      lara.add(type.toString(), type);
      lara.execute("CREATE TABLE " + type + ".t KEY (n) AS SELECT n FROM " + Numbers.withDigits(4));
    }
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @AfterEach
  void nothingIsLeftRunning() {
    await(() -> busyBackends() == 0, "PostgreSQL to be idle");
    await(() -> busyThreads().isEmpty(), "Lara's threads to be idle");
    assertThat(lara.query("SHOW QUERIES").lines()).allMatch(line -> line.contains("SHOW QUERIES"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM pg.sleepy",
        "SELECT count(*) FROM sqlite.t a, sqlite.t b, sqlite.t c WHERE a.n + b.n + c.n < 0",
        "SELECT count(*) FROM duckdb.t a, duckdb.t b, duckdb.t c WHERE a.n * b.n + c.n = a.n - 1",
        "SELECT count(*) FROM rocksdb.t a, redis.t b, tiledb.t c, files.t d WHERE a.n * b.n + c.n * d.n = a.n - b.n",
        "SELECT * FROM pg.sleepy s JOIN redis.t r ON r.n = s.n JOIN tiledb.t a ON a.n = s.n",
        "LARA { x := 0; for i in 1 .. 1000 { for j in 1 .. 1000 { for k in 1 .. 1000 { x := x + 1; } } } x }"
      })
  void cancelStopsAQuery(String query) throws SQLException {
    // The kernels would take these products from their stores, and see at once that some are empty.
    lara.execute("SET disabled_rules = 'UseKernels'");
    try {
      cancel(query);
    } finally {
      lara.execute("RESET disabled_rules");
    }
  }

  @Test
  void cancelStopsAProductInTheKernels() throws SQLException {
    String query =
        "SELECT count(*) FROM sqlite.t a, sqlite.t b, sqlite.t c WHERE a.n + b.n + c.n < 5";
    assertThat(lara.explain(query).sites()).contains("kernels");
    cancel(query);
  }

  @ParameterizedTest
  @ValueSource(strings = {"pg", "sqlite", "duckdb", "rocksdb", "redis", "tiledb", "files"})
  void cancelledWriteLeavesNothing(String store) throws SQLException {
    cancel("CREATE TABLE " + store + ".cancelled KEY (n) AS SELECT n FROM pg.endless");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM " + store + ".cancelled");
    assertThat(lara.update("CREATE TABLE " + store + ".cancelled AS SELECT 1 AS n")).isEqualTo(1);
  }

  @Test
  void moreCancelsThanConnectionsLeaveThePoolWhole() throws SQLException {
    for (int i = 0; i < 2 * POOL_SIZE; i++) {
      cancel("SELECT * FROM pg.sleepy a, pg.sleepy b, rocksdb.t c WHERE a.n + b.n = c.n");
    }
    assertThat(lara.query("SELECT n FROM pg.endless LIMIT 1").single()).isEqualTo(1L);
  }

  @Test
  void timeoutStopsAQuery() throws SQLException {
    try (Statement statement = lara.connection().createStatement()) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(() -> Rows.read(statement.executeQuery("SELECT * FROM pg.sleepy")))
          .isInstanceOf(SQLTimeoutException.class);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"SELECT n FROM pg.endless", "SELECT a.n + b.n FROM rocksdb.t a, redis.t b"})
  void closingAResultEarlyStopsItsQuery(String query) throws SQLException {
    for (int i = 0; i <= POOL_SIZE; i++) {
      try (Statement statement = lara.connection().createStatement()) {
        ResultSet rows = statement.executeQuery(query);
        assertThat(rows.next()).isTrue();
        Instant start = Instant.now();
        rows.close();
        assertThat(Duration.between(start, Instant.now())).isLessThan(PROMPTLY);
      }
    }
  }

  /** Cancels a statement some time after it has started, and checks that it ends promptly. */
  private static void cancel(String sql) throws SQLException {
    try (Statement statement = lara.connection().createStatement()) {
      CompletableFuture<String> outcome =
          CompletableFuture.supplyAsync(
              () -> run(statement, sql), task -> new Thread(task, "client").start());
      await(
          () ->
              outcome.isDone()
                  || lara.query("SHOW QUERIES").lines().stream()
                      .anyMatch(line -> line.contains(sql)),
          "the statement to start");
      assertThat(outcome)
          .as("a statement that should still run")
          .failsWithin(Duration.ofMillis(300));
      statement.cancel();
      assertThat(outcome).succeedsWithin(PROMPTLY).asString().startsWith("CANCELLED");
    }
  }

  private static String run(Statement statement, String sql) {
    try {
      return statement.execute(sql) ? Rows.read(statement.getResultSet()).toString() : "written";
    } catch (SQLException e) {
      return e.getMessage();
    }
  }

  private static long busyBackends() {
    return (Long)
        postgres
            .queryNative(
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend' AND state <> 'idle' AND pid <> pg_backend_pid()")
            .single();
  }

  /** A thread that waits in a pool has none of Lara's code on its stack. */
  private static List<String> busyThreads() {
    return Thread.getAllStackTraces().entrySet().stream()
        .filter(
            thread ->
                Arrays.stream(thread.getValue())
                    .anyMatch(
                        frame ->
                            frame
                                .getClassName()
                                .matches("dev\\.lara\\.(engine|adapter)\\.(?!testkit).*")))
        .map(thread -> thread.getKey().getName())
        .toList();
  }

  private static void await(BooleanSupplier condition, String what) {
    Instant start = Instant.now();
    Servers.await(() -> condition.getAsBoolean() || Instant.now().isAfter(start.plus(PROMPTLY)));
    assertThat(condition.getAsBoolean())
        .as("waiting for %s; busy threads: %s", what, busyThreads())
        .isTrue();
  }
}
