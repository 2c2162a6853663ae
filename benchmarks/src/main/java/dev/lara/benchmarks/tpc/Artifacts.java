package dev.lara.benchmarks.tpc;

import java.io.IOException;
import java.nio.file.Path;

/** Files from Maven that are too large, or have too much in them, to be dependencies. */
public final class Artifacts {
  public static final Path FOLDER = Path.of("benchmarks/target").toAbsolutePath();

  private Artifacts() {}

  /** Copies an artifact into {@link #FOLDER}. */
  public static void fetch(String coordinates) throws IOException, InterruptedException {
    run(
        "mvn",
        "-B",
        "-q",
        "-N",
        "dependency:copy",
        "-Dartifact=" + coordinates,
        "-DoutputDirectory=" + FOLDER);
  }

  static void run(String... command) throws IOException, InterruptedException {
    if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " failed");
    }
  }
}
