package dev.lara.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Savepoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Savepoints, modes and cursors, as PostgreSQL's clients rely on them. */
@Timeout(120)
class TransactionsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "SQLITE"})
  void aSavepointKeepsTheWritesBeforeAnError(StoreType type) throws Exception {
    try (Served served = new Served(folder, "");
        Connection lara = served.connect("autosave=always")) {
      Served.run(lara, TestStore.fresh("s", type, folder).createStatement());
      Served.run(lara, "CREATE TABLE s.t (id int PRIMARY KEY)");
      lara.setAutoCommit(false);
      Served.run(lara, "INSERT INTO s.t VALUES (1)");
      assertThat(Served.stateOf(lara, "INSERT INTO s.t VALUES (2), (1)")).isEqualTo("23505");
      assertThat(Served.stateOf(lara, "SELECT 1 / (id - 1) FROM s.t")).isEqualTo("22012");
      Savepoint before = lara.setSavepoint();
      Served.run(lara, "CREATE TABLE s.gone (id int DEFAULT 7)");
      Served.run(lara, "UPDATE s.t SET id = 9");
      lara.rollback(before);
      Served.run(lara, "INSERT INTO s.t VALUES (3)");
      lara.commit();
      assertThat(Served.run(lara, "SELECT id FROM s.t ORDER BY id")).containsExactly("1", "3");
      assertThat(Served.stateOf(lara, "TABLE s.gone")).isEqualTo("42P01");
    }
  }

  @Test
  void rollingBackUndoesSettingsAndCursorsAndNothingIsLostQuietly() throws IOException {
    try (Served served = new Served(folder, "");
        RawClient client = RawClient.loggedIn(served.port)) {
      client.query("CREATE TABLE t (a int)");
      assertThat(client.query("BEGIN; INSERT INTO t VALUES (1); SAVEPOINT a; ROLLBACK TO a"))
          .endsWith("E ERROR 0A000", "Z E");
      assertThat(client.query("COMMIT").get(0)).startsWith("E ERROR");
      assertThat(client.query("SET TRANSACTION READ ONLY; INSERT INTO t VALUES (1)"))
          .endsWith("E ERROR 25006", "Z I");
      assertThat(client.query("BEGIN; BEGIN READ ONLY; COMMIT AND CHAIN; INSERT INTO t VALUES (1)"))
          .endsWith("E ERROR 25006", "Z E");
      client.query("ROLLBACK");
      assertThat(
              client.query(
                  "BEGIN; INSERT INTO t VALUES (3); DECLARE h CURSOR WITH HOLD FOR SELECT a FROM t; ROLLBACK; FETCH h"))
          .endsWith("E ERROR 34000", "Z I");
      assertThat(
              client.query(
                  "BEGIN; SET timezone = 'Asia/Tokyo'; SAVEPOINT a; SET LOCAL timezone = 'Asia/Seoul'; ROLLBACK TO a; SHOW timezone; ROLLBACK; SHOW timezone"))
          .containsSubsequence("D Asia/Tokyo", "C ROLLBACK")
          .filteredOn(reply -> reply.startsWith("D Asia"))
          .hasSize(1);
    }
  }
}
