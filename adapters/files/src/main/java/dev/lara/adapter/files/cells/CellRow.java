package dev.lara.adapter.files.cells;

import java.util.List;

/**
 * A row as it lies in a file. It may be shorter or longer than the header.
 *
 * @param line the line on which it starts, or its row in a sheet, from 1
 */
public record CellRow(long line, List<Cell> cells) {
  public Cell cell(int column) {
    return column < cells.size() ? cells.get(column) : Cell.ABSENT;
  }

  /** The number of cells up to the last one that is not blank. */
  public int extent() {
    int extent = cells.size();
    while (extent > 0 && cells.get(extent - 1).isBlank()) {
      extent--;
    }
    return extent;
  }

  /** The number of blank cells before the first one that is not. */
  int margin() {
    int margin = 0;
    while (margin < cells.size() && cells.get(margin).isBlank()) {
      margin++;
    }
    return margin;
  }

  /** The row without its first cells. */
  CellRow from(int place) {
    return place == 0
        ? this
        : new CellRow(line, cells.subList(Math.min(place, cells.size()), cells.size()));
  }

  List<Cell> filled() {
    return cells.stream().filter(cell -> !cell.isBlank()).toList();
  }
}
