package dev.lara.it.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.catalog.Catalog;
import dev.lara.engine.Engine;
import dev.lara.engine.EngineOptions;
import dev.lara.engine.session.User;
import dev.lara.error.ErrorKind;
import dev.lara.error.Position;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import dev.lara.session.Session;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CacheTest {
  private static final String TOTAL = "SELECT sum(v) FROM pg.t";

  @AutoClose private final TestLara lara = new TestLara();
  private final TestStore pg = lara.add("pg", StoreType.POSTGRESQL);

  @BeforeEach
  void fill() {
    pg.executeNative(
        """
        CREATE TABLE t (id int PRIMARY KEY, k int, v int);
        INSERT INTO t SELECT i, i % 10, 1 FROM generate_series(1, 3000) i;
        CREATE TABLE other (id int); ANALYZE;""");
  }

  private void cache(String setting) {
    lara.execute("ALTER STORE pg OPTIONS (cache '" + setting + "')");
  }

  private long shipped(String query) {
    return lara.analyze(query).rowsShipped();
  }

  @Test
  void isOffUnlessAStoreOrATableAsks() {
    lara.query(TOTAL);
    assertThat(lara.query("SHOW CACHE").values()).isEmpty();
    lara.execute("ALTER STORE pg OPTIONS (tables '{t: {cache: 1 hour}}')");
    lara.query("SELECT count(*) FROM pg.t, pg.other WHERE v > 0");
    assertThat(
            lara.query("SHOW CACHE")
                .select(List.of("store", "tables", "kind", "contents", "rows"))
                .lines())
        .containsExactly("pg,public.t,table,v,3000");
    lara.execute("SET cache = off");
    assertThat(lara.explain(TOTAL).sites()).containsExactly("pg");
    lara.execute("CLEAR CACHE");
    assertThat(lara.query("SHOW CACHE").values()).isEmpty();
  }

  @Test
  void tableServesAnyQueryOfItsColumnsAndGrowsByOthers() {
    cache("1 hour");
    assertThat(shipped("SELECT k, sum(v) FROM pg.t GROUP BY k")).isEqualTo(3000);
    assertThat(shipped("SELECT max(v) FROM pg.t WHERE k > 3")).isZero();
    assertThat(shipped("SELECT max(id) FROM pg.t")).isEqualTo(3000);
    assertThat(shipped("SELECT * FROM pg.t a JOIN pg.t b ON a.k = b.id")).isZero();
    assertThat(shipped("LARA { pg.t as (id, k; v) union[+] E(k) }")).isZero();
    lara.queryBothWays("SELECT * FROM pg.t");
    assertThat(lara.query("SHOW CACHE").size()).isEqualTo(1);
  }

  @Test
  void entryIsNoOlderThanAllowed() throws InterruptedException {
    cache("1 hour");
    lara.query(TOTAL);
    pg.executeNative("DELETE FROM t WHERE id = 1;");
    assertThat(lara.query(TOTAL).single()).isEqualTo(3000L);
    cache("20 milliseconds");
    lara.query(TOTAL);
    pg.executeNative("DELETE FROM t WHERE id = 2;");
    Thread.sleep(25);
    assertThat(lara.query(TOTAL).single()).isEqualTo(2998L);
  }

  @Test
  void larasOwnWritesAreSeenAtOnce() throws SQLException {
    cache("1 hour");
    lara.add(new TestStore("twin", pg.type(), pg.options()));
    pg.executeNative(
        """
        CREATE FUNCTION f() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN DELETE FROM t WHERE id = NEW.id; RETURN NEW; END';
        CREATE TRIGGER f BEFORE INSERT ON other FOR EACH ROW EXECUTE FUNCTION f();""");
    try (Connection other = lara.connect();
        PreparedStatement total = other.prepareStatement(TOTAL)) {
      long expected = 3000;
      for (String write :
          List.of(
              "UPDATE pg.t SET v = 0 WHERE id = 1",
              "DELETE FROM twin.t WHERE id = 2",
              "INSERT INTO pg.t VALUES (0, 0, -1)",
              "INSERT INTO pg.other VALUES (3)")) {
        assertThat(Rows.read(total.executeQuery()).single()).isEqualTo(expected--);
        lara.execute(write);
      }
      lara.execute("BEGIN", "DELETE FROM pg.t WHERE id = 4");
      assertThat(lara.query(TOTAL).single()).isEqualTo(expected - 1);
      assertThat(Rows.read(total.executeQuery()).single()).isEqualTo(expected);
      lara.execute("COMMIT");
      assertThat(Rows.read(total.executeQuery()).single()).isEqualTo(expected - 1);
    }
  }

  @Test
  void writeOfAnotherEngineOnTheCatalogIsSeenAtOnce() {
    cache("1 hour");
    lara.query(TOTAL);
    try (Engine other = new Engine(Catalog.inFolder(lara.catalog()), EngineOptions.DEFAULT);
        Session session = other.openSession(User.OWNER);
        Execution execution = new Execution()) {
      session.execute("DELETE FROM pg.t WHERE id = 1", Position.START, execution);
    }
    assertThat(lara.query(TOTAL).single()).isEqualTo(2999L);
  }

  @Test
  void exactEntryServesOnlyWhilePostgresProvesItUnchanged() {
    cache("exact");
    lara.query(TOTAL);
    assertThat(shipped(TOTAL)).isZero();
    pg.executeNative("INSERT INTO other VALUES (1); VACUUM FREEZE t;");
    assertThat(shipped(TOTAL)).as("after a write to another table").isZero();
    for (String write :
        List.of(
            "UPDATE t SET v = 5 WHERE id = 1;",
            "DELETE FROM t WHERE id = 2;",
            "BEGIN; DELETE FROM t WHERE id = 3; SAVEPOINT s; INSERT INTO t VALUES (0, 0, 9); COMMIT;",
            "ALTER TABLE t ALTER v TYPE int USING v * 2;",
            "TRUNCATE t;")) {
      pg.executeNative(write);
      assertThat(lara.query(TOTAL).values())
          .as(write)
          .isEqualTo(pg.queryNative("SELECT sum(v) FROM t").values());
    }
  }

  @Test
  void exactSeesAWriteThatWasUnderWayDuringTheFill() throws SQLException {
    cache("exact");
    try (Connection writer = pg.connect();
        Statement statement = writer.createStatement()) {
      statement.execute("BEGIN; UPDATE t SET v = 2 WHERE id = 1");
      pg.executeNative("INSERT INTO other VALUES (1);");
      assertThat(lara.query(TOTAL).single()).isEqualTo(3000L);
      statement.execute("COMMIT");
    }
    assertThat(lara.query(TOTAL).single()).isEqualTo(3001L);
  }

  @Test
  void exactLeavesOutWhatMayChangeWithoutAWrite() {
    cache("exact");
    pg.executeNative("CREATE VIEW clock AS SELECT clock_timestamp()::text AS now;");
    assertThat(lara.explain("SELECT * FROM pg.clock").sites()).containsExactly("pg");
  }

  @Test
  void exactWorksOnSqliteAndFilesAndIsRefusedElsewhere() throws Exception {
    TestStore lite = lara.add("lite", StoreType.SQLITE);
    lite.executeNative("CREATE TABLE t (v integer); INSERT INTO t VALUES (1);");
    Path file = lara.write("data/t.csv", "k,v\n1,1\n");
    lara.execute(
        "ALTER STORE lite OPTIONS (cache 'exact')",
        "CREATE STORE f TYPE files OPTIONS (path 'data', cache 'exact')");
    String both = "SELECT (SELECT max(v) FROM lite.t) + (SELECT max(v) FROM f.t)";
    // A file that has just been written could change again unnoticed, and is not kept yet.
    for (int attempt = 0; attempt < 100 && shipped(both) > 0; attempt++) {
      Thread.sleep(50);
    }
    assertThat(shipped(both)).isZero();
    lite.executeNative("UPDATE t SET v = 2;");
    FileTime modified = Files.getLastModifiedTime(file);
    Files.setLastModifiedTime(Files.writeString(file, "k,v\n1,5\n"), modified);
    assertThat(lara.query(both).single()).isEqualTo(7L);

    lara.add("kv", StoreType.REDIS);
    lara.assertFails(ErrorKind.BAD_CATALOG, "ALTER STORE kv OPTIONS (cache 'exact')")
        .hasMessageContaining("cannot prove");
    lara.assertFails(ErrorKind.BAD_CATALOG, "ALTER STORE kv OPTIONS (cache 'on')")
        .hasMessageContaining("'1 hour'");
  }

  @Test
  void valueThatCannotBeReadLeavesTheTableInItsStoreAndFragmentsAreKept() {
    cache("1 hour");
    pg.executeNative(
        "CREATE TABLE odd AS SELECT id, k, (CASE WHEN id = 1 THEN 'NaN' ELSE '1' END)::numeric(5,1) AS x FROM t; ANALYZE odd;");
    String wide = "SELECT k, id % 2 AS odd, sum(x) FROM pg.odd WHERE id > 1 GROUP BY 1, 2";
    lara.query(wide).assertMatches(pg.queryNative(wide.replace("pg.", "")), false);
    assertThat(lara.query("SHOW CACHE").column(2)).containsExactly("fragment");
    String narrower =
        "SELECT id % 2 AS odd, sum(x) FROM pg.odd WHERE id > 1 AND k < 5 GROUP BY 1 ORDER BY 1 DESC";
    assertThat(shipped(narrower)).isZero();
    lara.query(narrower).assertMatches(pg.queryNative(narrower.replace("pg.", "")), true);
  }

  @Test
  void lookUpDoesNotReadALargeTableWhole() {
    cache("1 hour");
    pg.executeNative(
        "INSERT INTO t SELECT i, 0, 1 FROM generate_series(3001, 160000) i; ANALYZE t;");
    assertThat(shipped("SELECT v FROM pg.t WHERE id = 7")).isEqualTo(1);
    assertThat(shipped("SELECT v FROM pg.t WHERE id = 7")).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 hour", "exact"})
  void sixteenClientsOnASmallPoolFillEachTableOnce(String setting) throws Exception {
    lara.execute("ALTER STORE pg OPTIONS (poolSize 2, cache '" + setting + "')");
    pg.executeNative("INSERT INTO other VALUES (1), (2);");
    CyclicBarrier start = new CyclicBarrier(16);
    Callable<Long> client =
        () -> {
          try (Connection own = lara.connect();
              Statement statement = own.createStatement()) {
            start.await();
            return Explained.parse(
                    (String)
                        Rows.read(
                                statement.executeQuery(
                                    "EXPLAIN (ANALYZE, FORMAT JSON) SELECT sum(v) FROM pg.t JOIN pg.other USING (id)"))
                            .single())
                .rowsShipped();
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(16);
    long shipped = 0;
    for (Future<Long> one : threads.invokeAll(Collections.nCopies(16, client))) {
      shipped += one.get();
    }
    threads.shutdown();
    assertThat(shipped).isEqualTo(3002);
  }

  @Test
  @Tag("slow")
  void staysWithinItsSize() throws SQLException {
    cache("1 hour");
    for (String view : List.of("a", "b", "c", "huge")) {
      pg.executeNative(
          "CREATE VIEW %s AS SELECT repeat('x', 1000) || i AS s FROM generate_series(1, %d) i;"
              .formatted(view, view.equals("huge") ? 80_000 : 25_000));
    }
    lara.disconnect();
    Properties small = new Properties();
    small.put("cacheSize", "64MB");
    try (Connection own = DriverManager.getConnection(lara.url(), small);
        Statement statement = own.createStatement()) {
      for (String view : List.of("a", "b", "c", "huge")) {
        assertThat(
                Rows.read(statement.executeQuery("SELECT min(length(s)) FROM pg." + view)).single())
            .isEqualTo(1001L);
      }
      assertThat(
              Rows.read(statement.executeQuery("SHOW CACHE"))
                  .select(List.of("tables", "kind"))
                  .lines())
          .containsExactly("public.huge,fragment", "public.c,table", "public.b,table");
    }
  }
}
