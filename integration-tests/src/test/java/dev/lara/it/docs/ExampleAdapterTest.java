package dev.lara.it.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.StoreFactory;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds the adapter of docs/adapters.md as its reader would, and queries it in a new process. */
class ExampleAdapterTest {
  private static final Path EXAMPLE =
      Path.of(System.getProperty("lara.root"), "examples/calendar-adapter/src/main");

  @Test
  void compilesAgainstTheContractAloneAndAnswersQueries(@TempDir Path classes) throws Exception {
    Path contract =
        Path.of(StoreFactory.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> arguments =
        new ArrayList<>(
            List.of("-proc:none", "-cp", contract.toString(), "-d", classes.toString()));
    try (Stream<Path> files = Files.walk(EXAMPLE.resolve("java"))) {
      files.filter(Files::isRegularFile).forEach(file -> arguments.add(file.toString()));
    }
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, arguments.toArray(String[]::new)))
        .isZero();

    String query =
        "SELECT day FROM cal.days WHERE day BETWEEN '2026-03-01' AND '2026-03-15' AND weekday = 'MONDAY' ORDER BY 1;";
    Path output = classes.resolve("output");
    Process lara =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                String.join(
                    File.pathSeparator,
                    classes.toString(),
                    EXAMPLE.resolve("resources").toString(),
                    System.getProperty("java.class.path")),
                "dev.lara.cli.Main",
                "run",
                "--format=csv",
                "-e",
                "CREATE STORE cal TYPE calendar OPTIONS (first '2000-01-01', last '2099-12-31');"
                    + query
                    + "EXPLAIN ANALYZE "
                    + query
                    + "DELETE FROM cal.days")
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(lara.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      lara.destroyForcibly();
    }
    assertThat(Files.readString(output))
        .containsSubsequence(
            "day",
            "2026-03-02",
            "2026-03-09",
            "DAYS {[2026-03-01 .. 2026-03-15]}",
            "Shipped 15 rows",
            "UNSUPPORTED: store cal does not take DELETE");
  }
}
