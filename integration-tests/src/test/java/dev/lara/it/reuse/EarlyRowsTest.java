package dev.lara.it.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EarlyRowsTest {
  private static final int ROWS = 150_000;
  private static final String JOIN = "SELECT id, label FROM a.big JOIN b.small USING (k)";

  @AutoClose private static final TestLara lara = new TestLara();

  @BeforeAll
  static void fill() {
    lara.add("a", StoreType.POSTGRESQL)
        .executeNative(
            "CREATE TABLE big AS SELECT id, id % 100 AS k FROM generate_series(1, "
                + ROWS
                + ") id; ANALYZE;");
    lara.add("b", StoreType.POSTGRESQL)
        .executeNative(
            "CREATE TABLE small AS SELECT k, 'l' || k AS label FROM generate_series(0, 98) k; ANALYZE;");
    lara.execute("ALTER STORE a OPTIONS (poolSize 1)", "SET disabled_rules = 'ShipTable'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        JOIN + " LIMIT 10",
        JOIN + " WHERE id % 7 = length(label) LIMIT 10 OFFSET 25",
        "SELECT id, 1 FROM a.big WHERE k NOT IN (SELECT k FROM b.small WHERE k < 50) LIMIT 10",
        "SELECT id, x.k FROM a.big JOIN b.small USING (k) JOIN (SELECT DISTINCT k FROM a.big) x USING (k) LIMIT 10"
      })
  void previewReadsOnlyTheStartOfTheLargeInput(String query) {
    assertThat(lara.analyze(query).rowsShipped()).isLessThan(ROWS / 5);
    assertThat(lara.query(query).values())
        .hasSize(10)
        .doesNotHaveDuplicates()
        .isSubsetOf(lara.query(query.replaceFirst(" LIMIT.*", "")).values());
  }

  @Test
  void rowsOfAllChunksTogetherAreThoseOfTheWhole() {
    String rare = JOIN + " WHERE (id + length(label)) % 1000 = 2";
    Rows all = lara.queryUnoptimized(rare);
    lara.query(rare + " LIMIT 100000").assertMatches(all, false);
    assertThat(lara.query(rare + " LIMIT 100 OFFSET " + (all.size() - 30)).values())
        .hasSize(30)
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT label FROM b.small LEFT JOIN a.big ON id = small.k * length(label) * 1000 WHERE id IS NULL LIMIT 99",
        "SELECT label, count(*) FROM a.big JOIN b.small ON big.k + id % 2 = small.k + length(label) GROUP BY label LIMIT 99",
        JOIN + " ORDER BY label, id DESC LIMIT 3"
      })
  void inputThatMustBeWholeIsNotCut(String query) {
    lara.queryBothWays(query);
  }
}
