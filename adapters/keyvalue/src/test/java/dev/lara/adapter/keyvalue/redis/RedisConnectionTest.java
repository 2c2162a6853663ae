package dev.lara.adapter.keyvalue.redis;

import static dev.lara.adapter.keyvalue.Fixtures.assertFails;
import static dev.lara.adapter.keyvalue.Fixtures.createTable;
import static dev.lara.adapter.keyvalue.Fixtures.declared;
import static dev.lara.adapter.keyvalue.Fixtures.header;
import static dev.lara.adapter.keyvalue.Fixtures.insert;
import static dev.lara.adapter.keyvalue.Fixtures.query;
import static dev.lara.adapter.keyvalue.Fixtures.row;
import static dev.lara.adapter.keyvalue.Fixtures.rows;
import static dev.lara.adapter.keyvalue.Fixtures.table;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.testkit.TestCertificate;
import dev.lara.adapter.testkit.TestRedis;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.args.ClientPauseMode;

/** Signing in, TLS, and servers that go away. */
class RedisConnectionTest {
  private static final Header NUMBERS = header("n bigint", "n");

  @TempDir Path folder;

  private Store open(String url, String... options) {
    Map<String, String> all = new HashMap<>(Map.of("url", url));
    for (int i = 0; i < options.length; i += 2) {
      all.put(options[i], options[i + 1]);
    }
    return new RedisStoreFactory()
        .create(
            new StoreConfig(
                "kv",
                folder,
                false,
                all,
                Map.of("users", declared("user:{id}", "string", "id bigint, name varchar"))));
  }

  private void ping(String url, String... options) {
    try (Store store = open(url, options)) {
      store.ping();
    }
  }

  @Test
  void passwordIsTakenFromTheUrlOrAnOptionAndNeverShown() {
    try (TestRedis server = TestRedis.start("--requirepass", "p@ss/w+rd%")) {
      String address = "127.0.0.1:" + server.port();
      ping("redis://:p@ss/w+rd%@" + address);
      ping("redis://default:p%40ss%2Fw+rd%25@" + address + "/3");
      ping(server.url(), "password", "p@ss/w+rd%");
      assertFails(ErrorKind.DENIED, () -> ping(server.url())).hasMessageContaining("store kv");
      assertFails(ErrorKind.DENIED, () -> ping("redis://:hunter2@" + address))
          .hasNoCause()
          .hasMessageNotContaining("hunter2");
      assertFails(ErrorKind.BAD_CATALOG, () -> ping("redis:/:hunter2@" + address))
          .hasMessageNotContaining("hunter2");
      server.kill();
      assertFails(ErrorKind.STORE_UNAVAILABLE, () -> ping("redis://:hunter2@" + address))
          .hasMessage(
              "STORE_UNAVAILABLE: cannot reach store kv at " + address + ": Connection refused");
    }
  }

  @Test
  void userWhoMayOnlyReadSomeKeysReadsThem() {
    try (TestRedis server = TestRedis.start();
        Jedis admin = new Jedis("127.0.0.1", server.port());
        Store store = open(server.url(), "user", "reader", "password", "secret")) {
      admin.set("user:1", "Ann");
      admin.aclSetUser("reader", "on", ">secret", "~user:*", "+get", "+scan");
      assertThat(store.tables()).containsExactly(TableName.of("users"));
      assertThat(store.statistics(table(store, "users")).rows()).isEmpty();
      assertThat(rows(store, table(store, "users"))).containsExactly(row(1L, "Ann"));
      assertFails(ErrorKind.DENIED, () -> createTable(store, "t", NUMBERS, List.of()));
    }
  }

  @Test
  void restartFailsTheScanInProgressAndNotTheNext() {
    try (TestRedis server = TestRedis.start();
        Store store = open(server.url());
        Execution execution = new Execution()) {
      Table table =
          createTable(
              store, "t", NUMBERS, LongStream.range(0, 20_000).mapToObj(n -> row(n)).toList());
      try (Jedis admin = new Jedis("127.0.0.1", server.port())) {
        admin.save();
      }
      BatchStream scan = query(store, Plan.Scan.of(table)).open(execution, Map.of());
      scan.next();
      server.restart();
      assertFails(ErrorKind.STORE_UNAVAILABLE, scan::toRows).hasMessageContaining("store kv");
      assertThat(rows(store, table)).hasSize(20_000);
    }
  }

