package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sheet read as a table of two keys: a row for each filled cell, with the label of its row, the
 * label of its column and its value. Without a header, positions from 1 stand in for the labels.
 */
final class Grid extends CellRows.Derived {
  private final @Nullable CellRow labels;

  /** The sheet's columns before this one hold no values. */
  private final int first;

  private CellRow row = new CellRow(0, List.of());
  private int column;

  private Grid(CellRows input, @Nullable CellRow labels, int first) {
    super(input);
    this.labels = labels;
    this.first = first;
  }

  static Body body(Source source, @Nullable CellRow labels, CellRows.Opener data, Layout layout)
      throws IOException {
    List<String> keys =
        source.config().keys().isEmpty() ? List.of("r", "c") : source.config().keys();
    String value = source.options().text(Setting.VALUE).orElse("v");
    if (keys.size() != 2 || keys.get(0).equals(keys.get(1)) || keys.contains(value)) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "the grid "
              + source.store()
              + "."
              + source.table()
              + " needs three different names: two under keys, for rows and columns, and a value");
    }
    int first = labels == null ? 0 : labelColumn(data) + 1;
    return new Body(
        List.of(keys.get(0), keys.get(1), value),
        keys,
        0,
        layout,
        () -> new Grid(data.open(), labels, first));
  }

  /** A grid need not start in the sheet's first column. */
  private static int labelColumn(CellRows.Opener data) throws IOException {
    int leftmost = Integer.MAX_VALUE;
    try (CellRows rows = data.open()) {
      for (CellRow row = rows.next(); row != null && leftmost > 0; row = rows.next()) {
        leftmost = Math.min(leftmost, row.margin());
      }
    }
    return leftmost == Integer.MAX_VALUE ? 0 : leftmost;
  }

  @Override
  public @Nullable CellRow next() throws IOException {
    while (row.cell(column).isBlank()) {
      if (++column >= row.cells().size()) {
        CellRow following = input.next();
        if (following == null) {
          return null;
        }
        row = following;
        column = first;
      }
    }
    int at = column++;
    return new CellRow(
        row.line(),
        List.of(
            labels == null ? Cell.value(Long.toString(row.line())) : label(row.cell(first - 1)),
            labels == null ? Cell.value(Integer.toString(at + 1)) : label(labels.cell(at)),
            row.cell(at)));
  }

  private static Cell label(Cell cell) {
    return cell.isBlank() ? Cell.ABSENT : new Cell(cell.trimmed(), cell.mark());
  }
}
