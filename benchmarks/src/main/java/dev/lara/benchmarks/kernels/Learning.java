package dev.lara.benchmarks.kernels;

import dev.lara.benchmarks.Bench;
import java.nio.file.Path;

/** k-means and logistic regression. Each program ends in the sum of the squares of its model. */
final class Learning {
  private static final int POINTS = 200_000;
  private static final int DIMENSIONS = 10;
  private static final int CENTRES = 8;
  private static final int K_MEANS_STEPS = 10;
  private static final int DESCENT_STEPS = 50;

  private static final String BY_ARGMIN =
      """
      Distances := { i, c; v := sum((x - m) * (x - m)) default inf | X(i, d; x), C(c, d; m) };
      C := { c, d; v := avg(x) default inf | argmin(Distances, i)(i, c; _), X(i, d; x) };
      """;

  private static final String BY_MINIMUM =
      """
      Distances := { i, c; v := sum(power(x - m, 2)) default inf | X(i, d; x), C(c, d; m) };
      Least := { i; v := min(v) | Distances(i, c; v) };
      Nearest := { i; c := min(c) default -1 | Distances(i, c; v), Least(i; least), v = least };
      C := { c, d; v := sum(x) / count() default inf | Nearest(i; c), X(i, d; x) };
      """;

  private static final String BY_PRODUCTS =
      """
      Errors := map(x join[*] W union[+] E(i); v := 1 / (1 + exp(-v))) join[-] y;
      W := W union[+] map(x join[*] Errors union[+] E(d); v := -0.5 * v / %d);
      """
          .formatted(POINTS);

  private static final String BY_COMPREHENSIONS =
      """
      Errors := { i; v := 1 / (1 + exp(-sum(a * w))) | x(i, d; a), W(d; w) } union[+] map(y; v := -v);
      W := W union[+] { d; v := -0.5 * sum(a * e) / %d | x(i, d; a), Errors(i; e) };
      """
          .formatted(POINTS);

  private Learning() {}

  static void kMeans(Bench bench) throws Exception {
    Bench.Timing peer =
        Main.fastestPeer(
            bench,
            "k-means",
            load(bench).toString(),
            String.valueOf(CENTRES),
            String.valueOf(K_MEANS_STEPS));
    String program =
        "LARA { X := x as (i, d; v = inf); C := filter(X(c, d; v); c <= %d); for step in 1 .. %d { %s } { ; s := sum(v * v) | C(c, d; v) } }";
    compare(bench, "by argmin", program.formatted(CENTRES, K_MEANS_STEPS, BY_ARGMIN), peer);
    compare(
        bench,
        "by a join with the minimum",
        program.formatted(CENTRES, K_MEANS_STEPS, BY_MINIMUM),
        peer);
  }

  static void logisticRegression(Bench bench) throws Exception {
    Bench.Timing peer =
        Main.fastestPeer(bench, "logistic", load(bench).toString(), String.valueOf(DESCENT_STEPS));
    String program =
        "LARA { W := mapnz(x(1, d; v); v := 0.01); for step in 1 .. %d { %s } { ; s := sum(v * v) | W(d; v) } }";
    compare(bench, "by joins and unions", program.formatted(DESCENT_STEPS, BY_PRODUCTS), peer);
    compare(bench, "by comprehensions", program.formatted(DESCENT_STEPS, BY_COMPREHENSIONS), peer);
  }

  private static void compare(Bench bench, String label, String program, Bench.Timing peer)
      throws Exception {
    bench.atMost(
        "its time over NumPy's",
        Main.seconds(bench, "Lara, " + label, program, peer) / peer.seconds(),
        3);
  }

  /**
   * Loads overlapping clusters into {@code x}, and their labels into {@code y}. The file has a line
   * for each point.
   */
  private static Path load(Bench bench) throws Exception {
    Path points = bench.folder.resolve("points.csv");
    bench.source(
        "CREATE TABLE x AS SELECT i, d, (hash(i % 8, d) % 1000) / 500 + (hash(i, d, 1) % 1000003) / 400000 - 2.2500001::DOUBLE AS v FROM range(1, "
            + (POINTS + 1)
            + ") p(i), range(1, "
            + (DIMENSIONS + 1)
            + ") q(d) ORDER BY i, d",
        "CREATE TABLE y AS SELECT i, (i % 8 < 3)::INTEGER::DOUBLE AS v FROM range(1, "
            + (POINTS + 1)
            + ") p(i)",
        "COPY (SELECT any_value(y.v) || ' ' || string_agg(x.v, ' ' ORDER BY d) FROM x JOIN y USING (i) GROUP BY i ORDER BY i) TO '"
            + points
            + "' (HEADER false)");
    Bench.execute(
        bench.lara,
        "CREATE TABLE x KEY (i, d) AS SELECT * FROM source.x",
        "CREATE TABLE y KEY (i) AS SELECT * FROM source.y");
    return points;
  }
}
