package dev.lara.it.accumulo;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The example over four stores, as a user runs it: by the lara command, with both adapters added to
 * it. That is the distribution which {@code mvn package} has made, or {@code -Dlara.launcher}.
 */
class FourStoresTest {
  private static final Path ROOT = Path.of(System.getProperty("lara.root"));

  /** Worked out from the example's formulas, in Python. */
  private static final String BEST =
      """
      name,product,purchases,views,score
      person 2,12,2,154,539.0
      person 2,19,2,144,504.0
      person 2,80,2,159,486.9375
      person 2,92,2,156,477.75
      person 2,32,2,138,422.625""";

  @TempDir Path folder;

  @Test
  void addedAdaptersGiveTheSameAnswerWithTheOptimizerOff() throws Exception {
    String lara = launcher();
    // The two servers start while the adapters are built.
    CompletableFuture<TestStore> social =
        CompletableFuture.supplyAsync(() -> TestStore.fresh("social", StoreType.GREMLIN, folder));
    CompletableFuture<TestStore> clicks =
        CompletableFuture.supplyAsync(() -> TestStore.fresh("clicks", StoreType.ACCUMULO, folder));
    run(lara, "adapter", "add", "gremlin", "accumulo");
    String stores =
        Stream.of(
                social.join(), clicks.join(), TestStore.fresh("shop", StoreType.POSTGRESQL, folder))
            .map(store -> store.createStatement() + ";\n")
            .collect(joining());
    Path script =
        Files.writeString(
            folder.resolve("script.sql"),
            stores
                + Files.readString(ROOT.resolve("examples/four-stores.sql"))
                + "TABLE suggestion; SET optimizer = off; TABLE suggestion;");

    List<Rows> results =
        Pattern.compile("\\R\\R")
            .splitAsStream(
                run(lara, "run", "--catalog", "catalog", "--format", "csv", script.toString()))
            .map(Rows::parse)
            .toList();

    assertThat(results).hasSize(3);
    results.get(0).assertMatches(Rows.parse(BEST), true);
    assertThat(results.get(1).size()).isGreaterThan(5000);
    results.get(1).assertMatches(results.get(2), false);
    assertThat(Files.readAllLines(folder.resolve("err")))
        .as("the libraries print nothing")
        .allMatch(line -> line.matches("[A-Z ]+: [\\d,]+ rows?"));
  }

  private String launcher() throws IOException {
    String given = System.getProperty("lara.launcher");
    if (given != null) {
      return given;
    }
    try (Stream<Path> built = Files.list(ROOT.resolve("cli/target"))) {
      Path archive =
          built
              .filter(file -> file.toString().endsWith(".tar"))
              .findFirst()
              .orElseThrow(() -> new AssertionError("there is no distribution; run mvn verify"));
      run("tar", "-xf", archive.toString(), "--strip-components=1");
    }
    return folder.resolve("bin/lara").toString();
  }

  private String run(String... command) throws IOException {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    ProcessBuilder process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    process.environment().put("LARA_PLUGINS", folder.resolve("added").toString());
    // The cluster's flags would clash with the launcher's.
    process.environment().remove("JDK_JAVA_OPTIONS");
    int status = process.start().onExit().join().exitValue();
    assertThat(status).as(Files.readString(err)).isZero();
    return Files.readString(out);
  }
}
