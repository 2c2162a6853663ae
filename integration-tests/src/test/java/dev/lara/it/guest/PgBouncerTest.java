package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestPgBouncer;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.it.harness.StoreType;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Behind a pooler that has one connection to the server, a statement must get by with that one. */
@Tag("pgbouncer")
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PgBouncerTest extends WithStore {
  private TestPgBouncer pooler;

  PgBouncerTest() {
    super(StoreType.POSTGRESQL);
  }

  @BeforeEach
  void startPooler() throws IOException {
    db.executeNative(
        """
        CREATE TABLE big AS SELECT g AS id, g %% 10 AS kind, repeat('x', 100) AS pad FROM generate_series(1, 300000) g;
        CREATE VIEW slow AS SELECT 1 AS id FROM pg_sleep(0.3);
        CREATE TABLE log (stamp timestamp DEFAULT '2024-05-05 20:26+00'::timestamptz, n int);
        ANALYZE; ALTER DATABASE %s SET timezone = 'Asia/Tokyo';
        """
            .formatted(database()));
    pooler = new TestPgBouncer(TestPostgres.shared(), 1);
    // With a short timeout, a statement that waited for a second connection would soon give it up.
    alias("pooled", Map.of("url", pooler.url(db.url()), "scanConnections", "2", "timeout", "300"));
  }

  @AfterEach
  void stopPooler() {
    pooler.close();
  }

  @Test
  void thePartsOfASplitQueryTakeTurns() {
    String query = "SELECT id, md5(pad) FROM pooled.big";
    assertThat(lara.query("EXPLAIN ANALYZE " + query).single().toString())
        .contains("2 parts", "300,000 rows");
  }

  @Test
  void aLongQueryIsNotTakenForAStallWhileThePoolIsFull() {
    lara.execute("ALTER STORE pooled OPTIONS (timeout 3)");
    db.executeNative("CREATE VIEW slower AS SELECT 1 AS id FROM pg_sleep(6);");
    assertThat(lara.query("SELECT id FROM pooled.slower").lines()).containsExactly("1");
  }

  @Test
  void aProgramAsksNothingMoreWhileItHoldsTheConnection() {
    assertThat(
            lastOfProgram(
                "SELECT id FROM pooled.slow",
                "SELECT count(*) FROM pooled.log",
                "SELECT max(kind) FROM pooled.big"))
        .containsExactly("9");
  }

  @Test
  void aWriteKeepsTheServersZone() {
    lara.execute("INSERT INTO pooled.log (n) SELECT id FROM pooled.slow");
    assertThat(stored("SELECT stamp::text FROM log")).containsExactly("2024-05-06 05:26:00");
  }
}
