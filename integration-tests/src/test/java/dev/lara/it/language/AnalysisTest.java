package dev.lara.it.language;

import static dev.lara.it.language.Programs.lara;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Rankings, ranges, seeds, SQL's aggregates, linear algebra and the standard library. */
class AnalysisTest {
  @AutoClose private static final TestLara LARA = new TestLara();

  @BeforeAll
  static void store() {
    LARA.add("lite", StoreType.SQLITE);
    LARA.add("duck", StoreType.DUCKDB);
    for (String store : List.of("temp", "lite", "duck")) {
      LARA.execute(
          "CREATE TABLE %s.t KEY (g, k) AS SELECT i %% 3 AS g, i AS k, 1 + i * i %% 7 AS n,"
                  .formatted(store)
              + " (i * 5 % 11) / 4.0::float8 AS x, 's' || i % 4 AS s"
              + " FROM generate_series(1, 20) AS i");
    }
  }

  @TestFactory
  Stream<DynamicTest> cases() {
    return Programs.cases(LARA, "analysis");
  }

  /** Each call in a comprehension, then in SQL if it is written otherwise there. */
  private static final List<String> AGGREGATES =
      """
      count(distinct n)
      count(*) filter (where x > 1)
      sum(distinct n)
      avg(distinct n)
      avg(x) filter (where n > 1)
      max(x) filter (where n > 1)
      stddev(n)
      stddev_pop(x)
      stddev_samp(x)
      variance(x)
      var_pop(n)
      var_samp(x)
      covar_pop(x, n)
      covar_samp(x, n)
      corr(x, n)
      regr_count(x, n)
      regr_avgx(x, n)
      regr_avgy(x, n)
      regr_sxx(x, n)
      regr_syy(x, n)
      regr_sxy(x, n)
      regr_slope(x, n)
      regr_intercept(x, n)
      regr_r2(x, n)
      every(n > 0)
      bit_and(n)
      bit_or(n)
      bit_xor(n)
      percentile_cont(0.3) within group (order by x desc)
      percentile_disc(0.3) within group (order by s)
      percentile_cont(n, 0.9) => percentile_cont(0.9) within group (order by n)
      median(x) => percentile_cont(0.5) within group (order by x)
      mode() within group (order by s)
      mode(n) => mode() within group (order by n)
      any_value(k) => min(k)
      string_agg(s, '-') => string_agg(s, '-' order by k)
      string_agg(s, s order by n desc) => string_agg(s, s order by n desc, k)
      string_agg(distinct s, '') => string_agg(distinct s, '' order by s)
      array_agg(n)::text => array_agg(n order by k)::text
      json_agg(s) => json_agg(s order by k)
      jsonb_agg(n) => jsonb_agg(n order by k)
      json_object_agg(k, s) => json_object_agg(k, s order by k)
      jsonb_object_agg(s, n) => jsonb_object_agg(s, n order by k)
      argmax(k, n) => (array_agg(k order by n desc, k))[1]
      """
          .lines()
          .toList();

  @Test
  void aggregatesAsSqlDoes() {
    Rows expected =
        LARA.query(
            AGGREGATES.stream()
                .map(call -> call.replaceFirst(".* => ", "") + " AS a" + AGGREGATES.indexOf(call))
                .collect(joining(", ", "SELECT g, ", " FROM t GROUP BY g")));
    String values =
        IntStream.range(0, AGGREGATES.size())
            .mapToObj(i -> "a" + i + " := " + AGGREGATES.get(i).replaceFirst(" => .*", ""))
            .collect(joining(",\n"));
    for (String table : List.of("t", "lite.t")) {
      LARA.query(lara("{ g; " + values + " | " + table + "(g, k; n, x, s) }"))
          .assertMatches(expected, false);
    }
  }

  /** No filter and no sent key may pass through a function of the whole matrix. */
  @Test
  void invertsTheWholeMatrixWhenOneColumnIsWanted() {
    Programs.store(
        LARA,
        "lite.m",
        "[(1, 1, 4.0), (1, 2, 2.0), (2, 1, 2.0), (2, 2, 5.0)] as (r, c; v = 0.0)",
        true);
    Programs.store(LARA, "duck.x", "[(2, 16.0)] as (c; v = 0.0)", false);
    String product = lara("filter(inverse(lite.m) join[*] duck.x; r = 1)");
    LARA.queryBothWays(product).assertIs("r,c,v\n1,2,-2");
    assertThat(LARA.explain(product).on("lapack").nativeQuery()).isEqualTo("inverse");
  }

  /** The first 53 bits of the MD5 of the seed and the key, as Python's hashlib gives them. */
  @Test
  void drawsTheSameNumbersInEveryRelease() {
    LARA.query(lara("rand(42)")).assertIs("v\n0.40363316385846315");
    LARA.query(lara("mapnz(range(2); v := rand(42))"))
        .assertIs("i,v\n1,0.08878380311984069\n2,0.9129911093519579");
  }

  @Test
  void drawsTheSameNumbersWhereverTheRowsLie() {
    Rows expected = LARA.query(lara("filter(mapnz(t; r := rand(7)); r < 0.5) union[+] E(g)"));
    for (String table : List.of("lite.t", "duck.t")) {
      String program = "{ g; r := sum(rand(7)) | %s(g, k; _, _, _), rand(7) < 0.5 }";
      LARA.queryBothWays(lara(program.formatted(table))).assertMatches(expected, false);
    }
  }

  @Test
  void drawsEvenlyAndIndependently() {
    List<Object> found =
        LARA.query(
                lara(
                    """
                    R := mapnz(range(4000); a := rand(1), b := rand(1, 2));
                    { ; mean := avg(a), spread := var_pop(a), other := corr(a, b), key := corr(a, i)
                      | R(i; a, b) }"""))
            .values()
            .get(0);
    List<Double> expected = List.of(0.5, 1.0 / 12, 0.0, 0.0);
    List<Double> slack = List.of(0.02, 0.005, 0.06, 0.06);
    for (int i = 0; i < found.size(); i++) {
      assertThat(Math.abs((Double) found.get(i) - expected.get(i))).isLessThan(slack.get(i));
    }
  }
}
