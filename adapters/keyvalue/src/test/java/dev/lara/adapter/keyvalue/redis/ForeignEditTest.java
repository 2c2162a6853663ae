package dev.lara.adapter.keyvalue.redis;

import static dev.lara.adapter.keyvalue.Fixtures.assertFails;
import static dev.lara.adapter.keyvalue.Fixtures.declared;
import static dev.lara.adapter.keyvalue.Fixtures.row;
import static dev.lara.adapter.keyvalue.Fixtures.shipment;
import static dev.lara.adapter.keyvalue.Fixtures.table;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.testkit.Edits;
import dev.lara.adapter.testkit.TestRedis;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

/** Updates and deletes of keys that another program wrote. */
class ForeignEditTest {
  private final String url = TestRedis.shared().newDatabase();
  private final Jedis redis = new Jedis(URI.create(url));
  private AtomicStore store;

  private void declare(String key, String layout, String columns) {
    declare(Map.of("url", url), key, layout, columns);
  }

  private void declare(Map<String, String> options, String key, String layout, String columns) {
    store =
        (AtomicStore)
            new RedisStoreFactory()
                .create(
                    new StoreConfig(
                        "kv",
                        Path.of("."),
                        false,
                        options,
                        Map.of("t", declared(key, layout, columns))));
  }

  private Edits edits() {
    return Edits.of(store, "t");
  }

  private Edits setAll(UnaryOperator<List<Object>> to) {
    return edits().update(row -> true, to);
  }

  @AfterEach
  void close() {
    redis.close();
    store.close();
  }

  @Test
  void hashKeepsItsOtherFieldsSpellingsAndExpiryEvenUnderANewKey() {
    redis.hset("user:1", Map.of("name", "Ann", "credit", "1.50", "more", "x"));
    redis.hset("user:2", Map.of("name", "Bo", "credit", "2"));
    redis.hset("user:3", "name", "Cy");
    redis.expire("user:1", 1000);
    declare("user:{id}", "hash", "name varchar, id bigint, credit double");
    edits()
        .delete(row -> row.get(1).equals(3L))
        .update(
            row -> true, row -> row(row.get(1).equals(1L) ? "Anna" : null, row.get(1), row.get(2)))
        .run();
    setAll(row -> row(row.get(0), 3 - (Long) row.get(1), row.get(2)))
        .insert(List.of(row("Di", 3L, null)))
        .run();
    assertThat(redis.hgetAll("user:2"))
        .isEqualTo(Map.of("name", "Anna", "credit", "1.50", "more", "x"));
    assertThat(redis.hgetAll("user:1")).isEqualTo(Map.of("credit", "2"));
    assertThat(redis.hgetAll("user:3")).isEqualTo(Map.of("name", "Di"));
    assertThat(redis.ttl("user:2")).isBetween(900L, 1000L);
    assertThat(redis.ttl("user:1")).isEqualTo(-1);
    assertFails(ErrorKind.BAD_VALUE, setAll(row -> row(null, row.get(1), null))::run);
    assertFails(ErrorKind.DUPLICATE_KEY, edits().insert(List.of(row("Ed", 1L, null)))::run);
    assertThat(redis.keys("*")).containsExactlyInAnyOrder("user:1", "user:2", "user:3");
  }

  @Test
  void jsonKeepsTheTextOfItsOtherMembers() {
    redis.set("doc:1", "{ \"a\": 1e2, \"s\":\"é\\\"\" , \"n\": 7,\"deep\": {\"n\": [1]} }");
    redis.expire("doc:1", 1000);
    redis.set("doc:2", "{}");
    declare("doc:{id}", "json", "id bigint, n bigint, s varchar");
    setAll(row -> row(row.get(0), 8L, "new")).run();
    assertThat(redis.get("doc:1"))
        .isEqualTo("{ \"a\": 1e2, \"s\":\"new\" , \"n\": 8,\"deep\": {\"n\": [1]} }");
    assertThat(redis.get("doc:2")).isEqualTo("{\"n\":8,\"s\":\"new\"}");
    assertThat(redis.ttl("doc:1")).isBetween(900L, 1000L);
  }

