package dev.lara.it.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Products of arrays that lie in files, which the kernels take without reading their keys. */
class DenseArraysTest {
  @AutoClose private static final TestLara LARA = new TestLara();

  /**
   * Each has more cells than a batch, and chunks that reach beyond its edges. A product of thinner
   * ones would be fused, as one by min-plus is.
   */
  @BeforeAll
  static void writeArrays() throws IOException {
    Path folder = LARA.add("f", StoreType.FILES).path();
    write(folder.resolve("a.zarr"), "C", 56, 1000, 40, 600);
    write(folder.resolve("b.zarr"), "F", 1000, 50, 700, 30);
  }

  private static void write(Path array, String order, int rows, int columns, int high, int wide)
      throws IOException {
    Files.writeString(
        Files.createDirectories(array).resolve(".zarray"),
        "{\"zarr_format\": 2, \"dtype\": \">i4\", \"fill_value\": 3, \"compressor\": null, \"order\": \"%s\", \"shape\": [%d, %d], \"chunks\": [%d, %d]}"
            .formatted(order, rows, columns, high, wide));
    Random random = new Random(rows);
    for (String chunk : List.of("0.0", "0.1", "1.1")) {
      ByteBuffer cells = ByteBuffer.allocate(high * wide * Integer.BYTES);
      random.ints((long) high * wide, -9, 10).forEach(cells::putInt);
      Files.write(array.resolve(chunk), cells.array());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.r, b.c, sum(a.v * b.v) | f.a, f.b WHERE a.c = b.r                              | true
          a.r, b.r, min(a.v + b.v) | f.a, f.a AS b WHERE a.c = b.c                         | false
          a.r, b.c, sum(a.v * b.v) | f.a, f.b WHERE a.c = b.r AND a.r > 2 AND b.r < 650    | true
          a.r, b.c, sum(a.v * b.v) | f.a, f.b WHERE a.c = b.r AND a.r IN (1, 5)            | false
          a.r, b.c, sum(a.v * b.v) | f.a, f.b WHERE a.c = b.r AND a.v > 0                  | false
          a.r, b.c, sum(a.c * b.v) | f.a, f.b WHERE a.c = b.r + 1                          | false
          """)
  void aProductHasTheAnswerOfItsRows(String columns, String tables, boolean whole) {
    String sql = "SELECT " + columns + " FROM " + tables + " GROUP BY 1, 2 ORDER BY 1, 2";
    LARA.execute("SET place = 'hub'");
    Rows expected = LARA.query(sql);
    LARA.execute("SET place = 'kernels'");
    assertThat(expected.size()).isGreaterThan(1);
    LARA.query(sql).assertMatches(expected, true);
    assertThat(LARA.analyze(sql).fragments())
        .map(Explained.Fragment::nativeQuery)
        .filteredOn(text -> text.contains("mxm"))
        .singleElement()
        .matches(text -> text.contains("on whole arrays") == whole);
  }
}
