package dev.lara.benchmarks.loops;

import dev.lara.benchmarks.Bench;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;

/** Loops of many rounds, each of which changes little. */
final class LongLoops {
  private static final int RUNS = 10;

  private static final String HALF_GRID =
      """
      CREATE TABLE half AS
      SELECT x AS a, x + 1 AS b FROM generate_series(0, 89999) AS s(x) WHERE x % 300 < 299
      UNION ALL SELECT x, x + 300 FROM generate_series(0, 89699) AS s(x)""";

  private static final String BOTH_WAYS =
      " AS SELECT a AS src, b AS dst FROM half UNION ALL SELECT b, a FROM half";

  private static final String WITH_FRONTIER =
      """
      SELECT count(*), sum(depth) FROM LARA {
        Depth := [(0, 0)] as (dst; depth = -1);
        Frontier := Depth;
        do {
          Reached := { dst; depth := min(d + 1) default -1 | Frontier(src; d), grid(src, dst; _) };
          Frontier := Reached minus Depth;
          Depth := Depth union[first] Frontier;
        } while (Frontier(_; 1) union[max] E()) > 0;
        Depth
      } AS t""";

  private static final String FIXPOINT =
      """
      SELECT count(*), sum(depth) FROM LARA {
        Depth := [(0, 0)] as (dst; depth = -1);
        do {
          Old := Depth;
          Depth := Old union[min] { dst; depth := min(d + 1) default -1 | Old(src; d), %s(src, dst; _) };
        } while { ; n := count() | (Depth minus Old)(_; _) } > 0;
        Depth
      } AS t""";

  private static final String KEYED_RECURSION =
      """
      WITH RECURSIVE reached(vertex, depth) USING KEY (vertex) AS (
        SELECT 0::BIGINT, 0
        UNION
        SELECT g.dst, min(r.depth + 1) FROM reached r JOIN grid g ON g.src = r.vertex
        WHERE NOT EXISTS (SELECT 1 FROM recurring.reached o WHERE o.vertex = g.dst) GROUP BY g.dst)
      SELECT count(*), sum(depth) FROM reached""";

  private LongLoops() {}

  /** Breadth-first search on a grid of 300 by 300, which takes 599 rounds. */
  static void grid(Bench bench) throws Exception {
    Bench.execute(bench.lara, HALF_GRID, "CREATE TABLE grid KEY (src, dst)" + BOTH_WAYS);
    Bench.Timing written = time(bench, "Lara, written with a frontier", WITH_FRONTIER);
    Bench.Timing derived = time(bench, "Lara, as a plain fixpoint", FIXPOINT.formatted("grid"));
    Bench.execute(bench.lara, "SET disabled_rules = 'ReuseIndex'");
    Bench.Timing anew = time(bench, "Lara, indexing the grid anew", WITH_FRONTIER);
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:")) {
      Bench.execute(duckDb, HALF_GRID, "CREATE TABLE grid" + BOTH_WAYS);
      Bench.Timing keyed =
          bench.time("DuckDB, keyed recursion", 3, () -> Bench.firstRow(duckDb, KEYED_RECURSION));
      List.of(written, derived, anew).forEach(timing -> Bench.requireSame(keyed, timing));
      bench.atLeast("Lara's speed over DuckDB's", keyed.seconds() / written.seconds(), 3);
      bench.atLeast("the same as a plain fixpoint", keyed.seconds() / derived.seconds(), 3);
      bench.atLeast("the same, indexing anew", keyed.seconds() / anew.seconds(), 3);
    }
  }

  /** A search along a path, in which each round changes one row. */
  static void rounds(Bench bench) throws Exception {
    int rounds = 2000;
    for (int length : List.of(rounds, 4 * rounds)) {
      Bench.execute(
          bench.lara,
          "CREATE TABLE path%d KEY (src, dst) AS SELECT x - 1 AS src, x AS dst FROM generate_series(1, %1$d) x"
              .formatted(length));
    }
    Bench.Timing many = time(bench, "8000 rounds", FIXPOINT.formatted("path" + 4 * rounds));
    Bench.Timing few = time(bench, "2000 rounds", FIXPOINT.formatted("path" + rounds));
    Bench.Timing query =
        bench.time(
            "one small query",
            500,
            () -> Bench.firstRow(bench.lara, "SELECT dst FROM path2000 WHERE src = 7"));
    bench.report("one round", 1e3 * few.seconds() / rounds, "ms");
    bench.atMost("a round's time over the query's", few.seconds() / rounds / query.seconds(), 1);
    bench.atMost("the time of four times the rounds", many.seconds() / few.seconds(), 5);
  }

  private static Bench.Timing time(Bench bench, String label, String query) throws Exception {
    return bench.time(label, RUNS, () -> Bench.firstRow(bench.lara, query));
  }
}
