package dev.lara.benchmarks.array;

import dev.lara.adapter.array.matrix.MatrixProduct;
import dev.lara.benchmarks.Bench;
import dev.lara.benchmarks.Python;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.List;
import java.util.stream.IntStream;

/** The square of a graph: through JDBC against DuckDB, and the kernel against two libraries. */
final class SquareBenchmark {
  private static final int SCALE = 14;
  private static final int RUNS = 5;

  private SquareBenchmark() {}

  static void run(Bench bench) throws Exception {
    Rmat graph = new Rmat(SCALE);
    Path edges = graph.write(bench.folder.resolve("edges.csv"));
    bench.source("CREATE TABLE g (i bigint, j bigint, v double)", "COPY g FROM '" + edges + "'");
    Bench.execute(bench.lara, "CREATE TABLE arr.g KEY (i, j) AS SELECT * FROM source.g");
    Bench.Timing lara =
        bench.time(
            "R-MAT 14 squared, from TileDB through JDBC",
            RUNS,
            () -> Bench.firstRow(bench.lara, Products.checksumSql("arr.g", "arr.g")));
    try (Connection duckDb = bench.duckDb()) {
      Bench.Timing peer =
          bench.time(
              "the same SQL in DuckDB",
              2,
              () -> Bench.firstRow(duckDb, Products.checksumSql("g", "g")));
      Bench.requireSame(peer, lara);
      bench.atLeast("Lara's speed over DuckDB's", peer.seconds() / lara.seconds(), 4);
    }
    double[] weights =
        IntStream.range(0, graph.sources.length).mapToDouble(graph::weight).toArray();
    MatrixProduct square = Products.square(graph.vertices, graph.sources, graph.targets, weights);
    Bench.Timing kernel =
        bench.time("the kernel, holding its result", RUNS, () -> Products.entries(square));
    bench.report("multiplications", square.multiplications() / 1e6, "million");
    bench.report("entries", kernel.answer().get(0) / 1e6, "million");
    bench.atMost(
        "the kernel's time over the faster library's",
        kernel.seconds() / fastestLibrary(bench, edges, kernel),
        1.25);
  }

  private static double fastestLibrary(Bench bench, Path edges, Bench.Timing kernel)
      throws IOException, InterruptedException {
    double fastest = Double.MAX_VALUE;
    for (String[] fields :
        Python.run(bench, SquareBenchmark.class, edges.toString(), String.valueOf(RUNS))) {
      Bench.Timing library =
          new Bench.Timing(Double.parseDouble(fields[1]), List.of(Double.parseDouble(fields[2])));
      Bench.requireSame(library, kernel);
      bench.report(fields[0], library.seconds(), "s");
      fastest = Math.min(fastest, library.seconds());
    }
    return fastest;
  }
}
