package dev.lara.adapter.files.xlsx;

import dev.lara.adapter.files.cells.Cell;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.format.Source;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.stream.XMLStreamException;
import org.dhatim.fastexcel.Worksheet;
import org.dhatim.fastexcel.reader.CellAddress;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a sheet stores. The library's own reader fails on ISO dates and on some shared
 * formulas, and cannot tell a formula that was never computed from one that gave empty text.
 */
final class SheetCells {

  private final WorkbookParts parts;
  private final PartXml xml;

  private @Nullable CellAddress uncomputed;
  private boolean ended;
  private int line;

  SheetCells(WorkbookParts parts, WorkbookParts.Sheet sheet)
      throws IOException, XMLStreamException {
    this.parts = parts;
    this.xml = parts.cells(sheet);
  }

  /** The next row that has an element, or null at the end. */
  @Nullable CellRow next() throws XMLStreamException {
    ended = ended || !xml.find("row", "sheetData");
    if (ended) {
      return null;
    }
    // A row or a cell without its place follows the one before it.
    line = xml.attribute("r").isEmpty() ? line + 1 : Integer.parseInt(xml.attribute("r"));
    List<Cell> cells = new ArrayList<>();
    int column = -1;
    while (xml.find("c", "row")) {
      String address = xml.attribute("r");
      column = address.isEmpty() ? column + 1 : new CellAddress(address).getColumn();
      if (column >= Worksheet.MAX_COLS) {
        throw new XMLStreamException("line " + line + " has more columns than a sheet holds");
      }
      while (cells.size() <= column) {
        cells.add(Cell.ABSENT);
      }
      cells.set(column, readCell(column));
    }
    return new CellRow(line, cells);
  }

  /** The first formula so far that was saved without its value. */
  Optional<CellAddress> uncomputed() {
    return Optional.ofNullable(uncomputed);
  }

  private Cell readCell(int column) throws XMLStreamException {
    String type = xml.attribute("t");
    String style = xml.attribute("s");
    String value = null;
    String inline = null;
    boolean isFormula = false;
    while (xml.nextIn("c")) {
      if (xml.is("v")) {
        value = xml.text();
      } else if (xml.is("is")) {
        inline = xml.richText();
      } else {
        isFormula |= xml.is("f");
      }
    }
    if (inline != null) {
      return Cell.text(inline);
    } else if (value == null || value.isEmpty()) {
      if (isFormula && uncomputed == null && (value == null || !type.equals("str"))) {
        uncomputed = new CellAddress(line - 1, column);
      }
      return type.equals("s") ? Cell.text("") : Cell.ABSENT;
    }
    return switch (type) {
      case "", "n" -> {
        Styles.Format format = parts.styles().format(style);
        yield format
            .style()
            .read(new BigDecimal(value.strip()), format.pattern(), parts.countsFrom1904());
      }
      case "s" -> Cell.text(parts.sharedText(Integer.parseInt(value.strip())));
      case "b" -> Cell.value(Boolean.toString(truth(value.strip())));
      case "d" ->
          Cell.text(
              parts.styles().format(style).style() == NumberStyle.DATE
                  ? value.replaceFirst("T00:00:00(\\.0+)?Z?$", "")
                  : value);
      case "str", "inlineStr", "e" -> Cell.text(XmlText.unescape(value));
      default -> throw new XMLStreamException("a cell has the unknown type " + type);
    };
  }

  private static boolean truth(String value) throws XMLStreamException {
    return switch (value) {
      case "1", "true" -> true;
      case "0", "false" -> false;
      default -> throw new XMLStreamException(Source.quote(value) + " is not a boolean");
    };
  }
}
