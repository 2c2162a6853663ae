package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The server computes in its own zone, and Lara in that of its connection. */
class PostgresZoneTest extends WithStore {
  /** The default lies on the next day in Tokyo. */
  private static final String SCHEMA =
      """
      CREATE TABLE t (id int, at timestamptz, stamp timestamp DEFAULT '2024-05-05 20:26+00'::timestamptz, said text);
      CREATE VIEW days AS SELECT id, at::date AS day FROM t;
      """;

  PostgresZoneTest() {
    super(StoreType.POSTGRESQL);
    db.executeNative(SCHEMA + "ALTER DATABASE " + database() + " SET timezone = 'Asia/Tokyo';");
    // The store's first connection began before the database had its zone.
    lara.reconnect();
  }

  private void assertZone(String store, String stamp) {
    lara.execute("INSERT INTO " + store + ".t (id, at) VALUES (1, '2024-05-05 20:26+00')");
    assertThat(stored("DELETE FROM t RETURNING stamp::text")).containsExactly(stamp);
  }

  @Test
  void defaultsUseTheZoneOfTheRoleOrElseOfTheDatabase() {
    String role = newRole();
    db.executeNative(
        "CREATE USER %1$s PASSWORD 'pw'; GRANT ALL ON t TO %1$s; ALTER ROLE %1$s SET timezone = 'America/New_York';"
            .formatted(role));
    alias("own", Map.of("user", role, "password", "pw"));
    assertZone("db", "2024-05-06 05:26:00");
    assertZone("own", "2024-05-05 16:26:00");
  }

  @Test
  void theCatalogOrTheUrlMayNameAnotherZone() {
    alias("region", Map.of("timeZone", "Europe/Berlin"));
    alias("east", Map.of("timeZone", "+05:30"));
    alias("asked", Map.of("url", db.url() + "&options=-c%20TimeZone=Europe/London"));
    assertZone("region", "2024-05-05 22:26:00");
    assertZone("east", "2024-05-06 01:56:00");
    assertZone("asked", "2024-05-05 21:26:00");
    lara.assertFails(ErrorKind.BAD_CATALOG, "ALTER STORE db OPTIONS (timeZone 'Mars')")
        .hasMessageContaining("timeZone");
  }

  @Test
  void aViewUsesTheServersZoneAndAPushedCastUsesLaras() {
    lara.execute(
        "INSERT INTO db.t (id, at, said) VALUES (1, '2024-05-05 20:26+00', '2024-05-05 20:26'), (2, NULL, '2024-05-05 20:26:00-02')");
    assertThat(lara.query("SELECT day FROM db.days WHERE id = 1").lines())
        .containsExactly("2024-05-06");
    String casts =
        "SELECT id, at::date, at::timestamp, at::time, at::text, stamp::timestamptz, stamp::date::timestamptz,"
            + " said::timestamptz, extract(hour FROM at), date_trunc('day', at) FROM db.t ORDER BY id";
    assertThat(lara.queryBothWays(casts).lines().get(0)).startsWith("1,2024-05-05,");
    assertThat(lara.query("EXPLAIN " + casts).single().toString()).contains("timezone('UTC'");
    lara.queryBothWays("SELECT ARRAY[at]::text, (said || '')::timestamptz FROM db.t");
    lara.execute("SET time_zone = 'America/New_York'");
    lara.queryBothWays(casts);
  }

  @Test
  void aRetypedColumnIsStillInUtc() {
    alias(
        "retyped",
        Map.of("tables", "{t: {columns: {at: timestamp, stamp: timestamptz, said: timestamptz}}}"));
    db.executeNative("INSERT INTO t (id, stamp, said) VALUES (2, NULL, '2024-05-05 20:26');");
    lara.execute(
        "INSERT INTO retyped.t (id, at, stamp) VALUES (1, '2024-05-05 20:26', '2024-05-05 20:26+00')");
    assertThat(stored("SELECT at = '2024-05-05 20:26+00', stamp::text FROM t WHERE id = 1"))
        .containsExactly("true,2024-05-05 20:26:00");
    assertThat(
            lara.query("SELECT concat(at, ' ', stamp, ' ', said) FROM retyped.t ORDER BY id")
                .column(0))
        .containsExactly("2024-05-05 20:26:00 2024-05-05 20:26:00+00 ", "  2024-05-05 20:26:00+00");
  }
}
