package dev.lara.it.writes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Failure;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What a store with a language and transactions of its own adds to the statements that change a
 * table.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class SqlStoreContract {
  private final StoreType type;
  private TestLara lara;

  SqlStoreContract(StoreType type) {
    this.type = type;
  }

  @BeforeAll
  void open() {
    lara = new TestLara();
    lara.add("s", type)
        .executeNative(
            "CREATE TABLE person (id integer PRIMARY KEY, mail varchar(20) UNIQUE, visits integer DEFAULT 3)");
    lara.add("kv", StoreType.ROCKSDB);
    lara.execute(
        "CREATE TABLE kv.news (id, n) KEY (id) AS VALUES (2, 5), (4, 7)",
        "CREATE TABLE s.news KEY (id) AS TABLE kv.news");
  }

  @AfterAll
  void close() {
    lara.close();
  }

  @BeforeEach
  void fill() {
    lara.execute(
        "ROLLBACK",
        "RESET ALL",
        "CREATE OR REPLACE TABLE s.t (id integer PRIMARY KEY, n decimal(8,2)) AS VALUES (1, 1.25), (2, 2.50)");
  }

  private List<String> committed() throws SQLException {
    try (Connection other = lara.connect();
        Statement statement = other.createStatement()) {
      return Rows.read(statement.executeQuery("SELECT * FROM s.t ORDER BY id")).lines();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "UPDATE s.t SET n = n * 2 WHERE id = 1 | 1,2.50 2,2.50",
        "UPDATE s.t SET n = x.n FROM s.news x WHERE x.id = t.id | 1,1.25 2,5.00",
        "DELETE FROM s.t WHERE id IN (SELECT id FROM s.news) | 1,1.25",
        "DELETE FROM s.t USING s.news x WHERE x.id > t.id + 2 | 2,2.50",
        "INSERT INTO s.t SELECT id + 10, n FROM s.news WHERE id = 4 | 1,1.25 2,2.50 14,7.00",
        "INSERT INTO s.t TABLE s.news ON CONFLICT (id) DO UPDATE SET n = t.n + excluded.n | 1,1.25 2,7.50 4,7.00",
        "MERGE INTO s.t USING s.news x ON x.id = t.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (id, n) | 1,1.25 4,7.00",
        "CREATE OR REPLACE TABLE s.t KEY (id) AS SELECT id, n FROM s.t WHERE id > 1 | 2,2.50"
      })
  void aWriteWithinTheStoreShipsNothing(String sql, String rows) throws SQLException {
    Explained run = lara.analyze(sql);
    assertThat(run.sites()).as("%s", run).containsExactly("s");
    assertThat(run.rowsShipped()).as("%s", run).isZero();
    assertThat(String.join(" ", committed())).isEqualTo(rows);
  }

  @Test
  void theStoresOwnDefaultsAndConstraintsApply() {
    lara.execute(
        "INSERT INTO s.person VALUES (1, 'a', DEFAULT), (2, 'b', 9), (3, NULL, DEFAULT)",
        "INSERT INTO s.person VALUES (7, 'a', 1), (8, NULL, 1) ON CONFLICT (mail) DO UPDATE SET visits = person.visits + excluded.visits",
        "INSERT INTO s.person VALUES (9, 'b', 0) ON CONFLICT DO NOTHING",
        "UPDATE s.person SET visits = DEFAULT FROM kv.news WHERE news.id = person.id");
    lara.query("TABLE s.person").assertIs("id,mail,visits\n1,a,4\n2,b,3\n3,NULL,3\n8,NULL,1");
    lara.assertFails(
        ErrorKind.UNSUPPORTED, "INSERT INTO s.person VALUES (1) ON CONFLICT (visits) DO NOTHING");
  }

  @Test
  void aNewTableKeepsDefaultsThatAreComputed() {
    lara.execute(
        "CREATE TABLE s.log (id uuid DEFAULT gen_random_uuid(), at timestamptz NOT NULL DEFAULT now(), day date DEFAULT current_date)",
        "INSERT INTO s.log DEFAULT VALUES",
        "INSERT INTO s.log (day) VALUES (DEFAULT)");
    lara.query(
            "SELECT count(DISTINCT id) AS n FROM s.log WHERE now() - at < interval '1 minute' AND at <= now() AND abs(day - current_date) <= 1")
        .assertIs("n\n2");
    lara.assertFails(ErrorKind.UNSUPPORTED, "CREATE TABLE kv.log (at timestamp DEFAULT now())");
  }

  @Test
  void equalRowsWithoutAKeyAreEachChanged() {
    lara.execute("CREATE TABLE s.bag (n) AS VALUES (2), (2), (3)");
    assertThat(lara.update("UPDATE s.bag SET n = n + 2 WHERE n = 2")).isEqualTo(2);
    String joined = "DELETE FROM s.bag USING kv.news WHERE news.id = bag.n";
    if (type == StoreType.MYSQL) {
      lara.assertFails(ErrorKind.UNSUPPORTED, joined).hasMessageContaining("has no key");
    } else {
      assertThat(lara.update(joined)).isEqualTo(2);
    }
  }

  @Test
  void aTransactionSeesItsOwnWritesAndNobodyElseDoes() throws SQLException {
    lara.execute(
        "BEGIN",
        "INSERT INTO s.t TABLE kv.news ON CONFLICT DO NOTHING",
        "DELETE FROM s.t WHERE id = 1",
        "INSERT INTO s.t VALUES (9, 0)");
    lara.query("SELECT t.id, t.n FROM s.t JOIN kv.news USING (id)")
        .assertIs("id,n\n2,2.50\n4,7.00");
    assertThat(committed()).containsExactly("1,1.25", "2,2.50");
    lara.execute("COMMIT", "START TRANSACTION", "TRUNCATE s.t", "ROLLBACK");
    assertThat(committed()).containsExactly("2,2.50", "4,7.00", "9,0.00");
  }

  @Test
  void anOpenResultDoesNotHoldUpTheNextStatement() throws SQLException {
    lara.execute("BEGIN", "INSERT INTO s.t SELECT g, 0 FROM generate_series(3, 20000) g");
    try (Statement reading = lara.connection().createStatement();
        ResultSet rows = reading.executeQuery("SELECT id FROM s.t")) {
      assertThat(lara.update("DELETE FROM s.t WHERE id > 2")).isEqualTo(19_998);
      assertThat(Rows.read(rows).size()).isEqualTo(20_000);
    }
  }

  @Test
  void aSecondStoreIsRefusedBeforeItIsWritten() throws SQLException {
    lara.execute("BEGIN");
    lara.assertFails(ErrorKind.TRANSACTION_STATE, "DELETE FROM kv.news")
        .hasMessageContaining("store kv has no transactions");
    lara.execute("DELETE FROM s.t WHERE id = 1");
    lara.assertFails(ErrorKind.TRANSACTION_STATE, "INSERT INTO kv.news VALUES (9, 9)")
        .hasMessageContainingAll("store s", "store kv");
    lara.execute("COMMIT");
    assertThat(committed()).containsExactly("2,2.50");
    assertThat(lara.query("TABLE kv.news").size()).isEqualTo(2);
  }

  @Test
  void anErrorUndoesTheTransactionAndCommitSaysSo() throws SQLException {
    lara.execute("BEGIN", "DELETE FROM s.t WHERE id = 1");
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO s.t VALUES (2, 0)");
    lara.assertFails(ErrorKind.TRANSACTION_STATE, "SELECT 1");
    lara.assertFails(ErrorKind.TRANSACTION_STATE, "COMMIT");
    assertThat(committed()).containsExactly("1,1.25", "2,2.50");
  }

  @Test
  void aTableThatIsReplacedAndRolledBackKeepsItsDefaults() {
    lara.execute("CREATE OR REPLACE TABLE s.d (id integer, n integer DEFAULT 1)", "BEGIN");
    String replace = "CREATE OR REPLACE TABLE s.d (id integer, n integer DEFAULT 2)";
    if (type == StoreType.MYSQL) {
      lara.assertFails(ErrorKind.TRANSACTION_STATE, replace);
    } else {
      lara.execute(replace);
      lara.query("INSERT INTO s.d (id) VALUES (1) RETURNING n").assertIs("n\n2");
    }
    lara.execute("ROLLBACK", "INSERT INTO s.d (id) VALUES (1)");
    lara.query("TABLE s.d").assertIs("id,n\n1,1");
  }

  @Test
  void autocommitGoesOffOnlyUnderPostgresqlsConventions() throws SQLException {
    for (String conventions : List.of("postgresql", "lara")) {
      Properties properties = new Properties();
      properties.setProperty("conventions", conventions);
      try (Connection connection = DriverManager.getConnection(lara.url(), properties);
          Statement statement = connection.createStatement()) {
        connection.setAutoCommit(false);
        statement.execute("UPDATE s.t SET n = n + 1");
        connection.commit();
        statement.execute("UPDATE s.t SET n = n + 10");
        assertThat(connection.getAutoCommit()).isEqualTo(conventions.equals("lara"));
      }
    }
    assertThat(committed()).containsExactly("1,13.25", "2,14.50");
  }

  /** The other client either waits for Lara's lock, or makes Lara's write fail. */
  @Test
  void aRowThatChangedSinceItWasReadIsNotOverwritten() throws Exception {
    lara.execute("BEGIN", "INSERT INTO s.t VALUES (9, 0)", "SET place = hub");
    CompletableFuture<Integer> other =
        CompletableFuture.supplyAsync(
            () -> {
              try (Connection connection = lara.connect();
                  Statement statement = connection.createStatement()) {
                return statement.executeUpdate("UPDATE s.t SET n = n + 100 WHERE id = 1");
              } catch (SQLException e) {
                throw new Failure("the other update", e);
              }
            });
    String update = "UPDATE s.t SET n = n + 1 WHERE id = 1";
    if (type == StoreType.POSTGRESQL || type == StoreType.MYSQL) {
      other.get();
      lara.assertFails(ErrorKind.CONFLICT, update).hasMessageContaining("retry");
      lara.execute("ROLLBACK", update);
    } else {
      lara.execute(update, "COMMIT");
    }
    assertThat(other.get()).isOne();
    assertThat(committed()).contains("1,102.25");
  }
}
