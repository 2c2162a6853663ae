package dev.lara.it.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A window's sum of {@code real} values has PostgreSQL's rounding, wherever the rows are. */
class RealWindowsTest {
  private static TestLara lara;
  private static TestStore postgres;

  @BeforeAll
  static void load() {
    lara = new TestLara();
    postgres = lara.add("pg", StoreType.POSTGRESQL);
    postgres.executeNative(
        "CREATE TABLE sip AS SELECT g AS id, nullif(g / 1200, 0) AS p, nullif(g / 7, 3) AS day, (nullif(g % 11, 1) * 1000 / 7.0 / g)::real AS x, (g / 7 / 3.0)::real AS daily FROM generate_series(1, 2500) g; ANALYZE sip");
    lara.add("lite", StoreType.SQLITE);
    lara.execute("CREATE TABLE temp.sip AS SELECT * FROM pg.sip");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  private static void assertAsInPostgres(String sql) {
    RowComparer.assertSame(
        postgres.queryNative(sql.replace("temp.", "")).values(),
        lara.query(sql).values(),
        Sql.isOrdered(sql));
  }

  /** Peers have equal values here, since their order is open. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(x) OVER (ORDER BY id)",
        "sum(x) FILTER (WHERE id % 3 = 0) OVER (PARTITION BY p, id > 5 ORDER BY -id)",
        "sum(x) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 2 PRECEDING) - sum(daily) OVER (PARTITION BY p ORDER BY id) * (row_number() OVER (ORDER BY id))::real",
        "sum(x) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 2 FOLLOWING EXCLUDE CURRENT ROW)",
        "sum(x) OVER (PARTITION BY p ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)",
        "sum(x) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)",
        "sum(daily) OVER (ORDER BY day RANGE BETWEEN UNBOUNDED PRECEDING AND 2 FOLLOWING)",
        "sum(daily) OVER (ORDER BY day DESC RANGE BETWEEN 2 PRECEDING AND UNBOUNDED FOLLOWING EXCLUDE GROUP)",
        "sum(daily) OVER (PARTITION BY p ORDER BY day GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 FOLLOWING EXCLUDE TIES)",
        "sum(daily) OVER (PARTITION BY day)",
        "sum(CASE id WHEN 9 THEN 'infinity' WHEN 20 THEN '-infinity' WHEN 1 THEN '-0' ELSE x END) OVER (ORDER BY id)"
      })
  void roundsAfterEachRow(String sum) {
    assertAsInPostgres("SELECT id, (" + sum + ")::text FROM temp.sip ORDER BY id");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, (sum(x) OVER (ROWS UNBOUNDED PRECEDING))::text FROM (SELECT * FROM temp.sip ORDER BY id DESC LIMIT 1500) s",
        "SELECT day, (sum(max(x)) OVER (ORDER BY day))::text FROM temp.sip GROUP BY day ORDER BY 1 LIMIT 300",
        "SELECT id, (SELECT max(s)::text FROM (SELECT sum(x) OVER (ORDER BY id) AS s FROM temp.sip i WHERE i.id > o.id) w) FROM temp.sip o WHERE id < 4",
        "WITH RECURSIVE r(n, x) AS (SELECT 1, x FROM temp.sip WHERE id = 2 UNION ALL SELECT n + 1, sum(x + x) OVER (ORDER BY n) FROM r WHERE n < 4) SELECT n, x::text FROM r",
        "SELECT sum(x) OVER (ORDER BY id) FROM temp.sip WHERE id < 0",
        "SELECT count(*) FROM (SELECT x, sum(x) OVER w AS s, row_number() OVER w AS n FROM (SELECT random()::real AS x FROM temp.sip) r WINDOW w AS (PARTITION BY (random() * 500)::int ORDER BY x > 2 ROWS UNBOUNDED PRECEDING)) w WHERE (n = 1) = (s = x) OR x < 0.001"
      })
  void standsAnywhere(String sql) {
    assertAsInPostgres(sql);
  }

  @Test
  void isTheSameForEveryStore() {
    lara.execute("CREATE TABLE lite.sip AS SELECT id, x FROM pg.sip");
    String sql = "SELECT id, (sum(x::real) OVER (ORDER BY id))::text FROM %s ORDER BY id";
    for (String table : List.of("pg.sip", "lite.sip")) {
      assertThat(lara.queryBothWays(sql.formatted(table)).values())
          .isEqualTo(postgres.queryNative(sql.formatted("sip")).values());
    }
    assertThat((String) lara.query("EXPLAIN " + sql.formatted("pg.sip")).single())
        .containsOnlyOnce("(expects")
        .contains(" pg  (expects");
  }

  @Test
  void takesLinearTime() {
    assertAsInPostgres(
        "SELECT max(s)::text, count(DISTINCT s) FROM (SELECT sum(g::real / 7::real) OVER (ORDER BY g) AS s FROM generate_series(1, 100000) g) w");
  }

  @Test
  void answersALongFrameWithAMovingStart() {
    assertThat(
            lara.query(
                    "SELECT max(s)::int FROM (SELECT sum(0.5::real) OVER (ORDER BY g ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS s FROM generate_series(1, 40000) g) w")
                .lines())
        .containsExactly("20000");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UNBOUNDED PRECEDING", "BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING"})
  void failsOnAnOverflow(String frame) {
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "SELECT sum(1e38::real) OVER (ORDER BY id ROWS " + frame + ") FROM temp.sip");
  }
}
