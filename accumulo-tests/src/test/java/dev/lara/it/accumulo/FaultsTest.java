package dev.lara.it.accumulo;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.lara.adapter.testkit.Servers;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.accumulo.core.client.admin.ActiveScan;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Servers that are down, silent or slow, and users who give up. No test here has to wait for ever.
 */
@Timeout(300)
class FaultsTest extends WithStore {
  @BeforeAll
  void fill() {
    cluster.installIterator(namespace());
    shell("createtable t\ninsert a f q 1");
    for (String table : List.of("slow", "endless", "trickling")) {
      shell(
          "createtable "
              + table
              + "\n"
              + IntStream.range(0, table.equals("slow") ? 60 : 5000)
                  .mapToObj(
                      i ->
                          "insert a "
                              + (table.equals("trickling") && i % 3 == 0
                                  ? "slow" + i
                                  : "slow" + i + "x")
                              + " q 1")
                  .collect(joining("\n"))
              + "\ninsert z f q 1\nconfig -t "
              + table
              + " -s table.iterator.scan.slow=30,"
              + SlowIterator.class.getName());
    }
  }

  private void assertUnavailable(String statement, String reason) {
    lara.assertFails(ErrorKind.STORE_UNAVAILABLE, statement)
        .hasMessageContaining(reason)
        .hasMessageNotContaining(TestAccumulo.PASSWORD);
  }

  @Test
  void aClusterThatIsDownIsUnavailable() {
    configure("", "url", "accumulo://127.0.0.1:" + Servers.freePort() + "/lara");
    assertUnavailable("TABLE a.t", "no ZooKeeper server listens");
    assertUnavailable("CREATE TABLE a.u AS SELECT 1 AS v", "no ZooKeeper server listens");
  }

  @Test
  void aSilentZooKeeperIsUnavailableAndHoldsUpNoOtherStore() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      configure(
          "", "url", "accumulo://127.0.0.1:" + silent.getLocalPort() + "/lara", "timeout", "0.5");
      assertUnavailable("TABLE a.t", "within 0.5 s");
      configure("");
      assertThat(lara.query("TABLE a.t").size()).isOne();
    }
  }

  @Test
  void aWrongInstanceOrPasswordIsNamedWithoutThePassword() {
    configure("", "url", cluster.url() + "2");
    assertUnavailable("TABLE a.t", "no instance named lara2");
    configure("", "password", TestAccumulo.PASSWORD + "!");
    assertUnavailable("TABLE a.t", "password of user root");
    assertUnavailable("TABLE a.none", "password of user root");
    configure("", "url", cluster.url().replace("//", "//root:" + TestAccumulo.PASSWORD + "@"));
    lara.assertFails(ErrorKind.BAD_CATALOG, "TABLE a.t")
        .hasMessageNotContaining(TestAccumulo.PASSWORD);
  }

  @Test
  void anOfflineTableIsUnavailable() {
    shell("createtable off");
    cluster.run(root -> root.tableOperations().offline(named("off"), true));
    assertUnavailable("TABLE a.off", "offline");
  }

  private long scansOf(String table) {
    List<ActiveScan> scans = new ArrayList<>();
    cluster.run(
        root -> {
          for (String server : root.instanceOperations().getTabletServers()) {
            scans.addAll(root.instanceOperations().getActiveScans(server));
          }
        });
    return scans.stream()
        .filter(
            scan ->
                scan.getTable().equals(named(table))
                    && scan.getSsiList().stream()
                        .anyMatch(iterator -> iterator.contains("lara-scan")))
        .count();
  }

  private static CompletableFuture<Throwable> failureOf(Statement statement, String query) {
    return CompletableFuture.supplyAsync(
        () -> catchThrowable(() -> Rows.read(statement.executeQuery(query))),
        task -> new Thread(task).start());
  }

  /** Left alone, each scan would run for minutes, and an idle session would last for one. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "TABLE a.endless",
        "SELECT \"row\", count(*) FROM a.endless GROUP BY 1",
        "SELECT * FROM a.endless WHERE \"row\" IN ('a', 'b')",
        "SELECT * FROM a.trickling WHERE \"row\" IN ('a', 'b', 'c')"
      })
  void cancelEndsTheScanInItsServer(String query) throws SQLException {
    try (Statement statement = lara.connection().createStatement()) {
      CompletableFuture<Throwable> failure = failureOf(statement, query);
      String table = query.replaceAll(".*a\\.(\\w+).*", "$1");
      Servers.await(() -> scansOf(table) > 0);
      statement.cancel();
      assertThat(failure.join()).hasMessageStartingWith("CANCELLED");
      Servers.await(() -> scansOf(table) == 0);
    }
  }

  @Test
  void aScanMayFindNothingForLongerThanTheTimeout() {
    configure("", "timeout", "4");
    lara.query("SELECT \"row\" FROM a.slow").assertIs("row\nz");
  }

  @Test
  void tabletServersThatFreezeUnderAScanAreUnavailable() throws SQLException, IOException {
    configure("", "timeout", "4");
    try (Statement statement = lara.connection().createStatement()) {
      CompletableFuture<Throwable> failure = failureOf(statement, "TABLE a.endless");
      Servers.await(() -> scansOf("endless") > 0);
      cluster.whileFrozen(
          () -> {
            assertThat(failure.join()).hasMessageStartingWith("STORE_UNAVAILABLE");
            assertUnavailable("TABLE a.t", "within 4 s");
          });
    }
    configure("");
    assertThat(lara.query("TABLE a.t").size()).isOne();
  }

  @Test
  void theSampleIsAccepted() throws IOException {
    lara.write(
        "sample.yaml",
        Files.readString(Path.of(System.getProperty("lara.root"), "conf/catalog/accumulo.yaml"))
            .replaceAll("env:\\w+", "env:PATH"));
    // ALTER checks the whole file with the adapter, and does not connect.
    lara.execute("ALTER STORE sample OPTIONS (threads '2')");
    lara.assertFails(ErrorKind.BAD_CATALOG, "ALTER STORE sample OPTIONS (timeout '0')");
  }
}
