package dev.lara.benchmarks.loops;

import dev.lara.benchmarks.Parts;

/** Whole algorithms, on tables in {@code temp}, through JDBC. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) throws Exception {
    new Parts()
        .with("grid", LongLoops::grid)
        .with("rounds", LongLoops::rounds)
        .with("graphs", GraphAlgorithms::run)
        .run(arguments);
  }
}
