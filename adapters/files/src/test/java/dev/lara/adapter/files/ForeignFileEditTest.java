package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.row;
import static dev.lara.adapter.files.TestFolder.table;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.testkit.Edits;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Updates and deletes in files that other programs wrote. */
class ForeignFileEditTest extends FolderFixture {
  private void run(UnaryOperator<Edits> statement) {
    try (Store store = folder.store()) {
      statement.apply(Edits.of(store, "t")).run();
    }
  }

  private void truncate() {
    try (Store store = folder.store()) {
      ((AtomicStore) store).truncate(table(store), new Execution());
    }
  }

  private static Predicate<List<Object>> id(long id) {
    return row -> row.get(0).equals(id);
  }

  private static UnaryOperator<List<Object>> set(int column, Object value) {
    return row -> {
      List<Object> changed = new ArrayList<>(row);
      changed.set(column, value);
      return changed;
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void csvKeepsAllThatIsNotAssigned(String encoding) {
    Charset charset = Charset.forName(encoding);
    String head = "\uFEFFid;name;price;phone\r\n";
    folder.put(
        "t.csv",
        (head
                + "1;\"Zoë\r\n\"\"Z\"\"\";1,50;+49 a\r\n\r\n2;\"two\nlines\";2,00;x\r\n3;\"Cy\";NA;5\" y")
            .getBytes(charset));
    run(edits -> edits.delete(id(2)).update(row -> true, set(0, 7L), "id"));
    assertThat(folder.path.resolve("t.csv"))
        .hasBinaryContent(
            (head + "7;\"Zoë\r\n\"\"Z\"\"\";1,50;+49 a\r\n\r\n7;\"Cy\";NA;5\" y")
                .getBytes(charset));
    run(
        edits ->
            edits
                .update(row -> row.get(2) != null, set(1, "a;b"), "name")
                .insert(List.of(row(8L, "Di", null, "z"))));
    assertThat(folder.rows())
        .hasSize(3)
        .startsWith("7|a;b|" + ValueText.format(folder.values().get(0).get(2)) + "|+49 a")
        .endsWith("8|Di|NULL|z");
    truncate();
    assertThat(folder.path.resolve("t.csv")).hasBinaryContent((head + "\r\n").getBytes(charset));
  }

  @Test
  void largeFileWithOneLateAccentIsSplicedAsBytes() throws IOException {
    String rows =
        LongStream.range(0, 12_000)
            .mapToObj(id -> id + "\t" + "x".repeat(100) + "\n")
            .collect(Collectors.joining());
    folder.put("t.tsv", "id\tname\n" + rows + "-1\tZoë\n-2\ta\n");
    run(edits -> edits.update(id(-2), set(1, "Øre"), "name"));
    assertThat(Files.readString(folder.path.resolve("t.tsv")))
        .isEqualTo("id\tname\n" + rows + "-1\tZoë\n-2\tØre\n");
  }

  @Test
  void jsonLinesKeepTheirOtherMembers() {
    folder.put(
        "t.jsonl",
        "{\"id\": 1, \"deep\": {\"n\": \"}\"},\n  \"n\": 5 }\n{\"id\": 2}\n{\"id\": 3, \"n\": 6}\n");
    run(edits -> edits.delete(id(3)).update(row -> true, set(2, 9L), "n"));
    assertThat(folder.path.resolve("t.jsonl"))
        .hasContent("{\"id\": 1, \"deep\": {\"n\": \"}\"},\n  \"n\": 9 }\n{\"id\": 2,\"n\":9}\n");
    truncate();
    assertThat(folder.columns()).isEqualTo("id bigint, deep varchar, n bigint");
    assertThat(folder.rows()).isEmpty();
  }

  @Test
  void changeAfterWhichOtherRowsWouldBeMisreadIsRefused() {
    String text = "id,day\n1,13/02/2020\n2,03/02/2020\n";
    folder.csv(text);
    assertFails(() -> run(edits -> edits.delete(id(1))), ErrorKind.UNSUPPORTED, "after the change");
    assertThat(folder.path.resolve("t.csv")).hasContent(text);
  }

  @Test
  void fileThatItsProgramChangedMeanwhileIsAConflict() {
    folder.csv("id\n1\n2\n");
    assertFails(
        () -> run(edits -> edits.delete(id(1)).meanwhile(() -> folder.csv("id\n0\n1\n2\n"))),
        ErrorKind.CONFLICT);
    assertThat(folder.rows()).containsExactly("0", "1", "2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "t.json|[{\"id\": 1}, {\"id\": 2}]|one JSON array",
        "t.jsonl|{\"id\": 1} {\"id\": 2}|more than one row",
        "t/part.csv|id~1~2|work on one file",
        "t.mtx|%%MatrixMarket matrix coordinate real general~2 2 1~1 1 5|work on one file"
      })
  void fileThatCannotBeSplicedIsRefused(String name, String lines, String reason) {
    folder.put(name, lines.replace('~', '\n'));
    assertFails(() -> run(edits -> edits.delete(row -> true)), ErrorKind.UNSUPPORTED, reason);
    assertThat(folder.path.resolve(name)).hasContent(lines.replace('~', '\n'));
  }

  @Test
  void parquetKeepsItsTypesUnlessAValueWouldLoseDigits() throws SQLException {
    String select =
        "SELECT i::UTINYINT AS id, {'a': i, 'b': 'x, y'} AS nested, '%s'::TIMESTAMP_NS AS seen FROM range(3) t (i)";
    writeParquet(select.formatted("2020-01-01 00:00:00.123456"));
    run(edits -> edits.delete(id(0)).update(id(1), set(0, 200L), "id"));
    assertThat(folder.rows())
        .containsExactly(
            "200|{'a': 1, 'b': 'x, y'}|2020-01-01 00:00:00.123456",
            "2|{'a': 2, 'b': 'x, y'}|2020-01-01 00:00:00.123456");
    assertFails(
        () -> run(edits -> edits.update(id(2), set(0, 300L), "id")), ErrorKind.BAD_VALUE, "300");
    writeParquet(select.formatted("2020-01-01 00:00:00.123456789"));
    assertFails(
        () -> run(edits -> edits.delete(id(0))), ErrorKind.UNSUPPORTED, "seen", "123456789");
  }

  @Test
  void parquetKeepsItsMetadata() throws IOException {
    folder.sample("pandas.parquet", "t.parquet");
    List<String> before = folder.rows();
    AtomicInteger position = new AtomicInteger();
    run(edits -> edits.delete(row -> position.getAndIncrement() == 0));
    assertThat(folder.rows()).isEqualTo(before.subList(1, before.size()));
    assertThat(Files.readString(folder.path.resolve("t.parquet"), StandardCharsets.ISO_8859_1))
        .contains("index_columns");
  }

  private void writeParquet(String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      statement.execute("COPY (" + query + ") TO '" + folder.path.resolve("t.parquet") + "'");
    }
  }
}
