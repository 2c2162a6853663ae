package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.Servers;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A client that has stopped reading keeps nobody else waiting. */
@Timeout(120)
class UnreadResultTest {
  private static final int ROWS = 400_000;

  /** Far more than a socket's buffers hold, so that the server cannot finish by itself. */
  private static final String ROWS_OF_T = "SELECT n, pad FROM db.t";

  private static final String ENDLESS = "SELECT a.n, b.pad FROM db.t a, db.t b";

  private final TestLara lara = new TestLara();

  @AfterEach
  void closeLara() {
    lara.close();
  }

  private TestStore fill(StoreType type, String poolSize) {
    TestStore db = TestStore.fresh("db", type, lara.folder());
    db.executeNative(
        switch (type) {
          case POSTGRESQL ->
              "CREATE TABLE t AS SELECT n, repeat('x', 60) AS pad FROM generate_series(1, %s) n;"
                  .formatted(ROWS);
          case MYSQL ->
              "CREATE TABLE t ENGINE = MyISAM AS SELECT CAST(seq AS signed) AS n, repeat('x', 60) AS pad FROM seq_1_to_%s;"
                  .formatted(ROWS);
          default ->
              "CREATE TABLE t (n int, pad text); INSERT INTO t WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < %s) SELECT n, 'x' FROM r;"
                  .formatted(ROWS);
        });
    lara.add(db);
    if (!poolSize.isEmpty()) {
      lara.execute("ALTER STORE db OPTIONS (poolSize " + poolSize + ")");
    }
    return db;
  }

  private static ResultSet begin(Connection connection, String query) throws SQLException {
    ResultSet rows = connection.createStatement().executeQuery(query);
    assertThat(rows.next()).isTrue();
    return rows;
  }

  /** The number of rows, with the one that {@link #begin} read. */
  private static int finish(ResultSet rows) throws SQLException {
    int count = 1;
    while (rows.next()) {
      count++;
    }
    return count;
  }

  private static long transactions(TestStore db) {
    return (Long)
        db.queryNative(
                "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'Lara' AND state <> 'idle'")
            .single();
  }

  /** Sooner than a result is read ahead as a matter of routine. */
  private static void assertSoon(BooleanSupplier condition) {
    long started = System.nanoTime();
    Servers.await(condition);
    assertThat(Duration.ofNanos(System.nanoTime() - started)).isLessThan(Duration.ofSeconds(8));
  }

  @Test
  void cancellingFreesItWithoutAnotherCall() throws SQLException {
    TestStore db = fill(StoreType.POSTGRESQL, "");
    ResultSet rows = begin(lara.connection(), ENDLESS);
    assertThat(transactions(db)).isPositive();
    rows.getStatement().cancel();
    assertSoon(() -> transactions(db) == 0 && lara.query("SHOW QUERIES").size() == 1);
    assertThatThrownBy(rows::next).hasMessageStartingWith("CANCELLED");
  }

  @Test
  void killFreesThatOfAServersClient() throws Exception {
    TestStore db = fill(StoreType.POSTGRESQL, "");
    try (ServedLara server = new ServedLara(lara.folder(), "");
        Connection client = server.connect("rita")) {
      ResultSet rows = begin(client, ENDLESS);
      String id = server.outcome("ada", "SHOW QUERIES").split(",", 2)[0];
      assertThat(server.outcome("ada", "KILL " + id)).isEmpty();
      assertSoon(
          () -> transactions(db) == 0 && !server.outcome("ada", "SHOW QUERIES").contains("rita"));
      assertThatThrownBy(() -> finish(rows)).hasMessageContaining("killed by ada");
    }
  }

  private void assertMakesWayInThePool(StoreType type) throws SQLException {
    fill(type, "1");
    ResultSet first = begin(lara.connection(), ROWS_OF_T);
    ResultSet second = begin(lara.connection(), ROWS_OF_T);
    assertThat(lara.update("INSERT INTO db.t VALUES (0, 'new')")).isOne();
    assertThat(List.of(finish(first), finish(second))).containsOnly(ROWS);
  }

  @Test
  void itGivesUpItsConnectionAndLosesNoRow() throws SQLException {
    assertMakesWayInThePool(StoreType.POSTGRESQL);
  }

  @Test
  @Tag("mariadb")
  void itGivesUpItsConnectionToMariaDb() throws SQLException {
    assertMakesWayInThePool(StoreType.MYSQL);
  }

  @Test
  @Tag("slow")
  void aFailureThatIsMetAheadComesAfterTheRowsBeforeIt() throws SQLException {
    fill(StoreType.POSTGRESQL, "1");
    ResultSet rows = begin(lara.connection(), "SELECT 1 / (n - 50000) FROM db.t WHERE n < 60000");
    assertThat(lara.query("SELECT count(*) FROM db.t WHERE n = 1").single()).isEqualTo(1L);
    for (int row = 0; row < 20_000; row++) {
      assertThat(rows.next()).isTrue();
    }
    assertThatThrownBy(() -> finish(rows)).hasMessageContaining("division by zero");
  }

  @Test
  @Tag("slow")
  void oneThatIsTooLargeToKeepIsCancelledForAWaitingStatement() throws SQLException {
    fill(StoreType.POSTGRESQL, "1");
    ResultSet rows = begin(lara.connection(), "SELECT n, repeat(pad, 100) FROM db.t");
    assertThat(lara.query("SELECT count(*) FROM db.t WHERE n = 1").single()).isEqualTo(1L);
    assertThatThrownBy(() -> finish(rows))
        .hasMessageStartingWith("CANCELLED: the result lay unread");
  }

  @Test
  @Tag("slow")
  void itsTransactionEndsThoughNobodyWaits() throws SQLException {
    TestStore db = fill(StoreType.POSTGRESQL, "");
    ResultSet rows = begin(lara.connection(), ROWS_OF_T);
    Servers.await(() -> transactions(db) == 0);
    assertThat(finish(rows)).isEqualTo(ROWS);
  }

  @Test
  @Tag("mariadb")
  void itLetsOthersWriteToMyIsam() throws SQLException {
    TestStore db = fill(StoreType.MYSQL, "");
    ResultSet rows = begin(lara.connection(), ROWS_OF_T);
    db.executeNative("SET lock_wait_timeout = 9; DELETE FROM t WHERE n > 5;");
    assertThat(finish(rows)).isEqualTo(ROWS);
  }

  @Test
  void itLetsOthersWriteToSqliteWithoutAWriteAheadLog() throws SQLException {
    TestStore db = fill(StoreType.SQLITE, "");
    ResultSet rows = begin(lara.connection(), ROWS_OF_T);
    db.executeNative("PRAGMA busy_timeout = 30000; DELETE FROM t WHERE n > 5;");
    assertThat(finish(rows)).isEqualTo(ROWS);
  }

  @Test
  @Tag("slow")
  void oneUserCannotTakeEveryPlaceOfAServer() throws Exception {
    String numbers = "SELECT * FROM generate_series(1, 200000)";
    try (ServedLara server = new ServedLara(lara.folder(), "maxQueries: 2");
        Connection greedy = server.connect("rita")) {
      ResultSet oldest = begin(greedy, numbers);
      ResultSet newer = begin(greedy, numbers);
      assertThat(server.outcome("rita", "SELECT 1")).startsWith("LIMIT_EXCEEDED");
      Servers.await(() -> server.outcome("rob", "SELECT 1").equals("1"));
      assertThatThrownBy(() -> finish(oldest))
          .hasMessageStartingWith("CANCELLED: the result lay unread");
      assertThat(finish(newer)).isEqualTo(200_000);
    }
  }
}
