package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A large file, which DuckDB reads, gives what Lara's own reader gives: the same rows or error. */
class LargeCsvTest extends FolderFixture {
  private static final String ROW =
      "7,2.5,2026-03-14,2026-03-14 09:30:00,true," + "text".repeat(500) + "\n";
  private static final int ROWS = 1_100;

  /** Stating this setting changes no value, and keeps the file from DuckDB. */
  private static final String[] OWN_READER = {"sample", "50", "ragged", "false"};

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-8,1e-3,2024-02-29,2026-03-14T09:30:00.25,FALSE,\"a,\"\"b\"\"\"",
        "8,NA,,\"\",n/a,\\N",
        "8,1,2026-03-14,2026-03-14 09:30:00.1234569,true,\"\"",
        "\"1,234\", 2.5 ,14.03.2026,2026-03-14,true,  \"padded\"",
        "1.5,1,,,,x",
        "007,1,,,,x",
        "0x10,1,,,,x",
        "1,1_0,,,,x",
        "1,1e999,,,,x",
        "1,1,2026-02-30,,,x",
        "1,1,,,t,x",
        ",,,,,",
        "   ",
        "n,x,day,at,ok,note",
        "# a, b, c, d, e, f",
        "1,2",
        "1,1,,,,x,more",
        "1,1,,,,x\r",
        "1,1,,,,\"Big Al\n2,2,,,,6'2\""
      })
  void oneOddRowNeverChangesTheAnswer(String odd) {
    folder.csv("n,x,day,at,ok,note\n" + ROW.repeat(ROWS) + odd + "\n" + ROW.repeat(200));
    assertThat(outcomes(folder.with("sample", "50"), "SELECT"))
        .isEqualTo(outcomes(folder.with(OWN_READER), "READ"));
  }

  /** The rows that differ from the first, and how many there are in all; or else the error. */
  private static String outcomes(TestFolder folder, String reader) {
    try (Store store = folder.store()) {
      Plan all = Plan.Scan.of(TestFolder.table(store));
      // Without a condition, Lara's own reader gives the first rows.
      Plan scan =
          new Plan.Filter(
              all, Exprs.test(ScalarFunction.IS_NOT_NULL, new Expr.Ref(0, DataType.BIGINT)));
      assertThat(((NativeQuery) store.translate(scan)).text()).startsWith(reader);
      List<List<Object>> rows = TestFolder.run(store, scan, Map.of());
      return rows.size() + " " + rows.stream().distinct().toList();
    } catch (LaraException e) {
      return e.getMessage();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"8,,,,,x | 1301 | 9108", "\"1,000\",,,,,x | 1301 | 10100", ",,,,, | 1300 | 9100"})
  void anAggregateRunsInTheStoreWhoeverReadsTheRows(String odd, long count, long sum) {
    folder.csv("n,x,day,at,ok,note\n" + ROW.repeat(ROWS) + odd + "\n" + ROW.repeat(200));
    try (Store store = folder.store()) {
      Table table = TestFolder.table(store);
      Plan counted =
          new Plan.Aggregate(
              new Plan.Scan(table, List.of()),
              List.of(),
              List.of(Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT)));
      Plan summed =
          new Plan.Aggregate(
              new Plan.Scan(table, List.of(0)),
              List.of(),
              List.of(
                  Aggregation.of(
                      AggregateFunction.SUM, DataType.BIGINT, new Expr.Ref(0, DataType.BIGINT))));
      assertThat(TestFolder.run(store, counted, Map.of())).containsExactly(row(count));
      assertThat(TestFolder.run(store, summed, Map.of())).containsExactly(row(sum));
    }
  }

  @Test
  void aTotalFarFromBothEndsIsNoticed() {
    String rows = ("a,1," + "text".repeat(500) + "\n").repeat(ROWS);
    folder.csv("k,n,note\n" + rows + "Subtotal," + ROWS + ",\n" + rows);
    assertFails(
        () -> folder.rowsWhere("n", ScalarFunction.GREATER, 0L),
        ErrorKind.BAD_VALUE,
        "line 1102",
        "tables.t.totals");
  }

  @Test
  void aScanThatChangesItsReaderGivesEveryRowOnce() {
    int rows = 100_000;
    folder.csv(
        IntStream.range(0, rows)
            .mapToObj(i -> i + ",some words of some length\n")
            .collect(joining("", "n,s\n", "")));
    try (Store store = folder.with("sample", "50").store();
        Execution execution = new Execution();
        BatchStream stream =
            ((NativeQuery) store.translate(new Plan.Scan(TestFolder.table(store), List.of(0))))
                .open(execution, Map.of())) {
      long next = 0;
      for (Batch batch = stream.next(); batch != null; batch = stream.next()) {
        assertThat(Arrays.copyOf(((LongVector) batch.vector(0)).values(), batch.rows()))
            .isEqualTo(LongStream.range(next, next + batch.rows()).toArray());
        next += batch.rows();
      }
      assertThat(next).isEqualTo(rows);
    }
  }

  @ParameterizedTest
  @CsvSource({"2.5, double", "007, varchar", "NA, bigint"})
  void aLateCellWithinTheSampleStillDecidesTheType(String late, String type) {
    folder.csv(
        "n,x,day,at,ok,note\n" + ROW.repeat(ROWS) + late + ROW.substring(1) + ROW.repeat(200));
    assertThat(folder.columns()).startsWith("n " + type);
  }

  @Test
  void theFirstRowsDoNotWaitForTheRestOfTheFile() {
    folder
        .csv("n,s\n" + "1,some words of some length\n".repeat(100_000) + "2,\"never closed\n")
        .with("sample", "50");
    try (Store store = folder.store()) {
      Plan first = new Plan.Sort(Plan.Scan.of(TestFolder.table(store)), List.of(), 0, 1);
      assertThat(TestFolder.run(store, first, Map.of())).hasSize(1);
    }
  }

  @Test
  void aTotalAtTheEndIsStillAskedAbout() {
    folder
        .csv("item,n\n" + ("name".repeat(500) + ",1\n").repeat(ROWS) + "Total," + ROWS + "\n")
        .assertUnreadable("footer");
  }

  @Test
  void aFileThatLaraWroteReadsBackExactly() {
    List<List<Object>> rows =
        new ArrayList<>(Collections.nCopies(ROWS, row("name".repeat(500), 0.1)));
    rows.addAll(
        List.of(
            row(null, null),
            row("\\N", -0.0),
            row("", 1e300),
            row("=1+1", Double.NaN),
            row("NA", 1.0)));
    folder.create(header(0, "a varchar", "b double"), rows);
    assertThat(folder.values()).isEqualTo(rows);
  }
}
