package dev.lara.it.loops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.TestLara;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.Properties;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A round costs what changes in it, and a loop stays within the statement's limits. */
class LoopWorkTest {
  private static final String PATH =
      "CREATE OR REPLACE TABLE path KEY (src, dst) AS"
          + " SELECT x - 1 AS src, x AS dst, 1.0::float8 AS w FROM generate_series(1, %d) x";

  private static final String SHORTEST_PATHS =
      """
      Edges := path as (src, dst; w = inf);
      X := [(0, 0.0)] as (dst; w = inf);
      do {
        Old := X;
        X := Old(src; w) join[+] Edges union[min] Old;
      } while { ; n := count() | X(vertex; w), w < Old[vertex] } > 0;
      """;

  private static final String FROM_THE_START_EACH_TIME =
"""
Start := [(0, 0.0)] as (dst; w = inf);
X := Start;
do {
  Old := X;
  X := Start union[min] { dst; w := min(d + w) | X(src; d), path(src, dst; w) };
} while { ; n := count() | X(vertex; w), w < Old[vertex] } > 0;
""";

  private static final String BY_A_JOIN =
"""
X := [(0, 0.0)] as (dst; w = inf);
do {
  Old := X;
  X := X join[min] { dst; w := min(d + w) | X(src; d), path(src, dst; w) };
} while { ; n := count() | X(vertex; w), w <> Old[vertex] } > 0;
""";

  private static final String WITH_FRONTIER =
      """
      X := [(0, 0)] as (dst; depth = -1);
      Frontier := X;
      do {
        Frontier := { dst; depth := min(d + 1) default -1 | Frontier(src; d), path(src, dst; _) } minus X;
        X := X union[first] Frontier;
      } while (Frontier(_; 1) union[max] E()) > 0;
      """;

  private static final String CLOSURE_UNTIL_THE_COUNT_STANDS =
      """
      X := [(0, 0, 1)] as (i, j; v = 0);
      do {
        before := { ; n := count() | X(_, _; _) };
        X := X union[max] { i, j; v := max(x) default 0 | X(i, k; x), path(k, j; _) };
      } while { ; n := count() | X(_, _; _) } > before;
      """;

  private static final String ONE_ENTRY_AT_A_TIME =
      """
      X := [(0, 1.0)] as (k; v = 0.0);
      last := { ; n := count() | path(_, _; _) };
      for i in 1 .. last {
        if i % 2 = 0 { X[i] := X[i - 1] + 1; } else { X := X union[+] [(i, X[i - 1])] as (k; v = 0.0); }
      }
      """;

  @AutoClose private static final TestLara LARA = new TestLara();

  @BeforeEach
  void reset() {
    LARA.execute("SET disabled_rules = ''", PATH.formatted(50));
  }

  private static String lara(String program) {
    return "LARA { " + program + " X }";
  }

