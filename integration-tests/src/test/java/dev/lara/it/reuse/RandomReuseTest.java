package dev.lara.it.reuse;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Seeded queries give the same rows with views and the cache as without, between random writes. */
@Tag("slow")
class RandomReuseTest {
  private static final List<String> KEYS = List.of("s.item", "s.shop", "s.day", "s.day % 3");
  private static final List<String> CALLS =
      List.of(
          "count(*)",
          "count(qty)",
          "sum(qty)",
          "sum(price)",
          "count(price)",
          "min(price)",
          "max(qty)",
          "sum(qty * price)",
          "avg(qty)",
          "round(avg(price), 3)",
          "count(DISTINCT s.shop)",
          "sum(s.day)",
          "sum(qty) FILTER (WHERE s.shop = 1)");
  private static final List<String> CONDITIONS =
      List.of(
          "s.day > 1",
          "s.day > 3",
          "s.day BETWEEN 2 AND 4",
          "s.shop IN (1, 2)",
          "s.shop = 2",
          "s.shop IS NULL",
          "qty > 1",
          "s.item <> 3",
          "s.day > 99");
  private static final List<String> JOINS =
      List.of(
          "", "", " JOIN lite.item i ON i.id = s.item", " LEFT JOIN lite.item i ON i.id = s.item");

  private Random random;

  static LongStream seeds() {
    return LongStream.range(0, Integer.getInteger("lara.runs", 2))
        .map(i -> i + Long.getLong("lara.seed", 1));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void viewsAndCacheChangeNoAnswer(long seed) {
    random = new Random(seed);
    try (TestLara lara = new TestLara()) {
      TestStore pg = lara.add("pg", StoreType.POSTGRESQL);
      pg.executeNative(
          """
          CREATE TABLE sale (id int PRIMARY KEY, item int NOT NULL, shop int, day int NOT NULL, qty int, price numeric(8,2));
          INSERT INTO sale SELECT i, i % 5, nullif(i % 4, 3), i % 7, nullif(i % 11, 9) - 2, nullif(i % 13, 0) / 4.0 FROM generate_series(1, 20000) i;
          ANALYZE;""");
      lara.add("lite", StoreType.SQLITE)
          .executeNative(
              "CREATE TABLE item (id integer, kind integer); INSERT INTO item VALUES (0, 1), (1, 1), (1, 2), (3, NULL);");
      lara.add("duck", StoreType.DUCKDB);
      lara.execute(
          "ALTER STORE lite OPTIONS (cache '" + (seed % 2 == 0 ? "exact" : "1 hour") + "')",
          "ALTER STORE pg OPTIONS (cache '" + (seed % 2 == 0 ? "exact" : "off") + "')");
      for (int view = 0; view < 4; view++) {
        lara.execute(
            "CREATE MATERIALIZED VIEW v"
                + view
                + " IN "
                + pick(List.of("pg", "duck"))
                + " OPTIONS (max_staleness '1 hour') AS "
                + query(0.85, 0.85, 0.05, false));
      }
      int reused = 0;
      for (int step = 0; step < Integer.getInteger("lara.queries", 30); step++) {
        if (random.nextInt(8) == 0) {
          lara.execute(write(step));
          IntStream.range(0, 4)
              .filter(view -> random.nextInt(4) > 0)
              .forEach(view -> lara.execute("REFRESH MATERIALIZED VIEW v" + view));
        }
        String query = query(0.3, 0.15, 0.1, true);
        Explained plan = lara.explain(query);
        reused += plan.rules().contains("ReadView") || plan.sites().contains("cache") ? 1 : 0;
        Rows rows = lara.query(query);
        lara.execute("SET cache = off");
        assertThatCode(() -> rows.assertMatches(lara.query(query), false))
            .as("%s%n%s", query, plan)
            .doesNotThrowAnyException();
        lara.execute("SET cache = on");
      }
      assertThat(reused).isPositive();
    }
  }

  private String write(int step) {
    return pick(
        List.of(
            "INSERT INTO pg.sale VALUES (%d, 1, NULL, 5, 3, 1.25)".formatted(-step - 1),
            "UPDATE pg.sale SET qty = qty + 1 WHERE id % 1000 = " + step,
            "DELETE FROM pg.sale WHERE id % 500 = " + step,
            "INSERT INTO lite.item VALUES (%d, %d)".formatted(step % 5, step % 3)));
  }

  private String query(
      double keyShare, double callShare, double conditionShare, boolean mayRollUp) {
    String join = pick(JOINS);
    List<String> keys = new ArrayList<>(some(KEYS, keyShare));
    keys.addAll(join.isEmpty() ? List.of() : some(List.of("i.kind"), 0.5));
    List<String> columns = new ArrayList<>(keys);
    columns.addAll(some(CALLS, callShare));
    columns.add("count(*)");
    List<String> conditions = some(CONDITIONS, conditionShare);
    return "SELECT "
        + IntStream.range(0, columns.size())
            .mapToObj(i -> columns.get(i) + " AS c" + i)
            .collect(joining(", "))
        + " FROM pg.sale s"
        + join
        + (conditions.isEmpty() ? "" : " WHERE " + String.join(" AND ", conditions))
        + (keys.isEmpty()
            ? ""
            : mayRollUp && random.nextInt(6) == 0
                ? " GROUP BY ROLLUP (" + String.join(", ", keys) + ")"
                : " GROUP BY " + String.join(", ", keys))
        + (random.nextInt(10) == 0 ? " HAVING count(*) > 40" : "");
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private List<String> some(List<String> choices, double share) {
    return choices.stream().filter(unused -> random.nextDouble() < share).toList();
  }
}