  @Test
  void membersAndScoresChange() {
    redis.zadd("scores", Map.of("ann", 0.1, "bo", 2.0));
    redis.expire("scores", 1000);
    declare("scores", "zset", "player varchar, score decimal(4,1)");
    setAll(row -> row(row.get(0) + "!", ((BigDecimal) row.get(1)).add(BigDecimal.ONE))).run();
    assertThat(redis.zrange("scores", 0, -1)).containsExactly("ann!", "bo!");
    assertThat(redis.zscore("scores", "ann!")).isEqualTo(1.1);
    assertThat(redis.ttl("scores")).isPositive();
    store.close();
    redis.sadd("tags:1", "a", "b");
    declare("tags:{id}", "set", "id bigint, tag varchar");
    edits().delete(row -> row.get(1).equals("a")).update(row -> true, row -> row(2L, "c")).run();
    assertThat(redis.keys("tags:*")).containsExactly("tags:2");
    assertThat(redis.smembers("tags:2")).containsExactly("c");
  }

  @Test
  void rowThatItsProgramChangedMeanwhileIsNotOverwritten() {
    redis.mset("n:1", "1", "n:2", "2");
    declare("n:{id}", "string", "id bigint, n bigint");
    Edits doubling = setAll(row -> row(row.get(0), 2 * (Long) row.get(1)));
    assertFails(ErrorKind.CONFLICT, doubling.meanwhile(() -> redis.incr("n:2"))::run);
    assertThat(redis.mget("n:1", "n:2")).containsExactly("1", "3");
    assertFails(ErrorKind.CONFLICT, doubling.meanwhile(() -> redis.del("n:1"))::run);
    doubling.meanwhile(() -> {}).run();
    assertThat(redis.mget("n:1", "n:2")).containsExactly(null, "6");
  }

  @Test
  void noIncrementIsLostToAProgramThatRacesWithLara() {
    redis.hset("counter", "n", "0");
    declare("counter", "hash", "unset varchar, n bigint");
    CompletableFuture<Void> program =
        CompletableFuture.runAsync(
            () -> IntStream.range(0, 2000).forEach(i -> redis.hincrBy("counter", "n", 1)));
    int made = 0;
    while (made < 10) {
      try {
        setAll(row -> row(null, (Long) row.get(1) + 1)).run();
        made++;
      } catch (LaraException e) {
        assertThat(e.kind()).isEqualTo(ErrorKind.CONFLICT);
      }
    }
    program.join();
    assertThat(redis.hget("counter", "n")).isEqualTo("2010");
  }

  @Test
  void userWhoMayNotRunOneOfTheWritesChangesNothing() {
    redis.mset("n:1", "1", "n:2", "2");
    redis.aclSetUser("deleter", "on", ">secret", "~n:*", "+@all", "-set", "-discard");
    try {
      declare(
          Map.of("url", url, "user", "deleter", "password", "secret"),
          "n:{id}",
          "string",
          "id bigint, n bigint");
      assertFails(
          ErrorKind.DENIED, setAll(row -> row(2L, 9L)).delete(row -> row.get(0).equals(1L))::run);
      assertThat(redis.mget("n:1", "n:2")).containsExactly("1", "2");
      edits().delete(row -> row.get(0).equals(1L)).run();
      assertThat(redis.keys("*")).containsExactly("n:2");
    } finally {
      redis.aclDelUser("deleter");
    }
  }

  @Test
  void truncateDeletesOnlyRowsAndTheDeclarationStays() {
    redis.mset("n:1", "1", "n:next", "2");
    declare("n:{id}", "string", "id bigint, n bigint");
    Table table = table(store, "t");
    try (Execution execution = new Execution()) {
      assertFails(ErrorKind.DENIED, () -> store.rename(table, TableName.of("u"), execution));
      assertFails(
          ErrorKind.DENIED,
          () ->
              store.replace(
                  table.name(), shipment(table.header(), List.of()), Map.of(), execution));
      store.truncate(table, execution);
    }
    assertThat(redis.keys("*")).containsExactly("n:next");
  }
}
