package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParquetTest extends FolderFixture {
  private void writeElsewhere(String query) throws SQLException {
    writeElsewhere(query, "");
  }

  private void writeElsewhere(String query, String options) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      statement.execute(
          "COPY (" + query + ") TO '" + folder.path.resolve("t.parquet") + "' " + options);
    }
  }

  @Test
  void anotherProgramsFileIsReadAndExtendedInItsOwnTypes() throws SQLException {
    writeElsewhere(
        "SELECT 18446744073709551615::UBIGINT AS big, 1::TINYINT AS tiny, {'a': 1} AS nested");
    assertThat(folder.columns()).isEqualTo("big decimal(20,0), tiny smallint, nested varchar");
    folder.insert(List.of(row(BigDecimal.ONE, 2L, null)));
    assertFails(
        () -> folder.insert(List.of(row(BigDecimal.ONE, 300L, null))), ErrorKind.BAD_VALUE, "300");
    assertThat(folder.rows()).containsExactly("18446744073709551615|1|{'a': 1}", "1|2|NULL");
  }

  @Test
  void aFileThatWouldLoseDigitsIsNotExtended() throws SQLException {
    writeElsewhere(
        "SELECT '2020-01-01 00:00:00.123456789'::TIMESTAMP_NS AS seen",
        "(write_timestamp_as_int96 true)");
    assertFails(
        () -> folder.insert(List.of(row(LocalDateTime.of(2021, 1, 1, 0, 0)))),
        ErrorKind.UNSUPPORTED,
        "\"seen\"");
    assertThat(folder.rows()).hasSize(1);
  }

  @Test
  void aWholeQueryRunsInTheStore() throws SQLException {
    writeElsewhere("SELECT i % 2 AS k FROM range(5) t(i)");
    try (Store store = folder.store();
        Execution execution = new Execution()) {
      Table table = TestFolder.table(store);
      Plan counts =
          new Plan.Aggregate(
              Plan.Scan.of(table),
              List.of(new Expr.Ref(0, DataType.BIGINT)),
              List.of(Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT)));
      assertThat(TestFolder.format(TestFolder.run(store, counts, Map.of())))
          .containsExactlyInAnyOrder("0|3", "1|2");
      assertThat(store.statistics(table).rows()).hasValue(5);
      NativeQuery stale = (NativeQuery) store.translate(counts);
      writeElsewhere("SELECT 'now text' AS k");
      assertFails(() -> stale.open(execution, Map.of()), ErrorKind.CONFLICT, "changed");
    }
  }

  @Test
  void aPathIsNeverAPatternOrAColumn() throws IOException {
    TestFolder odd = new TestFolder(Files.createDirectory(folder.path.resolve("year=2026 [it's]")));
    List<String> names = List.of("a*", "a?", "ab", "[a]b");
    try (Store store = odd.store();
        Execution execution = new Execution()) {
      for (String name : names) {
        Shipment rows =
            TestFolder.shipment(header(0, "x varchar", "X varchar"), List.of(row(name, "upper")));
        store.create(TableName.of(name), rows, Map.of("format", "parquet"), execution);
      }
      for (String name : names) {
        Table table = store.describe(TableName.of(name)).orElseThrow();
        assertThat(TestFolder.run(store, Plan.Scan.of(table), Map.of()))
            .containsExactly(row(name, "upper"));
      }
    }
  }

  @Test
  void aDamagedFileIsNamed() {
    folder
        .put("t.parquet", "a,b\n1,2\n3,4\n5,6\n")
        .assertUnreadable("t.parquet", "not a readable Parquet");
  }

  private Map<String, String> metadata() throws SQLException {
    Map<String, String> entries = new HashMap<>();
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement();
        ResultSet rows =
            statement.executeQuery(
                "SELECT decode(key), decode(value) FROM parquet_kv_metadata('"
                    + folder.path.resolve("t.parquet")
                    + "')")) {
      while (rows.next()) {
        entries.put(rows.getString(1), rows.getString(2));
      }
    }
    return entries;
  }

  @Test
  void aFileOfPandasHasItsTimesAndKeepsItsMetadata() throws SQLException {
    folder.sample("pandas.parquet", "t.parquet");
    assertThat(folder.columns()).isEqualTo("took bigint, at timestamptz, note varchar");
    Map<String, String> before = metadata();
    folder.insert(List.of(row(5L, Instant.parse("2026-07-01T00:00:00Z"), "third")));
    assertThat(folder.rows())
        .containsExactly(
            "1000000000|2026-01-02 02:04:05+00|first",
            "2000000000|2026-05-31 22:00:00+00|second",
            "5|2026-07-01 00:00:00+00|third");
    // Arrow reads its own copy of the metadata, by an offset to the string's length.
    ByteBuffer arrow =
        ByteBuffer.wrap(Base64.getDecoder().decode(metadata().get("ARROW:schema")))
            .order(ByteOrder.LITTLE_ENDIAN);
    int string =
        StandardCharsets.ISO_8859_1
                .decode(arrow.duplicate())
                .toString()
                .indexOf(metadata().get("pandas"))
            - 4;
    assertThat(
            IntStream.range(0, string / 4)
                .filter(word -> 4 * word + arrow.getInt(4 * word) == string))
        .hasSize(1);
    assertThat(metadata()).containsOnlyKeys(before.keySet());
    assertThat(metadata().get("pandas"))
        .contains("\"name\":\"id\",\"start\":10,\"stop\":16,\"step\":2", "timedelta64[ns]");
  }

  @Test
  void geometryKeepsItsCoordinateSystemAndGetsItsNewBounds() throws SQLException {
    folder.sample("geo.parquet", "t.parquet").insert(List.of(row("LINESTRING (0 0, 5 6)")));
    assertThat(folder.rows()).containsExactly("POINT (1 2)", "LINESTRING (0 0, 5 6)");
    assertThat(metadata().get("geo"))
        .contains("\"code\":25832", "\"epoch\":2021.5", "[0.0,0.0,5.0,6.0]", "LineString");
  }

  @Test
  void aPageThatDoesNotMatchItsChecksumIsNeitherReadNorCopied() throws IOException {
    Path file = folder.sample("pandas.parquet", "t.parquet").path.resolve("t.parquet");
    String bytes =
        Files.readString(file, StandardCharsets.ISO_8859_1).replaceFirst("first", "fixst");
    Files.writeString(file, bytes, StandardCharsets.ISO_8859_1);
    folder.assertUnreadable("t.parquet", "\"note\"", "checksum");
    assertFails(() -> folder.insert(List.of()), ErrorKind.BAD_VALUE, "checksum");
    try (Store store = folder.store()) {
      assertThat(
              TestFolder.run(store, new Plan.Scan(TestFolder.table(store), List.of(0)), Map.of()))
          .hasSize(2);
    }
    Files.move(file, Files.createDirectory(folder.path.resolve("t")).resolve("part.parquet"));
    folder.assertUnreadable("t/part.parquet", "checksum");
  }
}