  @Test
  @Timeout(30)
  void stalledServerEndsInATimeoutOrACancel() {
    try (TestRedis server = TestRedis.start();
        Jedis admin = new Jedis("127.0.0.1", server.port());
        Store patient = open(server.url(), "timeout", "600");
        Execution execution = new Execution()) {
      Table users = table(patient, "users");
      admin.clientPause(600_000, ClientPauseMode.ALL);
      assertFails(ErrorKind.STORE_UNAVAILABLE, () -> ping(server.url(), "timeout", "0.2"))
          .hasMessageContaining("timed out");
      CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS)
          .execute(() -> execution.cancel(new LaraException(ErrorKind.CANCELLED, "by the test")));
      assertFails(
          ErrorKind.CANCELLED,
          () -> query(patient, Plan.Scan.of(users)).open(execution, Map.of()).toRows());
    }
  }

  @Test
  @Timeout(value = 10, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void writeToAFrozenServerEndsInATimeout() throws Exception {
    try (TestRedis server = TestRedis.start();
        RedisClient client =
            new RedisClient(
                new RedisSettings(
                    new StoreConfig(
                        "kv",
                        folder,
                        false,
                        Map.of("url", server.url(), "timeout", "1"),
                        Map.of())));
        Execution execution = new Execution();
        RedisSession session = client.open(execution)) {
      session.run(Command.toNode(Protocol.Command.PING));
      assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + server.pid()).start().waitFor())
          .isZero();
      Command beyondTheBuffers =
          Command.of(Protocol.Command.SET, new byte[1], (Object) new byte[64 << 20]);
      assertFails(ErrorKind.STORE_UNAVAILABLE, () -> session.run(beyondTheBuffers))
          .hasMessageContaining("Write timed out");
    }
  }

  @Test
  void fullServerRefusesAWriteWholeAndStillDrops() {
    try (TestRedis server = TestRedis.start("--maxmemory", "4mb", "--databases", "1");
        Store store = open(server.url())) {
      Table table = createTable(store, "t", NUMBERS, List.of(row(-1L)));
      assertFails(
              ErrorKind.STORE_ERROR,
              () ->
                  insert(store, table, LongStream.range(0, 100_000).mapToObj(n -> row(n)).toList()))
          .hasMessageContaining("maxmemory");
      assertThat(rows(store, table)).containsExactly(row(-1L));
      store.drop(table);
    }
  }

  @Test
  void tlsChecksTheServerAndShowsTheClient() throws Exception {
    TestCertificate.writeTo(folder);
    String certificate = folder.resolve("certificate.pem").toString();
    try (TestRedis server =
        TestRedis.start(
            "--port",
            "0",
            "--tls-port",
            "PORT",
            "--tls-cert-file",
            certificate,
            "--tls-ca-cert-file",
            certificate,
            "--tls-key-file",
            folder.resolve("key.pem").toString())) {
      String url = "rediss://127.0.0.1:" + server.port();
      String[] options = {
        "caFile", "certificate.pem", "keyStore", "keys.p12", "keyStorePassword", "changeit"
      };
      try (Store store = open(url, options)) {
        assertThat(rows(store, createTable(store, "t", NUMBERS, List.of(row(1L)))))
            .containsExactly(row(1L));
      }
      assertFails(ErrorKind.STORE_UNAVAILABLE, () -> ping(url))
          .hasMessageContaining("certification path");
      assertFails(
              ErrorKind.STORE_UNAVAILABLE,
              () -> ping(url.replace("127.0.0.1", "localhost"), options))
          .hasMessageContaining("localhost");
      assertFails(ErrorKind.BAD_CATALOG, () -> ping(url, "caFile", "missing.pem"))
          .hasMessageContaining("missing.pem");
      assertFails(ErrorKind.BAD_CATALOG, () -> ping(server.url(), options))
          .hasMessageContaining("rediss://");
    }
  }

  /** Redis does not undo what a script did before a command of it was refused. */
  @ParameterizedTest
  @ValueSource(strings = {"rename", "persist", "hincrby", "hdel", "unlink", "hscan"})
  void writeThatLacksOnePermissionIsWholeOrDenied(String command) {
    String url = TestRedis.shared().newDatabase();
    String user = "without-" + command;
    try (Jedis admin = new Jedis(URI.create(url));
        Store full = open(url);
        Store limited = open(url, "user", user, "password", "secret")) {
      admin.aclSetUser(user, "on", ">secret", "~*", "+@all", "-" + command);
      Table empty = createTable(full, "empty", NUMBERS, List.of());
      Table filled = createTable(full, "filled", NUMBERS, List.of(row(1L)));

      boolean created = isAllowed(() -> createTable(limited, "t", NUMBERS, List.of(row(1L))));
      assertThat(full.describe(TableName.of("t")).isPresent()).isEqualTo(created);
      for (Table table : List.of(empty, filled)) {
        int before = rows(full, table).size();
        if (!isAllowed(() -> insert(limited, table, List.of(row(2L))))) {
          insert(full, table, List.of(row(2L)));
        }
        assertThat(rows(full, table)).hasSize(before + 1);
      }
      assertThat(admin.keys("{lara}:rows:*")).allMatch(key -> admin.ttl(key) == -1);
      if (!isAllowed(() -> limited.drop(filled))) {
        assertThat(rows(full, filled)).hasSize(2);
      }
    }
  }

  private static boolean isAllowed(Runnable write) {
    try {
      write.run();
      return true;
    } catch (LaraException e) {
      assertThat(e.kind()).as(e.getMessage()).isEqualTo(ErrorKind.DENIED);
      return false;
    }
  }

  @Test
  void refusalInsideAScriptKeepsItsKind() {
    try (TestRedis server = TestRedis.start();
        Jedis admin = new Jedis("127.0.0.1", server.port());
        Store store = open(server.url())) {
      Table table = createTable(store, "t", NUMBERS, List.of());
      admin.configSet("min-replicas-to-write", "1");
      assertFails(ErrorKind.STORE_UNAVAILABLE, () -> insert(store, table, List.of(row(1L))))
          .hasMessageContaining("answered: NOREPLICAS");
      admin.configSet("min-replicas-to-write", "0");
      admin.replicaof("127.0.0.1", TestRedis.shared().port());
      assertFails(ErrorKind.DENIED, () -> createTable(store, "u", NUMBERS, List.of()))
          .hasMessageContaining("answered: READONLY");
    }
  }

  @Test
  void insertWorksWhereScriptsAreReplicatedAsTheirText() {
    try (TestRedis server = TestRedis.start("--lua-replicate-commands", "no");
        Store store = open(server.url())) {
      Table table = createTable(store, "t", NUMBERS, List.of(row(1L)));
      insert(store, table, List.of(row(2L)));
      assertThat(rows(store, table)).hasSize(2);
    }
  }
}
