package dev.lara.benchmarks.loops;

import dev.lara.benchmarks.Bench;
import dev.lara.benchmarks.Python;
import dev.lara.benchmarks.array.Rmat;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/**
 * Four algorithms on R-MAT 18, against SciPy and SuiteSparse:GraphBLAS. The libraries are timed on
 * matrices that they have already built, and Lara on tables that an earlier run has indexed.
 */
final class GraphAlgorithms {
  private static final int SCALE = 18;
  private static final int RUNS = 15;

  /** A program, and the two numbers by which its result is checked. */
  private record Algorithm(String name, String checksum, String program) {
    String query() {
      return "SELECT count(*), " + checksum + " FROM LARA {\n" + program + "} AS t";
    }
  }

  private static final List<Algorithm> ALGORITHMS =
      List.of(
          new Algorithm(
              "search",
              "sum(depth)",
              """
              Depth := [(0, 0)] as (dst; depth = -1);
              Frontier := Depth;
              do {
                Reached := { dst; depth := min(d + 1) default -1 | Frontier(src; d), edges(src, dst; _) };
                Frontier := Reached minus Depth;
                Depth := Depth union[first] Frontier;
              } while (Frontier(_; 1) union[max] E()) > 0;
              Depth"""),
          new Algorithm(
              "paths",
              "sum(w)",
              """
              Edges := edges as (src, dst; w = inf);
              Distance := [(0, 0.0)] as (dst; w = inf);
              do {
                Old := Distance;
                Distance := Old(src; w) join[+] Edges union[min] Old;
              } while { ; n := count() | Distance(vertex; w), w < Old[vertex] } > 0;
              Distance"""),
          new Algorithm(
              "components",
              "sum(component)",
              """
              Neighbours := edges(a, b; 1) union[max] edges(b, a; 1);
              Label := mapnz(vertices; component := vertex default -1);
              do {
                Lower := { vertex; component := min(label) default -1
                         | Neighbours(vertex, other; _), Label(other; label), label < Label[vertex] };
                Label := Label union[min] Lower;
              } while { ; n := count() | Lower(_; _) } > 0;
              Label"""),
          new Algorithm(
              "pagerank",
              "sum(rank * rank)",
              """
              n := vertices union[+] E();
              Links := edges(src, vertex; 1)(src, vertex; rank);
              Links := Links join[/] (Links union[+] E(src));
              Rank := mapnz(vertices; rank := 1 / n);
              for step in 1 .. 20 {
                dangling := Rank(src; rank) minus Links union[+] E();
                Rank := map(Links join[*] Rank(src; rank); rank := 0.85 * rank)
                  union[+] mapnz(vertices; rank := (0.15 + 0.85 * dangling) / n);
              }
              Rank"""));

  private GraphAlgorithms() {}

  static void run(Bench bench) throws Exception {
    Path edges = new Rmat(SCALE).write(bench.folder.resolve("edges.csv"));
    bench.source(
        "CREATE TABLE edges AS FROM read_csv('"
            + edges
            + "', columns = {src: 'BIGINT', dst: 'BIGINT', w: 'DOUBLE'})");
    Bench.execute(
        bench.lara,
        "CREATE TABLE edges KEY (src, dst) AS SELECT * FROM source.edges",
        "CREATE TABLE vertices KEY (vertex) AS SELECT CAST(x AS bigint) AS vertex FROM generate_series(0, "
            + ((1 << SCALE) - 1)
            + ") x");
    List<String[]> peers =
        Python.run(bench, GraphAlgorithms.class, edges.toString(), String.valueOf(1 << SCALE));
    for (Algorithm algorithm : ALGORITHMS) {
      String name = algorithm.name;
      bench.time(name + ": Lara's first run, which indexes", 1, () -> answer(bench, algorithm));
      Bench.Timing lara = bench.time(name + ": Lara", RUNS, () -> answer(bench, algorithm));
      double fastest = Double.MAX_VALUE;
      for (String[] peer : peers.stream().filter(fields -> fields[0].equals(name)).toList()) {
        List<Double> numbers = Stream.of(peer).skip(2).map(Double::valueOf).toList();
        Bench.requireSame(new Bench.Timing(numbers.get(0), numbers.subList(1, 3)), lara);
        bench.report(name + ": " + peer[1], numbers.get(0), "s");
        fastest = Math.min(fastest, numbers.get(0));
      }
      bench.atMost(name + ": Lara's time over the faster library's", lara.seconds() / fastest, 1.5);
    }
  }

  private static List<Double> answer(Bench bench, Algorithm algorithm) throws SQLException {
    return Bench.firstRow(bench.lara, algorithm.query());
  }
}
