package dev.lara.it.stores;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Throwables;
import dev.lara.adapter.testkit.Servers;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Failure;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import org.h2.tools.Server;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store of type jdbc whose driver is missing, or whose server is down, silent or busy. */
class JdbcFaultTest {
  private static final String SECRET = "s3cr3t-word";

  static {
    System.setProperty("h2.bindAddress", "127.0.0.1");
  }

  @AutoClose private final TestLara lara = new TestLara();

  private void register(String url, String options) {
    lara.execute("CREATE STORE db TYPE jdbc OPTIONS (url " + Sql.text(url) + options + ")");
  }

  private void writeStore(String url) {
    lara.write("db.yaml", "type: jdbc\ntimeout: 1\nurl: '" + url + "'\n");
  }

  @Test
  void aMissingDriverNamesTheCommandThatAddsIt() {
    writeStore("jdbc:firebird:embedded:sales?password=" + SECRET);

    lara.assertFails(ErrorKind.BAD_CATALOG, "TABLE db.t")
        .hasMessageContaining("lara adapter add org.firebirdsql.jdbc:jaybird")
        .hasMessageNotContaining(SECRET);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "jdbc:h2:tcp://127.0.0.1:%d/db;PASSWORD=",
        "jdbc:hsqldb:hsql://127.0.0.1:%d/db;password="
      })
  void aServerThatIsDownIsUnavailable(String url) throws IOException {
    try (ServerSocket closed = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      writeStore(url.formatted(closed.getLocalPort()) + SECRET);
    }

    lara.assertFails(ErrorKind.STORE_UNAVAILABLE, "TABLE db.t").hasMessageNotContaining(SECRET);
  }

  @Test
  @Tag("slow")
  void aServerThatNeverAnswersIsUnavailable() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      writeStore("jdbc:h2:tcp://127.0.0.1:" + silent.getLocalPort() + "/db");

      lara.assertFails(ErrorKind.STORE_UNAVAILABLE, "TABLE db.t")
          .hasMessageContaining("within 1 s");
    }
  }

  @Test
  void aUrlThatTheDriverRepeatsLosesItsPassword() {
    lara.write("db.yaml", "type: jdbc\nurl: 'jdbc:h2:relative;PASSWORD=" + SECRET + "'\n");

    assertThatThrownBy(() -> lara.execute("TABLE db.t"))
        .hasMessageContaining("jdbc:h2:relative")
        .satisfies(
            error -> assertThat(Throwables.getStackTraceAsString(error)).doesNotContain(SECRET));
    assertThat(lara.query("SHOW STORES").lines()).noneMatch(line -> line.contains(SECRET));
  }

  @Test
  void cancelReachesTheServer() throws Exception {
    TestStore database = TestStore.fresh("db", StoreType.H2, lara.folder());
    database.executeNative(
        "CREATE VIEW endless AS SELECT sum(a.x * b.x) AS n FROM system_range(1, 1000000) a, system_range(1, 1000000) b");
    Server server = Server.createTcpServer("-tcpPort", "0").start();
    String running =
        "SELECT 1 FROM information_schema.sessions WHERE executing_statement LIKE '%\"END' || 'LESS\"%'";
    try (Statement statement = lara.connection().createStatement()) {
      register(database.url().replace("h2:", "h2:tcp://127.0.0.1:" + server.getPort() + "/"), "");
      CompletableFuture<Void> cancelled =
          CompletableFuture.runAsync(
              () -> {
                Servers.await(() -> database.queryNative(running).size() > 0);
                try {
                  statement.cancel();
                } catch (SQLException e) {
                  throw new Failure("cancel", e);
                }
              });

      assertThatThrownBy(() -> Rows.read(statement.executeQuery("TABLE db.endless")))
          .hasMessageStartingWith("CANCELLED");
      cancelled.join();
      Servers.await(() -> database.queryNative(running).size() == 0);
      assertThat(lara.query("SHOW TABLES FROM db").size()).isOne();
    } finally {
      server.stop();
    }
  }
}
