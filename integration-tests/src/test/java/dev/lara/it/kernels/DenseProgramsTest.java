package dev.lara.it.kernels;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.TestLara;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Learning programs stay on dense arrays from round to round, and give the hub's answer. */
class DenseProgramsTest {
  /** Some values are zero, so a few cells are absent. The features have names. */
  private static final String POINTS =
      "CREATE TABLE x KEY (i, d) AS SELECT 3 * i AS i, 'f' || d AS d, CAST((i % 23 * i * d + d) % 23 - 8 + i % 3 * 9 AS double) / 4 AS v FROM generate_series(1, 1500) i, generate_series(1, 4) d";

  private static final String K_MEANS =
      """
      LARA {
        P := x as (i, d; v = inf);
        C := filter(P(c, d; v); c <= 9);
        for step in 1 .. 3 {
          D := { i, c; v := sum(power(a - m, 2)) default inf | P(i, d; a), C(c, d; m) };
          C := { c, d; v := avg(a) default inf | argmin(D, i)(i, c; _), P(i, d; a) };
        }
        C
      }
      """;

  private static final String LOGISTIC =
      """
      LARA {
        Y := { i; v := 1.0 | x(i, d; a), a > 5 };
        W := mapnz(x(3, d; v); v := 0.01);
        for step in 1 .. 3 {
          Errors := map(x join[*] W union[+] E(i); v := 1 / (1 + exp(-v))) join[-] Y;
          W := W union[+] map(x join[*] Errors union[+] E(d); v := -v / 1500);
        }
        W
      }
      """;

  private static TestLara lara;

  @BeforeAll
  static void loadPoints() {
    lara = new TestLara();
    lara.execute(POINTS);
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {K_MEANS, LOGISTIC})
  void eachRoundRunsFused(String program) {
    lara.queryBothWays(program);
    Explained three = lara.analyze(program);
    assertThat(three.fragmentsOn("kernels"))
        .isNotEmpty()
        .allMatch(fragment -> fragment.nativeQuery().endsWith("ran fused on dense arrays"));
    assertThat(lara.analyze(program.replace("1 .. 3", "1 .. 6")).rowsShipped())
        .isEqualTo(three.rowsShipped());
  }

  @Test
  void anErrorInOneCellIsRaised() {
    lara.assertFails(ErrorKind.BAD_VALUE, K_MEANS.replace("power(a - m, 2)", "1 / (a - m)"))
        .hasMessageContaining("division by zero");
  }

  @Test
  @Tag("slow")
  void arraysThatDoNotFitRunOnTheHub() throws SQLException {
    String points = POINTS.replace("1500", "100000");
    Properties properties = new Properties();
    properties.setProperty("memoryLimit", "96MB");
    try (TestLara roomy = new TestLara();
        Connection small = DriverManager.getConnection("jdbc:lara:", properties);
        Statement statement = small.createStatement()) {
      roomy.execute(points);
      statement.execute(points);
      Rows.read(statement.executeQuery(K_MEANS)).assertMatches(roomy.query(K_MEANS), false);
    }
  }
}
