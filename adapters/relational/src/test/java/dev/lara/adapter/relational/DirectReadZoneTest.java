package dev.lara.adapter.relational;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Execution;
import dev.lara.adapter.testkit.TestMariaDb;
import dev.lara.adapter.testkit.TestPostgres;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A cluster's own connection must read an instant as Lara does, whatever the server's zone is. */
class DirectReadZoneTest {
  private static final long MICROS = Instant.parse("2024-05-05T20:26:00Z").toEpochMilli() * 1000;

  private static void assertReadsTheInstant(String type, String url, String... statements)
      throws SQLException {
    try (TestStore db = TestStore.server(type, url, Map.of("timeZone", "+09:00"));
        Execution execution = new Execution()) {
      db.execute(statements);
      DirectRead.Parts parts =
          ((DirectRead.Jdbc) db.store().directRead(db.scan("t")).orElseThrow()).open(execution, 1);
      Properties properties = new Properties();
      properties.putAll(parts.properties());
      try (Connection cluster = DriverManager.getConnection(parts.url(), properties);
          Statement statement = cluster.createStatement()) {
        cluster.setAutoCommit(false);
        statement.execute(parts.setup());
        ResultSet row = statement.executeQuery(parts.queries().get(0));
        assertThat(row.next()).isTrue();
        assertThat(row.getLong(1)).isEqualTo(MICROS);
      }
    }
  }

  @Test
  void postgresql() throws SQLException {
    assertReadsTheInstant(
        "postgresql",
        TestPostgres.shared().newDatabase(),
        "CREATE TABLE t AS SELECT '2024-05-05 20:26+00'::timestamptz AS at");
  }

  @Test
  @Tag("mariadb")
  void mariadb() throws SQLException {
    assertReadsTheInstant(
        "mysql",
        TestMariaDb.shared().newDatabase(),
        "SET time_zone = '+00:00'",
        "CREATE TABLE t (at timestamp NULL)",
        "INSERT INTO t VALUES ('2024-05-05 20:26')");
  }
}
