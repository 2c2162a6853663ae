package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;

/** What a user whose settings have {@code allow} can and cannot reach, on a real server. */
@Timeout(120)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RightsTest {
  /** The names and the values that are hidden from fay and wes. */
  private static final String[] HIDDEN = {"salar", "vault", "payroll", "hush", "98765"};

  private static final String LIMITED =
      ServedLara.user(
              "fay",
              "reader",
              "[reports.*, sales.public.orders, totals, by_program, juniors, by_query, cheap, stale]")
          + ServedLara.user(
              "wes", "writer", "[reports.*, sales.orders, sales.open.*, mine, ours, totals]");

  private ServedLara server;

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    server = new ServedLara(folder, LIMITED + "postgresPort: 0\n");
    TestStore sales = TestStore.fresh("sales", StoreType.POSTGRESQL, folder);
    sales.executeNative(
        """
        CREATE TABLE salaries (id int PRIMARY KEY, pay int, note text);
        INSERT INTO salaries VALUES (1, 10, '1'), (2, 98765, 'hush');
        CREATE TABLE orders (id int PRIMARY KEY, clerk int REFERENCES salaries);
        INSERT INTO orders VALUES (7, 1);
        CREATE TABLE "Orders" (hush int);
        CREATE SCHEMA payroll; CREATE TABLE payroll.runs (id int, o int REFERENCES orders);
        INSERT INTO payroll.runs VALUES (1, 7);
        CREATE SCHEMA open; CREATE TABLE open.notes (id int);
        """);
    assertThat(
            server.outcome(
                "ada",
                sales.createStatement()
                    + """
                    ; CREATE STORE reports TYPE sqlite OPTIONS (path 'reports.db');
                    CREATE STORE vault TYPE sqlite OPTIONS (path 'vault.db');
                    CREATE TABLE reports.days KEY (id) AS SELECT 1 AS id, 5 AS n;
                    CREATE TABLE vault.days KEY (id) AS SELECT 1 AS id, 98765 AS n;
                    CREATE TABLE vault.old (n int);
                    CREATE VIEW payroll_all AS SELECT * FROM sales.salaries;
                    CREATE VIEW payroll_ids AS VALUES (1);
                    CREATE VIEW totals AS SELECT count(*) AS people FROM payroll_all;
                    CREATE VIEW juniors AS SELECT id, pay, note FROM payroll_all WHERE id IN (SELECT * FROM payroll_ids);
                    CREATE VIEW by_program AS LARA { sql('SELECT id, 1 AS n FROM sales.salaries') as (id; n = 0) };
                    CREATE VIEW by_query AS SELECT * FROM sales.query('SELECT min(pay) AS least FROM salaries');
                    CREATE VIEW cheap AS SELECT * FROM sales.salaries WHERE length(note || 'x') + abs(pay) < 100;
                    CREATE VIEW stale AS SELECT * FROM vault.old;
                    DROP TABLE vault.old"""))
        .isEmpty();
  }

  @AfterAll
  void stop() {
    server.close();
  }

  private String fay(String sql) {
    return server.outcome("fay", sql);
  }

  private String wes(String sql) {
    return server.outcome("wes", sql);
  }

  @Test
  void whatIsAllowedIsReadAndAViewShowsWhatIsNot() {
    assertThat(fay("SELECT o.id, n FROM sales.ORDERS o, reports.days")).isEqualTo("7,5");
    assertThat(fay("SELECT * FROM totals, by_query")).isEqualTo("2,10");
    assertThat(fay("SELECT sum(n) FROM by_program")).isEqualTo("2");
    assertThat(fay("LARA { juniors as (id; pay = 0) }")).isEqualTo("1,10");
    assertThat(fay("SELECT * FROM reports.query('SELECT n FROM days')")).isEqualTo("5");
    assertThat(wes("SELECT count(*) FROM sales.open.notes")).isEqualTo("0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM %s",
        "LARA { %s }",
        "LARA { sql('SELECT 1 AS k, 1 AS v FROM %s') as (k; v = 0) }",
        "EXPLAIN SELECT (SELECT count(*) FROM %s)",
        "DESCRIBE %s",
        "DESCRIBE SELECT * FROM %s",
        "SHOW CREATE TABLE %s",
        "ANALYZE %s",
        "CREATE VIEW mine AS SELECT * FROM %s",
        "CREATE TEMP TABLE copy AS SELECT * FROM %s",
        "INSERT INTO %s VALUES (3)",
        "UPDATE reports.days SET n = 0 FROM %s",
        "DELETE FROM %s",
        "TRUNCATE %s",
        "ALTER TABLE %s RENAME TO other",
        "DROP TABLE %s"
      })
  void aHiddenNameFailsAsOneThatDoesNotExist(String statement) {
    Map.of(
            "sales.salaries",
            "sales.salariez",
            "vault.days",
            "vaulz.days",
            "sales.payroll.runs",
            "sales.payrolz.runs",
            "payroll_all",
            "payroll_alz")
        .forEach(
            (hidden, missing) ->
                assertThat(wes(statement.formatted(hidden)))
                    .startsWith("UNKNOWN_NAME")
                    .isEqualTo(
                        wes(statement.formatted(missing))
                            .replace("salariez", "salaries")
                            .replace("vaulz", "vault")
                            .replace("payrolz", "payroll")
                            .replace("alz", "all")));
  }

  @Test
  void anEntryMeansOneOfTwoNamesThatDifferInCase() {
    assertThat(fay("SELECT * FROM sales.\"Orders\"")).startsWith("UNKNOWN_NAME");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SHOW STORES",
        "SHOW SCHEMAS",
        "SHOW TABLES",
        "SHOW TABLES FROM sales",
        "SHOW VIEWS",
        "DESCRIBE TABLES FROM sales",
        "SHOW FOREIGN KEYS FROM sales",
        "SHOW CREATE TABLE sales.orders",
        "SHOW CREATE TABLE totals",
        "SELECT * FROM nowhere.t",
        "SELECT * FROM sales.selaries",
        "SELECT * FROM sales.runs",
        "SELECT * FROM sales.peyroll.runs",
        "SELECT * FROM peyroll_all",
        "DROP VIEW peyroll_all",
        "SET place = nowhere",
        "SELECT nspname, relname, attname FROM pg_namespace n, pg_class c, pg_attribute WHERE n.oid = relnamespace AND c.oid = attrelid",
        "SELECT nspname FROM pg_namespace",
        "SELECT pg_get_constraintdef(oid) FROM pg_constraint",
        "SELECT * FROM information_schema.views",
        "SELECT * FROM information_schema.constraint_column_usage",
        "EXPLAIN SELECT * FROM juniors",
        "EXPLAIN (ANALYZE, VERBOSE, FORMAT JSON) SELECT * FROM by_query",
        "EXPLAIN (FORMAT HTML) LARA { by_program }",
        "EXPLAIN CREATE TEMP TABLE copy AS SELECT * FROM totals",
        "SELECT * FROM stale",
        "DESCRIBE stale",
        "LARA { stale as (n; ) }",
        "SELECT 1 / (pay - 10) FROM juniors"
      })
  void noListingPlanOrErrorTellsOfWhatIsHidden(String statement) {
    assertThat(server.outcome("ada", statement)).containsAnyOf(HIDDEN);
    assertThat(fay(statement)).doesNotContain(HIDDEN).doesNotStartWith("INTERNAL");
  }

  @Test
  void listingsPlansAndErrorsStillTellOfWhatIsAllowed() throws SQLException {
    assertThat(fay("SHOW TABLES FROM sales")).isEqualTo("orders,sales,public,table");
    assertThat(wes("SHOW SCHEMAS FROM sales")).isEqualTo("open,sales,NULL\npublic,sales,NULL");
    assertThat(fay("EXPLAIN SELECT * FROM sales.orders")).contains("public.orders");
    assertThat(fay("EXPLAIN ANALYZE SELECT * FROM totals"))
        .contains("not shown")
        .doesNotContain("row");
    assertThat(fay("SELECT peeple FROM totals")).contains("did you mean", "people");
    try (Connection connection = server.connect("fay")) {
      assertThat(Rows.read(connection.getMetaData().getColumns(null, null, null, null)).toString())
          .contains("clerk", "people", "days")
          .doesNotContain(HIDDEN);
      assertThat(
              Rows.read(connection.getMetaData().getExportedKeys("sales", null, "orders")).values())
          .isEmpty();
    }
  }

  @Test
  void rightsHoldThroughPostgresProtocol() throws SQLException {
    try (Connection connection = server.connectAsPostgres("fay");
        Statement statement = connection.createStatement()) {
      DatabaseMetaData metadata = connection.getMetaData();
      assertThat(Rows.read(metadata.getColumns(null, null, null, null)).toString())
          .contains("clerk", "people", "days")
          .doesNotContain(HIDDEN);
      assertThat(Rows.read(metadata.getImportedKeys(null, "sales", "orders")).values()).isEmpty();
      assertThat(Rows.read(statement.executeQuery("SELECT * FROM public.totals")).lines())
          .containsExactly("2");
      CopyManager copy = connection.unwrap(PGConnection.class).getCopyAPI();
      for (String hidden :
          List.of(
              "sales.salaries",
              "public.payroll_all",
              "\"sales.payroll\".runs",
              "sales.pg_catalog.pg_class")) {
        assertThatThrownBy(() -> statement.execute("SELECT * FROM " + hidden))
            .hasMessageContaining("no ");
        assertThatThrownBy(() -> statement.execute("SELECT '" + hidden + "'::regclass"))
            .isInstanceOf(SQLException.class);
        assertThatThrownBy(() -> copy.copyOut("COPY " + hidden + " TO STDOUT", new StringWriter()))
            .hasMessageContaining("no ");
      }
      assertThatThrownBy(() -> statement.execute("SELECT * FROM stale"))
          .message()
          .doesNotContain(HIDDEN);
    }
  }

  @Test
  void aConditionIsNotTriedOnTheRowsThatAViewLeavesOut() {
    for (String view : List.of("juniors", "cheap")) {
      for (String condition :
          List.of(
              "note::int = 1",
              "1 / (pay - 98765) = 0",
              "pay * 100000 > 0",
              "pay * 1e305::double > 0",
              "pay < 11 AND id = 1")) {
        assertThat(fay("SELECT id FROM " + view + " WHERE " + condition))
            .as(view + condition)
            .isEqualTo("1");
      }
      assertThat(fay("SELECT 1 / (pay - 98765), note::int FROM " + view + " ORDER BY 2"))
          .isEqualTo("0,1");
      assertThat(fay("LARA { filter(" + view + " as (id; pay = 0); pay * 100000000000000 > 0) }"))
          .isEqualTo("1,10");
    }
  }

  @Test
  void aConnectionCannotChangeWhatAViewReads() {
    assertThat(last("fay", "CREATE VIEW temp.payroll_ids AS VALUES (2)", "SELECT pay FROM juniors"))
        .isEqualTo("10");
    assertThat(
            last("fay", "CREATE TEMP TABLE payroll_ids AS VALUES (2)", "SELECT pay FROM juniors"))
        .isEqualTo("10");
  }

  @Test
  void aViewOfOnesOwnReadsUnderOnesOwnRights() {
    // To anyone else, the bare name would mean the hidden table.
    assertThat(
            last(
                "wes",
                "SET search_path = sales, reports",
                "CREATE TABLE reports.salaries AS SELECT 0 AS pay",
                "CREATE VIEW ours AS SELECT pay FROM salaries",
                "SELECT * FROM ours"))
        .isEqualTo("0");
    assertThat(server.outcome("ada", "SELECT * FROM ours")).isEqualTo("0");
    assertThat(wes("SHOW CREATE VIEW ours")).contains("SELECT pay FROM salaries");
    assertThat(wes("DROP VIEW ours; DROP TABLE reports.salaries")).isEmpty();
  }

  @Test
  void aWriterMakesOnlyNamesThatAreAllowed() {
    for (String taken : List.of("salaries", "free")) {
      assertThat(wes("CREATE OR REPLACE TABLE sales." + taken + " (n int)")).startsWith("DENIED");
      assertThat(wes("ALTER TABLE sales.orders RENAME TO " + taken)).startsWith("DENIED");
    }
    assertThat(wes("CREATE OR REPLACE VIEW payroll_all AS VALUES (1)")).startsWith("DENIED");
    assertThat(wes("CREATE TABLE sales.open.more (n int); DROP TABLE sales.open.more")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO sales.orders VALUES (8, 3)",
        "DELETE FROM sales.orders",
        "TRUNCATE sales.orders",
        "DROP TABLE sales.orders"
      })
  void aStoresRefusalDoesNotNameAHiddenTable(String write) {
    assertThat(wes(write))
        .contains("the store refused")
        .doesNotContain(HIDDEN)
        .doesNotContain("runs");
  }

  @Test
  void aQueryInAStoresLanguageNeedsTheWholeStore() {
    assertThat(fay("SELECT * FROM sales.query('SELECT * FROM orders')"))
        .startsWith("DENIED")
        .contains("sales.*");
    assertThat(fay("SELECT * FROM vault.query('SELECT 1')")).startsWith("UNKNOWN_NAME");
  }

  /** Runs statements on one connection, and gives the rows of the last. */
  private String last(String user, String... statements) {
    try (Connection connection = server.connect(user);
        Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
      return String.join("\n", Rows.read(statement.getResultSet()).lines());
    } catch (SQLException e) {
      return String.valueOf(e.getMessage());
    }
  }
}
