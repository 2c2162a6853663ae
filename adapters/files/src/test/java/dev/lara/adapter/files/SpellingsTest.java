package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.row;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.scan.InferredColumns;
import dev.lara.adapter.scan.TextOrder;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Numbers, dates and durations as people and programs spell them. */
class SpellingsTest extends FolderFixture {
  private TestFolder column(String name, String cells) {
    return folder.csv(
        Stream.of(cells.split("~", -1))
            .map(cell -> "a,\"" + cell + "\"\n")
            .collect(joining("", "k," + name + "\n", "")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          9.5~NA~120~\\N~n/a~-~#N/A~NULL~None~? | double   | 9.5~NULL~120.0~NULL~NULL~NULL~NULL~NULL~NULL~NULL
          2026-01-02~NaT                      | date     | 2026-01-02~NULL
          TRUE~NA                             | boolean  | true~NULL
          NA~NO~-                             | varchar  | NA~NO~-
          NA~NA                               | varchar  | NA~NA
          $9.00~$1,200.00~-$3~($4.50)~$ -~7   | double   | 9.0~1200.0~-3.0~-4.5~0.0~7.0
          12,50 €~1.200,00 €~-3,00 €          | double   | 12.5~1200.0~-3.0
          USD 5~USD 1,000                     | bigint   | 5~1000
          1 200 kr~30 kr                      | bigint   | 1200~30
          $5~€40                              | varchar  | $5~€40
          9%~45.5 %~-100%~0                   | double   | 0.09~0.455~-1.0~0.0
          9%~30                               | varchar  | 9%~30
          12,50~3,75~100                      | double   | 12.5~3.75~100.0
          (1,200)~30                          | bigint   | -1200~30
          1,234~12                            | bigint   | 1234~12
          9/30/25~1/5/26                      | date     | 2025-09-30~2026-01-05
          14.03.26~01.02.99                   | date     | 2026-03-14~1999-02-01
          14/03/26~15/03/26~01/04/26          | date     | 2026-03-14~2026-03-15~2026-04-01
          3/14/65~1/2/71                      | varchar  | 3/14/65~1/2/71
          8:30:00~120:00:00~-0:15:00.5        | interval | 08:30:00~120:00:00~-00:15:00.5
          0 days 08:30:00~2 days, 1:00:00     | interval | 08:30:00~2 days 01:00:00
          PT1H30M~2h 5m                       | interval | 01:30:00~02:05:00
          1.1~1.10~2.0                        | varchar  | 1.1~1.10~2.0
          1.5~1.50~2.75                       | double   | 1.5~1.5~2.75
          12E3~4E10                           | varchar  | 12E3~4E10
          １２３４．５~2                      | double   | 1234.5~2.0
          1e5~1.5E3                           | double   | 100000.0~1500.0
          """)
  void aColumnIsReadAsWhatItMeans(String cells, String type, String values) {
    assertThat(column("x", cells).columns()).isEqualTo("k varchar, x " + type);
    assertThat(folder.rows().stream().map(row -> row.substring(2)).collect(joining("~")))
        .isEqualTo(values);
  }

  @Test
  void aColumnNamedForVersionsNeedsNoTwoThatCollide() {
    assertThat(column("python_version", "3.9~3.10").rows()).containsExactly("a|3.9", "a|3.10");
    assertThat(column("version", "20.04.01~22.04.03").columns()).endsWith("version varchar");
    assertThat(column("price", "3.9~3.10").rows()).containsExactly("a|3.9", "a|3.1");
  }

  @Test
  void aReadingInDoubtNamesTheColumnAndTheSetting() {
    column("due", "14/03/26~15/04/25").assertUnreadable("\"due\"", "2014-03-26", "dmy or ymd");
    assertThat(folder.with("dates", "ymd").rows()).containsExactly("a|2014-03-26", "a|2015-04-25");
    folder
        .with()
        .csv("town\tn\nA\t12.345\nB\t1.200\nC\t950\n")
        .assertUnreadable("\"n\"", "tables.t.decimal");
    folder.csv("a,b\n\"1,234\",\"2,5\"\n").assertUnreadable("\"a\"", "tables.t.decimal");
    assertThat(folder.csv("x\ty\n1.125\t1\n2.250\t2\n").rows())
        .containsExactly("1.125|1", "2.25|2");
  }

  @Test
  void aDoubtInARowThatIsRuledOutIsNoDoubt() {
    folder.csv("id,due\n1,05/05/2026\n2,03/04/2026\n");
    assertThat(folder.rowsWhere("id", ScalarFunction.EQUAL, 1L)).containsExactly("1|2026-05-05");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          5~70~absent           | true
          5 kg~12 kg            | true
          $5~€40                | true
          37:15~8:30~120:00     | true
          1.2.9~1.2.10          | true
          3/14/65~11/2/71       | true
          <0.5~2~10             | true
          5~70~ill~ill~ill~away | true
          9.1K~2.3M             | true
          Jan 2026~Feb 2026     | true
          2. März 2026~14. Mai 2026 | true
          1 200~30              | true
          01234~501             | false
          10a~22b               | false
          Ann~Bob~7~12~Cy       | false
          2026-01-02~open~2026-01-03 | false
          """)
  void textThatWouldSortOtherwiseThanItMeansIsNotSorted(String cells, boolean asks) {
    try (Store store = column("x", cells).store()) {
      Plan sorted =
          new Plan.Sort(
              Plan.Scan.of(TestFolder.table(store)),
              List.of(SortKey.ascending(new Expr.Ref(1, DataType.VARCHAR))),
              0,
              Plan.Sort.NO_LIMIT);
      if (asks) {
        assertFails(
            () -> TextOrder.check(sorted), ErrorKind.BAD_VALUE, "\"x\"", "tables.t.columns.x");
      } else {
        assertThat(store.translate(sorted)).isInstanceOf(Translation.Declined.class);
      }
    }
  }

  @Test
  void anInterpretedColumnCanBeReadAsWritten() {
    try (Store store = folder.csv("id,mass,price\n1,9.50,$5\n2,NA,$7\n3,,$8\n").store()) {
      Table table = TestFolder.table(store);
      InferredColumns columns = (InferredColumns) table.handle();
      assertThat(columns.interpreted()).containsExactly(1, 2);
      Plan written = Plan.Scan.of(columns.asWritten(table, Set.of(1)));
      assertThat(TestFolder.format(TestFolder.run(store, written, Map.of())))
          .containsExactly("1|9.50|5", "2|NA|7", "3|NULL|8");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          7          | 2.5                 | double
          7          | NA                  | bigint
          7          | 007                 | varchar
          7          | 99999999999999999999 | decimal(38,0)
          0.5        | 999999999999999.99  | decimal(38,2)
          2026-01-02 | 2026-02-29          | varchar
          2026-01-02 | 2026-01-02 03:04:05 | timestamp
          2026-01-02T03:04:05Z | 2026-01-02T03:04:05 | varchar
          """)
  void oneLateCellStillDecidesTheType(String usual, String late, String type) {
    folder.csv("k,x\n" + ("a," + usual + "\n").repeat(3000) + "b," + late + "\n");
    assertThat(folder.columns()).isEqualTo("k varchar, x " + type);
    assertThat(folder.rows()).hasSize(3001);
  }

  @Test
  void aCodePageThatShowsLateIsStillRecognised() {
    String text = "city\n" + ("Rome".repeat(100) + "\n").repeat(3000) + "Köln\n";
    folder.put("t.csv", text.getBytes(Charset.forName("windows-1252")));
    folder.insert(List.of(row("Zürich")));
    assertThat(folder.rows()).endsWith("Köln", "Zürich");
    assertThat(folder.csv(text).rows()).endsWith("Köln");
  }
}
