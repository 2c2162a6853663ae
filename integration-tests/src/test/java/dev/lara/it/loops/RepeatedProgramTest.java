package dev.lara.it.loops;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Urgency;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.it.harness.TestLara;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is kept of a program for the next time that it is sent never outlives its reasons. */
class RepeatedProgramTest {
  private static final String SUM =
      "LARA { s := 0; for i in 1 .. 3 { s := s + { ; v := sum(v * i) | t(_; v) }; } s }";

  @AutoClose private final TestLara lara = new TestLara();

  private double run(String program) {
    return ((Number) lara.query(program).single()).doubleValue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UPDATE t SET v = 2",
        "CREATE OR REPLACE TABLE t KEY (k) AS SELECT 'a' AS k, 2.0::float8 AS v",
        "DROP TABLE t; CREATE VIEW t AS LARA { [(1, 2)] as (k; v = 0) }",
        "CREATE STORE kv TYPE sqlite OPTIONS (path 'kv.db'); CREATE TABLE kv.t KEY (k) AS SELECT 1 AS k, 2 AS v; DROP TABLE t; SET search_path = kv"
      })
  void itReadsWhatItsNamesMeanNow(String change) {
    lara.execute("CREATE TABLE t KEY (k) AS SELECT 1 AS k, 1 AS v");
    assertThat(List.of(run(SUM), run(SUM))).containsOnly(6.0);
    lara.execute(change.split(";(?! v)", -1));
    assertThat(run(SUM)).isEqualTo(12.0);
  }

  @Test
  void itFailsOnceItsTableHasGoneOrASettingForbidsIt() {
    String counting = "LARA { i := 0; do { i := i + 1; } while i < 9; i }";
    lara.execute("CREATE TABLE t KEY (k) AS SELECT 1 AS k, 1 AS v");
    assertThat(List.of(run(SUM), run(counting))).containsExactly(6.0, 9.0);
    lara.execute("DROP TABLE t");
    assertThatThrownBy(() -> run(SUM)).hasMessageContaining("UNKNOWN_NAME");
    lara.execute("SET max_iterations = 5");
    assertThatThrownBy(() -> run(counting)).hasMessageContaining("LIMIT_EXCEEDED");
  }

  /** A kept plan refers to its last execution, and the results behind that are in no budget. */
  @Test
  void anEndedExecutionLetsGoOfWhatAnsweredForIt() {
    List<String> calls = new ArrayList<>();
    Execution execution = new Execution();
    var unused = execution.onCancel(() -> calls.add("cancel"));
    execution.onReclaim(urgency -> calls.add("reclaim"));
    execution.close();
    execution.reclaim(Urgency.CONNECTION_WANTED);
    execution.cancel(new LaraException(ErrorKind.CANCELLED, "late"));
    assertThat(calls).isEmpty();
  }

  @Test
  void denseArraysAreReusedUntilTheirTableChanges() {
    String program =
        "LARA { W := [(1, 1.0), (2, 1.0)] as (d; v = 0.0);"
            + " for step in 1 .. 2 { W := { d; v := avg(a * w) | x(_, d; a), W(d; w) }; } W[1] }";
    lara.execute(
        "CREATE TABLE x KEY (i, d) AS SELECT i, d, 2.0::float8 AS v FROM generate_series(1, 3000) i, generate_series(1, 2) d");
    assertThat(run(program)).isEqualTo(4.0);
    assertThat(lara.analyze(program).fragmentsOn("temp")).isEmpty();
    assertThat(lara.analyze(program).toString()).contains("fused on dense arrays");
    lara.execute("UPDATE x SET v = 3");
    assertThat(run(program)).isEqualTo(9.0);
  }

  @Test
  void aGraphThatShortRecursionsKeepAskingForIsIndexed() {
    String query =
        "WITH RECURSIVE r (v) AS (SELECT 59999 UNION SELECT e.b FROM r JOIN e ON e.a = r.v) SELECT count(*) FROM r";
    lara.execute(
        "CREATE TABLE e AS SELECT x - 1 AS a, x AS b FROM generate_series(-200000, 60000) x");
    assertThat(lara.analyze(query).toString()).doesNotContain("graph of the recursion");
    for (int i = 0; i < 8; i++) {
      assertThat(run(query)).isEqualTo(2.0);
    }
    assertThat(lara.analyze(query).fragmentsOn("temp")).isEmpty();
    lara.execute("INSERT INTO e VALUES (60000, 60001)");
    assertThat(run(query)).isEqualTo(3.0);
  }
}
