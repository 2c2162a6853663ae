package dev.lara.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Message;
import dev.lara.catalog.Catalog;
import dev.lara.jdbc.remote.Wire;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Date;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.apache.calcite.avatica.proto.Common;
import org.apache.calcite.avatica.proto.Requests;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LaraServerTest {
  private static final String USERS =
      """
      users:
        ada: {role: admin, password: "%s"}
        rita: {role: reader, password: "%s"}
      """
          .formatted(PasswordHash.of("pä:ss", 10).format(), PasswordHash.of("other", 10).format());
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static volatile boolean baitLoaded;

  /** A class that nothing but a client's request names. */
  static final class Bait {
    static {
      baitLoaded = true;
    }

    private Bait() {}
  }

  @TempDir Path folder;
  private LaraServer server;

  private void start(String settings) throws IOException {
    Path file = Files.writeString(folder.resolve("server.yaml"), "port: 0\n" + settings);
    server = LaraServer.start(Catalog.inFolder(folder.resolve("catalog")), ServerConfig.read(file));
  }

  @AfterEach
  void stop() {
    if (server != null) {
      server.close();
    }
  }

  private Connection connect(String user, String password) throws SQLException {
    return DriverManager.getConnection(server.url(), user, password);
  }

  private HttpRequest.Builder request(String path, String credentials) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path))
        .header(
            "Authorization",
            "Basic "
                + Base64.getEncoder().encodeToString(credentials.getBytes(StandardCharsets.UTF_8)));
  }

  private static String send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> response =
        HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body();
  }

  private HttpRequest.Builder post(String credentials, Message message) {
    return request("/", credentials)
        .POST(HttpRequest.BodyPublishers.ofByteArray(Wire.wrap(message)));
  }

  @Test
  void importsTheClientsFilesAndNeverItsOwn() throws Exception {
    start("");
    Path file = Files.writeString(folder.resolve("tools.lara"), "function answer() := 42;");
    String program = "LARA { import '" + file.toRealPath() + "'; answer() }";
    try (Connection plain = DriverManager.getConnection(server.url())) {
      assertThatThrownBy(() -> plain.createStatement().execute(program))
          .hasMessageContaining("did not come with the program");
    }
    Properties properties = new Properties();
    properties.setProperty("importPath", folder.toString());
    try (Connection importing = DriverManager.getConnection(server.url(), properties)) {
      importing.createStatement().execute("CREATE VIEW answer AS " + program);
      Files.delete(file);
      ResultSet rows = importing.createStatement().executeQuery("SELECT v FROM answer");
      assertThat(rows.next()).isTrue();
      assertThat(rows.getLong(1)).isEqualTo(42);
    }
  }

  @Test
  void refusesAnotherAddressWithoutUsers() {
    assertThatThrownBy(() -> start("host: 0.0.0.0"))
        .hasMessageStartingWith("DENIED: the server will not listen");
  }

  @Test
  void refusesAPlainPasswordInItsSettingsWithoutQuotingIt() {
    assertThatThrownBy(() -> start("users:\n  ada: {role: admin, password: hunter2}"))
        .hasMessageContaining("line 3: the password of ada is not a hash")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void checksPasswordsAndRolesAndLogsWithoutSecrets() throws Exception {
    start(USERS + "queryLog: log.jsonl");
    String create =
        "CREATE STORE pg TYPE postgresql OPTIONS (url 'jdbc:postgresql://127.0.0.1:1/d', password 'hunter2') NO VALIDATE";
    try (Connection ada =
            DriverManager.getConnection(server.url() + "?user=ada&password=p%C3%A4:ss");
        Connection rita = connect("rita", "other")) {
      assertThatThrownBy(() -> rita.createStatement().execute(create))
          .hasMessageStartingWith("DENIED")
          .hasMessageNotContaining("hunter2");
      ada.createStatement().execute(create);
      assertThat(ada.getMetaData().getURL()).isEqualTo(server.url());
      assertThat(ada.getMetaData().getUserName()).isEqualTo("ada");
    }
    for (String[] wrong : new String[][] {{"ada", "other"}, {"eve", "pä:ss"}, {"", ""}}) {
      assertThatThrownBy(() -> connect(wrong[0], wrong[1]))
          .hasMessage("DENIED: wrong user or password");
    }
    assertThat(Files.readString(folder.resolve("log.jsonl")))
        .contains(
            "\"user\":\"rita\"", "\"outcome\":\"DENIED\"", "\"query\":\"CREATE STORE pg ...\"")
        .doesNotContain("hunter2");
    assertThat(send(request("/health", ""))).isEqualTo("200 ok\n");
    assertThat(send(request("/metrics", ""))).startsWith("401");
    assertThat(send(request("/metrics", "rita:other")))
        .contains(
            "\nlara_queries_total{outcome=\"DENIED\"} 1\n",
            "\nlara_query_duration_seconds_count 2\n",
            "\nlara_connections 0\n");
  }

  @Test
  void aClientCannotChooseTheCatalogLoadAClassOrUseAnothersConnection() throws Exception {
    start(USERS);
    Path elsewhere = Files.createDirectory(folder.resolve("elsewhere"));
    Files.writeString(elsewhere.resolve("hidden.yaml"), "type: sqlite\npath: x");
    Message open =
        Requests.OpenConnectionRequest.newBuilder()
            .setConnectionId("c")
            .putInfo("catalog", elsewhere.toString())
            .putInfo("url", "jdbc:lara:" + elsewhere)
            .build();
    Message show =
        Requests.PrepareAndExecuteRequest.newBuilder()
            .setConnectionId("c")
            .setSql("SHOW STORES")
            .build();
    assertThat(send(post("ada:pä:ss", open))).startsWith("200");
    assertThat(send(post("ada:pä:ss", show))).startsWith("200").doesNotContain("hidden");
    assertThat(send(post("rita:other", show))).contains("does not have this connection");
    assertThat(send(post("ada:pä:ss", show).header("Origin", "http://localhost")))
        .startsWith("403");

    var handle = Common.StatementHandle.newBuilder().setConnectionId("c").setId(1);
    handle
        .getSignatureBuilder()
        .getCursorFactoryBuilder()
        .setClassName(LaraServerTest.class.getName() + "$Bait");
    assertThat(
            send(
                post(
                    "ada:pä:ss",
                    Requests.ExecuteRequest.newBuilder().setStatementHandle(handle).build())))
        .contains("UNKNOWN_NAME");
    assertThat(baitLoaded).isFalse();
    assertThat(
            send(
                request("/", "ada:pä:ss")
                    .POST(HttpRequest.BodyPublishers.ofString("{\"request\": 1}"))))
        .contains("BAD_VALUE");
  }

  @Test
  void speaksTlsToAClientThatTrustsIt() throws Exception {
    Path keys = folder.resolve("keys.p12");
    List<String> keytool =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/keytool", "-keystore", keys.toString()));
    Collections.addAll(
        keytool,
        "-genkeypair -keyalg EC -dname CN=lara -ext san=ip:127.0.0.1 -storepass secret"
            .split(" ", -1));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    start("tls: {keyStore: keys.p12, password: secret}");
    try (Connection connection =
        DriverManager.getConnection(
            server.url() + "&trustStorePassword=secret&trustStore=" + keys)) {
      assertThat(connection.isValid(5)).isTrue();
    }
    assertThatThrownBy(() -> connect("", ""))
        .hasMessageStartingWith("STORE_UNAVAILABLE")
        .hasMessageContaining("trustStore");
    assertThatThrownBy(
            () ->
                DriverManager.getConnection(
                    "jdbc:lara://127.0.0.1:" + server.port() + "?loginTimeout=2"))
        .hasMessageStartingWith("STORE_UNAVAILABLE");
  }

  @Test
  void limitsConnectionsAndDropsIdleOnes() throws Exception {
    start("maxConnections: 1\nidleSeconds: 1");
    try (Connection idle = connect("", "")) {
      assertThatThrownBy(() -> connect("", "")).hasMessageStartingWith("LIMIT_EXCEEDED");
      while (!send(request("/metrics", "")).contains("\nlara_connections 0\n")) {
        Thread.sleep(100);
      }
      assertThat(idle.isValid(5)).isFalse();
      assertThatThrownBy(() -> idle.createStatement().execute("SHOW ALL"))
          .hasMessageContaining("idle too long");
    }
  }

  @Test
  void aShutdownLetsAResultBeReadToItsEndButStartsNothingNew() throws Exception {
    start("shutdownSeconds: 60");
    try (Connection connection = connect("", "")) {
      ResultSet rows =
          connection
              .createStatement()
              .executeQuery(
                  "WITH d AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)) SELECT 1 FROM d a, d b, d c, d e, d f");
      Thread stopping = new Thread(server::close);
      stopping.start();
      while (!send(request("/health", "")).equals("503 stopping\n")) {
        Thread.sleep(10);
      }
      assertThatThrownBy(() -> connection.createStatement().execute("SHOW ALL"))
          .hasMessageContaining("the server is stopping");
      int count = 0;
      while (rows.next()) {
        count++;
      }
      assertThat(count).isEqualTo(100_000);
      stopping.join();
      assertThatThrownBy(() -> connection.createStatement().execute("SHOW ALL"))
          .hasMessageStartingWith("STORE_UNAVAILABLE: cannot reach");
    }
  }

  @Test
  void avaticasOwnDriverWorksToo() throws Exception {
    start(USERS);
    String url =
        "jdbc:avatica:remote:url=http://127.0.0.1:"
            + server.port()
            + ";serialization=protobuf;authentication=BASIC;avatica_user=rita;avatica_password=other";
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.execute(
          "CREATE TABLE t (id int, price decimal(9,2), day date, name text, share real)");
      PreparedStatement insert =
          connection.prepareStatement("INSERT INTO t VALUES (?, ?, ?, ?, ?)");
      for (int id = 1; id <= 2; id++) {
        insert.setInt(1, id);
        insert.setBigDecimal(2, new BigDecimal("1.25"));
        insert.setDate(3, Date.valueOf("2024-02-29"));
        insert.setString(4, null);
        insert.setFloat(5, 0.5f);
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).containsExactly(1, 1);
      assertThat(insert.executeUpdate()).isEqualTo(1);
      ResultSet rows = statement.executeQuery("SELECT a.* FROM t a, t b, t c, t d, t e, t f, t g");
      int count = 0;
      for (; rows.next(); count++) {
        assertThat(
                rows.getBigDecimal(2)
                    + " "
                    + rows.getDate(3)
                    + " "
                    + rows.getString(4)
                    + " "
                    + rows.getFloat(5))
            .isEqualTo("1.25 2024-02-29 null 0.5");
      }
      assertThat(count).isEqualTo(2187);
      ResultSet tables = connection.getMetaData().getTables(null, null, "%", null);
      assertThat(tables.next() ? tables.getString("TABLE_NAME") : "").isEqualTo("t");
      assertThatThrownBy(() -> statement.execute("SELECT * FROM nowhere"))
          .hasMessageContaining("UNKNOWN_NAME");
    }
  }
}
