package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestMariaDb;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.adapter.testkit.TestRedis;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a server's errors and its query log give away. */
@Timeout(120)
class DiscretionTest {
  @TempDir Path folder;
  private ServedLara server;

  @BeforeEach
  void start() throws IOException {
    server = new ServedLara(folder, "");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE STORE s TYPE redis OPTIONS (pasword 'hunter2')",
        "CREATE STORE s TYPE redis OPTIONS (auth 'hunter2' url)",
        "ALTER STORE s OPTIONS (pw 'hunter2')",
        "CRATE STOR s TYPE redis OPTIONS (key 'hunter2')",
        "CREATE STORE s TYPE redis (key 'hunter2')"
      })
  void aSecretUnderAMisspeltKeyIsInNoLogOrError(String statement) throws IOException {
    assertThat(server.outcome("ada", statement))
        .matches("(?s)[A-Z_]+: .*")
        .doesNotContain("hunter2");
    assertThat(Files.readString(folder.resolve("log.jsonl")))
        .contains(" s ...")
        .doesNotContain("hunter2");
  }

  private void register(StoreType type, Map<String, String> options) {
    assertThat(
            server.outcome(
                "ada", new TestStore("s", type, options).createStatement() + " NO VALIDATE"))
        .isEmpty();
  }

  private void assertOnlyAnAdminSees(ErrorKind kind, String... hidden) throws SQLException {
    String query = "SELECT * FROM s.t";
    assertThat(server.outcome("ada", query)).startsWith(kind + ":").contains(hidden);
    assertThat(server.outcome("rita", query)).startsWith(kind + ":").doesNotContain(hidden);
    try (Connection reader = server.connect("rita")) {
      assertThatThrownBy(() -> Rows.read(reader.prepareStatement(query).executeQuery()))
          .message()
          .startsWith(kind + ":")
          .doesNotContain(hidden);
    }
  }

  @Test
  void aReaderLearnsWhichStoreIsDownButNotWhereItIs() throws SQLException {
    String port;
    try (TestRedis gone = TestRedis.start()) {
      port = Integer.toString(gone.port());
      register(StoreType.REDIS, Map.of("url", gone.url()));
    }
    assertOnlyAnAdminSees(ErrorKind.STORE_UNAVAILABLE, "127.0.0.1", port);
    assertThat(server.outcome("rita", "SELECT * FROM s.t")).contains("store s cannot be reached");
  }

  @Test
  void aReaderDoesNotLearnWhoseLoginFailed() throws SQLException {
    register(
        StoreType.POSTGRESQL,
        Map.of(
            "url", TestPostgres.shared().url("postgres"), "user", "billing", "password", "wrong"));
    assertOnlyAnAdminSees(ErrorKind.STORE_UNAVAILABLE, "billing");
  }

  @Test
  @Tag("mariadb")
  void aReaderDoesNotLearnWhoLacksARight() throws SQLException {
    String url = TestMariaDb.shared().newDatabase();
    String user = WithStore.newRole();
    Servers.execute(
        url, "CREATE TABLE t (n int)", "CREATE USER " + user, "GRANT INSERT ON t TO " + user);
    register(StoreType.MYSQL, Map.of("url", url, "user", user));
    assertOnlyAnAdminSees(ErrorKind.DENIED, user, "127.0.0.1");
    assertThat(server.outcome("rita", "SELECT * FROM s.t")).contains("SELECT command denied");
  }

  @ParameterizedTest
  @EnumSource(names = {"SQLITE", "DUCKDB"})
  void aReaderDoesNotLearnTheFileOfABrokenStore(StoreType type) throws Exception {
    register(
        type,
        Map.of(
            "path",
            Files.writeString(folder.resolve("payroll.db"), "no database ".repeat(2000))
                .toString()));
    assertOnlyAnAdminSees(ErrorKind.STORE_UNAVAILABLE, "payroll");
  }

  @Test
  void aReaderDoesNotLearnWhatAStoresFileSays() throws Exception {
    Files.writeString(
        Files.createDirectories(folder.resolve("catalog")).resolve("s.yaml"),
        "type: redis\nurl: ${env:PAYROLL_URL}\n");
    assertOnlyAnAdminSees(ErrorKind.BAD_CATALOG, "PAYROLL_URL", "s.yaml");
    assertThat(server.outcome("rita", "SELECT * FROM s.t")).contains("store s");
  }
}