  private static long entriesRead(Explained plan) {
    return Pattern.compile("read (\\d+) entries")
        .matcher(plan.toString())
        .results()
        .mapToLong(match -> Long.parseLong(match.group(1)))
        .sum();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        SHORTEST_PATHS,
        FROM_THE_START_EACH_TIME,
        BY_A_JOIN,
        WITH_FRONTIER,
        CLOSURE_UNTIL_THE_COUNT_STANDS,
        ONE_ENTRY_AT_A_TIME
      })
  void fourTimesTheRoundsAreFourTimesTheWork(String program) {
    Explained few = LARA.analyze(lara(program));
    LARA.execute(PATH.formatted(200));
    Explained many = LARA.analyze(lara(program));

    assertThat(many.toString()).contains("its body was bound once");
    assertThat(many.fragments()).hasSameSizeAs(few.fragments());
    assertThat(entriesRead(many)).isBetween(3 * entriesRead(few), 5 * entriesRead(few));
    assertThat(LARA.query(lara(program)).size()).isEqualTo(201);
  }

  @Test
  void withoutTheFrontierEachRoundReadsAllThatIsKnown() {
    long derived = entriesRead(LARA.analyze(lara(SHORTEST_PATHS)));
    LARA.execute("SET disabled_rules = 'DeriveFrontier'");
    assertThat(entriesRead(LARA.analyze(lara(SHORTEST_PATHS)))).isGreaterThan(5 * derived);
  }

  @Test
  void withoutItsRuleEachRoundIsBoundByItself() {
    LARA.execute("SET disabled_rules = 'BindLoopOnce'");
    assertThat(LARA.analyze(lara(SHORTEST_PATHS)).toString())
        .contains("ran 51 rounds; its body was bound 51 times");
  }

  @Test
  void explainShowsTheBodyOnceWithoutRunningIt() {
    Explained plan = LARA.explain(lara(SHORTEST_PATHS));
    assertThat(plan.rules()).contains("KeepResident", "DeriveFrontier");
    assertThat(plan.fragmentsOn("kernels"))
        .filteredOn(it -> it.nativeQuery().startsWith("merge in place[min](mxv[min-plus"))
        .hasSize(1);
  }

  @Test
  void aSmallFrontierPushesAndALargeOnePulls() {
    LARA.execute(
        """
        CREATE OR REPLACE TABLE path KEY (src, dst) AS
        SELECT a AS src, b AS dst, 1.0::float8 AS w FROM generate_series(1, 40) a, generate_series(1, 40) b
        UNION ALL VALUES (0, 1, 1)""");
    LARA.queryBothWays(lara(SHORTEST_PATHS));
    assertThat(LARA.analyze(lara(SHORTEST_PATHS)).toString())
        .contains("pushed 2 and pulled 1 times");
  }

  @Test
  void aFirstRoundThatChangesATypeIsBoundByItself() {
    String program =
        lara("X := [(1, 1)] as (k; v = 0); for i in 1 .. 9 { X := map(X; v := v * 1.5); }");
    assertThat(LARA.analyze(program).toString())
        .contains("ran 9 rounds; its body was bound 2 times");
    assertThat(LARA.query(program).column(1)).containsExactly(Math.pow(1.5, 9));
  }

  @Test
  void aDefaultThatMovesInALateRoundIsNotMissed() {
    String program =
        "LARA { X := [(1, 1)] as (k; v = 0); for i in 1 .. 5 { X := map(X; v := v + (if i = 4 then 7 else 0)); } X[2] }";
    assertThat(LARA.query(program).single()).isEqualTo(7L);
  }

  @Test
  void anErrorPointsAtItsStatementAndOnlyIfARoundMeetsIt() {
    String program =
        """
        LARA { X := [(1, 4)] as (k; v = 0);
        for i in 1 .. %d { if i = 3 {
          X := mapnz(X; v := v %% (i - 3)); } }
        X }""";
    assertThat(LARA.query(program.formatted(2)).column(1)).containsExactly(4L);
    LARA.assertFails(ErrorKind.BAD_VALUE, program.formatted(3))
        .hasMessageContaining("division by zero")
        .hasMessageContaining("line 3");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO path VALUES (0, 50, 1)",
        "UPDATE path SET w = 0 WHERE src = 7",
        "DELETE FROM path WHERE src = 20",
        "TRUNCATE path",
        "BEGIN; UPDATE path SET w = 3 WHERE src = 7; COMMIT",
        "DROP TABLE path; CREATE TABLE other KEY (src, dst) AS SELECT 0 AS src, 1 AS dst, 5.0::float8 AS w; ALTER TABLE other RENAME TO path"
      })
  void anIndexIsReusedUntilItsTableChanges(String change) {
    String query = "SELECT sum(w) FROM " + lara(SHORTEST_PATHS) + " AS t";
    assertThat(LARA.query(query).single()).isEqualTo(1275.0);
    assertThat(LARA.analyze(query).fragmentsOn("temp")).isEmpty();

    LARA.execute(change.split(";", -1));
    Object after = LARA.query(query).single();
    LARA.execute("SET disabled_rules = 'ReuseIndex'");
    assertThat(after).isNotEqualTo(1275.0).isEqualTo(LARA.query(query).single());
  }

  @Test
  void aJoinByMinDropsALoneNaNWhereAUnionKeepsIt() {
    String program =
        "LARA { X := [(0, 1.0)] as (k; v = inf); for i in 1 .. 3 {"
            + " X := X %s[min] [(i, if i = 2 then CAST('NaN' AS double) else 1.0)] as (k; v = inf); } { ; n := count() | X(_; _) } }";
    assertThat(LARA.query(program.formatted("union")).single()).isEqualTo(4L);
    assertThat(LARA.query(program.formatted("join")).single()).isEqualTo(3L);
  }

  @Test
  void aTransactionSeesItsOwnChangesAndLeavesNoneBehind() {
    String query = "SELECT count(*) FROM " + lara(SHORTEST_PATHS) + " AS t";
    assertThat(LARA.query(query).single()).isEqualTo(51L);
    LARA.execute("BEGIN", "DELETE FROM path WHERE src = 20");
    assertThat(LARA.query(query).single()).isEqualTo(21L);
    LARA.execute("ROLLBACK");
    assertThat(LARA.query(query).single()).isEqualTo(51L);
  }

  /** The kernels get a quarter of the limit, which is less than this graph and its index take. */
  @Test
  @Tag("slow")
  void aStepThatExceedsTheMemoryLimitIsLeftToTheOptimizer() throws SQLException {
    Properties small = new Properties();
    small.setProperty("memoryLimit", "64MB");
    String query = "SELECT count(*), sum(depth) FROM " + lara(WITH_FRONTIER) + " AS t";
    try (Connection connection = DriverManager.getConnection("jdbc:lara:", small);
        Statement statement = connection.createStatement()) {
      statement.execute(
          "CREATE TABLE path KEY (src, dst) AS SELECT x / 500 AS src, x AS dst FROM generate_series(1, 249999) x");
      assertThat(Rows.read(statement.executeQuery(query)).lines()).containsExactly("250000,499499");
      assertThat((String) Rows.read(statement.executeQuery("EXPLAIN ANALYZE " + query)).single())
          .contains("merge in place")
          .doesNotContain("push or pull");
    }
  }

  @Test
  void aTimeoutStopsALoopOnResidentTables() throws SQLException {
    try (Statement statement = LARA.connection().createStatement()) {
      statement.setQueryTimeout(1);
      String endless =
          lara("X := [(0, 1)] as (k; v = 0); for i in 1 .. 1000000000000 { X[i % 9] := i; }");
      assertThatThrownBy(() -> statement.execute(endless)).isInstanceOf(SQLTimeoutException.class);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "for i in 1 .. 9 { if i > 1 { X := X + last; } last := i; }",
        "for i in 1 .. 9 { X := X + (if i > 1 then last else 0); last := i; }",
        "for i in 1 .. 9 { for j in 2 .. min(i, 2) { X := X + last; } last := i; }",
        "i := 0; do { i := i + 1; if i > 1 { X := X + Last[0]; } Last := [(0, i)] as (k; v = 0); } while i < 9;"
      })
  void aBranchMayReadWhatOnlyAnEarlierRoundAssigns(String loop) {
    assertThat(LARA.query(lara("X := 0; " + loop)).single()).isEqualTo(36L);
    assertThat(LARA.analyze(lara("X := 0; " + loop)).toString()).doesNotContain("bound 9 times");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if i > 0 { X := last; }",
        "X := X + (if i > 0 then last else 0);",
        "if i > 9 { X := last + mistake; }"
      })
  void aNameThatNoRoundHasAssignedIsStillUnknown(String branch) {
    LARA.assertFails(
        ErrorKind.UNKNOWN_NAME, lara("X := 0; for i in 1 .. 3 { " + branch + " last := i; }"));
  }

  @Test
  void aProgramThatIsSentAgainSeesNewRowsAndColumns() {
    String program =
        "LARA { X := 0; for i in 1 .. 2 { X := X + { ; s := sum(w) | path(_, _; w) }; } X }";
    assertThat(LARA.query(program).single()).isEqualTo(100.0);
    LARA.execute("DELETE FROM path WHERE src > 9");
    assertThat(LARA.query(program).single()).isEqualTo(20.0);
    LARA.execute("CREATE OR REPLACE TABLE path KEY (a, b) AS SELECT 'x' AS a, 'y' AS b, 3 AS n");
    assertThat(LARA.query(program).single()).isEqualTo(6L);
    LARA.execute("DROP TABLE path");
    LARA.assertFails(ErrorKind.UNKNOWN_NAME, program);
  }
}
