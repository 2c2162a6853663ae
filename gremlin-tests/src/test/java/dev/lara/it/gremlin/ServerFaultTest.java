package dev.lara.it.gremlin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.TestGremlin;
import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A server that wants TLS and a password, and that is frozen, killed and started again. */
class ServerFaultTest {
  @AutoClose private static final TestGremlin SERVER = TestGremlin.startSecured();

  @AutoClose private final TestLara lara = new TestLara();

  private void add(String... changes) {
    Map<String, String> options = new HashMap<>(SERVER.newGraph(Flavor.LONG_IDS));
    options.putAll(
        Map.of(
            "user",
            TestGremlin.USER,
            "password",
            TestGremlin.PASSWORD,
            "caFile",
            SERVER.certificate().toString()));
    for (int i = 0; i < changes.length; i += 2) {
      options.put(changes[i], changes[i + 1]);
    }
    options.values().removeIf(String::isEmpty);
    lara.execute("DROP STORE IF EXISTS g");
    lara.add(new TestStore("g", StoreType.GREMLIN, options));
  }

  private void assertFails(ErrorKind kind, String part, String... changes) {
    assertThatThrownBy(
            () -> {
              add(changes);
              lara.query("SHOW TABLES FROM g");
            })
        .hasMessageStartingWith(kind + ":")
        .hasMessageContaining(part)
        .message()
        .doesNotContain(TestGremlin.PASSWORD, "wrong-word");
  }

  @Test
  void passwordMayBeInTheUrl() {
    add(
        "user",
        "",
        "password",
        "",
        "url",
        SERVER.url().replace("//", "//" + TestGremlin.USER + ":" + TestGremlin.PASSWORD + "@"));
    assertThat(lara.update("CREATE TABLE g.t AS SELECT 1 AS a")).isEqualTo(1);
  }

  @Test
  void badSettingsAreNamedWithoutThePassword() throws IOException {
    int closed;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      closed = socket.getLocalPort();
    }
    assertFails(
        ErrorKind.STORE_UNAVAILABLE,
        "connection refused",
        "url",
        "wss://ann:wrong-word@127.0.0.1:" + closed);
    assertFails(ErrorKind.STORE_UNAVAILABLE, "certification path", "caFile", "");
    assertFails(ErrorKind.DENIED, "incorrect", "password", "wrong-word");
    assertFails(ErrorKind.DENIED, "asks for a user", "user", "", "password", "");
    assertFails(ErrorKind.BAD_CATALOG, "\"nowhere\"", "traversalSource", "nowhere");
    assertFails(ErrorKind.BAD_CATALOG, "ws://", "url", "http://ann:wrong-word@127.0.0.1:" + closed);
    assertFails(ErrorKind.BAD_CATALOG, "seconds", "timeout", "soon");
    assertFails(ErrorKind.BAD_CATALOG, "caFile", "caFile", "missing.pem");
  }

  @Test
  void frozenOrDeadServerIsUnavailableUntilItIsBack() {
    add();
    lara.execute("CREATE TABLE g.t AS SELECT 1 AS a", "ALTER STORE g OPTIONS (timeout '3')");
    lara.query("SELECT * FROM g.t").assertIs("a\n1");

    SERVER.pause();
    try {
      lara.assertFails(ErrorKind.STORE_UNAVAILABLE, "SELECT * FROM g.t")
          .hasMessageContaining("within 3.0 seconds");
      lara.assertFails(ErrorKind.STORE_UNAVAILABLE, "SELECT * FROM g.t");
    } finally {
      SERVER.resume();
    }
    lara.execute("ALTER STORE g OPTIONS (timeout '20')");
    lara.query("SELECT * FROM g.t").assertIs("a\n1");

    SERVER.kill();
    lara.assertFails(ErrorKind.STORE_UNAVAILABLE, "SELECT * FROM g.t");
    SERVER.restart();
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM g.t");
  }
}
