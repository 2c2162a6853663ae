package dev.lara.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.StoreFactory;
import dev.lara.catalog.Catalog;
import dev.lara.data.Name;
import dev.lara.server.ServerConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.ServiceLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SampleSettingsTest {
  private static final Path CONF = Path.of(System.getProperty("lara.root"), "conf");

  @Test
  void everyStoreTypeHasASampleThatItsAdapterAccepts(@TempDir Path folder) throws IOException {
    try (Catalog catalog = Catalog.inFolder(folder)) {
      for (StoreFactory factory : ServiceLoader.load(StoreFactory.class)) {
        String file = factory.type() + ".yaml";
        String sample = Files.readString(CONF.resolve("catalog").resolve(file));
        assertThat(sample).startsWith("# ").contains("\ntype: " + factory.type() + "\n");
        Files.writeString(folder.resolve(file), sample.replaceAll("env:\\w+", "env:PATH"));
        // ALTER checks the whole file with the adapter, and does not connect.
        catalog.alter(new Name(factory.type(), Name.Spelling.SQL), Map.of());
      }
      assertThat(catalog.summaries()).isNotEmpty().allMatch(store -> store.problem().isEmpty());
    }
  }

  @Test
  void theServersSampleShowsItsDefaults() {
    assertThat(ServerConfig.read(CONF.resolve("server.yaml")))
        .usingRecursiveComparison()
        .ignoringFields("engine.log", "accounts.file", "accounts.checkKeys")
        .isEqualTo(ServerConfig.defaults());
  }
}
