package dev.lara.adapter.relational;

import static dev.lara.adapter.relational.Samples.accepted;
import static dev.lara.adapter.relational.Samples.assertFails;
import static dev.lara.adapter.relational.Samples.count;
import static dev.lara.adapter.relational.Samples.numbers;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestServer;
import dev.lara.data.BatchStream;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** What a store behind a socket does under faults and load. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(120)
abstract class ServerFaultChecks {
  private static final String PASSWORD = "s3cr&t/p@ss";

  private TestServer server;
  String url;
  TestStore db;
  Plan thousand;

  abstract TestServer startServer();

  abstract String type();

  /** Counts the other connections to the database that run a query or hold a transaction. */
  abstract String countBusy();

  /** Counts the other connections that are running a count. */
  abstract String countCounting();

  abstract String[] makeUser(String password);

  @BeforeAll
  void start() {
    server = startServer();
    url = server.newDatabase();
    db = open(2);
    thousand = db.create("thousand", numbers(1000));
  }

  @AfterAll
  void stop() {
    db.close();
    server.close();
  }

  TestStore open(int poolSize) {
    return TestStore.server(
        type(), url, Map.of("poolSize", Integer.toString(poolSize), "timeout", "3"));
  }

  private long busy() {
    return number(countBusy());
  }

