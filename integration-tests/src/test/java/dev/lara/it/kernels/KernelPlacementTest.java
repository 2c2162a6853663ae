package dev.lara.it.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What reaches the kernels, from SQL and from Lara, and that it comes back with the hub's answer.
 */
class KernelPlacementTest {
  private static final int EDGES = 27_000;
  private static final String SQUARE =
      "SELECT a.i, b.j, sum(a.v * b.v) AS v FROM %1$s a JOIN %1$s b ON a.j = b.i GROUP BY a.i, b.j";
  private static final String CHECKSUM =
      "SELECT count(*) AS entries, sum(v * v) AS squares FROM (" + SQUARE + ") AS c";

  private static TestLara lara;
  private static TestStore arrays;

  /** A graph of 900 vertices with 30 edges each, and a vector. */
  @BeforeAll
  static void loadGraph() {
    lara = new TestLara();
    arrays = lara.add("arr", StoreType.TILEDB);
    lara.add("pg", StoreType.POSTGRESQL)
        .executeNative(
            """
            CREATE TABLE g (i bigint, j bigint, v float8, n integer, PRIMARY KEY (i, j));
            INSERT INTO g SELECT i, (i * 7 + k * 29) % 900, 1 + k % 4 * 0.25, k % 5
              FROM generate_series(0, 899) i, generate_series(1, 30) k;
            ANALYZE g;
            """);
    lara.execute(
        "CREATE TABLE arr.g KEY (i, j) AS SELECT * FROM pg.g",
        "CREATE TABLE arr.x KEY (i) AS SELECT DISTINCT i, CAST(i AS double) AS v FROM pg.g");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @AfterEach
  void letCostDecide() {
    lara.execute("SET place = 'auto'");
  }

  private static String onKernels(String query) {
    lara.queryBothWays(query);
    return lara.explain(query).on("kernels").nativeQuery();
  }

  @ParameterizedTest
  @ValueSource(strings = {"arr", "pg"})
  void aSquareLeavesItsStoreOnce(String store) {
    String query = CHECKSUM.formatted(store + ".g");
    assertThat(onKernels(query)).contains("mxm[plus-times");
    assertThat(lara.analyze(query).rowsShipped()).isEqualTo(EDGES + 1);
  }

  @Test
  void severalValuesAndSemiringsShareOneProduct() {
    assertThat(
            onKernels(
                """
                SELECT count(*), sum(s), sum(m), sum(x) FROM (
                  SELECT sum(a.n * b.n) AS s, min(a.v + b.v) AS m, avg(a.v * b.n) AS x
                  FROM arr.g a JOIN pg.g b ON a.j = b.i WHERE a.i < b.j GROUP BY a.i, b.j) AS c
                """))
        .contains("mxm[plus-times, min-plus;");
  }

  @Test
  void trianglesAreOneJoinInBothLanguages() {
    assertThat(
            onKernels(
                "SELECT count(*) FROM arr.g a JOIN arr.g b ON a.j = b.i JOIN arr.g c ON c.i = a.i AND c.j = b.j"))
        .contains("multiway join");
    assertThat(
            onKernels(
                "LARA { G := arr.g as (i, j; v = 0.0); G(i, j; v) join[*] G(j, k; v) join[*] G(i, k; v) union[+] E() }"))
        .contains("multiway join");
  }

  @Test
  void aChainStartsAtItsSparseEnd() {
    lara.execute("SET place = 'kernels'");
    assertThat(
            onKernels(
                "SELECT a.i, sum(a.v * b.v * x.v) FROM arr.g a JOIN arr.g b ON a.j = b.i JOIN arr.x x ON x.i = b.j GROUP BY a.i"))
        .contains("mxv")
        .doesNotContain("mxm");
  }

  @Test
  void aJoinThatMultipliesNothingStaysWhereItIs() {
    assertThat(
            lara.explain(
                    "SELECT a.i, sum(a.v * x.v) FROM arr.g a JOIN arr.x x ON a.j = x.i GROUP BY a.i")
                .sites())
        .doesNotContain("kernels");
    assertThat(lara.explain(SQUARE.formatted("(SELECT * FROM pg.g WHERE i = 3)")).sites())
        .containsExactly("pg");
  }

  @Test
  void aLoopShipsItsEdgesOnce() {
    String program =
        """
        LARA {
          G := pg.g as (i, j; v = 0.0);
          r := arr.x;
          for step in 1 .. %d { r := (G join[*] map(r; v := v / 50) union[+] E(j))(i; v) union[+] mapnz(r; v := 0.15); }
          r
        }
        """;
    lara.queryBothWays(program.formatted(3));
    Explained twenty = lara.analyze(program.formatted(20));
    assertThat(twenty.on("pg").actualRows()).isEqualTo(EDGES);
    assertThat(twenty.fragmentsOn("kernels"))
        .filteredOn(it -> it.nativeQuery().contains("mxv[plus-times"))
        .hasSize(1);
    assertThat(twenty.rowsShipped()).isEqualTo(lara.analyze(program.formatted(3)).rowsShipped());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "G union[+] G(j, i; v)",
        "G join[*] G(j, i; v)",
        "G join[/] (G union[+] E(i))",
        "map(filter(G; i < 10); v := -2 * v)",
        "(G minus G(j, i; v)) union[first] [(0, 0, 5.0)] as (i, j; v = 0.0)"
      })
  void elementWiseWorkRunsThereWhenAsked(String expression) {
    lara.execute("SET place = 'kernels'");
    String program = "LARA { G := arr.g as (i, j; v = 0.0); " + expression + " }";
    lara.queryBothWays(program);
    assertThat(lara.explain(program).sites()).contains("kernels");
  }

