package dev.lara.adapter.files;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Column;
import dev.lara.data.ValueText;
import dev.lara.plan.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("public-data")
class PublicDataTest {
  private static Path data(String folder) {
    return Path.of(System.getProperty("lara.data"), folder);
  }

  private static Store open(String folder) {
    return new FilesStoreFactory()
        .create(new StoreConfig("f", data(folder), true, Map.of("path", "."), Map.of()));
  }

  /** The files are those of maxogden/csv-spectrum, with the right answer beside each. */
  @Test
  void csvSpectrum() throws IOException {
    try (Store store = open("csv-spectrum")) {
      List<TableName> samples =
          store.tables().stream().filter(name -> !name.name().endsWith(".json")).toList();
      assertThat(samples).hasSize(11);
      for (TableName name : samples) {
        Table table = store.describe(name).orElseThrow();
        List<Map<String, String>> found = new ArrayList<>();
        for (List<Object> row : TestFolder.run(store, Plan.Scan.of(table), Map.of())) {
          Map<String, String> named = new HashMap<>();
          for (Column column : table.header().columns()) {
            Object value = row.get(named.size());
            // The answers know only text, and among numbers an empty one is NULL.
            named.put(
                column.name(),
                value == null && column.type().kind().isNumeric() ? "" : ValueText.format(value));
          }
          found.add(named);
        }
        String answer = Files.readString(data("csv-spectrum").resolve(name + ".json"));
        // Version control turns the line ends of some copies into plain line feeds.
        if (!Files.readString(data("csv-spectrum").resolve(name + ".csv")).contains("\r")) {
          answer = answer.replace("\\r\\n", "\\n");
        }
        Object expected = new ObjectMapper().readValue(answer, List.class);
        assertThat(found).as(name.name()).isEqualTo(expected);
      }
    }
  }

  /** The matrices are from the SuiteSparse Matrix Collection. */
  @ParameterizedTest
  @CsvSource({"karate,45", "jagmesh7,2016", "bcsstk13,342300"})
  void matricesHaveTheirKnownTriangles(String name, long triangles) {
    Map<Long, BitSet> greater = new HashMap<>();
    for (List<Object> entry : entries(name)) {
      if ((Long) entry.get(0) < (Long) entry.get(1)) {
        greater
            .computeIfAbsent((Long) entry.get(0), unused -> new BitSet())
            .set(((Long) entry.get(1)).intValue());
      }
    }
    long found = 0;
    for (BitSet neighbours : greater.values()) {
      for (int neighbour : neighbours.stream().toArray()) {
        found +=
            greater.getOrDefault((long) neighbour, new BitSet()).stream()
                .filter(neighbours::get)
                .count();
      }
    }
    assertThat(found).isEqualTo(triangles);
  }

  @Test
  void explicitZerosAreEntries() {
    assertThat(entries("west0067")).hasSize(294).contains(List.of(5L, 1L, -.2788416));
    assertThat(entries("zenios")).hasSize(2 * 15_032 - 2873).contains(List.of(1L, 1L, 0.0));
  }

  private static List<List<Object>> entries(String name) {
    try (Store store = open("matrices")) {
      return TestFolder.run(
          store, Plan.Scan.of(store.describe(TableName.of(name)).orElseThrow()), Map.of());
    }
  }
}
