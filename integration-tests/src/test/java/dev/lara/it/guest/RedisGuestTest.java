package dev.lara.it.guest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestRedis;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.SetParams;

@Timeout(120)
class RedisGuestTest {
  private static final String USERS =
      "{users: {key: \"user:{id}\", columns: {id: bigint, name: varchar}}}";
  private static final int CACHED = 2000;

  private final TestLara lara = new TestLara();

  @AfterEach
  void closeLara() {
    lara.close();
  }

  private static String rows(int first, int count) {
    return " SELECT g::bigint AS id, repeat('x', 1000) AS name FROM generate_series(%s, %s) g"
        .formatted(first, first + count - 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"allkeys-lru", "volatile-ttl"})
  void aWriteThatWouldEvictIsRefused(String policy) {
    try (TestRedis server =
            TestRedis.start(
                "--maxmemory", "16mb", "--maxmemory-policy", policy, "--databases", "1");
        Jedis other = new Jedis("127.0.0.1", server.port())) {
      IntStream.range(0, CACHED)
          .forEach(i -> other.set("cached:" + i, "v".repeat(1000), SetParams.setParams().ex(600)));
      lara.add(new TestStore("kv", StoreType.REDIS, Map.of("url", server.url(), "tables", USERS)));
      lara.execute(
          "CREATE TABLE kv.t KEY (id) AS" + rows(0, 100), "INSERT INTO kv.users" + rows(0, 100));
      // The second fits once, but its last step would hold it twice.
      for (String write :
          List.of(
              "CREATE TABLE kv.big KEY (id) AS" + rows(0, 30_000),
              "INSERT INTO kv.t" + rows(100, 8000),
              "INSERT INTO kv.users" + rows(100, 15_000))) {
        lara.assertFails(ErrorKind.LIMIT_EXCEEDED, write).hasMessageContaining("maxmemory");
      }
      assertThat(other.info("stats")).contains("evicted_keys:0\r");
      assertThat(other.keys("cached:*")).hasSize(CACHED);
      assertThat(lara.query("SELECT count(*) FROM kv.t").single()).isEqualTo(100L);
    }
  }

  @Test
  void aReplicaThatNeverSynchronizedIsNotTakenForEmpty() {
    try (TestRedis primary = TestRedis.start("--requirepass", "pw");
        TestRedis replica =
            TestRedis.start("--replicaof", "127.0.0.1", Integer.toString(primary.port()));
        Jedis writer = new Jedis("127.0.0.1", primary.port());
        Jedis owner = new Jedis("127.0.0.1", replica.port())) {
      writer.auth("pw");
      writer.hset("user:1", "name", "Ann");
      lara.execute(
          new TestStore("kv", StoreType.REDIS, Map.of("url", replica.url(), "tables", USERS))
                  .createStatement()
              + " NO VALIDATE");
      lara.assertFails(ErrorKind.STORE_UNAVAILABLE, "SELECT * FROM kv.users")
          .hasMessageContaining("replica");
      owner.configSet("masterauth", "pw");
      Servers.await(() -> owner.info("replication").contains("master_link_status:up"));
      assertThat(lara.query("SELECT * FROM kv.users").lines()).containsExactly("1,Ann");
    }
  }
}
