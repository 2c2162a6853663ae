package dev.lara.it.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A prepared look-up checks its table with its own query, and must still see every change to it.
 */
class LookUpTest {
  private static final String WAITING =
      "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";

  @AutoClose private final TestLara lara = new TestLara();
  private final TestStore pg = lara.add("pg", StoreType.POSTGRESQL);

  @BeforeEach
  void fill() {
    pg.executeNative(
        """
        CREATE TABLE t (id int PRIMARY KEY, v int, s text, d date, n numeric(6,2), a int[]);
        INSERT INTO t VALUES (1, 10, 'é', '2020-01-02', 1.5, '{1,NULL}'), (2, NULL, NULL, NULL, NULL, NULL);""");
  }

  private static List<String> lines(PreparedStatement query, Object key) throws SQLException {
    query.setObject(1, key);
    return Rows.read(query.executeQuery()).lines();
  }

  @Test
  void givesTheRowAndOpensNoTransaction() throws SQLException {
    try (PreparedStatement query =
        lara.connection().prepareStatement("SELECT * FROM pg.t WHERE id = ?")) {
      for (long id : List.of(1L, 2L, 3L, 1L << 40, 1L, 2L, 1L)) {
        assertThat(lines(query, id))
            .isEqualTo(pg.queryNative("SELECT * FROM t WHERE id = " + id).lines());
      }
      assertThat(lastQueries())
          .anyMatch(last -> last.contains("record_send"))
          .noneMatch("ROLLBACK"::equals);
      query.setNull(1, java.sql.Types.BIGINT);
      assertThat(Rows.read(query.executeQuery()).values()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ALTER TABLE t ALTER v TYPE real USING v + 0.5;",
        "ALTER TABLE t ALTER id TYPE numeric(5,1);",
        "ALTER TABLE t ADD extra int DEFAULT 7;",
        "ALTER TABLE t DROP s;",
        "ALTER TABLE t DROP CONSTRAINT t_pkey; INSERT INTO t (id, v) VALUES (1, 11);",
        "ALTER TABLE t RENAME TO old; CREATE TABLE t AS SELECT 1 AS id, 'new' AS v;",
        "ALTER TABLE t RENAME TO old; CREATE VIEW t AS SELECT id, v * 2 AS v FROM old;",
        "CREATE DOMAIN own AS int; ALTER TABLE t ALTER v TYPE own;",
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY;",
        "CREATE TABLE child () INHERITS (t); INSERT INTO child (id, v) VALUES (1, 12);",
        "TRUNCATE t;",
        "GRANT SELECT ON t TO PUBLIC;"
      })
  void seesAnotherProgramsChange(String change) throws SQLException {
    try (PreparedStatement query =
        lara.connection().prepareStatement("SELECT * FROM pg.t WHERE id = ?")) {
      // The driver prepares a query in the server once it has run five times.
      for (int run = 0; run < 7; run++) {
        assertThat(lines(query, 1)).hasSize(1);
      }
      pg.executeNative(change);
      assertThat(lines(query, 1))
          .containsExactlyInAnyOrderElementsOf(
              pg.queryNative("SELECT * FROM t WHERE id = 1").lines());
    }
  }

  @Test
  void keyOfTextIsComparedExactly() throws SQLException {
    pg.executeNative(
        "CREATE TABLE \"a'\\?\" (k text, u uuid, PRIMARY KEY (k, u)); INSERT INTO \"a'\\?\" VALUES ('x?', md5('')::uuid);");
    try (PreparedStatement query =
        lara.connection()
            .prepareStatement(
                "SELECT k FROM pg.\"a'\\?\" WHERE k = ? AND u = 'd41d8cd9-8f00-b204-e980-0998ecf8427e'")) {
      assertThat(lines(query, "x?")).containsExactly("x?");
      assertThat(lines(query, "x? ")).isEmpty();
      assertThat(lines(query, "X?")).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, s FROM %s WHERE v >= ? ORDER BY id DESC LIMIT 5",
        "SELECT count(*), sum(n), max(d) FROM %s WHERE id <= ? AND (s = 'é' OR s IS NULL)",
        "SELECT v = 10, count(*) FROM %s WHERE id > ? - 2 GROUP BY v = 10 ORDER BY 1",
        "SELECT a.id, b.v + 1 FROM %1$s a JOIN %1$s b ON a.id = b.id WHERE a.id = ? AND b.s LIKE '%%'"
      })
  void otherSmallQueriesOpenNoTransaction(String text) throws SQLException {
    try (PreparedStatement query = lara.connection().prepareStatement(text.formatted("pg.t"))) {
      for (int key : List.of(1, 2, 11, 1, 2, 11, 1)) {
        assertThat(lines(query, key))
            .isEqualTo(pg.queryNative(text.formatted("t").replace("?", "" + key)).lines());
      }
    }
    assertThat(lastQueries())
        .anyMatch(last -> last.contains("record_send"))
        .noneMatch("ROLLBACK"::equals);
  }

  @Test
  void keyFromAnotherStoreTravelsAsAParameter() throws SQLException {
    pg.executeNative(
        "INSERT INTO t (id, v) SELECT i, -i FROM generate_series(3, 20000) i; ANALYZE t");
    lara.execute("CREATE TABLE temp.k AS VALUES (1, 70), (2, 80)");
    try (PreparedStatement query =
        lara.connection()
            .prepareStatement(
                "SELECT t.v, k.a FROM temp.k k (a, b) JOIN pg.t t ON t.id = k.b WHERE k.a = ?")) {
      assertThat(List.of(lines(query, 1), lines(query, 2), lines(query, 3)))
          .isEqualTo(
              List.of(
                  pg.queryNative("SELECT -70, 1").lines(),
                  pg.queryNative("SELECT -80, 2").lines(),
                  List.of()));
    }
    assertThat(lastQueries())
        .anyMatch(last -> last.contains("$1::text"))
        .noneMatch("ROLLBACK"::equals);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO t (id, v) SELECT i, 10 FROM generate_series(3, 1000) i",
        "UPDATE t SET s = repeat('x', 100000)"
      })
  void resultThatHasOutgrownItsEstimateIsStreamed(String growth) throws SQLException {
    try (PreparedStatement query =
        lara.connection().prepareStatement("SELECT id, s FROM pg.t WHERE v = ? ORDER BY id")) {
      assertThat(lines(query, 10)).hasSize(1);
      pg.executeNative(growth);
      for (int run = 0; run < 2; run++) {
        assertThat(lines(query, 10))
            .isEqualTo(pg.queryNative("SELECT id, s FROM t WHERE v = 10 ORDER BY id").lines());
      }
    }
  }

