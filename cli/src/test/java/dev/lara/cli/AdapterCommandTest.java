package dev.lara.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.ImmutableList;
import dev.lara.adapter.StoreFactory;
import dev.lara.cli.install.PluginFolder;
import dev.lara.plugin.Plugin;
import dev.lara.plugin.Plugins;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code .ci/packaging} adds the real adapters and drivers. */
class AdapterCommandTest {
  @TempDir Path folder;

  private Path plugins() {
    return folder.resolve("plugins");
  }

  @BeforeEach
  void useTheFolder() {
    System.setProperty(Plugins.DEFAULT_FOLDER, plugins().toString());
  }

  @AfterEach
  void forgetTheFolder() {
    System.clearProperty(Plugins.DEFAULT_FOLDER);
  }

  /** Installs a jar with these entries, as a recipe would. */
  private void install(String name, String version, Map<String, byte[]> entries) {
    new PluginFolder(plugins())
        .add(
            (place, scratch) -> {
              Path jar = place.resolve("library.jar");
              try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
                for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                  out.putNextEntry(new ZipEntry(entry.getKey()));
                  out.write(entry.getValue());
                }
              }
              return new Plugin(place, name, version, List.of(jar));
            });
  }

  @Test
  void aDriverIsListedReplacedAndRemoved() {
    install("org.example:driver", "1", Map.of("org/example/Driver.class", new byte[0]));
    install("org.example:driver", "2", Map.of("org/example/Driver.class", new byte[0]));

    assertThat(Lara.call("adapter", "list").out())
        .containsPattern("org.example:driver:2 +installed")
        .containsPattern("spark +available")
        .containsPattern("jdbc +built in")
        .doesNotContain("driver:1");
    assertThat(Lara.call("adapter", "remove", "org.example:driver").status()).isZero();
    assertThat(Lara.call("adapter", "list").out()).doesNotContain("org.example");
    assertThat(Lara.call("adapter", "remove", "org.example:driver").err())
        .contains("is not installed");
  }

  @Test
  void anInstallThatFailsLeavesTheOneBefore() throws IOException {
    install("org.example:driver", "1", Map.of("a/B.class", new byte[0]));

    assertThatThrownBy(
            () ->
                new PluginFolder(plugins())
                    .add(
                        (place, scratch) -> {
                          new Plugin(place, "org.example:driver", "2", List.of()).writeDescriptor();
                          assertThat(Plugins.all()).map(Plugin::version).containsExactly("1");
                          throw new IOException("no space left");
                        }))
        .hasMessageContaining("no space left");
    try (Stream<Path> left = Files.list(plugins())) {
      assertThat(left.map(file -> file.getFileName().toString()))
          .containsOnly(".lara-lock", "org.example_driver");
    }
  }

  @Test
  void theClassPathHasOnlyTheJarsThatClashWithNothing() {
    install("a:alone", "1", Map.of("alone/Driver.class", new byte[0]));
    install("b:same", "1", Map.of("alone/Other.class", new byte[0]));
    install(
        "c:guava",
        "1",
        Map.of(ImmutableList.class.getName().replace('.', '/') + ".class", new byte[0]));
    install("spark", "1", Map.of("unique/Client.class", new byte[0]));

    assertThat(Lara.call("classpath").out().strip().split(File.pathSeparator))
        .endsWith(
            Stream.of("a_alone", "a_alone/library.jar", "b_same", "c_guava", "spark")
                .map(entry -> plugins().resolve(entry).toString())
                .toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sprak          | did you mean "spark"
          ../up          | no adapter
          a:b:1</version>| not Maven coordinates
          a:             | not Maven coordinates
          """)
  void aWrongNameChangesNothing(String name, String error) {
    Lara.Outcome outcome = Lara.call("adapter", "add", "org.example:driver:1", name);

    assertThat(outcome.status()).isOne();
    assertThat(outcome.err()).contains(error);
    assertThat(plugins()).doesNotExist();
  }

  /** One test, since a process loads an adapter for good. */
  @Test
  void anAdapterIsMissingUntilItIsAddedAndThenRunsApart() throws IOException {
    String create = "CREATE STORE g TYPE gremlin; SHOW TABLES FROM g";
    assertThat(Lara.call("run", "-e", create).err()).contains("lara adapter add gremlin");

    Path source =
        Files.writeString(
            folder.resolve("Probe.java"),
            """
            import dev.lara.adapter.*;
            import java.util.*;

            public class Probe implements StoreFactory {
              public String type() { return "gremlin"; }
              public Set<String> options() { return Set.of(); }
              public Store create(StoreConfig config) { return new Apart(); }
            }

            class Apart implements Store {
              public List<TableName> tables() {
                ClassLoader own = getClass().getClassLoader();
                return List.of(
                    TableName.of("context " + (Thread.currentThread().getContextClassLoader() == own)),
                    TableName.of("guava " + (own.getResource("com/google/common/base/Optional.class") != null)));
              }
              public String name() { return "g"; }
              public SiteKind kind() { return SiteKind.KEY_VALUE_SERVER; }
              public void ping() { }
              public void close() { }
              public void drop(Table table) { }
              public Optional<Table> describe(TableName name) { return Optional.empty(); }
              public Translation translate(dev.lara.plan.Plan plan) { return new Translation.Declined(""); }
              public long insert(Table t, dev.lara.data.Shipment s, Execution e) { return 0; }
              public long create(TableName n, dev.lara.data.Shipment s, Map<String, String> o, Execution e) { return 0; }
            }""");
    assertThat(
            ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    source.toString()))
        .isZero();
    install(
        "gremlin",
        "1",
        Map.of(
            "Probe.class",
            Files.readAllBytes(folder.resolve("Probe.class")),
            "Apart.class",
            Files.readAllBytes(folder.resolve("Apart.class")),
            "META-INF/services/" + StoreFactory.class.getName(),
            "Probe".getBytes(StandardCharsets.UTF_8)));

    assertThat(Lara.call("run", "-e", create).out()).contains("context true", "guava false");
  }
}
