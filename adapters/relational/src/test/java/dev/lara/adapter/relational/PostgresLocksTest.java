package dev.lara.adapter.relational;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.testkit.Servers;
import dev.lara.data.BatchStream;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads that meet another program's change to a whole table. */
@Timeout(60)
class PostgresLocksTest {
  private static final String WAITING =
      "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";

  private final TestStore db = TestStore.postgres();
  private final Plan other = db.create("other", Samples.numbers(1));
  private final Plan table = db.create("t", Samples.numbers(3));

  @AfterEach
  void close() {
    db.close();
  }

  private BatchStream open(Plan plan, Execution execution) {
    return Samples.accepted(db.store(), plan).open(execution, Map.of());
  }

  private void awaitWaiting() {
    Servers.await(
        () -> {
          try (Connection connection = DriverManager.getConnection(db.url());
              ResultSet row = connection.createStatement().executeQuery(WAITING)) {
            return row.next() && row.getInt(1) == 1;
          } catch (SQLException e) {
            throw new IllegalStateException(e);
          }
        });
  }

  @Test
  void aQueryThatWaitsForAReloadSeesItsRows() throws Exception {
    try (Connection loader = DriverManager.getConnection(db.url());
        Statement statement = loader.createStatement()) {
      statement.execute("BEGIN; TRUNCATE t; INSERT INTO t VALUES (7)");
      CompletableFuture<List<String>> rows = CompletableFuture.supplyAsync(() -> db.rows(table));
      awaitWaiting();
      statement.execute("COMMIT");
      assertThat(rows.get()).containsExactly("7");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "t | TRUNCATE t; INSERT INTO t VALUES (7)",
        "v | TRUNCATE t; INSERT INTO t VALUES (7)",
        "t | ALTER TABLE t ADD r float8 DEFAULT random()",
        "t | CREATE TABLE fresh AS TABLE t; ALTER TABLE t RENAME TO old; ALTER TABLE fresh RENAME TO t"
      })
  void aTableRewrittenSinceTheSnapshotIsAnErrorAndNotEmpty(String read, String change) {
    db.execute("CREATE VIEW v AS TABLE t");
    Plan count = Samples.count(db.scan(read));
    try (Execution execution = new Execution()) {
      open(other, execution).toRows();
      db.execute(change);
      assertThat(Samples.assertFails(ErrorKind.CONFLICT, () -> open(count, execution).toRows()))
          .hasMessageContaining("t was emptied or rewritten");
    }
  }

  @Test
  void aStatementNeverMixesTwoStatesOfAMaterializedView() {
    db.execute("CREATE MATERIALIZED VIEW m AS TABLE t");
    Plan view = db.scan("m");
    // While the first connection is busy, each query has one of its own, whose locks end with it.
    try (Execution execution = new Execution();
        BatchStream busy = open(other, execution)) {
      db.execute("INSERT INTO t VALUES (7); REFRESH MATERIALIZED VIEW m");
      assertThat(open(view, execution).toRows()).hasSize(4);
      assertThat(open(view, execution).toRows()).hasSize(4);
      db.execute("INSERT INTO t VALUES (8); REFRESH MATERIALIZED VIEW m");
      assertThat(Samples.assertFails(ErrorKind.CONFLICT, () -> open(view, execution).toRows()))
          .hasMessageContaining("m was emptied or rewritten");
      assertThat(busy.toRows()).hasSize(1);
    }
  }

  @Test
  void aLargeQueryThatFailsInPlanningDoesNotFailTheOthers() {
    db.execute("CREATE VIEW large AS SELECT generate_series(1, 200000) AS n, 1 / 0 AS bad");
    db.store().statistics(db.table("large"));
    Plan large = db.scan("large");
    try (Execution execution = new Execution()) {
      Samples.assertFails(ErrorKind.BAD_VALUE, () -> open(large, execution).toRows());
      assertThat(open(table, execution).toRows()).hasSize(3);
    }
  }

  @Test
  void anIndexOrAPartitionMayBeNewerThanTheSnapshot() {
    db.execute(
        "CREATE TABLE p (k int) PARTITION BY LIST (k); CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1); INSERT INTO p VALUES (1)");
    Plan parted = db.scan("p");
    try (Execution execution = new Execution()) {
      open(other, execution).toRows();
      db.execute(
          "CREATE INDEX ON t (v0); CREATE TABLE p2 PARTITION OF p FOR VALUES IN (2); INSERT INTO p VALUES (2)");
      assertThat(open(table, execution).toRows()).hasSize(3);
      assertThat(open(parted, execution).toRows()).hasSize(1);
    }
  }

  @Test
  void aSecondQueryDoesNotQueueBehindAChangeThatWaitsForTheFirst() throws Exception {
    CompletableFuture<Void> change;
    try (Execution execution = new Execution()) {
      BatchStream first = open(table, execution);
      change = CompletableFuture.runAsync(() -> db.execute("TRUNCATE t"));
      awaitWaiting();
      CompletableFuture<Integer> second =
          CompletableFuture.supplyAsync(() -> open(table, execution).toRows().size());
      assertThat(second).failsWithin(Duration.ofMillis(300));
      assertThat(first.toRows()).hasSize(3);
      assertThat(second.get()).isEqualTo(3);
    }
    change.get();
  }

  @Test
  void statisticsDoNotWaitForALockedTable() throws SQLException {
    Table described = db.table("t");
    try (Connection holder = DriverManager.getConnection(db.url());
        Statement statement = holder.createStatement()) {
      statement.execute("BEGIN; LOCK t");
      assertThat(db.store().statistics(described).rows()).hasValue(3);
    }
  }
}
