package dev.lara.it.gremlin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.TestLara;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Another program writes to a graph so large that Lara keeps its surveys. */
class KeptSurveyTest {
  @AutoClose private static final TestGraph GRAPH = new TestGraph(Flavor.ANY_IDS);
  private static final TestLara LARA = GRAPH.lara;

  private static int labels;

  @BeforeAll
  static void fill() {
    GRAPH.fill("(1..10001).each { graph.addVertex(T.id, -it) }");
    LARA.execute("SET place = 'g'");
  }

  /** A table that was surveyed with one vertex, and has gained others. Each is a list in Groovy. */
  private static String table(String surveyed, String... later) {
    String label = "t" + labels++;
    String add = "graph.addVertex(T.label, '" + label + "', %s)";
    GRAPH.fill(add.formatted(surveyed));
    LARA.query("DESCRIBE g." + label);
    for (String vertex : later) {
      GRAPH.fill(add.formatted(vertex));
    }
    return "g." + label;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'x'                       | 5                | a = '5'
          'x'                       | true             | a < 'u' OR a IS NULL
          1                         | 1.5d             | a > 1.2
          1                         | Double.NaN       | a > 1
          1.25                      | 1.255            | a > 1.251 AND a < 1.259
          new BigDecimal('1E-8')    | 0.000000015      | a > 0.00000001
          new Date(0)               | java.time.Instant.ofEpochSecond(5) | a > '1970-01-01 00:00:01+00'
          new UUID(0, 1)            | new UUID(0, 2).toString() | a = '00000000-0000-0000-0000-000000000002'
          1                         | null             | a IS NULL
          """)
  void pushedConditionFindsAValueOfAnotherKind(String old, String added, String condition) {
    String table = table("'n', 1, 'a', " + old, "'n', 2, 'a', " + added);
    LARA.query("SELECT n FROM " + table + " WHERE " + condition).assertIs("n\n2");
    LARA.queryBothWays("SELECT n FROM " + table + " WHERE " + condition).assertIs("n\n2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {"1 | 'x'", "0.5d | 'NaN'", "1 | 3, 'a', 4"})
  void conditionThatNoLongerFitsItsColumnIsAnError(String old, String added) {
    String table = table("'a', " + old, "'a', " + added);
    LARA.assertFails(ErrorKind.TYPE_MISMATCH, "SELECT count(*) FROM " + table + " WHERE a > 2");
  }

  @Test
  void lookUpFindsAnIdOfAnotherKind() {
    String table = table("T.id, 'ann', 'n', 1", "T.id, 777777L, 'n', 2");
    LARA.query("SELECT n FROM " + table + " WHERE id = '777777'").assertIs("n\n2");
  }

  @Test
  void storedNullIsLikeAMissingProperty() {
    String table = table("'a', 'x', 'b', 'y'", "'a', null, 'b', null", "'b', 'z'");
    LARA.query("SELECT count(a) AS n FROM " + table).assertIs("n\n1");
    LARA.query("SELECT b FROM " + table + " WHERE a IS NOT NULL").assertIs("b\ny");
    LARA.query("SELECT b FROM " + table + " WHERE a = b").assertIs("b");
    assertThat(LARA.query("SELECT count(*) FROM " + table + " GROUP BY a").column(0))
        .containsExactlyInAnyOrder(1L, 2L);
  }

  @Test
  void namingANewPropertyRenewsTheSurvey() {
    LARA.query("SELECT sum(b) AS b FROM " + table("'a', 1", "'b', 2")).assertIs("b\n2");
    LARA.query(
            "LARA { "
                + table("'b', 5, T.id, 'p'", "'a', 2, T.id, 'q'")
                + " as (id; a) union[+] E() }")
        .assertIs("a\n2");
    assertThat(LARA.update("INSERT INTO " + table("'a', 1", "'b', 2") + " (b) VALUES (3)"))
        .isEqualTo(1);
    LARA.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT c FROM " + table("'a', 1", "'b', 2"));
  }
}
