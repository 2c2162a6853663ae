package dev.lara.it.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A series streams, so it can be stopped, and still has the rows that PostgreSQL gives. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SeriesTest {
  private final TestLara lara = new TestLara();

  @AfterEach
  void closeLara() {
    lara.close();
  }

  @Test
  void aTimeoutStopsAnEndlessOne() throws SQLException {
    try (Statement statement = lara.connection().createStatement()) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(
              () ->
                  statement
                      .executeQuery("SELECT sum(g % 7) FROM generate_series(1, 1000000000000) g")
                      .next())
          .isInstanceOf(SQLTimeoutException.class);
    }
  }

  @Test
  void oneThatIsNumberedOrStepsByAColumnStreamsToo() {
    assertThat(
            lara.query(
                    "SELECT o FROM generate_series(1, 2000000000) WITH ORDINALITY x (g, o) LIMIT 1")
                .single())
        .isEqualTo(1L);
    assertThat(
            lara.query(
                    "SELECT g FROM (VALUES (2000000000, 1), (2000000000, 2)) v (n, s), generate_series(1, n, s) g LIMIT 1")
                .single())
        .isEqualTo(1L);
  }

  @Test
  void itsRowsAndTheirOrderAreThoseOfPostgresql() {
    TestStore reference = TestStore.fresh("pg", StoreType.POSTGRESQL, lara.folder());
    String bounds =
        " FROM (VALUES (1, 0), (1, 1), (1, 1024), (1, 1025), (-5, 3100), (3100, -5), (1, NULL), (2147482000, 2147483647)) v (a, b)";
    for (String query :
        List.of(
            "SELECT a, generate_series(a, b)" + bounds,
            "SELECT a, generate_series(a, b, 3)" + bounds,
            "SELECT a, generate_series(a, b, CASE WHEN a > 3000 THEN -7 ELSE 2 END)" + bounds,
            "SELECT * FROM generate_series(9, -4, -3) WITH ORDINALITY",
            "SELECT a, generate_series(a, b, -2)" + bounds,
            "SELECT a, b, count(*), sum(g)"
                + bounds
                + ", generate_series(a, b) g GROUP BY a, b ORDER BY a, b",
            "SELECT generate_series(a, 9223372036854775807) FROM (VALUES (9223372036854774000), (9223372036854775807)) v (a)",
            "SELECT * FROM generate_series(5, 1, -2)",
            "SELECT * FROM generate_series(1, NULL::int)",
            "SELECT g::text FROM generate_series(TIMESTAMP '2024-01-31', '2024-04-30', '1 month') g")) {
      assertThat(lara.query(query).lines())
          .as(query)
          .isEqualTo(reference.queryNative(query).lines());
    }
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT * FROM generate_series(1, 3, 0)");
  }
}
