package dev.lara.adapter.files;

import static dev.lara.adapter.files.TestFolder.assertFails;
import static dev.lara.adapter.files.TestFolder.header;
import static dev.lara.adapter.files.TestFolder.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.plan.Plan;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.junit.jupiter.api.Test;

class XlsxReadingTest extends FolderFixture {
  private void save(String fileName, Consumer<Workbook> filler) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(bytes, "test", null)) {
      filler.accept(workbook);
    }
    folder.put(fileName, bytes.toByteArray());
  }

  private static void fill(Worksheet sheet, int line, int firstColumn, Object... values) {
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof String text) {
        sheet.value(line, firstColumn + i, text);
      } else if (values[i] instanceof Number number) {
        sheet.value(line, firstColumn + i, number);
      }
    }
  }

  @Test
  void numberFormatsDecideWhatANumberIs() throws IOException {
    save(
        "t.xlsx",
        workbook -> {
          workbook.newWorksheet("Blank");
          fill(workbook.newWorksheet("Cover"), 0, 0, "Exported in May");
          Worksheet sheet = workbook.newWorksheet("Data");
          fill(sheet, 0, 0, "A title");
          fill(sheet, 2, 2, "zip", "day", "at", "clock", "price", "code");
          fill(sheet, 4, 2, 501, 46095, 46095.75, 0.5, new BigDecimal("0.10000000000000001"), "12");
          List<String> formats =
              List.of("00000", "d\\.m\\.yy", "m/d/yy h:mm", "h:mm AM/PM", "0.0 \"days\";[Red]0");
          for (int i = 0; i < formats.size(); i++) {
            sheet.style(4, 2 + i).format(formats.get(i)).set();
          }
        });
    assertThat(folder.columns())
        .isEqualTo("zip varchar, day date, at timestamp, clock time, price double, code varchar");
    assertThat(folder.rows())
        .containsExactly("00501|2026-03-14|2026-03-14 18:00:00|12:00:00|0.1|12");
    assertFails(() -> folder.insert(List.of()), ErrorKind.UNSUPPORTED, "other sheets");
  }

  @Test
  void aNamedSheetCanBeAGrid() throws IOException {
    save(
        "book.xlsx",
        workbook -> {
          fill(workbook.newWorksheet("Notes"), 0, 0, "nothing");
          Worksheet sheet = workbook.newWorksheet("Budget");
          fill(sheet, 1, 1, null, "Jan", "Feb");
          fill(sheet, 2, 1, "rent", 10, 11);
          fill(sheet, 3, 1, "food", null, 5);
        });
    folder.with("file", "book.xlsx", "sheet", "budget", "layout", "grid");
    assertThat(folder.rows()).containsExactly("rent|Jan|10", "rent|Feb|11", "food|Feb|5");
    folder.with("file", "book.xlsx", "sheet", "Budgte");
    assertFails(folder::rows, ErrorKind.UNKNOWN_NAME, "did you mean \"Budget\"");
  }

  @Test
  void whatCannotBeReadIsNamed() throws IOException {
    save(
        "t.xlsx",
        workbook -> {
          Worksheet sheet = workbook.newWorksheet("Data");
          fill(sheet, 0, 0, "a");
          sheet.formula(1, 0, "1+1");
        });
    folder.assertUnreadable("cell A2");
    folder.put("t.xlsx", "a,b\n1,2\n").assertUnreadable("t.xlsx", "not a readable xlsx");
  }

  @Test
  void writtenTextIsATextCell() throws IOException {
    List<String> texts = List.of("=1+1", "007", "12", "TRUE");
    folder.create(
        header(0, "a varchar"), texts.stream().map(text -> row(text)).toList(), "format", "xlsx");
    try (ReadableWorkbook workbook = new ReadableWorkbook(folder.path.resolve("t.xlsx").toFile())) {
      assertThat(workbook.getFirstSheet().read().stream().skip(1).map(line -> line.getCell(0)))
          .allMatch(cell -> cell.getType() == CellType.STRING && cell.getFormula() == null)
          .map(cell -> cell.asString())
          .isEqualTo(texts);
    }
    assertFails(
        () -> folder.insert(List.of(row("x".repeat(40_000)))), ErrorKind.LIMIT_EXCEEDED, "\"a\"");
  }

  /** Saves a sheet with the header a, b over these rows, as another program might spell them. */
  private void saveRows(String xml) throws IOException {
    save("t.xlsx", workbook -> fill(workbook.newWorksheet("Data"), 0, 0, "a", "b"));
    try (FileSystem zip = FileSystems.newFileSystem(folder.path.resolve("t.xlsx"))) {
      Path sheet = zip.getPath("xl/worksheets/sheet1.xml");
      Files.writeString(
          sheet, Files.readString(sheet).replace("</sheetData>", xml + "</sheetData>"));
    }
  }

  @Test
  void isoDatesAndTextWithItsPronunciationAreRead() throws IOException {
    saveRows(
        """
        <row><c t="d"><v>2026-03-14T18:00:00</v></c>
        <c t="inlineStr"><is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></is></c></row>
        """);
    assertThat(folder.columns()).isEqualTo("a timestamp, b varchar");
    assertThat(folder.rows()).containsExactly("2026-03-14 18:00:00|東京");
  }

  @Test
  void onlyTheValueOfAFormulaMatters() throws IOException {
    saveRows(
        """
        <row r="2"><c r="A2"><f t="shared" si="0" ref="A2:A3">SUM($C:$C)</f><v>1</v></c></row>
        <row r="3"><c r="A3"><f t="shared" si="0"/><v>2</v></c><c r="B3" t="str"><f>""</f><v/></c></row>
        """);
    assertThat(folder.rows()).containsExactly("1|NULL", "2|NULL");
    saveRows("<row><c><v>1</v></c><c><f>1+1</f><v/></c></row>");
    folder.assertUnreadable("cell B2", "without its value");
  }

  @Test
  void anEmptyFileIsNamedAsSuch() {
    folder.put("t.xlsx", "").assertUnreadable("t.xlsx", "is empty");
  }

  @Test
  void eachSheetIsATable() throws IOException {
    save(
        "t.xlsx",
        workbook -> {
          for (String name : List.of("North", "South")) {
            Worksheet sheet = workbook.newWorksheet(name);
            fill(sheet, 0, 0, "region", "n");
            fill(sheet, 1, 0, name, 1);
            fill(sheet, 2, 0, name, "#N/A");
          }
        });
    try (Store store = folder.store();
        Execution execution = new Execution()) {
      assertThat(store.tables())
          .map(TableName::toString)
          .containsExactly("t", "t.North", "t.South");
      Table south = store.describe(new TableName("t", "South")).orElseThrow();
      assertThat(TestFolder.run(store, Plan.Scan.of(south), Map.of()))
          .containsExactly(row("South", 1L), row("South", null));
      Shipment rows = TestFolder.shipment(header(0, "a bigint"), List.of());
      assertFails(
          () -> store.create(new TableName("t", "East"), rows, Map.of(), execution),
          ErrorKind.UNSUPPORTED,
          "another program");
      assertFails(() -> store.drop(south), ErrorKind.UNSUPPORTED, "another program");
    }
  }

  @Test
  void aConditionalFormatSaysNothingOfACell() throws IOException {
    save(
        "t.xlsx",
        workbook -> {
          Worksheet sheet = workbook.newWorksheet("Data");
          fill(sheet, 0, 0, "price", "worked");
          fill(sheet, 1, 0, 1234.5, 0.25);
          sheet.style(1, 0).format("0.000").set();
          sheet.style(1, 1).format("[h]:mm:ss").set();
        });
    try (FileSystem zip = FileSystems.newFileSystem(folder.path.resolve("t.xlsx"))) {
      Path part = zip.getPath("xl/styles.xml");
      String styles = Files.readString(part);
      Matcher own =
          Pattern.compile("<numFmt numFmtId=\"(\\d+)\" formatCode=\"0.000\"").matcher(styles);
      assertThat(own.find()).isTrue();
      String conditional =
          "<dxfs><dxf><numFmt numFmtId=\""
              + own.group(1)
              + "\" formatCode=\"yyyy-mm-dd\"/></dxf></dxfs>";
      Files.writeString(part, styles.replace("</styleSheet>", conditional + "</styleSheet>"));
    }
    assertThat(folder.columns()).isEqualTo("price double, worked interval");
    assertThat(folder.rows()).containsExactly("1234.5|06:00:00");
  }

  @Test
  void aSheetThatExpandsOutOfProportionIsRefused() throws IOException {
    saveRows(" ".repeat(20 << 20));
    assertFails(folder::rows, ErrorKind.LIMIT_EXCEEDED, "tables.t.expansion");
  }
}
