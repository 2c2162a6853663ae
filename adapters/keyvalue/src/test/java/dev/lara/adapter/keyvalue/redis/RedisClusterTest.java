package dev.lara.adapter.keyvalue.redis;

import static dev.lara.adapter.keyvalue.Fixtures.among;
import static dev.lara.adapter.keyvalue.Fixtures.assertFails;
import static dev.lara.adapter.keyvalue.Fixtures.createTable;
import static dev.lara.adapter.keyvalue.Fixtures.declared;
import static dev.lara.adapter.keyvalue.Fixtures.header;
import static dev.lara.adapter.keyvalue.Fixtures.insert;
import static dev.lara.adapter.keyvalue.Fixtures.row;
import static dev.lara.adapter.keyvalue.Fixtures.rows;
import static dev.lara.adapter.keyvalue.Fixtures.table;
import static dev.lara.adapter.keyvalue.Fixtures.texts;
import static dev.lara.adapter.keyvalue.Fixtures.where;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.testkit.Edits;
import dev.lara.adapter.testkit.TestRedis;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.util.JedisClusterCRC16;

/** A cluster of two primaries and a replica. */
@Timeout(120)
class RedisClusterTest {
  private static final int HALF = 8192;
  private static final List<TestRedis> SERVERS = new ArrayList<>();
  private static final List<Jedis> NODES = new ArrayList<>();

  private final Store store =
      new RedisStoreFactory()
          .create(
              new StoreConfig(
                  "kv",
                  Path.of("."),
                  false,
                  Map.of("url", SERVERS.get(2).url()),
                  Map.of(
                      "users",
                      declared("user:{id}", "hash", "id bigint, name varchar"),
                      "moving",
                      declared("moving:{id}", "string", "id bigint, name varchar"))));

  @BeforeAll
  static void formCluster() throws InterruptedException {
    for (int i = 0; i < 3; i++) {
      SERVERS.add(TestRedis.start("--cluster-enabled", "yes", "--databases", "1"));
      NODES.add(new Jedis("127.0.0.1", SERVERS.get(i).port()));
      NODES.get(i).clusterSetConfigEpoch(i + 1);
    }
    NODES.get(0).clusterAddSlots(IntStream.range(0, HALF).toArray());
    NODES.get(1).clusterAddSlots(IntStream.range(HALF, 2 * HALF).toArray());
    NODES.forEach(node -> SERVERS.forEach(server -> node.clusterMeet("127.0.0.1", server.port())));
    await(() -> NODES.stream().allMatch(node -> node.clusterInfo().contains("cluster_state:ok")));
    NODES.get(2).clusterReplicate(NODES.get(0).clusterMyId());
    await(() -> NODES.get(2).info("replication").contains("master_link_status:up"));
  }

  private static void await(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      Thread.sleep(50);
    }
  }

  @AfterEach
  void closeStore() {
    store.close();
  }

  @AfterAll
  static void stopCluster() {
    NODES.forEach(Jedis::close);
    SERVERS.forEach(TestRedis::close);
  }

  @Test
  void editOfSeveralSlotsNeedsTheOptionPartialWrites() {
    Map<String, TableConfig> tables =
        Map.of("t", declared("edited:{id}", "string", "id bigint, n bigint"));
    String url = SERVERS.get(0).url();
    try (Store whole =
            new RedisStoreFactory()
                .create(new StoreConfig("kv", Path.of("."), false, Map.of("url", url), tables));
        Store partial =
            new RedisStoreFactory()
                .create(
                    new StoreConfig(
                        "kv",
                        Path.of("."),
                        false,
                        Map.of("url", url, "partialWrites", "true"),
                        tables))) {
      Table table = table(whole, "t");
      insert(whole, table, List.of(row(1L, 0L), row(2L, 0L), row(3L, 0L)));
      UnaryOperator<List<Object>> addOne = row -> row(row.get(0), (Long) row.get(1) + 1);
      assertFails(ErrorKind.UNSUPPORTED, Edits.of(whole, "t").update(row -> true, addOne)::run)
          .hasMessageContaining("partialWrites");
      Edits.of(whole, "t").update(row -> row.get(0).equals(1L), addOne).run();
      Edits.of(partial, "t").update(row -> true, addOne).run();
      assertFails(
              ErrorKind.UNSUPPORTED,
              Edits.of(partial, "t").update(row -> true, row -> row((Long) row.get(0) + 3, 0L))
                  ::run)
          .hasMessageContaining("another slot");
      assertThat(rows(whole, table))
          .containsExactlyInAnyOrder(row(1L, 2L), row(2L, 1L), row(3L, 1L));
      Edits.of(partial, "t").delete(row -> true).run();

      Table own = createTable(whole, "own", table.header(), List.of(row(1L, 0L), row(2L, 0L)));
      Edits.of(whole, "own").update(row -> true, addOne).run();
      assertThat(rows(whole, own)).containsExactlyInAnyOrder(row(1L, 1L), row(2L, 1L));
      whole.drop(own);
    }
  }

  @Test
  void keysOfEveryPrimaryAreReadOnce() {
    Table users = table(store, "users");
    List<List<Object>> rows = LongStream.range(0, 500).mapToObj(n -> row(n, "user " + n)).toList();
    insert(store, users, rows);
    assertThat(List.of(NODES.get(0).dbSize(), NODES.get(1).dbSize())).allMatch(keys -> keys > 100);
    assertThat(texts(rows(store, users))).isEqualTo(texts(rows));
    assertThat(
            rows(
                store,
                among(Plan.Scan.of(users), 0),
                LongStream.range(450, 550).mapToObj(n -> row(n)).toList()))
        .hasSize(50);
    assertThat(store.statistics(users).rows().orElseThrow()).isBetween(400.0, 600.0);
  }

  @Test
  void ownTablesWork() {
    Table table = createTable(store, "t", header("n bigint", "n"), List.of(row(1L)));
    insert(store, table, List.of(row(2L)));
    assertThat(rows(store, table)).containsExactlyInAnyOrder(row(1L), row(2L));
    store.drop(table);
  }

  @Test
  void lookUpFollowsAMovingKeyAndAScanRefuses() {
    int slot = JedisClusterCRC16.getSlot("moving:1");
    Jedis from = NODES.get(slot / HALF);
    Jedis to = NODES.get(1 - slot / HALF);
    to.clusterSetSlotImporting(slot, from.clusterMyId());
    from.clusterSetSlotMigrating(slot, to.clusterMyId());
    try {
      to.asking();
      to.set("moving:1", "arrived");
      Table moving = table(store, "moving");
      assertThat(rows(store, where(Plan.Scan.of(moving), 0, ScalarFunction.EQUAL, 1L)))
          .containsExactly(row(1L, "arrived"));
      // From Redis 7 on, a node can leave the host out of a redirection.
      String endpoints = "cluster-preferred-endpoint-type";
      if (!from.configGet(endpoints).isEmpty()) {
        from.configSet(endpoints, "unknown-endpoint");
        assertThat(rows(store, where(Plan.Scan.of(moving), 0, ScalarFunction.EQUAL, 1L)))
            .hasSize(1);
        from.configSet(endpoints, "ip");
      }
      assertFails(ErrorKind.STORE_UNAVAILABLE, () -> rows(store, moving))
          .hasMessageContaining("moving keys");
    } finally {
      from.clusterSetSlotStable(slot);
      to.clusterSetSlotStable(slot);
    }
  }
}
