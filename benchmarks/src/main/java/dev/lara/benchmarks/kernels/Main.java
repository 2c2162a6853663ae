package dev.lara.benchmarks.kernels;

import dev.lara.benchmarks.Bench;
import dev.lara.benchmarks.Parts;
import dev.lara.benchmarks.Python;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The multiway join and the fused arrays, each on several ways to write the same program. */
public final class Main {
  /** The first runs warm the JVM up. */
  static final int RUNS = Integer.getInteger("lara.runs", 8);

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    new Parts()
        .with("triangles", Subgraphs::triangles)
        .with("cliques", Subgraphs::cliques)
        .with("k-means", Learning::kMeans)
        .with("logistic", Learning::logisticRegression)
        .run(arguments);
  }

  /** Runs the peers' ways to do some work, which must agree, and gives the fastest. */
  static Bench.Timing fastestPeer(Bench bench, String... arguments) throws Exception {
    List<Bench.Timing> peers = new ArrayList<>();
    for (String[] line : Python.run(bench, Main.class, arguments)) {
      peers.add(
          new Bench.Timing(Double.parseDouble(line[1]), List.of(Double.parseDouble(line[2]))));
      bench.report(line[0].replace('_', ' '), Double.parseDouble(line[1]), "s");
    }
    peers.forEach(peer -> Bench.requireSame(peers.get(0), peer));
    return Collections.min(peers, Comparator.comparingDouble(Bench.Timing::seconds));
  }

  /** Times a statement that gives one number, which must be the peer's. */
  static double seconds(Bench bench, String label, String statement, Bench.Timing peer)
      throws Exception {
    Bench.Timing lara = bench.time(label, RUNS, () -> Bench.firstRow(bench.lara, statement));
    Bench.requireSame(peer, lara);
    return lara.seconds();
  }
}
