package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Store;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.plan.ScalarFunction;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What can be told of array files without Python. */
class ArrayFilesTest extends FolderFixture {
  private static final Header CUBE = header(3, "x bigint", "y bigint", "z integer", "n bigint");

  @Test
  void zarrOfVersion3IsReadWithItsShardsAndAxes() throws IOException {
    ArrayFolder arrays = new ArrayFolder(folder.sample("zarr3", ".").path);
    assertThat(arrays.names()).hasSize(3);
    for (String name : arrays.names()) {
      arrays.check(name);
    }
    assertThat(folder.with("file", "version3.zarr", "array", "usual").header().keys())
        .containsExactly("x", "y", "z");
  }

  @Test
  void theOptimizerIsToldHowLongEachAxisIs() {
    try (Store store = folder.sample("zarr3/version3.zarr/usual", "t.zarr").store()) {
      ColumnStatistics axis = store.statistics(TestFolder.table(store)).columns().get("y");
      assertThat(axis.distinct()).hasValue(3);
      assertThat(axis.histogram()).containsExactly(1L, 3L);
    }
  }

  @Test
  void aRangeReadsOnlyItsChunks() {
    folder
        .sample("zarr3/version3.zarr/usual", "t.zarr")
        .put("t.zarr/c/1/0/0", "damaged")
        .with("base", "0");
    folder.assertUnreadable("t.zarr", "chunk [1, 0, 0]");
    assertThat(folder.rowsWhere("x", ScalarFunction.LESS, 3L)).hasSize(18).startsWith("0|0|0|9");
    assertThat(folder.rowsWhere("y", ScalarFunction.GREATER, 1L)).hasSize(8);
  }

  @Test
  void aTableIsWrittenAsTheDenseArrayThatEnclosesIt() {
    folder.create(CUBE, List.of(row(2L, 1L, 2L, 7L), row(1L, 1L, 1L, -1L)), "format", "npy");
    assertThat(folder.columns()).isEqualTo("d1 bigint, d2 bigint, d3 bigint, v bigint");
    assertThat(folder.rows()).containsExactly("1|1|1|-1", "1|1|2|0", "2|1|1|0", "2|1|2|7");
    assertThat(folder.typed("v", DataType.DOUBLE).rows()).endsWith("2|1|2|7.0");
    assertFails(() -> folder.insert(List.of()), ErrorKind.UNSUPPORTED, "dense");
  }

  @ParameterizedTest
  @ValueSource(strings = {"npy", "npz"})
  void whatAnArrayCannotHoldIsRefused(String format) {
    Header matrix = header(2, "r bigint", "c bigint", "v boolean");
    assertFails(
        () ->
            folder.create(matrix, List.of(row(2L, 1L, true), row(2L, 1L, true)), "format", format),
        ErrorKind.DUPLICATE_KEY);
    assertFails(
        () -> folder.create(matrix, List.of(row(1L, 1L, null)), "format", format),
        ErrorKind.BAD_VALUE,
        "NULL");
    assertFails(
        () -> folder.create(matrix, List.of(row(0L, 0L, true)), "format", format),
        ErrorKind.BAD_VALUE,
        "tables.t.base");
    assertFails(
        () ->
            folder.create(
                header(2, "r bigint", "c bigint", "v varchar"), List.of(), "format", format),
        ErrorKind.TYPE_MISMATCH);
    folder.with("base", "0").create(matrix, List.of(row(0L, 0L, true)), "format", format);
    assertThat(folder.rows()).containsExactly("0|0|true");
  }

  @Test
  void aFewRowsDoNotMakeAVastDenseArray() {
    assertFails(
        () -> folder.create(CUBE, List.of(row(9_999L, 9_999L, 99L, 1L)), "format", "npy"),
        ErrorKind.LIMIT_EXCEEDED,
        "npz");
  }

  @Test
  void aHeaderThatClaimsTooMuchIsRefusedAtOnce() throws IOException {
    folder.create(CUBE, List.of(row(1L, 1L, 1L, 1L)), "format", "npy");
    Path file = folder.path.resolve("t.npy");
    String bytes = Files.readString(file, StandardCharsets.ISO_8859_1);
    Files.writeString(
        file,
        bytes.replace("(1, 1, 1,), }" + " ".repeat(11), "(1, 999999999999, 1,), }"),
        StandardCharsets.ISO_8859_1);
    folder.assertUnreadable("claims", "only 8 bytes");
    Files.delete(file);

    String zarr =
        "{\"zarr_format\": 2, \"dtype\": \"<f8\", \"fill_value\": 0, \"shape\": [%s], \"chunks\": [%s], \"compressor\": {\"id\": \"gzip\"}}";
    assertFails(
        folder.put("t.zarr/.zarray", zarr.formatted("9000000000", "9000000000"))::rows,
        ErrorKind.LIMIT_EXCEEDED,
        "chunk");
    assertFails(
        folder.put("t.zarr/.zarray", zarr.formatted("9000000000", "1000"))::rows,
        ErrorKind.LIMIT_EXCEEDED,
        "expands");
    try (OutputStream chunk =
        new GZIPOutputStream(Files.newOutputStream(folder.path.resolve("t.zarr/0")))) {
      chunk.write(new byte[1 << 20]);
    }
    folder
        .put("t.zarr/.zarray", zarr.formatted("10", "10"))
        .assertUnreadable("more than its shape holds");
  }
}
