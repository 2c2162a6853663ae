package dev.lara.it.protocol;

import static dev.lara.it.protocol.RawClient.startup;
import static dev.lara.it.protocol.Served.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lara.adapter.testkit.TestCertificate;
import dev.lara.catalog.Catalog;
import dev.lara.server.LaraServer;
import dev.lara.server.PasswordHash;
import dev.lara.server.ServerConfig;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Who may connect, and how many. */
@Timeout(120)
class LoginTest {
  /** What the first release wrote for the password "pw", but with one round. */
  private static final String EARLIER_HASH =
      "pbkdf2-sha256:1:00000000000000000000000000000000:c30e125ad616b2f56073aca70bf0c0009177eca5e2553263a1c8de8e1c63d684";

  /** SCRAM's clients spell its ligature as two letters before they hash it. */
  private static final String PASSWORD = "\uFB01ne";

  private static final String USERS =
      """
      users:
        ada: {role: admin, password: "%s"}
        old: {role: reader, password: "%s"}
      """
          .formatted(PasswordHash.of(PASSWORD).format(), EARLIER_HASH);

  @TempDir Path folder;

  private static String refusal(Served served, String options) {
    return catchThrowableOfType(SQLException.class, () -> served.connect(options).close())
        .getSQLState();
  }

  private static List<String> greeting(Served served, String user) throws IOException {
    try (RawClient client = new RawClient(served.port)) {
      return client.write(startup(RawClient.VERSION, "user", user, "")).replies();
    }
  }

  @Test
  void checksPasswordsByScramAndEarlierHashesDirectly() throws Exception {
    try (Served served = new Served(folder, USERS);
        Connection ada = served.connect("password=" + PASSWORD);
        Connection old = served.connect("user=old&password=pw");
        Connection jdbc = DriverManager.getConnection(served.server.url(), "ada", PASSWORD)) {
      assertThat(run(ada, "SELECT current_user")).containsExactly("ada");
      assertThat(Served.stateOf(old, "CREATE STORE s TYPE rocksdb OPTIONS (path 's')"))
          .isEqualTo("42501");
      assertThat(jdbc.isValid(0)).isTrue();
      assertThat(greeting(served, "ada")).containsExactly("R 10");
      assertThat(greeting(served, "nobody")).containsExactly("R 10");
      assertThat(greeting(served, "old")).containsExactly("R 3");
      for (String user : List.of("ada", "old", "nobody")) {
        assertThat(refusal(served, "password=wrong&user=" + user)).isEqualTo("28P01");
      }
      assertThat(metrics(served))
          .contains("lara_refused_logins_total 3", "lara_queries_total{outcome=\"DENIED\"} 1");
      assertThat(Files.readString(folder.resolve("log.jsonl")))
          .contains("\"user\":\"ada\"", "SELECT current_user");
    }
  }

  private static String metrics(Served served) throws IOException {
    var request =
        URI.create("http://127.0.0.1:" + served.server.port() + "/metrics")
            .toURL()
            .openConnection();
    request.setRequestProperty(
        "Authorization", "Basic " + Base64.getEncoder().encodeToString("old:pw".getBytes(UTF_8)));
    try (InputStream in = request.getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Test
  void requiresTlsOnceItHasACertificate() throws Exception {
    TestCertificate.writeTo(folder);
    String verified = "sslmode=verify-ca&sslrootcert=" + folder.resolve("certificate.pem");
    try (Served served =
            new Served(folder, USERS + "tls: {keyStore: keys.p12, password: changeit}");
        Connection bound =
            served.connect(verified + "&channelBinding=require&password=" + PASSWORD)) {
      assertThat(run(bound, "SELECT repeat('x', 100000)").get(0)).hasSize(100_000);
      assertThat(greeting(served, "ada")).containsExactly("E FATAL 28000", "closed");
    }
  }

  @Test
  void sharesTheLimitOnConnectionsWithJdbc() throws Exception {
    try (Served served = new Served(folder, "maxConnections: 1")) {
      try (Connection only = served.connect("")) {
        assertThat(only.isValid(0)).isTrue();
        assertThat(refusal(served, "")).isEqualTo("53300");
        assertThatThrownBy(() -> DriverManager.getConnection(served.server.url()))
            .hasMessageContaining("which is its limit");
      }
      Served.await(() -> greeting(served, "ada").contains("Z I"));
    }
  }

  @Test
  void letsTheOldestSilentConnectionMakeWay() throws Exception {
    try (Served served = new Served(folder, USERS + "maxPendingLogins: 1");
        RawClient silent = new RawClient(served.port)) {
      assertThat(silent.write(startup(RawClient.VERSION, "user", "ada", "")).replies())
          .containsExactly("R 10");
      served.connect("user=old&password=pw").close();
      assertThat(silent.replies()).containsExactly("E FATAL 53300", "closed");
    }
  }

  @Test
  @Tag("slow")
  void closesSilentConnections() throws Exception {
    try (Served served = new Served(folder, "loginSeconds: 2\nidleSeconds: 1");
        RawClient silent = new RawClient(served.port);
        RawClient idle = RawClient.loggedIn(served.port)) {
      assertThat(silent.replies()).containsExactly("E FATAL 57P05", "closed");
      assertThat(idle.replies()).containsExactly("E FATAL 57P05", "closed");
    }
  }

  @Test
  void tellsItsClientsThatItStops() throws Exception {
    try (Served served = new Served(folder, "");
        RawClient client = RawClient.loggedIn(served.port)) {
      assertThatThrownBy(
              () ->
                  LaraServer.start(
                      Catalog.inMemory(),
                      ServerConfig.defaults().at("127.0.0.1", 0).withPostgresAt(served.port)))
          .hasMessageContaining("cannot listen on 127.0.0.1:" + served.port);
      served.server.close();
      assertThat(client.replies()).containsExactly("E FATAL 57P01", "closed");
    }
  }
}
