package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PostgresGuestTest extends WithStore {
  PostgresGuestTest() {
    super(StoreType.POSTGRESQL);
  }

  @Test
  void aReadOfOnePartitionDoesNotWaitForAnother() throws SQLException {
    db.executeNative(
        """
        CREATE TABLE p (k int) PARTITION BY LIST (k); CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1);
        CREATE TABLE p2 PARTITION OF p FOR VALUES IN (2); INSERT INTO p VALUES (1), (2);
        """);
    try (Connection loader = db.connect();
        Statement lock = loader.createStatement();
        Statement query = lara.connection().createStatement()) {
      lock.execute("BEGIN; TRUNCATE p2; INSERT INTO p VALUES (2)");
      query.setQueryTimeout(20);
      assertThat(Rows.read(query.executeQuery("SELECT k FROM db.p WHERE k = 1")).lines())
          .containsExactly("1");

      CompletableFuture<Rows> both =
          CompletableFuture.supplyAsync(() -> lara.query("SELECT k FROM db.p"));
      Servers.await(
          () ->
              !stored(
                      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock' AND query LIKE 'COPY%'")
                  .isEmpty());
      lock.execute("COMMIT");
      // Its snapshot shows the truncated partition as empty, so the query has run again.
      assertThat(both.join().lines()).containsExactlyInAnyOrder("1", "2");
    }
  }

  @Test
  void aLimitOnIdleTransactionsDoesNotEndAWaitForAnotherStore() {
    String role = newRole();
    db.executeNative(
        """
        CREATE TABLE t AS SELECT 1 AS n; CREATE VIEW v AS TABLE t; CREATE USER %1$s PASSWORD 'pw'; GRANT ALL ON t, v TO %1$s;
        ALTER ROLE %1$s SET idle_in_transaction_session_timeout = '500ms';
        """
            .formatted(role));
    alias("strict", Map.of("user", role, "password", "pw"));
    lara.add("far", StoreType.POSTGRESQL)
        .executeNative("CREATE VIEW late AS SELECT 2 AS n FROM pg_sleep(1);");
    assertThat(lara.update("INSERT INTO strict.v SELECT n FROM far.late")).isOne();
    assertThat(
            lastOfProgram(
                "SELECT min(n) FROM strict.t",
                "SELECT n FROM far.late",
                "SELECT max(n) FROM strict.t"))
        .containsExactly("2");
  }

  @Test
  @Tag("slow")
  void aRoleThatDefaultsToSerializableReadsAStandby() {
    try (TestPostgres server = TestPostgres.start()) {
      String url = server.url("postgres");
      Servers.execute(
          url,
          "CREATE TABLE t AS SELECT 1 AS n",
          "CREATE USER app PASSWORD 'pw'",
          "GRANT ALL ON t TO app",
          "ALTER ROLE app SET default_transaction_isolation = serializable");
      server.restartAsStandby();
      alias(
          "standby",
          Map.of("url", url + "&target_session_attrs=standby", "user", "app", "password", "pw"));
      for (int round = 0; round < 2; round++) {
        assertThat(lara.query("SELECT n FROM standby.t").lines()).containsExactly("1");
      }
      assertThat(lara.query("SHOW TABLES FROM standby").column(0)).containsExactly("t");
    }
  }
}
