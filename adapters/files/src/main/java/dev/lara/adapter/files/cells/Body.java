package dev.lara.adapter.files.cells;

import java.util.List;

/**
 * The part of a file that holds data, and the names of its columns.
 *
 * @param names by position among a row's cells. A column with an empty name, or beyond the names,
 *     is part of the table only if something stands in it
 * @param keys the names of columns that identify a row
 * @param headerLine the line of the names, or 0
 */
public record Body(
    List<String> names, List<String> keys, long headerLine, Layout layout, CellRows.Opener rows) {
  List<DecimalMark> marks() {
    return layout.marks();
  }

  boolean commasSeparate() {
    return layout.delimiter() == ',';
  }

  Body with(CellRows.Opener other) {
    return new Body(names, keys, headerLine, layout, other);
  }
}
