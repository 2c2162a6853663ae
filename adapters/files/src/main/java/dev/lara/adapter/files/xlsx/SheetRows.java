package dev.lara.adapter.files.xlsx;

import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.xlsx.WorkbookParts.Sheet;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import org.dhatim.fastexcel.reader.CellAddress;
import org.jspecify.annotations.Nullable;

/** Every row of one sheet, empty ones included. A formula reads as the value that was saved. */
final class SheetRows implements CellRows {
  private static final int LINES_OF_A_COVER = 10;

  private final Source source;

  private final WorkbookParts parts;
  private @Nullable SheetCells rows;
  private @Nullable CellRow ahead;
  private long line;

  SheetRows(Source source) throws IOException {
    this.source = source;
    if (Files.size(source.path()) == 0) {
      throw source.fault("it is empty, and so not a workbook");
    }
    try {
      this.parts = new WorkbookParts(source);
    } catch (FileSystemException | LaraException e) {
      throw e;
    } catch (IOException | XMLStreamException | RuntimeException e) {
      throw malformed(source, e);
    }
  }

  /** The names of the sheets that the workbook shows. */
  List<String> sheetNames() {
    return parts.sheets().stream().filter(Sheet::visible).map(Sheet::name).toList();
  }

  private static LaraException malformed(Source source, Exception cause) {
    for (Throwable inner = cause; inner != null; inner = inner.getCause()) {
      if (inner instanceof LaraException own) {
        return own;
      }
    }
    return source
        .fault("it is not a readable xlsx workbook (" + cause.getMessage() + ")")
        .withHint(
            "if it has a password or is in the older xls format, save it again as plain xlsx");
  }

  @Override
  public @Nullable CellRow next() {
    try {
      if (rows == null) {
        rows = chooseSheet();
      }
      CellRow row = ahead == null ? rows.next() : ahead;
      if (row == null) {
        return null;
      }
      rows.uncomputed().ifPresent(this::refuseUncomputed);
      line++;
      ahead = row.line() > line ? row : null;
      return new CellRow(line, ahead != null ? List.of() : row.cells());
    } catch (LaraException e) {
      throw e;
    } catch (IOException | XMLStreamException | RuntimeException e) {
      // A damaged part shows as whatever exception it happens to cause.
      throw malformed(source, e);
    }
  }

  private void refuseUncomputed(CellAddress cell) {
    throw source
        .fault("the formula in cell " + cell + " was saved without its value")
        .withHint("open the workbook in a spreadsheet program and save it again");
  }

  private SheetCells chooseSheet() throws IOException, XMLStreamException {
    List<Sheet> sheets = parts.sheets();
    Optional<String> wanted = source.options().text(Setting.SHEET);
    Sheet sheet = wanted.isPresent() ? named(sheets, wanted.get()) : firstWithTable(sheets);
    return new SheetCells(parts, sheet);
  }

  private Sheet named(List<Sheet> sheets, String wanted) {
    List<String> names = sheets.stream().map(Sheet::name).toList();
    return sheets.stream()
        .filter(sheet -> sheet.name().equalsIgnoreCase(wanted))
        .findFirst()
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.UNKNOWN_NAME,
                        source
                            + " has no sheet \""
                            + wanted
                            + "\""
                            + Suggestions.didYouMean(wanted, names))
                    .withDetail("Its sheets are " + String.join(", ", names) + "."));
  }

  /** Passes over hidden and empty sheets, and over a cover with a few lines of text. */
  private Sheet firstWithTable(List<Sheet> sheets) throws IOException, XMLStreamException {
    List<Sheet> visible = sheets.stream().filter(Sheet::visible).toList();
    Sheet firstFilled = null;
    for (Sheet sheet : visible) {
      SheetCells cells = new SheetCells(parts, sheet);
      int lines = 0;
      for (CellRow row = cells.next(); row != null; row = cells.next()) {
        long width = row.cells().stream().filter(cell -> !cell.isNull()).count();
        lines += width > 0 ? 1 : 0;
        if (width > 1 || lines > LINES_OF_A_COVER) {
          return sheet;
        }
      }
      if (firstFilled == null && lines > 0) {
        firstFilled = sheet;
      }
    }
    return firstFilled == null ? sheets.get(0) : firstFilled;
  }

  @Override
  public void close() throws IOException {
    parts.close();
  }
}
