package dev.lara.it.loops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.TestLara;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** However a step along a graph's edges is written, it is a product, and gives the hub's answer. */
class ProductSpellingsTest {
  @AutoClose private static final TestLara LARA = new TestLara();

  @BeforeAll
  static void createGraph() {
    LARA.execute(
        "CREATE TABLE g KEY (a, b) AS SELECT DISTINCT x % 37 AS a, x * x % 41 AS b, (1 + x % 37 % 3)::float8 AS w FROM generate_series(1, 200) x");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{ v; r := sum(r / d) | R(u; r), Degree(u; d), g(u, v; _) }",
        "{ v; r := sum(r / d) | g(u, v; _), Degree(u; d), R(u; r) }",
        "{ v; r := sum(r / d * w) | R(u; r), g(u, v; w), Degree(u; d) }",
        "{ v; r := sum(r / w) | R(u; r), g(u, v; w) }",
        "{ v; r := sum(r / Degree[u]) | g(u, v; _), R(u; r) }",
        "{ v; r := sum(r * w) | g(u, v; w), R(u; r), R[v] = 0 }",
        "{ v; r := sum(R[u] / Degree[u]) | g(u, v; _) }",
        "[(1, 1.0), (2, 0.5), (7, 3.0)] as (v; r = 0.0) union[max] { v; r := sum(r) | R(u; r), g(u, v; _) }",
        "R union[max] { v; r := max(r) default 0.0 | { u; r := sum(r) | R(t; r), g(t, u; _) }(u; r), g(u, v; _) }",
        "{ v; r := sum(w * R[u]) + 1 | g(u, v; w) }",
        "{ v; r := sum(r) | Degree(v; d), g(u, v; _), R(u; r), d > 5 }",
        "{ v; r := count() + 0.5 | R(u; _), g(u, v; _), Degree(v; _) }",
        "R union[min] { v; r := min(r + w) default 0.0 | g(u, v; w), R(u; r), Degree(u; d), d > 5 }"
      })
  void runsAsAProduct(String step) {
    String program =
        """
        LARA {
          Degree := { u; d := count() | g(u, _; _) };
          R := [(1, 1.0), (2, 0.5), (7, 3.0)] as (v; r = 0.0);
          for i in 1 .. 3 { R := %s; }
          R
        }"""
            .formatted(step);
    check(program);
  }

  @ParameterizedTest
  @ValueSource(strings = {"min", "max"})
  void labelsOfTextAreFoldedByTheirRanks(String fold) {
    check(
        """
      LARA {
        L := mapnz(g(v, _; w) union[max] E(v); c := 'é' || v default '');
        for i in 1 .. 3 { L := L union[%1$s] { v; c := %1$s(c) default '' | L(u; c), g(u, v; _) }; }
        L
      }"""
            .formatted(fold));
  }

  /** These pull, in several bands of targets, from a vector that lacks some sources. */
  @ParameterizedTest
  @ValueSource(strings = {"min(r)", "max(r + w)", "min(r * (w - 2))", "sum(r * w)"})
  void aLargeFrontierGivesTheSame(String fold) {
    check(
        """
      LARA {
        G := sql('SELECT DISTINCT x %% 901 AS a, x::bigint * x %% 2503 AS b, (1 + x %% 901 %% 3 + x::bigint * x %% 2503 %% 2)::float8 AS w FROM generate_series(1, 9000) x') as (a, b; w = 0.0);
        R := mapnz(range(700)(v; one); r := v - 9.0 default inf);
        for i in 1 .. 2 { R := { v; r := %s default inf | R(u; r), G(u, v; w) }; }
        R
      }"""
            .formatted(fold));
  }

  /** The weights go by source in one graph, and by entry in the other. */
  @ParameterizedTest
  @ValueSource(strings = {"r / w", "w / r", "r * w / (r * r)", "2 * (r / w) / 2"})
  void aQuotientThatIsWholeStaysWhole(String term) {
    for (String weight : List.of("49.0", "7.0")) {
      String program =
          """
          LARA {
            G := [(1, 1, 49.0), (1, 2, %s)] as (u, v; w = 0.0);
            R := [(1, 49.0)] as (v; r = 0.0);
            for i in 1 .. 3 { R := { v; r := 49 * sum(%s) | R(u; r), G(u, v; w) }; }
            R[1]
          }"""
              .formatted(weight, term);
      assertThat(LARA.query(program).single()).isEqualTo(49.0);
    }
  }

  private static void check(String program) {
    LARA.execute("SET disabled_rules = 'KeepResident'");
    Rows expected = LARA.query(program);
    LARA.execute("SET disabled_rules = ''");
    RowComparer.assertSame(expected.values(), LARA.query(program).values(), false);
    assertThat(LARA.analyze(program).toString())
        .contains("push or pull")
        .doesNotContain("gave this step up");
  }
}
