package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.catalog.Catalog;
import dev.lara.it.harness.Rows;
import dev.lara.server.LaraServer;
import dev.lara.server.ServerConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.PGStatement;

/** Edits to the server's users, made while connections are open. */
@Timeout(120)
class ChangingUsersTest {
  @TempDir Path folder;
  private ServedLara server;

  @BeforeEach
  void start() throws IOException {
    server =
        new ServedLara(
            folder, ServedLara.user("wes", "writer", "[db.a, db.b, mine]") + "postgresPort: 0\n");
    assertThat(
            server.outcome(
                "ada",
                "CREATE STORE db TYPE sqlite OPTIONS (path 'db'); CREATE TABLE db.a AS SELECT 1 AS n; CREATE TABLE db.b AS SELECT 2 AS n"))
        .isEmpty();
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private static List<String> read(PreparedStatement query) throws SQLException {
    return Rows.read(query.executeQuery()).lines();
  }

  @Test
  void aRightThatIsTakenAwayIsGoneFromPreparedStatementsAndOwnViews() throws Exception {
    try (Connection wes = server.connect("wes");
        Statement statement = wes.createStatement()) {
      statement.execute(
          "CREATE VIEW mine AS SELECT * FROM db.b; CREATE VIEW temp.own AS SELECT * FROM db.b; SET search_path = temp, db");
      List<PreparedStatement> queries = new ArrayList<>();
      for (String sql :
          List.of(
              "SELECT n FROM b",
              "SELECT * FROM mine",
              "SELECT * FROM own",
              "SELECT n FROM LARA { db.b as (n; ) } p")) {
        queries.add(wes.prepareStatement(sql));
        assertThat(read(queries.get(queries.size() - 1))).containsExactly("2");
      }
      for (String allow : List.of("[db.a, mine]", "[mine]")) {
        server.rewrite(ServedLara.user("wes", "writer", allow));
        for (PreparedStatement query : queries) {
          assertThatThrownBy(() -> read(query)).hasMessageStartingWith("UNKNOWN_NAME");
        }
      }
      server.rewrite(ServedLara.user("wes", "writer", "[DB.*, mine]"));
      for (PreparedStatement query : queries) {
        assertThat(read(query)).containsExactly("2");
      }
    }
  }

  @Test
  void aNewRoleHoldsOnAnOpenConnection() throws Exception {
    try (Connection wes = server.connect("wes");
        PreparedStatement insert = wes.prepareStatement("INSERT INTO db.a VALUES (3)")) {
      assertThat(insert.executeUpdate()).isOne();
      server.rewrite(ServedLara.user("wes", "reader", "[db.a, db.b, mine]"));
      assertThatThrownBy(insert::executeUpdate).hasMessageContaining("needs the role writer");
    }
  }

  @Test
  void aConnectionThatLoggedInOnceFollowsItsUser() throws Exception {
    try (Connection wes = server.connectAsPostgres("wes");
        PreparedStatement query = wes.prepareStatement("SELECT n FROM db.b")) {
      query.unwrap(PGStatement.class).setPrepareThreshold(1);
      assertThat(read(query)).containsExactly("2");
      server.rewrite(ServedLara.user("wes", "writer", "[db.a]"));
      assertThatThrownBy(() -> read(query)).hasMessageContaining("no table");
      server.rewrite("");
      assertThatThrownBy(() -> read(query)).hasMessageContaining("no longer has the user wes");
    }
  }

  @Test
  void aHeldCursorEndsWithTheRightsThatItWasDeclaredUnder() throws Exception {
    try (Connection wes = server.connectAsPostgres("wes");
        Statement statement = wes.createStatement()) {
      statement.execute("DECLARE h CURSOR WITH HOLD FOR SELECT n FROM db.b, generate_series(1, 2)");
      assertThat(Rows.read(statement.executeQuery("FETCH h")).lines()).containsExactly("2");
      server.rewrite(ServedLara.user("wes", "writer", "[db.a]"));
      assertThatThrownBy(() -> statement.execute("FETCH h"))
          .hasMessageContaining("rights have changed");
    }
  }

  @Test
  void theFirstUserShutsOutThoseWhoGaveNoPassword() throws Exception {
    Path file = Files.writeString(folder.resolve("open.yaml"), "port: 0\npostgresPort: 0\n");
    try (LaraServer open = LaraServer.start(Catalog.inMemory(), ServerConfig.read(file));
        Connection guest =
            DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:"
                    + open.postgresPort().orElseThrow()
                    + "/lara?user=wes");
        PreparedStatement query = guest.prepareStatement("VALUES (1)")) {
      assertThat(read(query)).containsExactly("1");
      Files.writeString(file, "users:\n" + ServedLara.user("wes", "writer", "[]"));
      assertThatThrownBy(() -> read(query)).hasMessageContaining("now has users");
    }
  }

  @Test
  void usersComeAndGoAndChangeTheirPasswords() throws Exception {
    assertThat(server.outcome("wes", "VALUES (1)")).isEqualTo("1");
    Path hash = Files.writeString(folder.resolve("new.hash"), ServedLara.HASH);
    server.rewrite("  newt: {role: reader, password: '${file:new.hash}'}\n");
    assertThat(server.outcome("wes", "VALUES (1)")).contains("wrong user or password");
    assertThat(server.outcome("newt", "SELECT * FROM db.b")).isEqualTo("2");
    Files.writeString(hash, ServedLara.HASH.replace(":1:", ":2:"));
    assertThat(server.outcome("newt", "VALUES (1)")).contains("wrong user or password");
  }

  @Test
  void aBrokenFileChangesNothingAndOneWithoutUsersLocksTheServer() throws Exception {
    server.rewrite(ServedLara.user("wes", "writer", "[db.a"));
    assertThat(server.outcome("wes", "SELECT * FROM db.b")).isEqualTo("2");
    Files.writeString(folder.resolve("server.yaml"), "port: 0\n");
    assertThat(server.outcome("ada", "VALUES (1)")).contains("wrong user or password");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "reader | null | needs a list",
        "reader | [a.b.c.d] | cannot take a.b.c.d",
        "reader | [db.*.t] | cannot take db.*.t",
        "reader | [db.t*] | cannot take db.t*",
        "admin | [db.*] | cannot limit an admin"
      })
  void settingsThatWouldNotMeanWhatTheySayAreRefused(String role, String allow, String reason)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("other.yaml"), "users:\n" + ServedLara.user("wes", role, allow));
    assertThatThrownBy(() -> ServerConfig.read(file)).hasMessageContainingAll("other.yaml", reason);
  }
}
