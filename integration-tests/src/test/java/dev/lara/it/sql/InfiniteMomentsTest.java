package dev.lara.it.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A row that is valid until {@code 'infinity'}, in every store. */
class InfiniteMomentsTest {
  private static TestLara lara;
  private static TestStore postgres;

  @BeforeAll
  static void load() {
    lara = new TestLara();
    postgres = lara.add("pg", StoreType.POSTGRESQL);
    postgres.executeNative(
"""
CREATE TABLE term (id int PRIMARY KEY, d date, t timestamp, z timestamptz);
INSERT INTO term SELECT id, v::date, v::timestamp, (v || zone)::timestamptz
FROM (VALUES (1, '-infinity', ''), (2, '2025-01-05 00:00', '+00'), (3, 'infinity', '')) x(id, v, zone)""");
    lara.execute("SET search_path = pg");
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT id, d::text, t::text, isfinite(z), d = t, t > 'today', z < 'infinity', d::timestamptz = z, z::date::text FROM term",
        "SELECT id, (t + interval '1 month')::text, (d - 1)::text, date_trunc('century', t)::text, (z AT TIME ZONE 'Asia/Tokyo')::text FROM term",
        "SELECT id, extract(month FROM t), to_char(t, 'YYYY'), to_json(t)::text, date_bin('1 hour', t, '2001-01-01')::text FROM term",
        "SELECT id, t::timestamp(0)::text, rank() OVER (ORDER BY CASE WHEN isfinite(d) THEN extract(year FROM d) END) FROM term",
        "SELECT id FROM term WHERE isfinite(d) AND extract(year FROM d) = 2025",
        "SELECT min(d)::text, max(t)::text, array_agg(t ORDER BY id)::text, array_agg(d ORDER BY id)::text FROM term",
        "SELECT id, CASE WHEN isfinite(d) THEN d - date '2025-01-01' END FROM term WHERE t <> '-infinity' ORDER BY z DESC",
        "SELECT 'infinity'::timestamp::date::text, date '-infinity' < date '0001-01-01', 'tomorrow'::date - 'yesterday'::date"
      })
  void computesAsPostgresDoes(String sql) {
    RowComparer.assertSame(
        postgres.queryNative(sql).values(), lara.queryBothWays(sql).values(), Sql.isOrdered(sql));
  }

  @ParameterizedTest
  @ValueSource(strings = {"d - date '2025-01-01'", "extract(year FROM t)", "age(t, t)", "t - t"})
  void refusesANumberThatWouldBeInfinite(String value) {
    assertThatThrownBy(() -> lara.queryUnoptimized("SELECT " + value + " FROM term"))
        .hasMessageContaining("infinite");
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "DUCKDB", "REDIS", "ROCKSDB", "TILEDB", "FILES", "SQLITE"})
  void isKeptOrRefusedByEachStore(StoreType type) {
    lara.add(type.toString(), type);
    String copy = "CREATE TABLE " + type + ".copy KEY (id) AS SELECT * FROM term";
    if (type == StoreType.SQLITE) {
      lara.assertFails(ErrorKind.BAD_VALUE, copy).hasMessageContaining("infinity");
      lara.execute(copy + " WHERE id = 2");
    } else {
      lara.execute(copy);
    }
    assertThat(
            lara.queryBothWays(
                    "SELECT c.id, c.d::text FROM "
                        + type
                        + ".copy c JOIN term USING (d, t, z) WHERE c.t > '-infinity' AND c.d <= 'infinity' ORDER BY c.z")
                .lines())
        .isEqualTo(
            List.of("2,2025-01-05", "3,infinity").subList(0, type == StoreType.SQLITE ? 1 : 2));
  }

  @Test
  void reachesJdbcAsFromPostgresOwnDriver() throws SQLException {
    try (PreparedStatement query =
        lara.connection().prepareStatement("SELECT d, t, z FROM term WHERE t = ?")) {
      query.setObject(1, LocalDateTime.MAX);
      ResultSet rows = query.executeQuery();
      assertThat(rows.next()).isTrue();
      assertThat(rows.getObject(1, LocalDate.class)).isEqualTo(LocalDate.MAX);
      assertThat(rows.getTimestamp(2).getTime())
          .isEqualTo(org.postgresql.PGStatement.DATE_POSITIVE_INFINITY);
      assertThat(rows.getObject(3)).isEqualTo(OffsetDateTime.MAX);
      assertThat(rows.getString(3)).isEqualTo("infinity");
    }
  }
}
