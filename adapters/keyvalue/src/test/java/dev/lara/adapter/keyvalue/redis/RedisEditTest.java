package dev.lara.adapter.keyvalue.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.Fixtures;
import dev.lara.adapter.testkit.AtomicStoreContract;
import dev.lara.adapter.testkit.Edits;
import dev.lara.adapter.testkit.TestRedis;
import dev.lara.data.BatchStream;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.Jedis;

class RedisEditTest extends AtomicStoreContract {
  private final String url = TestRedis.shared().newDatabase();
  private final Jedis redis = new Jedis(URI.create(url));

  @Override
  protected Store open(boolean readOnly) {
    return new RedisStoreFactory()
        .create(new StoreConfig("kv", Path.of("."), readOnly, Map.of("url", url), Map.of()));
  }

  @AfterEach
  void disconnect() {
    redis.close();
  }

  private Edits addOne() {
    return Edits.of(store, "t").update(row -> true, plus(1), "v");
  }

  @Test
  void editThatLostItsLeaseToAnotherIsAConflict() {
    put(KEYED, numbered(0, 3));
    Runnable overtake =
        () -> {
          assertThat(redis.del("{lara}:editing:t")).isOne();
          addOne().run();
        };
    assertFails(ErrorKind.CONFLICT, addOne().meanwhile(overtake)::run);
    assertRows("t", numbered(0, 3).stream().map(plus(1)).toList());
    assertFails(ErrorKind.CONFLICT, addOne().meanwhile(() -> put(KEYED, List.of()))::run);
    assertThat(redis.keys("*")).hasSize(2).allMatch(key -> redis.ttl(key) == -1);
  }

  @Test
  void insertDuringAnEditConflictsOnlyOverItsKeys() {
    Table table = put(KEYED, numbered(0, 1));
    addOne().meanwhile(() -> Fixtures.insert(store, table, numbered(1, 2))).run();
    assertFails(
        ErrorKind.CONFLICT,
        addOne()
                .insert(numbered(2, 3))
                .meanwhile(() -> Fixtures.insert(store, table, numbered(2, 3)))
            ::run);
    assertRows("t", List.of(row(1L, 0L, "j0"), row(1L, 0L, "j1"), row(2L, 0L, "j2")));
  }

  @Test
  void openScanOutlastsAReplaceButNotAnEdit() {
    try (Execution execution = new Execution()) {
      BatchStream scan =
          Fixtures.query(store, Plan.Scan.of(put(KEYED, numbered(0, 20_000))))
              .open(execution, Map.of());
      int first = scan.next().rows();
      Table next = put(KEYED, numbered(0, 10_000));
      assertThat(first + scan.toRows().size()).isEqualTo(20_000);
      assertThat(redis.keys("{lara}:rows:*")).filteredOn(key -> redis.ttl(key) > 0).hasSize(1);

      BatchStream second = Fixtures.query(store, Plan.Scan.of(next)).open(execution, Map.of());
      second.next();
      Edits.of(store, "t").update(row -> value(row) == 1, plus(1), "v").run();
      assertFails(ErrorKind.CONFLICT, second::toRows);
    }
  }

  @Test
  void tableTakesTheNewFormatAtItsFirstEdit() {
    Table table = put(KEYED, numbered(0, 3));
    Fixtures.insert(store, table, numbered(3, 5));
    Edits.of(store, "t").delete(row -> false).run();
    String rows = redis.keys("{lara}:rows:*").iterator().next();
    assertThat(redis.hget("{lara}:tables", "t")).startsWith("{\"version\":1,");
    assertThat(redis.hget(rows, "")).isEqualTo("5");
    Edits.of(store, "t").delete(row -> value(row) < 4).run();
    assertThat(redis.hget("{lara}:tables", "t")).startsWith("{\"version\":2,");
    assertThat(redis.hget(rows, "")).isEqualTo("1 6 1");
    assertThat(table("t")).isEqualTo(table);
  }

  /** Every later release must open these bytes. Never write them anew. */
  @Test
  void formatVersion2IsRead() {
    redis.hset(
        "{lara}:tables",
        "t",
        """
        {"version":2,"id":"00000000000000ab","keys":["k"],"columns":[{"name":"k","type":"bigint"}]}""");
    byte[] rows = Command.bytes("{lara}:rows:00000000000000ab");
    HexFormat hex = HexFormat.of();
    redis.hset(rows, new byte[0], Command.bytes("2 8 3"));
    redis.hset(rows, hex.parseHex("8000000000000001"), hex.parseHex("000000000002"));
    redis.hset(rows, hex.parseHex("8000000000000002"), hex.parseHex("000000070004"));
    assertRows("t", List.of(row(1L), row(2L)));
    Edits.of(store, "t").delete(row -> value(row) == 1).run();
    assertRows("t", List.of(row(2L)));
  }
}
