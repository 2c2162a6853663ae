package dev.lara.it.reuse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A prepared look-up checks its table with its own query, and must still see every change to it.
 */
class LookUpTest {
  @AutoClose private final TestLara lara = new TestLara();
  private final TestStore pg = lara.add("pg", StoreType.POSTGRESQL);

  @BeforeEach
  void fill() {
    pg.executeNative(
        """
        CREATE TABLE t (id int PRIMARY KEY, v int, s text, d date, n numeric(6,2), a int[]);
        INSERT INTO t VALUES (1, 10, 'é', '2020-01-02', 1.5, '{1,NULL}'), (2, NULL, NULL, NULL, NULL, NULL);""");
  }

  private static List<String> lines(PreparedStatement query, Object key) throws SQLException {
    query.setObject(1, key);
    return Rows.read(query.executeQuery()).lines();
  }

  @Test
  void givesTheRowAndOpensNoTransaction() throws SQLException {
    try (PreparedStatement query =
        lara.connection().prepareStatement("SELECT * FROM pg.t WHERE id = ?")) {
      for (long id : List.of(1L, 2L, 3L, 1L << 40, 1L, 2L, 1L)) {
        assertThat(lines(query, id))
            .isEqualTo(pg.queryNative("SELECT * FROM t WHERE id = " + id).lines());
      }
      assertThat(
              pg.queryNative(
                      "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'Lara'")
                  .lines())
          .anyMatch(last -> last.contains("record_send") || last.startsWith("SELECT (SELECT"))
          .noneMatch("ROLLBACK"::equals);
      query.setNull(1, java.sql.Types.BIGINT);
      assertThat(Rows.read(query.executeQuery()).values()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ALTER TABLE t ALTER v TYPE real USING v + 0.5;",
        "ALTER TABLE t ALTER id TYPE numeric(5,1);",
        "ALTER TABLE t ADD extra int DEFAULT 7;",
        "ALTER TABLE t DROP s;",
        "ALTER TABLE t DROP CONSTRAINT t_pkey; INSERT INTO t (id, v) VALUES (1, 11);",
        "ALTER TABLE t RENAME TO old; CREATE TABLE t AS SELECT 1 AS id, 'new' AS v;",
        "ALTER TABLE t RENAME TO old; CREATE VIEW t AS SELECT id, v * 2 AS v FROM old;",
        "TRUNCATE t;",
        "GRANT SELECT ON t TO PUBLIC;"
      })
  void seesAnotherProgramsChange(String change) throws SQLException {
    try (PreparedStatement query =
        lara.connection().prepareStatement("SELECT * FROM pg.t WHERE id = ?")) {
      // The driver prepares a query in the server once it has run five times.
      for (int run = 0; run < 7; run++) {
        assertThat(lines(query, 1)).hasSize(1);
      }
      pg.executeNative(change);
      assertThat(lines(query, 1))
          .containsExactlyInAnyOrderElementsOf(
              pg.queryNative("SELECT * FROM t WHERE id = 1").lines());
    }
  }

  @Test
  void keyOfTextIsComparedExactly() throws SQLException {
    pg.executeNative(
        "CREATE TABLE \"a'\\?\" (k text, u uuid, PRIMARY KEY (k, u)); INSERT INTO \"a'\\?\" VALUES ('x?', md5('')::uuid);");
    try (PreparedStatement query =
        lara.connection()
            .prepareStatement(
                "SELECT k FROM pg.\"a'\\?\" WHERE k = ? AND u = 'd41d8cd9-8f00-b204-e980-0998ecf8427e'")) {
      assertThat(lines(query, "x?")).containsExactly("x?");
      assertThat(lines(query, "x? ")).isEmpty();
      assertThat(lines(query, "X?")).isEmpty();
    }
  }
}
