package dev.lara.it.loops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Explained;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** WITH RECURSIVE over a stored graph: the hub's answer, from as little of the graph as pays. */
class RecursionTest {
  private static final int EDGES = 60_000;

  @AutoClose private static final TestLara LARA = new TestLara();

  /** A binary tree in a key-value store, and a ring with chords and NULLs in SQLite. */
  @BeforeAll
  static void load() {
    LARA.add("kv", StoreType.ROCKSDB);
    LARA.add("lite", StoreType.SQLITE);
    LARA.execute(
        "CREATE TABLE kv.tree KEY (src, dst) AS SELECT x / 2 AS src, x AS dst FROM generate_series(2, "
            + (EDGES + 1)
            + ") x",
        """
        CREATE TABLE lite.ring AS
        SELECT x % 600 AS src, CASE WHEN x % 97 > 0 THEN (x + 1 + x / 600 * 11) % 600 END AS dst, 'k' || x % 3 AS kind
        FROM generate_series(0, 1799) x""");
  }

  private static String descendants(int root) {
    return "WITH RECURSIVE r (v) AS (SELECT "
        + root
        + " UNION ALL SELECT t.dst FROM r JOIN kv.tree t ON t.src = r.v) SELECT count(*) FROM r";
  }

  @Test
  void aSmallSubtreeIsFoundByItsKeys() {
    assertThat(LARA.query(descendants(5000)).single()).isEqualTo(15L);
    assertThat(LARA.analyze(descendants(5000)).rowsShipped()).isLessThan(100);
  }

  @Test
  void theWholeTreeIsReadOnceWhenKeysNoLongerPay() {
    assertThat(LARA.query(descendants(1)).single()).isEqualTo(EDGES + 1L);
    Explained plan = LARA.analyze(descendants(1));
    assertThat(plan.rules()).contains("SendKeys", "KeepResident");
    assertThat(plan.fragmentsOn("kv").stream().mapToLong(Explained.Fragment::actualRows).sum())
        .isLessThan(2L * EDGES);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "r (v) AS (SELECT 0 UNION SELECT e.dst FROM r JOIN lite.ring e ON e.src = r.v)",
        "r (v, k) AS (VALUES (0, 'a'), (0, 'a') UNION SELECT e.dst, e.kind FROM lite.ring e, r WHERE e.src = r.v AND e.kind <> r.k)",
        "r (v, d) AS (VALUES (0, 0), (0, 0) UNION ALL SELECT e.dst, d + 1 FROM r LEFT JOIN lite.ring e ON e.src = r.v WHERE d < 5)",
        "r (v, p) AS (SELECT 1, '' UNION ALL SELECT e.dst, p || e.kind FROM r JOIN lite.ring e ON e.src = r.v WHERE length(p) < 8)",
        "r (v) AS (SELECT 1 UNION SELECT b.dst FROM lite.ring a, lite.ring b, r WHERE a.src = r.v AND b.src = a.dst)",
        "r (v) AS (SELECT 1 UNION SELECT e.dst FROM r JOIN lite.ring e ON e.src = r.v WHERE NOT EXISTS (SELECT 1 FROM lite.ring x WHERE x.src = e.dst AND x.dst IS NULL))",
        "r (v) AS (SELECT 1 FROM lite.ring e WHERE e.src < 0 UNION SELECT e.dst FROM r JOIN lite.ring e ON e.src = r.v)"
      })
  void givesWhatTheHubGives(String recursion) {
    String query = "WITH RECURSIVE " + recursion + " SELECT * FROM r";
    LARA.queryBothWays(query);
    assertThat(LARA.explain(query).rules()).contains("KeepResident");
  }

  @Test
  void anEndlessRecursionStillStopsAtItsLimit() {
    String query =
        "WITH RECURSIVE r (v) AS (SELECT 1 UNION ALL SELECT e.dst FROM r JOIN lite.ring e ON e.src = r.v) SELECT v FROM r LIMIT 5";
    assertThat(LARA.explain(query).rules()).doesNotContain("KeepResident");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "SELECT a.n * 0 + b.n * 0 FROM t a, t b LIMIT 3 | 0 0 0",
        "SELECT b.n / a.n FROM t a JOIN t b ON b.n = 20 * a.n LIMIT 2 OFFSET 1 | 20 20",
        "SELECT n % 7 FROM t WHERE n IN (SELECT 7 * n FROM t) LIMIT 2 | 0 0",
        "SELECT e.dst / 2 - n FROM t JOIN kv.tree e ON e.src = n LIMIT 3 | 0 0 0",
        "(SELECT n FROM t LIMIT 1) UNION ALL (SELECT n FROM t LIMIT 1) | 1 1"
      })
  void anEndlessRecursionEndsUnderALimitHoweverOftenItIsRead(String query, String answer) {
    String endless = "WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t) ";
    assertThat(LARA.query(endless + query).lines()).containsExactly(answer.split(" ", -1));
  }

  @Test
  void aJoinUnderALimitGivesAllItsRowsIfTheyAreFewer() {
    String query =
        """
        WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM t WHERE n < 100)
        SELECT a.n FROM t a LEFT JOIN t b ON b.n = a.n + 2 WHERE b.n IS NULL LIMIT 5""";
    assertThat(LARA.query(query).lines()).containsExactlyInAnyOrder("99", "100");
  }
}
