package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.row;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdOutputStream;
import dev.lara.error.ErrorKind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompressedFilesTest extends FolderFixture {
  private byte[] put(String fileName, String text, int times) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        fileName.endsWith(".gz") ? new GZIPOutputStream(bytes) : new ZstdOutputStream(bytes)) {
      for (int i = 0; i < times; i++) {
        out.write(text.getBytes(StandardCharsets.UTF_8));
      }
    }
    folder.put(fileName, bytes.toByteArray());
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          t.csv.gz    | a,b~1,2
          t.tsv.zst   | a;b~1;2
          t.txt.gz    | # edges~1 2
          t.jsonl.zst | {"a": 1, "b": 2}
          t.json.gz   | [{"a": 1, "b": 2}]
          """)
  void textIsReadThroughItsCompressionButNotChanged(String fileName, String lines)
      throws IOException {
    put(fileName, lines.replace('~', '\n'), 1);
    assertThat(folder.rows()).containsExactly("1|2");
    assertFails(() -> folder.insert(List.of(row(3L, 4L))), ErrorKind.UNSUPPORTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv.gz", "t.csv.zst"})
  void aFileThatWasCutShortGivesNoShortResult(String fileName) throws IOException {
    byte[] whole =
        put(
            fileName,
            IntStream.range(0, 300_000).mapToObj(i -> i + "\n").collect(joining("", "n\n", "")),
            1);
    folder
        .put(fileName, Arrays.copyOf(whole, whole.length - 100))
        .assertUnreadable(fileName, "cut short");
    folder.put(fileName, "a,b\n1,2\n").assertUnreadable(fileName, "damaged");
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.csv.gz", "t.jsonl.zst"})
  void aFileThatExpandsOutOfProportionIsRefused(String fileName) throws IOException {
    put(fileName, " ".repeat(1 << 20), 40);
    assertFails(folder::rows, ErrorKind.LIMIT_EXCEEDED, "200 times", "tables.t.expansion");
  }
}