  @Test
  void whatWouldNotFitStaysOnTheHub() throws SQLException {
    String fourth =
        "WITH s AS ("
            + SQUARE.formatted("arr.g")
            + ") SELECT count(*) FROM s a JOIN s b ON a.i = b.j AND a.j = b.i";
    try (Connection small = withLittleMemory();
        Statement statement = small.createStatement()) {

      assertThat((String) Rows.read(statement.executeQuery("EXPLAIN " + fourth)).single())
          .contains("would not fit");
      Rows.read(statement.executeQuery(fourth)).assertMatches(lara.queryUnoptimized(fourth), false);
    }
  }

  /** One vertex has most of the edges, which no statistics show, so the forecast is far too low. */
  @Test
  void whatTurnsOutNotToFitStartsAgainOnTheHub() throws SQLException {
    lara.execute(
        "CREATE TABLE arr.star KEY (i, j) AS SELECT i, CAST(0 AS bigint) AS j, v FROM arr.x WHERE i > 0 UNION ALL SELECT 0, i, v FROM arr.x");
    String query =
        "WITH s AS ("
            + SQUARE.formatted("arr.star")
            + ") SELECT count(*) FROM s a JOIN s b ON a.i = b.j AND a.j = b.i";
    try (Connection small = withLittleMemory();
        Statement statement = small.createStatement()) {

      assertThat((String) Rows.read(statement.executeQuery("EXPLAIN ANALYZE " + query)).single())
          .contains("placed again");
      assertThat(Rows.read(statement.executeQuery(query)).lines()).containsExactly("810000");
    }
  }

  /** An engine of its own, on the same arrays. */
  private static Connection withLittleMemory() throws SQLException {
    Properties properties = new Properties();
    properties.setProperty("memoryLimit", "96MB");
    Connection connection = DriverManager.getConnection("jdbc:lara:", properties);
    try (Statement statement = connection.createStatement()) {
      statement.execute(arrays.createStatement());
      statement.execute("SET place = 'kernels'");
    }
    return connection;
  }
}
