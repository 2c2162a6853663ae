package dev.lara.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the script that times a benchmark's peers, with Debian's Python and its packages. */
public final class Python {
  private static final String PROGRAM = System.getProperty("lara.python", "/usr/bin/python3");

  private Python() {}

  /** The words of each line that the {@code peers.py} beside a class prints. */
  public static List<String[]> run(Bench bench, Class<?> beside, String... arguments)
      throws IOException, InterruptedException {
    copy(bench, Python.class, "common.py");
    Path script = copy(bench, beside, "peers.py");
    List<String> command = new ArrayList<>(List.of(PROGRAM, script.toString()));
    command.addAll(List.of(arguments));
    Process python =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output = new String(python.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (python.waitFor() != 0) {
      throw new IllegalStateException(
          PROGRAM + " needs SciPy and GraphBLAS: apt-get install python3-scipy libgraphblas7");
    }
    return output.lines().map(line -> line.split(" ", -1)).toList();
  }

  private static Path copy(Bench bench, Class<?> beside, String name) throws IOException {
    Path script = bench.folder.resolve(name);
    try (InputStream text = requireNonNull(beside.getResourceAsStream(name))) {
      Files.copy(text, script);
    }
    return script;
  }
}
