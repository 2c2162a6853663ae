package dev.lara.it.optimizer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.math.BigDecimal;
import java.net.URI;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** What runs where, and how many rows move for it. */
class PlacementTest {
  private static final String BY_KIND =
      "SELECT i.kind, sum(s.qty) FROM a.sale s JOIN b.item i ON i.id = s.item GROUP BY i.kind";
  private static final String TOP_FIVE =
      "SELECT s.id, s.price * i.weight AS worth FROM a.sale s JOIN b.item i ON i.id = s.item ORDER BY worth DESC NULLS LAST, s.id LIMIT 5";
  private static TestLara lara;

  @BeforeAll
  static void open() {
    lara = Shops.open();
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  @AfterEach
  void reset() {
    lara.execute("SET place = 'auto'", "SET optimizer = on", "SET disabled_rules = ''");
  }

  @Test
  void aSumLeavesItsStoreInPlaceOfTheRows() {
    assertThat(lara.analyze(BY_KIND).rowsShipped()).isLessThan(500);
    lara.execute("SET optimizer = off");
    assertThat(lara.analyze(BY_KIND).rowsShipped()).isEqualTo(Shops.SALES + 200);
  }

  @Test
  void aQueryOfOneStoreGoesThereWhole() {
    Explained plan =
        lara.analyze(
            "SELECT s.shop, sum(r.amount) FROM a.sale s JOIN a.refund r ON r.sale = s.id GROUP BY s.shop ORDER BY 2 LIMIT 3");
    assertThat(plan.sites()).containsExactly("a");
    assertThat(plan.rowsShipped()).isEqualTo(3);
  }

  @Test
  void aHundredRowsMakeAHundredLookUpsAndNoScan() {
    TestStore cache = lara.add("cache", StoreType.REDIS);
    lara.execute("CREATE TABLE cache.wide KEY (id) AS SELECT * FROM kv.wide");
    String join =
        "SELECT sum(w.v) FROM a.refund r JOIN cache.wide w ON w.id = r.sale WHERE r.id <= 100";
    lara.queryBothWays(join);
    try (Jedis redis = new Jedis(URI.create(cache.url()))) {
      redis.configResetStat();
      assertThat(lara.analyze(join).on("cache").actualRows()).isEqualTo(100);
      String calls = redis.info("commandstats");
      assertThat(calls).doesNotContain("scan");
      assertThat(
              Pattern.compile("calls=(\\d+),usec")
                  .matcher(calls)
                  .results()
                  .mapToInt(found -> Integer.parseInt(found.group(1)))
                  .sum())
          .as(calls)
          .isBetween(1, 130);
    }
    assertThat(lara.analyze(join.replace("cache.", "kv.")).on("kv").nativeQuery())
        .doesNotContain("SCAN");
  }

  @Test
  void keysPassAlongAChainOfStores() {
    String chain =
        "SELECT t.note FROM a.refund r JOIN kv.wide w ON w.id = r.sale JOIN b.sale t ON t.id = w.v WHERE r.id < 10";
    assertThat(lara.queryBothWays(chain).size()).isEqualTo(9);
    assertThat(lara.analyze(chain).rowsShipped()).isLessThan(60);
  }

  @Test
  void farMoreKeysThanExpectedGiveWayToAScan() {
    // Each of these always holds, but looks as if it kept a fraction of the rows.
    String join =
        "SELECT count(*), sum(w.v) FROM a.sale s JOIN kv.wide w ON w.id = s.id WHERE s.id - s.id + s.item = s.item AND length(s.note) > 0";
    Explained plan = lara.analyze(join);
    assertThat(plan.rules()).contains("SendKeys");
    assertThat(plan.json().get("notes").toString()).contains("read without keys");
    assertThat(plan.rowsShipped()).isEqualTo(2L * Shops.SALES);
    lara.queryBothWays(join);
  }

  @Test
  void aCountFarFromItsEstimateCorrectsLaterPlans() {
    String join =
        "SELECT count(*), sum(w.v) FROM a.sale s JOIN kv.wide w ON w.id = s.id WHERE s.id - s.id + s.huge = s.huge AND length(s.note) > 0";
    assertThat(lara.explain(join).rules()).contains("SendKeys").doesNotContain("CorrectEstimates");
    lara.queryBothWays(join);

    Explained later = lara.explain(join);
    assertThat(later.rules()).contains("CorrectEstimates").doesNotContain("SendKeys");
    assertThat(later.on("a").estimatedRows()).isEqualTo(Shops.SALES);
    lara.queryBothWays(join);
    lara.execute("SET disabled_rules = 'CorrectEstimates'");
    assertThat(lara.explain(join).rules()).contains("SendKeys");
  }

  @Test
  void aTableIsShippedIntoAStoreThatCannotBeWritten() {
    TestStore store = lara.add("standby", StoreType.POSTGRESQL);
    store.executeNative(
        "CREATE TABLE sale AS SELECT i AS id, 1 + i % 190 AS item, i % 997 AS price FROM generate_series(1, 20000) i; ANALYZE;");
    store.executeNative(
        "ALTER DATABASE "
            + store.queryNative("SELECT current_database()").single()
            + " SET default_transaction_read_only = on;");
    lara.add(new TestStore("frozen", store.type(), store.options()));
    String query = TOP_FIVE.replace("a.sale", "frozen.sale");
    lara.queryBothWays(query);
    assertThat(lara.analyze(query).on("frozen").actualRows()).isEqualTo(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b", "hub"})
  void placeChoosesWhereTheJoinRuns(String site) {
    Rows expected = lara.query(TOP_FIVE);
    lara.execute("SET place = " + Sql.text(site));
    List<Explained.Fragment> fragments = lara.explain(TOP_FIVE).fragments();
    assertThat(fragments.get(fragments.size() - 1).site()).isEqualTo(site);
    lara.query(TOP_FIVE).assertMatches(expected, true);
  }

  @Test
  void explainSaysWhyWorkStaysOnTheHub() {
    assertThat(
            (String)
                lara.query("EXPLAIN SELECT id FROM kv.wide WHERE id < 9 AND md5(v::text) < 'a'")
                    .single())
        .contains("filter: kv declined it");
    assertThat((String) lara.query("EXPLAIN " + BY_KIND).single())
        .contains("its inputs lie in a and b", "union[+] E(kind)", "became")
        .satisfies(text -> assertThat(text.lines()).allMatch(line -> line.length() <= 100));
  }

  /**
   * Each side waits for a lock that only the other's query takes, so they finish only if they
   * overlap.
   */
  @Test
  void independentFragmentsRunAtTheSameTime() {
    TestStore left = lara.add("one", StoreType.POSTGRESQL);
    lara.add(new TestStore("two", left.type(), left.options()));
    left.executeNative(
        """
        CREATE FUNCTION meet(mine int, theirs int) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN
          PERFORM pg_advisory_lock(mine);
          FOR i IN 1..400 LOOP
            IF EXISTS (SELECT FROM pg_locks WHERE locktype = ''advisory'' AND objid = theirs) THEN RETURN true; END IF;
            PERFORM pg_sleep(0.05);
          END LOOP;
          RETURN false;
        END';
        CREATE VIEW first AS SELECT meet(7001, 7002) AS met;
        CREATE VIEW second AS SELECT meet(7002, 7001) AS met;""");
    lara.query("SELECT met FROM one.first UNION ALL SELECT met FROM two.second")
        .assertIs("met\ntrue\ntrue");
  }

  @Test
  void aPreparedStatementKeepsItsPlanAndBindsEachValue() throws SQLException {
    try (PreparedStatement statement =
        lara.connection()
            .prepareStatement(
                "SELECT w.v FROM a.refund r JOIN kv.wide w ON w.id = r.sale WHERE r.id = ?")) {
      for (int id : List.of(1, 2, 300)) {
        statement.setInt(1, id);
        assertThat(Rows.read(statement.executeQuery()).single()).isEqualTo(1L + id * 7L % 190);
      }
      statement.setBigDecimal(1, new BigDecimal("1.5"));
      assertThat(Rows.read(statement.executeQuery()).size()).isZero();
    }
  }

  @Test
  void sixtyFourTablesArePlannedAndJoined() {
    List<String> tables = List.of("a.refund", "b.item", "kv.lucky");
    String joins =
        IntStream.range(1, 64)
            .mapToObj(
                i ->
                    " JOIN "
                        + tables.get(i % 3)
                        + " t"
                        + i
                        + " ON t"
                        + i
                        + ".id = t"
                        + (i - 1)
                        + ".id")
            .collect(joining());
    assertThat(lara.query("SELECT count(*) FROM a.refund t0" + joins).single()).isEqualTo(19L);
  }
}
