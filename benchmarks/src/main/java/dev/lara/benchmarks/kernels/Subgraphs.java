package dev.lara.benchmarks.kernels;

import dev.lara.benchmarks.Bench;
import dev.lara.benchmarks.array.Rmat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts triangles and 4-cliques. The table {@code e} has each edge once, from its greater end. */
final class Subgraphs {
  private static final int CLIQUE_EDGES = 100_000;

  /** DuckDB is stopped after this long, or after twenty times Lara's time if that is longer. */
  private static final int CAP_SECONDS = Integer.getInteger("lara.cap", 30);

  private static final String CLIQUES =
      """
      SELECT count(*) FROM e ab, e ac, e ad, e bc, e bd, e cd
      WHERE ab.a = ac.a AND ab.a = ad.a AND ab.b = bc.a AND ab.b = bd.a
        AND ac.b = bc.b AND ac.b = cd.a AND ad.b = bd.b AND ad.b = cd.b
      """;

  private static final String CLIQUES_BY_JOIN =
      """
      SELECT count(*) FROM s ab JOIN s bc ON bc.a = ab.b JOIN s ac ON ac.a = ab.a AND ac.b = bc.b
        JOIN s cd ON cd.a = bc.b JOIN s ad ON ad.a = ab.a AND ad.b = cd.b JOIN s bd ON bd.a = ab.b AND bd.b = cd.b
      WHERE ab.a < ab.b AND bc.a < bc.b AND cd.a < cd.b
      """;

  private Subgraphs() {}

  static void triangles(Bench bench) throws Exception {
    Path edges = load(bench, 18, Integer.MAX_VALUE);
    Bench.Timing peer = Main.fastestPeer(bench, "triangles", edges.toString());
    Map<String, String> ways = new LinkedHashMap<>();
    ways.put(
        "SQL",
        "SELECT count(*) FROM e x JOIN e y ON y.a = x.b JOIN e z ON z.a = x.a AND z.b = y.b");
    ways.put(
        "Lara, one product",
        "LARA { e(i, j; v) join[*] e(j, k; v) join[*] e(i, k; v) union[+] E() }");
    ways.put(
        "Lara, a masked square",
        "LARA { S := e(i, j; v) join[*] e(j, k; v) union[+] E(i, k); S join[*] e(i, k; v) union[+] E() }");
    for (Map.Entry<String, String> way : ways.entrySet()) {
      bench.atMost(
          "its time over the faster library's",
          Main.seconds(bench, way.getKey(), way.getValue(), peer) / peer.seconds(),
          1.5);
    }
  }

  static void cliques(Bench bench) throws Exception {
    Path edges = load(bench, 13, CLIQUE_EDGES);
    Bench.Timing counted =
        bench.time(
            "a loop over bitmaps, for the answer", 1, () -> List.of((double) countCliques(edges)));
    String bothWays = "CREATE TABLE s AS SELECT a, b FROM e UNION ALL SELECT b, a FROM e";
    try (Connection duckDb = bench.duckDb()) {
      Bench.execute(bench.lara, bothWays);
      Bench.execute(duckDb, bothWays);
      for (String query : List.of(CLIQUES, CLIQUES_BY_JOIN)) {
        String label =
            query.equals(CLIQUES) ? "each edge stored once" : "each edge stored both ways";
        double lara = Main.seconds(bench, "Lara, " + label, query, counted);
        int cap = (int) Math.max(CAP_SECONDS, 20 * lara);
        Bench.Timing peer = bench.time("DuckDB, the same SQL", 1, () -> capped(duckDb, query, cap));
        if (peer.answer().isEmpty()) {
          bench.atLeast("DuckDB met its cap, so Lara's speed over it is at least", cap / lara, 10);
        } else {
          Bench.requireSame(counted, peer);
          bench.atLeast("Lara's speed over DuckDB's", peer.seconds() / lara, 10);
        }
      }
    }
  }

  /** No answer if the time has run out. */
  private static List<Double> capped(Connection duckDb, String query, int seconds)
      throws SQLException {
    long start = System.nanoTime();
    try (Statement statement = duckDb.createStatement()) {
      statement.setQueryTimeout(seconds);
      return Bench.firstRow(statement, query);
    } catch (SQLException e) {
      if (System.nanoTime() - start < seconds * 1e9) {
        throw e;
      }
      return List.of();
    }
  }

  private static long countCliques(Path edges) throws IOException {
    Map<Integer, BitSet> lesser = new HashMap<>();
    for (String line : Files.readAllLines(edges)) {
      String[] ends = line.split(",", -1);
      lesser
          .computeIfAbsent(Integer.valueOf(ends[0]), unused -> new BitSet())
          .set(Integer.parseInt(ends[1]));
    }
    return lesser.values().stream().mapToLong(others -> countCliques(lesser, others, 3)).sum();
  }

  /** The cliques of a size among some vertices, given the lesser neighbours of each. */
  private static long countCliques(Map<Integer, BitSet> lesser, BitSet among, int size) {
    return size == 1
        ? among.cardinality()
        : among.stream()
            .mapToLong(
                vertex -> {
                  BitSet common = (BitSet) lesser.getOrDefault(vertex, new BitSet()).clone();
                  common.and(among);
                  return countCliques(lesser, common, size - 1);
                })
            .sum();
  }

  /** Loads an R-MAT graph without its directions into {@code temp}, and gives it as CSV. */
  private static Path load(Bench bench, int scale, int mostEdges) throws Exception {
    Path drawn = new Rmat(scale).write(bench.folder.resolve("drawn.csv"));
    Path edges = bench.folder.resolve("edges.csv");
    bench.source(
        "CREATE TEMP TABLE g (i bigint, j bigint, v double)",
        "COPY g FROM '" + drawn + "'",
        "CREATE TABLE e AS SELECT * FROM (SELECT DISTINCT greatest(i, j) AS a, least(i, j) AS b FROM g WHERE i <> j) ORDER BY hash(a, b) LIMIT "
            + mostEdges,
        "COPY e TO '" + edges + "' (HEADER false)");
    Bench.execute(bench.lara, "CREATE TABLE e KEY (a, b) AS SELECT * FROM source.e");
    bench.report(
        "edges", Bench.firstRow(bench.lara, "SELECT count(*) FROM e").get(0) / 1e6, "million");
    return edges;
  }
}
