package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.adapter.TableName;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Arrays as Python's libraries write and read them. -Dlara.python names another interpreter. */
@Tag("python")
class PythonArraysTest extends FolderFixture {
  @TempDir static Path samples;

  private final ArrayFolder arrays = new ArrayFolder(samples);

  @BeforeAll
  static void writeSamples() throws IOException, InterruptedException {
    python("src/test/python/array_samples.py", samples.toString());
  }

  private static String python(String... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of(System.getProperty("lara.python", "/usr/bin/python3")));
    command.addAll(List.of(arguments));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output.strip();
  }

  @TestFactory
  Stream<DynamicTest> everyLayoutGivesTheValuesThatPythonReads() throws IOException {
    assertThat(arrays.names()).hasSizeGreaterThan(90);
    return arrays.names().stream()
        .map(name -> DynamicTest.dynamicTest(name, () -> arrays.check(name)));
  }

  @ParameterizedTest
  @CsvSource({
    "pickled,      UNSUPPORTED,    pickled Python objects",
    "repeated,     DUPLICATE_KEY,  sum_duplicates",
    "old.words,    UNSUPPORTED,    text",
    "old.vast,     LIMIT_EXCEEDED, A range on its axes",
    "classic,      UNSUPPORTED,    nccopy",
    "codecs.delta, UNSUPPORTED,    delta"
  })
  void whatCannotBeReadRightlyIsRefused(String name, ErrorKind kind, String words) {
    assertFails(() -> arrays.rows(name), kind, words);
  }

  @Test
  void axesHaveTheirNamesAndFillValuesAreDefaults() {
    try (Store store = new TestFolder(samples).store()) {
      assertThat(store.tables())
          .map(TableName::toString)
          .contains("weather.temp", "old.group/gzip", "several.a", "csr")
          .doesNotContain("weather", "weather.time", "old.elsewhere");
      assertThat(ArrayFolder.table(store, "weather.temp").header().names())
          .containsExactly("time", "lat", "v");
      assertThat(ArrayFolder.table(store, "old.gaps").header().defaults())
          .isEqualTo(Map.of("v", -7L));
      assertThat(ArrayFolder.table(store, "gaps").header().defaults())
          .isEqualTo(Map.of("v", Double.NaN));
    }
  }

  @Test
  void pythonReadsWhatLaraWrites() throws IOException, InterruptedException {
    Header matrix = header(2, "i integer", "j bigint", "x double");
    List<List<Object>> rows = List.of(row(2L, 3L, 1.5), row(1L, 1L, -2.0));
    new TestFolder(folder.path.resolve("dense")).create(matrix, rows, "format", "npy");
    new TestFolder(folder.path.resolve("sparse")).create(matrix, rows, "format", "npz");
    String script =
        "import sys, numpy, scipy.sparse as s; print(numpy.load(sys.argv[1] + '/dense/t.npy').tolist(),"
            + " s.load_npz(sys.argv[1] + '/sparse/t.npz').toarray().tolist())";
    assertThat(python("-c", script, folder.path.toString()))
        .isEqualTo("[[-2.0, 0.0, 0.0], [0.0, 0.0, 1.5]] [[-2.0, 0.0, 0.0], [0.0, 0.0, 1.5]]");
  }

  /** Whatever byte is changed, the answer is rows or an error of Lara's own. */
  @ParameterizedTest
  @CsvSource({
    "csr.npz, csr",
    "type0.npy, type0",
    "weather.nc, weather.temp",
    "old.h5, old.group/gzip",
    "new.h5, new.far"
  })
  void aDamagedFileNeverCrashesTheReader(String file, String name) throws IOException {
    byte[] whole = Files.readAllBytes(samples.resolve(file));
    Random random = new Random(18);
    int refused = 0;
    for (int trial = 0; trial < Integer.getInteger("lara.trials", 100); trial++) {
      byte[] bytes =
          trial % 10 == 0
              ? Arrays.copyOf(whole, 1 + random.nextInt(whole.length - 1))
              : whole.clone();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
      try (Store store = folder.put(file, bytes).store()) {
        String[] parts = name.split("\\.", -1);
        store
            .describe(parts.length == 1 ? TableName.of(name) : new TableName(parts[0], parts[1]))
            .ifPresent(table -> TestFolder.run(store, Plan.Scan.of(table), Map.of()));
      } catch (LaraException e) {
        assertThat(e).hasMessageContaining(file);
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }
}
