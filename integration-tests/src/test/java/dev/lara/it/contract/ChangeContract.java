package dev.lara.it.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What every store that can be written must do with the statements that change a table. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ChangeContract {
  private static final String START = "id,n,s\n1,10,a\n2,20,b\n3,NULL,c";

  private final StoreType type;
  private TestLara lara;

  ChangeContract(StoreType type) {
    this.type = type;
  }

  @BeforeAll
  void open() {
    lara = new TestLara();
    lara.add("s", type);
    lara.add("other", StoreType.DUCKDB);
    lara.execute("CREATE TABLE other.news (id, n) KEY (id) AS VALUES (2, 5), (3, 6), (4, 7)");
  }

  @AfterAll
  void close() {
    lara.close();
  }

  @BeforeEach
  void fill() {
    lara.execute(
        "RESET ALL",
        "CREATE OR REPLACE TABLE s.t (id integer PRIMARY KEY, n integer, s varchar NOT NULL DEFAULT 'none') AS VALUES (1, 10, 'a'), (2, 20, 'b'), (3, NULL, 'c')");
  }

  private void assertTable(String csv) {
    lara.query("TABLE s.t").assertIs(csv);
  }

  @Test
  void anUpdateReadsTheOldRow() {
    assertThat(lara.update("UPDATE s.t SET n = id, id = n, s = DEFAULT WHERE s.t.n IS NOT NULL"))
        .isEqualTo(2);
    assertTable("id,n,s\n10,1,none\n20,2,none\n3,NULL,c");
  }

  @Test
  void conditionsAndSourcesReadOtherStoresAndPrograms() {
    assertThat(lara.update("UPDATE s.t SET n = x.n FROM other.news x WHERE x.id = t.id"))
        .isEqualTo(2);
    assertThat(
            lara.update(
                "WITH gone AS (SELECT 1 AS id) DELETE FROM s.t USING gone WHERE gone.id = t.id"))
        .isEqualTo(1);
    lara.execute(
        "INSERT INTO s.t (id, n) LARA { filter(other.news(id; n); id > 2) } ON CONFLICT (id) DO UPDATE SET n = t.n * excluded.n");
    assertTable("id,n,s\n2,5,b\n3,36,c\n4,7,none");
  }

  @Test
  void aMergeTakesTheFirstClauseThatFits() {
    assertThat(
            lara.update(
                """
        MERGE INTO s.t USING other.news x ON t.id = x.id
        WHEN MATCHED AND t.n IS NULL THEN DELETE
        WHEN MATCHED THEN UPDATE SET n = t.n / (6 - x.n)
        WHEN NOT MATCHED THEN INSERT (id, n) VALUES (id, n)"""))
        .isEqualTo(3);
    assertTable("id,n,s\n1,10,a\n2,20,b\n4,7,none");
  }

  @Test
  void aResultIsFoldedInByItsKeys() {
    assertThat(
            lara.update(
                "MERGE INTO s.t UNION[+] SELECT id, n FROM other.news UNION ALL VALUES (2, 100)"))
        .isEqualTo(3);
    lara.execute("MERGE INTO s.t UNION[n: max] LARA { other.news(id; n) }");
    assertTable("id,n,s\n1,10,a\n2,125,b\n3,6,c\n4,7,none");
  }

  @Test
  void returningGivesTheRowsAsTheyAreStored() {
    lara.query("UPDATE s.t SET n = n + 1 WHERE id < 3 RETURNING id, n * 2 AS twice, s")
        .assertIs("id,twice,s\n1,22,a\n2,42,b");
    lara.query("INSERT INTO s.t VALUES (5, DEFAULT, DEFAULT), (6, 1, 'f') RETURNING *")
        .assertIs("id,n,s\n5,NULL,none\n6,1,f");
    lara.query("DELETE FROM s.t WHERE id > 2 RETURNING s").assertIs("s\nc\nnone\nf");
    lara.query(
            "INSERT INTO s.t VALUES (1, 0, 'x'), (7, 0, 'y') ON CONFLICT DO NOTHING RETURNING id")
        .assertIs("id\n7");
  }

  @Test
  void aStatementThatFailsChangesNothing() {
    lara.assertFails(ErrorKind.BAD_VALUE, "UPDATE s.t SET n = 1 / (2 - id)");
    lara.assertFails(ErrorKind.BAD_VALUE, "UPDATE s.t SET s = NULL WHERE id = 3");
    lara.assertFails(ErrorKind.BAD_VALUE, "DELETE FROM s.t RETURNING 1 / (id - 3)");
    lara.assertFails(ErrorKind.NULL_KEY, "UPDATE s.t SET id = n");
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "UPDATE s.t SET id = 9");
    lara.assertFails(
        ErrorKind.DUPLICATE_KEY,
        "MERGE INTO s.t USING other.news x ON t.id = x.id WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (1)");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "CREATE OR REPLACE TABLE s.t AS SELECT 1 / (id - 4) AS x FROM other.news");
    assertTable(START);
  }

  @Test
  void twoSourcesForOneRowAreAnErrorUnlessTheyAgree() {
    lara.assertFails(ErrorKind.BAD_VALUE, "UPDATE s.t SET n = x.n FROM other.news x")
        .hasMessageContaining("second time");
    lara.assertFails(ErrorKind.BAD_VALUE, "UPDATE s.t SET n = x.id FROM s.t x")
        .hasMessageContaining("second time");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "MERGE INTO s.t USING other.news ON t.id = 1 WHEN MATCHED THEN DELETE");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "INSERT INTO s.t (id) VALUES (8), (8) ON CONFLICT (id) DO UPDATE SET n = 0");
    assertTable(START);
    assertThat(lara.update("UPDATE s.t SET n = 0 FROM other.news x WHERE x.id > t.id"))
        .isEqualTo(3);
  }

  @Test
  void aTableIsReplacedFromItselfRenamedAndEmptied() {
    lara.execute(
        "CREATE OR REPLACE TABLE s.t (id integer PRIMARY KEY, k integer DEFAULT 7) AS SELECT id, n FROM s.t WHERE id < 3",
        "ALTER TABLE s.t RENAME TO u",
        "INSERT INTO s.u (id) VALUES (9)");
    lara.query("TABLE s.u").assertIs("id,k\n1,10\n2,20\n9,7");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "TABLE s.t");
    fill();
    lara.assertFails(ErrorKind.ALREADY_EXISTS, "ALTER TABLE s.u RENAME TO t");
    lara.execute("TRUNCATE s.u", "INSERT INTO s.u VALUES (1, 1)");
    lara.query("TABLE s.u").assertIs("id,k\n1,1");
    lara.execute("DROP TABLE s.u");
  }

  @Test
  void parametersStandAnywhere() throws SQLException {
    try (PreparedStatement upsert =
        lara.connection()
            .prepareStatement(
                "INSERT INTO s.t VALUES (?, ?, 'p') ON CONFLICT (id) DO UPDATE SET n = t.n + ? RETURNING n + ?")) {
      for (int id : List.of(1, 8, 8)) {
        upsert.setInt(1, id);
        upsert.setString(2, "100");
        upsert.setInt(3, 2);
        upsert.setInt(4, 1000);
        assertThat(Rows.read(upsert.executeQuery()).size()).isOne();
      }
    }
    assertTable("id,n,s\n1,12,a\n2,20,b\n3,NULL,c\n8,102,p");
  }

  @Test
  void explainAnalyzeWritesOnceAndSendsOnlyTheChanges() {
    lara.explain("DELETE FROM s.t");
    Explained run =
        lara.analyze(
            "UPDATE s.t SET n = t.n + x.n FROM other.news x WHERE x.id = t.id AND x.id = 2");
    assertThat(run.fragments())
        .last()
        .satisfies(
            write -> {
              assertThat(write.nativeQuery()).startsWith("UPDATE");
              assertThat(write.actualRows()).isOne();
            });
    assertTable("id,n,s\n1,10,a\n2,25,b\n3,NULL,c");
  }

  @Test
  void aReadOnlyConnectionChangesNothing() {
    lara.execute("SET read_only = on");
    Stream.of(
            "UPDATE s.t SET n = 0",
            "DELETE FROM s.t",
            "TRUNCATE s.t",
            "ALTER TABLE s.t RENAME TO u",
            "CREATE OR REPLACE TABLE s.t (a integer)",
            "MERGE INTO s.t UNION[+] TABLE other.news",
            "INSERT INTO s.t VALUES (9) RETURNING id",
            "EXPLAIN ANALYZE DELETE FROM s.t")
        .forEach(sql -> lara.assertFails(ErrorKind.DENIED, sql));
    assertTable(START);
  }

  @Test
  void eightClientsLoseNoUpdate() throws Exception {
    together(
        8,
        (client, statement) -> {
          statement.execute("SET place = " + (client % 2 == 0 ? "auto" : "hub"));
          for (int round = 0; round < 2; round++) {
            statement.execute("UPDATE s.t SET n = n + 1 WHERE id < 3");
            statement.execute("MERGE INTO s.t UNION[+] SELECT 5 AS id, 1 AS n");
          }
        });
    assertTable("id,n,s\n1,26,a\n2,36,b\n3,NULL,c\n5,16,none");
  }

  @Test
  void aReaderSeesTheOldTableOrTheNewOne() throws Exception {
    AtomicBoolean writing = new AtomicBoolean(true);
    together(
        2,
        (client, statement) -> {
          try {
            for (int round = 0; client == 0 ? round < 6 : writing.get(); round++) {
              if (client == 0) {
                statement.execute(
                    "CREATE OR REPLACE TABLE s.t KEY (id) AS SELECT id, n + 1 - 2 * (id - 1) AS n FROM s.t WHERE id < 3");
                statement.execute("UPDATE s.t SET n = n + 1 - 2 * (id - 1)");
              } else {
                assertThat(Rows.read(statement.executeQuery("SELECT sum(n) FROM s.t")).lines())
                    .containsExactly("30");
              }
            }
          } finally {
            writing.set(false);
          }
        });
  }

  private interface Client {
    void run(int number, Statement statement) throws SQLException;
  }

  private void together(int clients, Client client) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(clients);
    try {
      List<Callable<Boolean>> tasks =
          IntStream.range(0, clients)
              .<Callable<Boolean>>mapToObj(
                  number ->
                      () -> {
                        try (Connection connection = lara.connect();
                            Statement statement = connection.createStatement()) {
                          client.run(number, statement);
                          return true;
                        }
                      })
              .toList();
      for (Future<Boolean> task : threads.invokeAll(tasks)) {
        task.get();
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void randomStatementsLeaveWhatPostgresqlLeaves() throws SQLException {
    String columns = " (id integer PRIMARY KEY, n integer DEFAULT 2, s varchar DEFAULT 'none')";
    String source = " AS SELECT g AS id, g * 5 % 7 AS n FROM generate_series(1, 24, 2) g";
    TestStore referee = TestStore.fresh("referee", StoreType.POSTGRESQL, lara.folder());
    referee.executeNative("CREATE TABLE t" + columns + "; CREATE TABLE source" + source);
    lara.execute(
        "CREATE OR REPLACE TABLE s.t" + columns,
        "CREATE TABLE s.source" + source,
        "CREATE TABLE other.source" + source);
    Random random = new Random(Long.getLong("lara.seed", 1) + type.ordinal());
    RandomChanges changes = new RandomChanges(random);
    int changed = 0;
    try (Connection connection = referee.connect();
        Statement expected = connection.createStatement()) {
      for (int step = 0; step < Integer.getInteger("lara.changes", 40); step++) {
        RandomChanges.Change change = changes.next();
        String sql =
            change
                .statement()
                .replace("$t", "s.t")
                .replace("$source", random.nextBoolean() ? "s.source" : "other.source");
        lara.execute("SET place = " + (random.nextInt(4) == 0 ? "hub" : "auto"));
        try {
          long count =
              (Long) Rows.read(expected.executeQuery(change.reference().replace("$", ""))).single();
          assertThat(lara.update(sql)).as(sql).isEqualTo(count);
          changed += Long.signum(count);
        } catch (SQLException refusal) {
          assertThatThrownBy(() -> lara.execute(sql), "%s: %s", sql, refusal)
              .hasMessageMatching("(?s)(BAD_VALUE|DUPLICATE_KEY).*");
        }
        assertThat(lara.query("TABLE s.t").lines())
            .as(sql)
            .containsExactlyInAnyOrderElementsOf(
                Rows.read(expected.executeQuery("TABLE t")).lines());
      }
    }
    assertThat(changed).isGreaterThan(10);
  }
}