  private long number(String query) {
    try (Connection connection = DriverManager.getConnection(url);
        ResultSet row = connection.createStatement().executeQuery(query)) {
      row.next();
      return row.getLong(1);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private BatchStream openEndless(Execution execution) {
    BatchStream stream =
        accepted(db.store(), RelationalStoreChecks.endless(thousand)).open(execution, Map.of());
    assertThat(stream.next()).isNotNull();
    return stream;
  }

  private static void assertUnavailable(Runnable action) {
    assertThat(assertFails(ErrorKind.STORE_UNAVAILABLE, action))
        .hasMessageContaining("store db")
        .hasNoCause();
  }

  private static void drain(BatchStream stream) {
    while (stream.next() != null) {
      // Only how it ends matters.
    }
  }

  @Test
  void failsWhenKilledAndWorksWhenBack() {
    try (Execution execution = new Execution();
        BatchStream stream = openEndless(execution)) {
      server.kill();
      assertUnavailable(() -> drain(stream));
    }
    assertUnavailable(db.store()::ping);
    assertUnavailable(() -> db.rows(thousand));
    server.restart();
    assertThat(db.rows(count(thousand))).containsExactly("1000");
  }

  @Test
  void failsOrStopsWhenStalled() {
    try (Execution reading = new Execution();
        Execution cancelled = new Execution();
        BatchStream stream = openEndless(reading);
        BatchStream other = openEndless(cancelled)) {
      server.pause();
      RelationalStoreChecks.cancelSoon(cancelled);
      long started = System.nanoTime();
      assertFails(ErrorKind.CANCELLED, () -> drain(other));
      assertThat(Duration.ofNanos(System.nanoTime() - started)).isLessThan(Duration.ofSeconds(5));
      assertUnavailable(() -> drain(stream));
    } finally {
      server.resume();
    }
    assertThat(db.rows(count(thousand))).containsExactly("1000");
  }

  /**
   * The query sends nothing for hours, so its server would not notice that the socket is closed.
   */
  @Test
  @Tag("slow")
  void stopsWhatItGaveUpOnOnceAStalledServerResumes() {
    NativeQuery silent = accepted(db.store(), count(RelationalStoreChecks.endless(thousand)));
    try (Execution execution = new Execution()) {
      CompletableFuture<Void> failed =
          CompletableFuture.runAsync(
              () -> assertUnavailable(() -> silent.open(execution, Map.of()).toRows()));
      Servers.await(() -> number(countCounting()) == 1);
      server.pause();
      failed.join();
    } finally {
      server.resume();
    }
    Servers.await(() -> number(countCounting()) == 0);
  }

  @Test
  void leavesNothingRunningAfterMoreStopsThanConnections() {
    NativeQuery slow = accepted(db.store(), count(RelationalStoreChecks.endless(thousand)));
    for (int i = 0; i < 3; i++) {
      try (Execution execution = new Execution()) {
        openEndless(execution).close();
        assertThat(busy()).as("the open snapshot").isOne();
        RelationalStoreChecks.cancelSoon(execution);
        assertFails(ErrorKind.CANCELLED, () -> slow.open(execution, Map.of()).toRows());
      }
      Servers.await(() -> busy() == 0);
    }
  }

  @Test
  void readsOneSnapshotInAllQueriesOfAStatement() {
    NativeQuery count = accepted(db.store(), count(db.create("growing", numbers(5))));
    try (Execution execution = new Execution()) {
      BatchStream first = count.open(execution, Map.of());
      db.execute("INSERT INTO growing VALUES (5)");
      CompletableFuture<List<List<Object>>> beside =
          CompletableFuture.supplyAsync(() -> count.open(execution, Map.of()).toRows());
      beside.copy().completeOnTimeout(List.of(), 500, TimeUnit.MILLISECONDS).join();
      assertThat(first.toRows())
          .containsExactly(List.of(5L))
          .isEqualTo(beside.join())
          .isEqualTo(count.open(execution, Map.of()).toRows());
    }
    assertThat(db.rows(db.scan("growing"))).hasSize(6);
  }

  /** Half of the clients take the two stores in the other order, while they hold the first. */
  @Test
  void neverDeadlocksItsPool() throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (TestStore one = open(1);
        TestStore two = open(1)) {
      List<Callable<Long>> clients = new ArrayList<>();
      for (int client = 0; client < 32; client++) {
        List<TestStore> order = client % 2 == 0 ? List.of(one, two) : List.of(two, one);
        clients.add(() -> countInFragments(order, threads));
      }
      for (Future<Long> client : threads.invokeAll(clients)) {
        assertThat(client.get()).isEqualTo(6000);
      }
    } finally {
      threads.shutdownNow();
    }
  }

  private long countInFragments(List<TestStore> stores, ExecutorService threads) throws Exception {
    long total = 0;
    try (Execution execution = new Execution()) {
      for (TestStore store : stores) {
        Callable<Integer> fragment =
            () -> accepted(store.store(), thousand).open(execution, Map.of()).toRows().size();
        for (Future<Integer> rows : threads.invokeAll(Collections.nCopies(3, fragment))) {
          total += rows.get();
        }
      }
    }
    return total;
  }

  @Test
  void logsInWithAPasswordThatNoErrorShows() {
    db.execute(makeUser(PASSWORD));
    String bare = url.substring(0, url.indexOf('?'));
    String escaped = "s3cr%26t%2Fp%40ss";
    for (String suffix : List.of("", "wrong")) {
      List<TestStore> ways =
          List.of(
              TestStore.server(
                  type(), bare, Map.of("user", "reader", "password", PASSWORD + suffix)),
              TestStore.server(
                  type(), bare + "?user=reader&password=" + escaped + suffix, Map.of()),
              TestStore.server(
                  type(), bare.replace("//", "//reader:" + PASSWORD + suffix + "@"), Map.of()));
      for (TestStore way : ways) {
        try (way) {
          if (suffix.isEmpty()) {
            Plan keys = new Plan.Input(0, thousand.types());
            assertThat(
                    way.rows(
                        new Plan.Join(JoinKind.INNER, count(thousand), keys, Exprs.TRUE),
                        numbers(2)))
                .hasSize(2);
            assertFails(ErrorKind.DENIED, () -> way.insert("thousand", numbers(1)));
          } else {
            assertThat(assertFails(ErrorKind.STORE_UNAVAILABLE, way.store()::ping))
                .hasMessageContaining("reader")
                .hasMessageNotContaining("s3cr")
                .hasNoCause();
          }
        }
      }
    }
    for (String bad :
        List.of(
            "nonsense://reader:s3cr@127.0.0.1",
            bare + ";password=s3cr",
            bare.replaceFirst(":\\d+/", ":port/") + "?password=s3cr")) {
      assertThat(assertFails(ErrorKind.BAD_CATALOG, () -> TestStore.server(type(), bad, Map.of())))
          .hasMessageNotContaining("s3cr")
          .hasNoCause();
    }
  }
}
