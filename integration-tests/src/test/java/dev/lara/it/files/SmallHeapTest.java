package dev.lara.it.files;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.cli.Main;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files that would fill any memory are refused by a process that has little. */
@Tag("slow")
class SmallHeapTest {
  @TempDir Path folder;

  private void repeat(String name, String start, String text, int megabytes) throws IOException {
    byte[] block = text.repeat((1 << 20) / text.length()).getBytes(StandardCharsets.UTF_8);
    try (OutputStream file = Files.newOutputStream(folder.resolve(name));
        OutputStream out = name.endsWith(".gz") ? new GZIPOutputStream(file) : file) {
      out.write(start.getBytes(StandardCharsets.UTF_8));
      for (int i = 0; i < megabytes; i++) {
        out.write(block);
      }
    }
  }

  @Test
  void eachIsNamedAndNoneExhaustsTheHeap() throws IOException, InterruptedException {
    repeat("line.csv.gz", "a,b\n1,", "x", 200);
    repeat("rows.csv.gz", "a,b\n", "1,2\n", 200);
    repeat("text.json.gz", "[{\"a\": \"", "x", 200);
    repeat("open.csv", "a,b\n1,\"", "x", 40);
    repeat("wide.csv", "", ",", 40);
    repeat("size.mtx.gz", "%%MatrixMarket matrix coordinate real general\n", "1", 200);
    List<String> tables = List.of("line", "rows", "text", "open", "wide", "size");

    Process lara =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "shell",
                "--files",
                folder.toString())
            .redirectErrorStream(true)
            .start();
    try (Writer in = lara.outputWriter(StandardCharsets.UTF_8)) {
      in.write(
          tables.stream()
              .map(table -> "SELECT count(*) FROM \"" + table + "\";\n")
              .collect(joining()));
    }
    String output = new String(lara.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(lara.waitFor()).isEqualTo(1);
    tables.forEach(
        table ->
            assertThat(output)
                .containsPattern("(LIMIT_EXCEEDED|BAD_VALUE): file " + table + "\\."));
  }
}
