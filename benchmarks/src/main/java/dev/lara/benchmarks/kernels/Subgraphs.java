package dev.lara.benchmarks.kernels;

import dev.lara.benchmarks.Bench;
import dev.lara.benchmarks.array.Rmat;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts triangles and 4-cliques. The table {@code e} has each edge once, from its greater end. */
final class Subgraphs {
  private static final int CLIQUE_EDGES = 100_000;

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
    load(bench, 13, CLIQUE_EDGES);
    String bothWays = "CREATE TABLE s AS SELECT a, b FROM e UNION ALL SELECT b, a FROM e";
    try (Connection duckDb = bench.duckDb()) {
      Bench.execute(bench.lara, bothWays);
      Bench.execute(duckDb, bothWays);
      for (String query : List.of(CLIQUES, CLIQUES_BY_JOIN)) {
        String label =
            query.equals(CLIQUES) ? "each edge stored once" : "each edge stored both ways";
        Bench.Timing peer = bench.time("DuckDB, " + label, 1, () -> Bench.firstRow(duckDb, query));
        bench.atLeast(
            "Lara's speed over DuckDB's",
            peer.seconds() / Main.seconds(bench, "Lara, the same SQL", query, peer),
            10);
      }
    }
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
