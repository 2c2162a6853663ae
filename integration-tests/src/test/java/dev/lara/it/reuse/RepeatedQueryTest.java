package dev.lara.it.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A text that is sent again keeps its plan, and nothing but its speed may show that. */
class RepeatedQueryTest {
  private static final String TOTAL = "SELECT sum(v) FROM t";

  @AutoClose private final TestLara lara = new TestLara();
  private final TestStore pg = lara.add("pg", StoreType.POSTGRESQL);

  @BeforeEach
  void fill() {
    pg.executeNative(
        """
        CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 1), (2, 2);
        CREATE SCHEMA s; CREATE TABLE s.t AS SELECT 7 AS v;""");
    lara.execute("SET search_path = temp, pg");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          13 | INSERT INTO t VALUES (3, 10)
          5  | CREATE TEMP TABLE t AS SELECT 5 AS v
          6  | CREATE VIEW t AS SELECT 6 AS v
          7  | SET search_path = pg.s
          8  | DROP TABLE t; CREATE TABLE pg.t AS SELECT 'x' AS w, 8 AS v
          """)
  void seesWhatLaraHasChanged(long total, String change) {
    assertThat(List.of(lara.query(TOTAL).single(), lara.query(TOTAL).single())).containsOnly(3L);
    lara.execute(change);
    assertThat(lara.query(TOTAL).single()).isEqualTo(total);
  }

  @Test
  void seesWhatAnotherProgramHasChanged() {
    lara.query(TOTAL);
    pg.executeNative("ALTER TABLE t ALTER v TYPE float8 USING v + 0.25");
    assertThat(lara.query(TOTAL).single()).isEqualTo(3.5);
    pg.executeNative("DROP TABLE t");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, TOTAL);
  }

  @ParameterizedTest
  @ValueSource(strings = {"now()", "'now'::timestamp", "random()", "(SELECT max(now()) FROM t)"})
  void computesTheTimeAndRandomNumbersAgain(String value) {
    assertThat(lara.query("SELECT " + value).single())
        .isNotEqualTo(lara.query("SELECT " + value).single());
  }

  @ParameterizedTest
  @ValueSource(strings = {"mood", "wrapped"})
  void seesTheNewLabelsOfAnEnum(String type) {
    pg.executeNative(
        """
        CREATE TYPE mood AS ENUM ('sad', 'fine'); CREATE DOMAIN wrapped AS mood;
        CREATE TABLE m (id int PRIMARY KEY, m %s); INSERT INTO m VALUES (1, 'sad'), (2, 'fine');"""
            .formatted(type));
    for (String change :
        List.of(
            "ALTER TYPE mood ADD VALUE 'so-so' BEFORE 'fine'",
            "INSERT INTO m VALUES (3, 'so-so')",
            "ALTER TYPE mood RENAME VALUE 'sad' TO 'low'")) {
      lara.query("SELECT id FROM m ORDER BY m");
      pg.executeNative(change);
      for (String query : List.of("SELECT id FROM m WHERE id = 1", "SELECT id FROM m ORDER BY m")) {
        assertThat(lara.query(query).lines()).isEqualTo(pg.queryNative(query).lines());
      }
    }
  }

  @Test
  void isPlannedAgainForNewStatistics() {
    pg.executeNative("INSERT INTO t SELECT i, 0 FROM generate_series(3, 20000) i; ANALYZE t");
    lara.execute("CREATE TEMP TABLE k AS SELECT * FROM generate_series(1, 50000) id");
    String join = "SELECT t.v, k.id FROM t JOIN k USING (id)";
    lara.query(join);
    lara.execute("DELETE FROM k WHERE id > 2", "ANALYZE k");

    assertThat(lara.query(join).size()).isEqualTo(2);
    assertThat(
            pg.queryNative(
                    "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'Lara'")
                .lines())
        .as("the two keys are now sent")
        .anyMatch(last -> last.contains("$1::text::int4[]"));
  }
}
