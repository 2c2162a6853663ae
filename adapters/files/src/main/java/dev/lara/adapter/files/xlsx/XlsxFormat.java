package dev.lara.adapter.files.xlsx;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.cells.CellTable;
import dev.lara.adapter.files.cells.Layout;
import dev.lara.adapter.files.cells.Sheets;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** The sheets of a workbook, each of them a table. */
public final class XlsxFormat implements FileFormat {
  public static final String FIRST_SHEET = "Sheet1";

  /** A sheet to write, whose rows are opened when its turn comes. */
  public record NewSheet(String name, Header header, Batches.Opener rows) {}

  @Override
  public FileTable open(Source source) throws IOException {
    return CellTable.of(source, Sheets.body(source, () -> new SheetRows(source), Layout.SHEET))
        .toFileTable(
            FileTable.Appender.refusing(
                source, "writing it again would lose its formulas, styles and other sheets"));
  }

  @Override
  public List<String> parts(Source source) throws IOException {
    try (SheetRows workbook = new SheetRows(source)) {
      return workbook.sheetNames();
    }
  }

  @Override
  public Setting partSetting() {
    return Setting.SHEET;
  }

  @Override
  public void write(Source target, Header header, BatchStream rows, Execution execution)
      throws IOException {
    write(
        target,
        List.of(
            new NewSheet(
                target.options().text(Setting.SHEET).orElse(FIRST_SHEET), header, () -> rows)));
  }

  /** Writes a new workbook with these sheets. */
  public static void write(Source target, List<NewSheet> sheets) throws IOException {
    try (OutputStream file = new BufferedOutputStream(Files.newOutputStream(target.path()))) {
      Workbook workbook = new Workbook(file, "Lara", null);
      for (NewSheet content : sheets) {
        Worksheet sheet = workbook.newWorksheet(content.name());
        try (BatchStream rows = content.rows().open()) {
          Batches.forEachRow(rows, new SheetWriter(target, sheet, content.header())::write);
        }
        sheet.finish();
      }
      workbook.finish();
    }
  }
}
