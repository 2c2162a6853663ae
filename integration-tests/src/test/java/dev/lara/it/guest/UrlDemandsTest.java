package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestCertificate;
import dev.lara.adapter.testkit.TestMariaDb;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A URL's demand for protection is honoured or refused, in any client's spelling. The shared
 * servers have no TLS.
 */
@Timeout(120)
class UrlDemandsTest {
  private final TestLara lara = new TestLara();

  @AfterEach
  void closeLara() {
    lara.close();
  }

  private static String create(StoreType type, String url) {
    return new TestStore("db", type, Map.of("url", url)).createStatement();
  }

  @Test
  void aDemandAmongAHostsOwnParametersIsRefused() {
    lara.assertFails(
            ErrorKind.BAD_CATALOG,
            create(StoreType.MYSQL, "jdbc:mysql://address=(host=127.0.0.1)(requireSSL=true)/t")
                + " NO VALIDATE")
        .hasMessageContaining("after a question mark");
  }

  private static String postgres(String parameters) {
    return create(StoreType.POSTGRESQL, TestPostgres.shared().url("postgres") + "&" + parameters);
  }

  private static String mariadb(String parameters) {
    return create(StoreType.MYSQL, TestMariaDb.shared().url("mysql") + "&" + parameters);
  }

  @ParameterizedTest
  @CsvSource({
    "requiressl=1, STORE_UNAVAILABLE, SSL",
    "sslmode=require&sslmode=disable, BAD_CATALOG, two values",
    "ssl=1, STORE_UNAVAILABLE, SSL",
    "sslMode=verify-full, STORE_UNAVAILABLE, SSL",
    "ssl-mode=require, STORE_UNAVAILABLE, SSL",
    "sslrootcert=system, STORE_UNAVAILABLE, SSL",
    "channel_binding=require, STORE_UNAVAILABLE, inding",
    "require_auth=scram-sha-256, STORE_UNAVAILABLE, uthentication",
    "target_session_attrs=read-only, STORE_UNAVAILABLE, secondary",
    "target_session_attrs=standby&options=-c%20default_transaction_read_only=on, STORE_UNAVAILABLE, not a standby",
    "target_session_attrs=read-write&options=-c%20default_transaction_read_only=on, STORE_UNAVAILABLE, primary",
    "target_session_attrs=newest, BAD_CATALOG, read-write",
    "requiressl=1&sslmode=prefer, BAD_CATALOG, demands TLS",
    "sslmode=disable&sslMode=require, BAD_CATALOG, two values",
    "ssl=please, BAD_CATALOG, true or false",
    "sslcrl=revoked.pem, BAD_CATALOG, sslcrl",
    "ssl_min_protocol_version=TLSv1.3, BAD_CATALOG, would ignore"
  })
  void postgresqlDoesNotConnectWithoutWhatIsDemanded(
      String parameters, ErrorKind kind, String cause) {
    lara.assertFails(kind, postgres(parameters)).hasMessageContaining(cause);
  }

  @Tag("mariadb")
  @ParameterizedTest
  @CsvSource({
    "requireSSL=true, STORE_UNAVAILABLE, ssl",
    "ssl-mode=REQUIRED, STORE_UNAVAILABLE, ssl",
    "ssl_mode=verify_identity, STORE_UNAVAILABLE, ssl",
    "usessl=yes, STORE_UNAVAILABLE, ssl",
    "ssl=true, STORE_UNAVAILABLE, ssl",
    "verifyServerCertificate=true, STORE_UNAVAILABLE, ssl",
    "ssl-verify-server-cert, STORE_UNAVAILABLE, ssl",
    "requireSSL=true&sslMode=disable, BAD_CATALOG, demands more",
    "verifyServerCertificate=true&sslMode=trust, BAD_CATALOG, demands more",
    "tls=true, BAD_CATALOG, would ignore"
  })
  void mysqlDoesNotConnectWithoutWhatIsDemanded(String parameters, ErrorKind kind, String cause) {
    lara.assertFails(kind, mariadb(parameters)).hasMessageContaining(cause);
  }

  private Object problem() {
    return lara.query("SHOW STORES").select(List.of("problem")).single();
  }

  @Test
  void postgresqlWarnsOfAnyOtherUnknownParameter() {
    lara.execute(
        postgres(
            "requiressl=0&target_session_attrs=read-write&connect_timeout=5&sslsni=0&prepareThreshold=0"));
    assertThat(problem().toString())
        .contains("\"connect_timeout\"; did you mean \"connectTimeout\"", "sslsni")
        .doesNotContain("prepareThreshold", "target_session_attrs", "requiressl");
  }

  @Test
  @Tag("mariadb")
  void mysqlWarnsOfAnyOtherUnknownParameter() {
    lara.execute(mariadb("useSSL=false&requireSSL=false&serverTimezone=UTC&tcpKeepAlive=true"));
    assertThat(problem()).isEqualTo("the driver ignores the url's parameter \"serverTimezone\"");
  }

  @Test
  @Tag("mariadb")
  void mysqlHonoursReadOnly() {
    lara.execute(mariadb("readOnly=true"));
    lara.assertFails(ErrorKind.DENIED, "CREATE TABLE db.t AS SELECT 1 AS n");
  }

  @Test
  void postgresqlWithTlsIsVerifiedAndKeepsTheServersZone() throws IOException {
    Path folder = lara.folder();
    TestCertificate.writeTo(folder);
    Files.setPosixFilePermissions(
        folder.resolve("key.pem"), PosixFilePermissions.fromString("rw-------"));
    Map<String, String> settings =
        Map.of(
            "ssl",
            "on",
            "ssl_cert_file",
            folder + "/certificate.pem",
            "ssl_key_file",
            folder + "/key.pem",
            "timezone",
            "Asia/Tokyo");
    try (TestPostgres server = TestPostgres.start(settings)) {
      Servers.execute(
          server.url("postgres"),
          "CREATE USER app PASSWORD 'pw'",
          "CREATE VIEW link AS SELECT ssl, current_setting('TimeZone') AS zone FROM pg_stat_ssl WHERE pid = pg_backend_pid()",
          "GRANT SELECT ON link TO app");
      String url = server.url("postgres").replace("user=postgres", "user=app&password=pw&");
      String trusted =
          "sslMode=verify-full&channel_binding=require&sslrootcert=" + folder + "/certificate.pem";
      for (String parameters :
          List.of(
              trusted,
              "requiressl=1",
              "ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory",
              "sslmode=disable")) {
        lara.execute(create(StoreType.POSTGRESQL, url + parameters));
        assertThat(lara.query("SELECT * FROM db.link").lines())
            .containsExactly(!parameters.contains("disable") + ",Asia/Tokyo");
        lara.execute("DROP STORE db");
      }
      lara.assertFails(
              ErrorKind.STORE_UNAVAILABLE, create(StoreType.POSTGRESQL, url + "sslrootcert=system"))
          .hasMessageContaining("cert");
      lara.assertFails(
              ErrorKind.STORE_UNAVAILABLE,
              create(StoreType.POSTGRESQL, url.replace("127.0.0.1", "localhost") + trusted))
          .hasMessageContaining("hostname");
    }
  }
}
