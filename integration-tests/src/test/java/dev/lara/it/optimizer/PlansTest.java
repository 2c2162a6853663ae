package dev.lara.it.optimizer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plans that must not depend on how a statement is spelt, nor grow with its expansion. */
class PlansTest {
  @AutoClose private static final TestLara LARA = new TestLara();

  private static final String AB = "m(i, j; v) join[*] m(j, k; v)";
  private static final String SQL_AB =
      "SELECT a.r, b.c, sum(a.v * b.v) AS v FROM m a JOIN m b ON a.c = b.r GROUP BY a.r, b.c";

  @BeforeAll
  static void fill() {
    LARA.add("d", StoreType.DUCKDB);
    LARA.add("s", StoreType.SQLITE);
    LARA.add("kv", StoreType.ROCKSDB);
    LARA.execute(
        "CREATE TABLE d.m KEY (i, j) AS SELECT i, j, 1.0::double AS v FROM generate_series(1, 200) i, generate_series(1, 200) j",
        "CREATE TABLE s.n KEY (i, j) AS SELECT * FROM d.m",
        "CREATE TABLE d.a KEY (i, j) AS SELECT i, j, (CASE WHEN j <= 2 THEN 1 ELSE 0 END)::double AS v FROM d.m",
        "CREATE TABLE s.b KEY (i, j) AS SELECT j AS i, i AS j, v FROM d.a",
        "CREATE TABLE kv.x KEY (j) AS SELECT j, 2.0::double AS v FROM generate_series(1, 200) j",
        "ANALYZE s.n",
        "ANALYZE kv.x",
        "CREATE TABLE m KEY (r, c) AS SELECT DISTINCT r, (r * (2 * k + 37) + k * k * 131) % 999 AS c, 1.0::double AS v FROM generate_series(0, 998) r, generate_series(0, 19) k",
        "CREATE TABLE x KEY (c) AS SELECT c, 1.0::double AS v FROM generate_series(0, 998) c",
        "CREATE VIEW ab AS " + SQL_AB);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "kv.x join[*] (d.m union[+] s.n) union[+] E(i) | 1000",
        "(d.m union[+] s.n) union[+] d.a | 80000",
        "d.a union[+] s.b | 800"
      })
  void aSumOverTwoStoresShipsOnlyWhatItMust(String expression, long rows) {
    String program = "LARA { " + expression + " }";
    LARA.queryBothWays(program);
    assertThat(LARA.analyze(program).rowsShipped()).isEqualTo(rows);
  }

  @Test
  void elementWiseWorkStaysInTheStoreThatHoldsBothTables() {
    assertThat(LARA.explain("LARA { d.m join[*] d.m(j, i; v) }").sites()).containsExactly("d");
  }

  @Test
  void aCycleInTempRunsOnTheKernels() {
    String query =
        "SELECT count(*) FROM m a JOIN m b ON a.c = b.r JOIN m z ON z.r = a.r AND z.c = b.c";
    assertThat(LARA.explain(query).on("kernels").nativeQuery()).contains("multiway join");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LARA { " + AB + " join[*] x(k; v) union[+] E(i) }",
        "LARA { P := " + AB + " union[+] E(i, k); P join[*] x(k; v) union[+] E(i) }",
        "LARA { { i; v := sum(a * b * c) | m(i, j; a), m(j, k; b), x(k; c) } }",
        "LARA { ab as (r, c; v) join[*] x union[+] E(r) }",
        "WITH p AS ("
            + SQL_AB
            + ") SELECT p.r, sum(p.v * x.v) FROM p JOIN x ON p.c = x.c GROUP BY 1",
        "SELECT ab.r, sum(ab.v * x.v) FROM ab JOIN x ON ab.c = x.c GROUP BY 1"
      })
  void aChainMultipliesNoTwoMatrices(String query) {
    LARA.queryBothWays(query);
    assertThat(LARA.explain(query).json().at("/expressions/0/after").asText())
        .containsPattern("union\\[\\+] E\\(\\w+\\)\\)")
        .doesNotContainPattern("E\\(\\w+, ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        AB + " union[+] E(i, k); filter(P; i = 7); filter(P; i = 8)",
        AB + "; P union[+] E(i); P union[+] E(k)"
      })
  void aNameIsPutInPlaceWhereNoUseNeedsAllOfIt(String rest) {
    assertThat(LARA.analyze("LARA { P := " + rest + " }").rowsShipped()).isLessThan(2000);
  }

  @Test
  void fortyLevelsOfWithAreEachComputedOnce() {
    String levels =
        IntStream.range(0, 40)
            .mapToObj(
                n ->
                    ", w%d AS (SELECT a.c, greatest(a.v, b.v) + 1 AS v FROM w%d a JOIN w%2$d b ON a.c = b.c)"
                        .formatted(n + 1, n))
            .collect(joining());
    String query = "WITH w0 AS (SELECT * FROM x)" + levels + " SELECT sum(v) FROM w40";
    assertThat(LARA.query(query).single()).isEqualTo(41.0 * 999);
    assertThat(LARA.explain(query).fragments()).hasSizeLessThanOrEqualTo(41);
  }

  @Test
  void aWithQueryIsNotHeldForAColumnThatWouldFail() {
    String query =
        "WITH t AS (SELECT m.i, count(DISTINCT n.i) AS c%s FROM d.m m JOIN s.n n ON m.j = n.j AND n.i < 9 AND m.v < n.i GROUP BY m.i)"
            + " SELECT sum(c) FROM t WHERE c > 2 UNION ALL SELECT max(c) FROM t WHERE i > 1"
            + " UNION ALL SELECT min(c) FROM t WHERE i < 199";
    assertThat(LARA.explain(query.formatted("")).json().get("notes").toString())
        .contains("computed once");
    assertThat(LARA.query(query.formatted(", 100 / (m.i - 7) AS z")).size()).isEqualTo(3);
  }

  @Test
  void aFewLevelsOfWithKeepTheirFilter() {
    String levels =
        IntStream.range(0, 4)
            .mapToObj(
                n ->
                    ", w%d AS (SELECT a.c, a.v + b.v AS v FROM w%d a JOIN w%2$d b ON a.c = b.c)"
                        .formatted(n + 1, n))
            .collect(joining());
    String query = "WITH w0 AS (SELECT * FROM x)" + levels + " SELECT v FROM w4 WHERE c = 7";
    assertThat(LARA.analyze(query).rowsShipped()).isEqualTo(1);
  }

  @Test
  void aStoreStillGetsAnOperandOfOrdinarySize() {
    String nest = "nullif(".repeat(6) + "i" + ", 7)".repeat(6);
    assertThat(LARA.analyze("SELECT count(" + nest + ") FROM s.n").rowsShipped()).isEqualTo(1);
  }

  @Test
  void bothUsesOfAWithQuerySeeTheSameRandomNumbers() {
    assertThat(
            LARA.queryBothWays(
                    "WITH r AS (SELECT c, random() AS v FROM x) SELECT count(*) FROM r a JOIN r b ON a.c = b.c AND a.v = b.v")
                .single())
        .isEqualTo(999L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nullif(%s + 1, 50) | 44",
        "CASE %s WHEN 4 THEN 5 WHEN 5 THEN 4 END | 4",
        "(%s BETWEEN 1 AND 4)::int | 1",
        "(%s >= ALL (ARRAY[0, 1]))::int | 1"
      })
  void anOperandThatIsReadTwiceIsWrittenOnce(String level, int expected) {
    String nest = "j";
    for (int depth = 0; depth < 40; depth++) {
      nest = level.formatted(nest);
    }
    assertThat(LARA.queryBothWays("SELECT " + nest + " FROM kv.x WHERE j = 4").lines())
        .containsExactly(String.valueOf(expected));
  }

  @Test
  void verboseShowsWhatWasWeighed() {
    String program = " LARA { kv.x join[*] (d.m union[+] s.n) union[+] E(i) }";
    JsonNode weighed =
        Explained.parse((String) LARA.query("EXPLAIN (VERBOSE, FORMAT JSON)" + program).single())
            .json()
            .required("alternatives");
    assertThat(weighed.findValuesAsText("chosen")).containsOnlyOnce("true").contains("false");
    assertThat(weighed).allMatch(it -> it.required("estimatedMillis").asDouble() > 0);
    assertThat((String) LARA.query("EXPLAIN VERBOSE" + program).single())
        .contains("rejected, cost ");
    assertThat((String) LARA.query("EXPLAIN" + program).single()).doesNotContain("Weighed");
  }
}
