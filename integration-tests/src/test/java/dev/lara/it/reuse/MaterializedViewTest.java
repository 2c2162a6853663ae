package dev.lara.it.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MaterializedViewTest {
  private static final String BY_DAY =
      "SELECT day, shop, sum(price) AS revenue, count(price) AS priced, count(*) AS n FROM pg.sale GROUP BY day, shop";
  private static final String BY_SHOP =
      "SELECT shop, sum(price), avg(price), count(*) FROM pg.sale GROUP BY shop";
  private static final String FRESH = " OPTIONS (max_staleness '1 hour') AS ";

  @AutoClose private final TestLara lara = new TestLara();
  private final TestStore pg = lara.add("pg", StoreType.POSTGRESQL);

  @BeforeEach
  void fill() {
    pg.executeNative(
        """
        CREATE TABLE sale (id int PRIMARY KEY, day int NOT NULL, shop int NOT NULL, price numeric(8,2));
        INSERT INTO sale SELECT i, i % 10, i % 3, nullif(i % 97, 0) / 4.0 FROM generate_series(1, 30000) i;
        ANALYZE;""");
  }

  private boolean readsView(String query) {
    Rows rows = lara.query(query);
    boolean reads = lara.explain(query).rules().contains("ReadView");
    rows.assertMatches(lara.queryUnoptimized(query), false);
    return reads;
  }

  private List<Object> tablesOfViews() {
    return pg.queryNative("SELECT tablename FROM pg_tables WHERE tablename LIKE 'lara_view%'")
        .column(0);
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "SQLITE", "DUCKDB", "ROCKSDB", "REDIS", "TILEDB", "FILES"})
  void isKeptInAnyStoreAndAnswersForItsTable(StoreType type) {
    lara.add("kept", type);
    lara.execute("CREATE MATERIALIZED VIEW daily IN kept KEY (day, shop)" + FRESH + BY_DAY);
    lara.reconnect();
    lara.query("SELECT * FROM daily").assertMatches(lara.queryUnoptimized(BY_DAY), false);
    assertThat(lara.query("EXPLAIN " + BY_SHOP).single())
        .asString()
        .containsPattern("materialized view daily, whose age is \\d");
    assertThat(lara.explain(BY_SHOP).sites()).doesNotContain("pg");
    assertThat(readsView(BY_SHOP)).isTrue();
    lara.execute(
        "REFRESH MATERIALIZED VIEW daily",
        "REFRESH MATERIALIZED VIEW daily",
        "DROP MATERIALIZED VIEW daily");
    assertThat(lara.query("SHOW TABLES FROM kept").values()).isEmpty();
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM daily");
  }

  @Test
  void standsInOnlyWhileItIsFreshEnoughAndAllowed() throws Exception {
    lara.execute(
        "CREATE MATERIALIZED VIEW never IN pg AS " + BY_DAY,
        "CREATE MATERIALIZED VIEW brief IN pg OPTIONS (max_staleness '1 millisecond') AS "
            + BY_DAY);
    Thread.sleep(5);
    assertThat(readsView(BY_SHOP)).isFalse();
    lara.execute("CREATE MATERIALIZED VIEW daily IN pg" + FRESH + BY_DAY);
    assertThat(readsView(BY_SHOP)).isTrue();
    lara.execute("SET cache = off");
    assertThat(readsView(BY_SHOP)).isFalse();
  }

  @Test
  void preparedQueryLeavesTheViewAfterLarasWriteAndReturnsAfterARefresh() throws SQLException {
    lara.execute("CREATE MATERIALIZED VIEW daily IN pg" + FRESH + BY_DAY);
    try (PreparedStatement count =
        lara.connection().prepareStatement("SELECT count(*) FROM pg.sale WHERE shop >= ?")) {
      count.setInt(1, 0);
      pg.executeNative("DELETE FROM sale WHERE id = 1;");
      assertThat(Rows.read(count.executeQuery()).single())
          .as("another program's write")
          .isEqualTo(30_000L);
      lara.execute("DELETE FROM pg.sale WHERE id = 2");
      assertThat(Rows.read(count.executeQuery()).single()).isEqualTo(29_998L);
      lara.execute("REFRESH MATERIALIZED VIEW daily");
      pg.executeNative("DELETE FROM sale WHERE id = 3;");
      assertThat(Rows.read(count.executeQuery()).single()).isEqualTo(29_998L);
      pg.executeNative(
          "DROP TABLE "
              + String.join(", ", tablesOfViews().stream().map(String::valueOf).toList())
              + ";");
      assertThat(Rows.read(count.executeQuery()).single()).isEqualTo(29_997L);
    }
  }

  @Test
  void writesReadTheTablesThemselves() {
    lara.execute("CREATE MATERIALIZED VIEW daily IN pg" + FRESH + BY_DAY);
    pg.executeNative("DELETE FROM sale WHERE id = 1;");
    lara.execute("CREATE TABLE n AS SELECT count(*) AS n FROM pg.sale");
    assertThat(lara.query("SELECT n FROM n").single()).isEqualTo(29_999L);
  }

  @Test
  void textThatMeansAnotherPlanNowAnswersNothing() {
    lara.execute(
        "CREATE VIEW picked AS SELECT * FROM pg.sale WHERE day < 5",
        "CREATE MATERIALIZED VIEW totals IN pg"
            + FRESH
            + "SELECT shop, count(*) FROM picked GROUP BY shop");
    assertThat(readsView("SELECT count(*) FROM picked")).isTrue();
    lara.execute("CREATE OR REPLACE VIEW picked AS SELECT * FROM pg.sale WHERE day < 7");
    assertThat(readsView("SELECT count(*) FROM picked")).isFalse();
  }

  @Test
  void failedRefreshLeavesTheOldRowsAndNoTable() {
    lara.execute(
        "CREATE MATERIALIZED VIEW ratio IN pg AS SELECT sum(100 / (10 - day)) AS r FROM pg.sale");
    Object before = lara.query("SELECT r FROM ratio").single();
    pg.executeNative("UPDATE sale SET day = 10 WHERE id = 5;");
    lara.assertFails(ErrorKind.BAD_VALUE, "REFRESH MATERIALIZED VIEW ratio")
        .hasMessageContaining("division by zero");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "CREATE MATERIALIZED VIEW other IN pg AS SELECT 1 / (10 - day) FROM pg.sale");
    assertThat(lara.query("SELECT r FROM ratio").single()).isEqualTo(before);
    assertThat(lara.query("SHOW VIEWS").column(0)).containsExactly("ratio");
    assertThat(tablesOfViews()).hasSize(1);
  }

  @Test
  void openReaderKeepsItsRowsWhileTheViewIsRefreshed() throws SQLException {
    lara.execute("CREATE MATERIALIZED VIEW copy IN pg AS SELECT id FROM pg.sale");
    try (Connection other = lara.connect();
        Statement reader = other.createStatement();
        ResultSet rows = reader.executeQuery("SELECT id FROM copy")) {
      lara.execute("DELETE FROM pg.sale WHERE id > 10", "REFRESH MATERIALIZED VIEW copy");
      assertThat(lara.query("SELECT count(*) FROM copy").single()).isEqualTo(10L);
      assertThat(Rows.read(rows).size()).isEqualTo(30_000);
    }
  }

  @Test
  void programsViewKeepsItsDefaultsAndServesCoarserUnions() {
    String sales = "pg.sale as (id, day, shop; price)";
    lara.execute(
        "CREATE MATERIALIZED VIEW top IN pg"
            + FRESH
            + "(LARA { "
            + sales
            + " union[max] E(day, shop) })",
        "CREATE MATERIALIZED VIEW total IN pg AS LARA { " + sales + " union[+] E() }");
    assertThat(readsView("LARA { " + sales + " union[max] E(shop) }")).isTrue();
    lara.query("LARA { top union[max] E() }").assertIs("price\n24");
    lara.query("LARA { total }")
        .assertMatches(lara.query("SELECT sum(price) AS price FROM pg.sale"), false);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT shop, sum(price) s, count(price) n, avg(price) a, max(day) d FROM pg.sale WHERE day > 0 GROUP BY shop",
        "SELECT count(*) n, min(price) FROM pg.sale",
        "SELECT id, price FROM pg.sale WHERE id % 1000 = 1",
        "LARA { pg.sale as (id, shop; price) union[+] E(shop) }"
      })
  void growingTableIsFoldedInByItsNewRowsAlone(String query) {
    lara.add("kept", StoreType.DUCKDB);
    lara.execute("CREATE MATERIALIZED VIEW v IN kept OPTIONS (grows_along 'id') AS " + query);
    String add = "INSERT INTO sale SELECT i, 1, i %% 5, 7 FROM generate_series(%d, %d) i;";
    pg.executeNative(add.formatted(30_001, 31_500));
    Rows expected = lara.query(query);
    // The refresh does not read the old rows, so it cannot see that this one breaks the promise.
    pg.executeNative("UPDATE sale SET price = -price - 1 WHERE id = 1;");
    lara.execute("REFRESH MATERIALIZED VIEW v");
    lara.query("SELECT * FROM v").assertMatches(expected, false);

    pg.executeNative(add.formatted(-5, 0));
    lara.execute("REFRESH MATERIALIZED VIEW v");
    lara.query("SELECT * FROM v").assertMatches(lara.query(query), false);
    lara.execute("UPDATE pg.sale SET price = -50 WHERE id = 1001", "REFRESH MATERIALIZED VIEW v");
    lara.query("SELECT * FROM v").assertMatches(lara.query(query), false);
  }

  @Test
  void badStatementsNameTheirCauseAndLeaveNothing() {
    String create = "CREATE MATERIALIZED VIEW v IN pg ";
    lara.assertFails(ErrorKind.BAD_VALUE, create + "OPTIONS (max_staleness 'soon') AS " + BY_DAY)
        .hasMessageContaining("soon");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, create + "OPTIONS (grows_along 'idd') AS " + BY_DAY)
        .hasMessageContaining("\"id\"");
    lara.assertFails(
            ErrorKind.UNSUPPORTED,
            create + "OPTIONS (grows_along 'id') AS SELECT avg(price) FROM pg.sale")
        .hasMessageContaining("its sum and its count");
    lara.execute("CREATE TABLE mine AS SELECT 1 AS x", "CREATE VIEW plain AS SELECT 1");
    lara.assertFails(ErrorKind.UNSUPPORTED, create + "AS SELECT * FROM mine")
        .hasMessageContaining("temp");
    assertThat(tablesOfViews()).isEmpty();

    lara.execute(
        create + FRESH + BY_DAY + " WITH DATA",
        "CREATE MATERIALIZED VIEW IF NOT EXISTS v AS SELECT 1");
    assertThat(lara.query("SHOW CREATE VIEW v").single())
        .isEqualTo("CREATE MATERIALIZED VIEW v IN pg.public" + FRESH + BY_DAY);
    lara.assertFails(ErrorKind.ALREADY_EXISTS, "CREATE OR REPLACE VIEW v AS SELECT 1");
    lara.assertFails(ErrorKind.UNSUPPORTED, "DROP VIEW v")
        .hasMessageContaining("DROP MATERIALIZED VIEW");
    lara.assertFails(ErrorKind.UNSUPPORTED, "REFRESH MATERIALIZED VIEW plain");
    lara.assertFails(ErrorKind.UNSUPPORTED, "DELETE FROM v");
  }

  @Test
  void layoutThatChangesTheRowsIsRefused() {
    lara.add("arr", StoreType.TILEDB);
    lara.add("f", StoreType.FILES);
    String diagonal =
        " AS SELECT count(*) AS v, day + 1 AS r, day + 1 AS c FROM pg.sale GROUP BY day";
    lara.assertFails(
            ErrorKind.UNSUPPORTED,
            "CREATE MATERIALIZED VIEW v IN arr KEY (r, c) OPTIONS (layout 'dense')" + diagonal)
        .hasMessageContaining("100 rows");
    lara.assertFails(
            ErrorKind.UNSUPPORTED,
            "CREATE MATERIALIZED VIEW v IN f KEY (r, c) OPTIONS (format 'mtx')" + diagonal)
        .hasMessageContaining("would not keep");
  }

  @Test
  void refreshSeesWhatLaraChangedUnderAStoresViewOrInItsSettings() {
    pg.executeNative("CREATE VIEW shown AS SELECT id, day FROM sale;");
    lara.execute(
        "CREATE MATERIALIZED VIEW v IN temp OPTIONS (grows_along 'id') AS SELECT sum(day) FROM pg.shown",
        "UPDATE pg.sale SET day = 0 WHERE day > 1",
        "REFRESH MATERIALIZED VIEW v");
    assertThat(lara.query("SELECT * FROM v").single()).isEqualTo(3000L);

    lara.write("data/t.csv", "id,d\n1,03/04/2026\n");
    lara.execute(
        "CREATE STORE f TYPE files OPTIONS (path 'data', dates 'dmy')",
        "CREATE MATERIALIZED VIEW w OPTIONS (grows_along 'id') AS SELECT max(d) FROM f.t",
        "ALTER STORE f OPTIONS (dates 'mdy')",
        "REFRESH MATERIALIZED VIEW w");
    assertThat(lara.query("SELECT * FROM w").lines()).containsExactly("2026-03-04");
  }

  @Test
  void keysThatAreEqualButDifferAreNotComputedWith() {
    pg.executeNative(
        "CREATE TABLE span AS SELECT (ARRAY['1 month', '30 days'])[1 + id % 2]::interval AS i, shop FROM sale; ANALYZE span;");
    lara.execute(
        "CREATE MATERIALIZED VIEW v"
            + FRESH
            + "SELECT i, shop, count(*) FROM pg.span GROUP BY i, shop");
    assertThat(readsView("SELECT count(*) FROM pg.span GROUP BY i")).isTrue();
    assertThat(readsView("SELECT DATE '2026-01-01' + i, count(*) FROM pg.span GROUP BY 1"))
        .isFalse();
    assertThat(readsView("SELECT count(*) FROM pg.span WHERE i::text = '30 days' GROUP BY i, shop"))
        .isFalse();
  }

  @Test
  void viewWithoutAStoreIsTheConnectionsOwn() {
    lara.execute("CREATE MATERIALIZED VIEW daily" + FRESH + BY_DAY);
    assertThat(readsView(BY_SHOP)).isTrue();
    lara.reconnect();
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM daily");
  }
}
