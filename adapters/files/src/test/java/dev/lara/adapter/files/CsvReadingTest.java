package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.TableConfig;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvReadingTest extends FolderFixture {
  private static final String CLEAN =
      "name,zip,price,day\nZoë,01234,1234.5,2026-03-14\nAnn,90210,-0.25,2026-01-02\n";

  static Stream<String> savedForms() {
    String semicolons = CLEAN.replace(',', ';');
    return Stream.of(
        CLEAN,
        "\uFEFF" + CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.strip(),
        CLEAN.replace("\n", "\n\n  \n") + ",,,\n",
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(',', '\t'),
        CLEAN.replace(',', '|'),
        CLEAN.replaceAll("[^,\n]+", "\"$0\""),
        "Sales report\n" + CLEAN,
        "Sales, by customer\n\n" + CLEAN,
        "Sales report,,,\n,,,\n" + CLEAN,
        "Exported:,2026-05-01\nBy:,Ann\nRows:,2\n\n" + CLEAN,
        "Who,,What,\n" + CLEAN,
        "sep=;\n" + semicolons,
        semicolons.replace('.', ','),
        "Bericht\n\n" + semicolons.replace('.', ',').replace("1234,5", "1.234,5"),
        semicolons.replace('.', ',').replace("1234,5", "1\u00A0234,5"),
        CLEAN.replace("1234.5", "\"1,234.50\"").replace("-0.25", "(0.25)"),
        CLEAN.replace("1234.5", "1.2345E+03").replace("-0.25", "\u22120.25"),
        dated("14/03/2026", "02/01/2026"),
        dated("3/14/2026", "1/2/2026"),
        dated("14.03.2026", "2.1.2026"),
        dated("2026/03/14", "2026/1/2"),
        dated("14 Mar 2026", "02-Jan-26"),
        dated("\"March 14, 2026\"", "Jan 2 2026"));
  }

  private static String dated(String first, String second) {
    return CLEAN.replace("2026-03-14", first).replace("2026-01-02", second);
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void aSavedFormReadsLikeTheCleanOne(String text) {
    assertClean(folder.csv(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "X-UTF-32LE-BOM", "windows-1252"})
  void encodingsAreRecognised(String charset) {
    assertClean(folder.put("t.CSV", CLEAN.getBytes(Charset.forName(charset))));
  }

  private static void assertClean(TestFolder read) {
    assertThat(read.columns()).isEqualTo("name varchar, zip varchar, price double, day date");
    assertThat(read.rows())
        .containsExactly("Zoë|01234|1234.5|2026-03-14", "Ann|90210|-0.25|2026-01-02");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251,Москва",
    "GBK,北京",
    "Shift_JIS,東京都",
    "windows-1250,Łódź",
    "windows-1254,Şişli"
  })
  void anotherCodePageMustBeNamed(String charset, String city) {
    folder.put("t.csv", ("city\nRome\n" + city + "\n").getBytes(Charset.forName(charset)));
    folder.assertUnreadable("t.csv", "line 3", "tables.t.encoding");
    assertThat(folder.with("encoding", charset).rows()).containsExactly("Rome", city);
  }

  @Test
  void aStrayByteInUtf8IsNotTakenForACodePage() {
    byte[] bytes = "city\nMünchen\nK?ln\n".getBytes(StandardCharsets.UTF_8);
    bytes[bytes.length - 4] = (byte) 0xF6;
    folder.put("t.csv", bytes).assertUnreadable("line 3", "encoding");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 -20                                  | bigint        | 1 -20
          1 007                                  | varchar       | 1 007
          +4930123456 +4420123456                | varchar       | +4930123456 +4420123456
          1 99999999999999999999                 | decimal(38,0) | 1 99999999999999999999
          0.5 999999999999999.99                 | decimal(38,2) | 0.50 999999999999999.99
          0.30000000000000004 NaN                | double        | 0.30000000000000004 NaN
          1 1e999                                | varchar       | 1 1e999
          1 n/a                                  | bigint        | 1 NULL
          TRUE false                             | boolean       | true false
          1.2.10 1.3.11                          | varchar       | 1.2.10 1.3.11
          13/01/2026 01/13/2026                  | varchar       | 13/01/2026 01/13/2026
          2026-01-31 2026-02-30                  | varchar       | 2026-01-31 2026-02-30
          09:30 23:59:59.5                       | time          | 09:30:00 23:59:59.5
          2026-01-02T03:04:05.000006 2026-01-03  | timestamp     | 2026-01-02 03:04:05.000006 2026-01-03 00:00:00
          2026-01-02T03:04Z 2026-01-02T03:04+01  | timestamptz   | 2026-01-02 03:04:00+00 2026-01-02 02:04:00+00
          """)
  void aColumnGetsTheNarrowestTypeThatLosesNothing(String cells, String type, String values) {
    folder.csv("x\n" + cells.replace(' ', '\n'));
    assertThat(folder.columns()).isEqualTo("x " + type);
    assertThat(String.join(" ", folder.rows())).isEqualTo(values);
  }

  @Test
  void anAmbiguousDateNamesTheFileTheColumnAndTheSetting() {
    folder.csv("id,due\n1,05/05/2026\n2,03/04/2026\n");
    folder.assertUnreadable(
        "t.csv", "line 3", "\"due\"", "tables.t.dates", "2026-04-03", "2026-03-04");
    assertThat(folder.with("dates", "mdy").rows()).containsExactly("1|2026-05-05", "2|2026-03-04");
  }

  @Test
  void aColumnThatCanBeReadOneWayDecidesForTheOthers() {
    folder.csv("a;b;c;d\n03/04/2026;1/31/2026 3:05 PM;1.234;0,5\n");
    assertThat(folder.rows()).containsExactly("2026-03-04|2026-01-31 15:05:00|1234|0.5");
  }

  @Test
  void anAmbiguousNumberNamesTheSetting() {
    folder.csv("id;n\n1;1.234\n").assertUnreadable("\"n\"", "tables.t.decimal");
    assertThat(folder.with("decimal", ",").rows()).containsExactly("1|1234");
    assertThat(folder.with("decimal", ".").rows()).containsExactly("1|1.234");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "2.5", "007", "99999999999999999999"})
  void aRowBeyondTheSampleThatDoesNotFitIsAnError(String late) {
    folder.csv("n\n1\n2\n" + late + "\n").with("sample", "2");
    folder.assertUnreadable("line 4", late, "tables.t.columns.n");
    assertThat(folder.with("sample", "all").rows()).hasSize(3).endsWith(late);
  }

  @Test
  void aLateValueInAnUnnamedColumnIsNotLost() {
    folder.csv("a,b,\nx,1,\ny,2,late\n").with("sample", "1").assertUnreadable("line 3", "late");
    assertThat(folder.with().columns()).isEqualTo("a varchar, b bigint, column3 varchar");
  }

  @Test
  void aDeclaredTypeNeverRounds() {
    folder
        .csv("Price\n1.50\n2.125\n")
        .typed("price", DataType.decimal(9, 2))
        .assertUnreadable("2.125");
    assertThat(folder.typed("price", DataType.decimal(9, 3)).rows())
        .containsExactly("1.500", "2.125");
  }

  @Test
  void aTypeForAColumnThatIsNotThereIsAnError() {
    assertFails(
        folder.csv("price\n1\n").typed("prize", DataType.DOUBLE)::rows,
        ErrorKind.BAD_CATALOG,
        "did you mean \"price\"");
  }

  @Test
  void onlyAnUnquotedEmptyFieldIsNullUnlessTheCatalogNamesMore() {
    folder.csv("a,b\n\"\",\"1\"\n,\"2\"\nx,NA\n y ,\"\"\n");
    assertThat(folder.with("nulls", "NA, -").rows())
        .containsExactly("|1", "NULL|2", "x|NULL", " y |NULL");
    assertThat(folder.columns()).isEqualTo("a varchar, b bigint");
  }

  @Test
  void malformedRowsNameTheirLine() {
    folder.csv("a,b\nx,1\ny\nz,3\n").assertUnreadable("line 3", "1 field,", "ragged");
    folder.csv("a,b\nx,1\ny,2,3\nz,3\nw,4\n").assertUnreadable("line 3", "3 fields");
    folder.csv("a,b\nx,\"open\ny,2\n").assertUnreadable("line 2", "quote");
    folder.csv("a,b\n\"x\"y,1\n").assertUnreadable("line 2", "tables.t.quote");
    assertThat(folder.with("quote", "none").rows()).containsExactly("\"x\"y|1");
    folder.csv("").assertUnreadable("empty");
  }

  @Test
  void aFirstRowOfDataIsNotSilentlyTakenForTheHeader() {
    folder.csv("Ann,12\nBob,13\n").assertUnreadable("line 1", "tables.t.header");
    folder.csv("a,b\n1,2,3\n4,5,6\n").assertUnreadable("line");
    folder.csv("name\nSmith,John\nDoe,Jane\n").assertUnreadable("line 1", "title");
    folder.csv("1,Ann\n2,Bob\n").assertUnreadable("line 1");
    assertThat(folder.with("header", "0").columns()).isEqualTo("column1 bigint, column2 varchar");
    assertThat(folder.rows()).containsExactly("1|Ann", "2|Bob");
  }

  @Test
  void headersMayHaveYearsGapsAndRepeats() {
    assertThat(folder.csv("land,2025,2026\nPeru,1,2\n").header().names())
        .containsExactly("land", "2025", "2026");
    assertThat(folder.csv(",a,a\n0,1,2\n").header().names()).containsExactly("column1", "a", "a_2");
    assertThat(folder.csv(",a\n0,1\n1,5\n").header().names()).containsExactly("column1", "a");
    assertThat(folder.csv("a,b\n").columns()).isEqualTo("a varchar, b varchar");
    assertThat(folder.csv("Towns\n\nname,land\nRome,Italy\n").header().names())
        .containsExactly("name", "land");
    assertThat(folder.csv("Made:,2026-01-01\n\nname,n\nRome,1\n").header().names())
        .containsExactly("name", "n");
  }

  @Test
  void aRowOfTotalsIsNotSilentlyCountedTwice() {
    folder.csv("item,n\na,1\nb,2\nTotal,3\n").assertUnreadable("line 4", "tables.t.footer");
    assertThat(folder.with("footer", "1").rows()).containsExactly("a|1", "b|2");
    assertThat(folder.with("footer", "0").rows()).hasSize(3);
    assertThat(folder.csv("item,n\na,1\ntotal,7\n").with().rows()).hasSize(2);
  }

  @Test
  void aRowOfUnitsIsNotSilentlyTakenForData() {
    folder.csv("item,weight\n,kg\nrice,2\n").assertUnreadable("line 2", "tables.t.units");
    assertThat(folder.with("units", "true").columns()).isEqualTo("item varchar, weight bigint");
    assertThat(folder.with("units", "false").rows()).containsExactly("NULL|kg", "rice|2");
  }

  @Test
  void aGridIsATableOfTwoKeys() {
    folder.csv("Sales\n\n,2025,2026\nPeru,1.5,\nChile,2,3\n");
    folder.with(
        new TableConfig(
            List.of("land", "year"),
            Map.of(),
            Map.of(),
            Map.of("layout", "grid", "value", "sales")));
    assertThat(folder.columns()).isEqualTo("land varchar, year bigint, sales double");
    assertThat(folder.header().keys()).containsExactly("land", "year");
    assertThat(folder.rows()).containsExactly("Peru|2025|1.5", "Chile|2025|2.0", "Chile|2026|3.0");
    assertFails(folder.csv(",a\nx,1\nx,2\n")::rows, ErrorKind.DUPLICATE_KEY, "(x, a)");
    assertFails(folder.csv(",a\nx,1\n,2\n")::rows, ErrorKind.NULL_KEY, "land");
  }

  @Test
  void aGridWithoutLabelsIsKeyedByPosition() {
    folder.csv("1,,3\n4,5,\n").with("layout", "grid", "header", "0");
    assertThat(folder.rows()).containsExactly("1|1|1", "1|3|3", "2|1|4", "2|2|5");
  }
}