  @Test
  void columnMayHaveTheNameOfTheRow() throws SQLException {
    pg.executeNative("CREATE TABLE u (q int PRIMARY KEY, r int); INSERT INTO u VALUES (1, 2)");
    assertThat(lara.query("SELECT * FROM pg.u WHERE q = 1").lines())
        .isEqualTo(pg.queryNative("TABLE u").lines());
  }

  @Test
  void readsTheServersOwnTables() {
    String count = "SELECT count(*) FROM %spg_catalog.pg_type WHERE typlen = 64";
    assertThat(lara.query(count.formatted("pg.")).lines())
        .isEqualTo(pg.queryNative(count.formatted("")).lines());
  }

  @ParameterizedTest
  @ValueSource(strings = {"part", "whole"})
  void tableThatIsReloadedMeanwhileDoesNotLookEmpty(String read) throws Exception {
    pg.executeNative(
        """
        CREATE TABLE whole (id int PRIMARY KEY) PARTITION BY RANGE (id);
        CREATE TABLE part PARTITION OF whole DEFAULT; INSERT INTO whole VALUES (1);""");
    String old = pg.url() + (pg.url().contains("?") ? "&" : "?");
    Map<String, String> options = new HashMap<>(pg.options());
    options.put("url", old + "options=-c%20default_transaction_isolation=serializable");
    lara.add(new TestStore("strict", StoreType.POSTGRESQL, options));
    String query = "SELECT count(*) FROM strict." + read + " WHERE id = 1";
    lara.query(query);
    try (Connection other = pg.connect();
        Statement loading = other.createStatement()) {
      loading.execute("BEGIN; TRUNCATE part; INSERT INTO part VALUES (1)");
      CompletableFuture<Rows> count = CompletableFuture.supplyAsync(() -> lara.query(query));
      Servers.await(() -> pg.queryNative(WAITING).size() > 0);
      loading.execute("COMMIT");
      assertThat(count.get().single()).isEqualTo(1L);
    }
  }

  private List<String> lastQueries() {
    return pg.queryNative(
            "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'Lara'")
        .lines();
  }
}
