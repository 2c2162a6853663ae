package dev.lara.adapter.files.csv;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.files.cells.Cell;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.Values;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Notices two quotes that were meant as themselves, as in "Big Al and 6'2", but that make one field
 * of all the rows between them.
 */
final class StrayQuotes {
  private StrayQuotes() {}

  /** Whether the lines of a record would each be a whole row if its quotes meant nothing. */
  static boolean swallowRows(CellRow record, CsvDialect dialect) {
    String separator = String.valueOf(dialect.separator());
    int width = record.cells().size();
    List<String[]> lines =
        record.cells().stream()
            .map(Cell::text)
            .collect(joining(separator))
            .lines()
            .map(line -> line.split(Pattern.quote(separator), -1))
            .toList();
    if (width < 2
        || lines.size() < 2
        || lines.stream().anyMatch(fields -> fields.length != width)) {
      return false;
    }
    // Prose has commas too, but it has no tabs, and no number at the same place in every line.
    return dialect.separator() == '\t'
        || IntStream.range(0, width)
            .anyMatch(place -> lines.stream().allMatch(fields -> isValue(fields[place])));
  }

  private static boolean isValue(String field) {
    return field.equals(Cell.SKIPPED.text())
        || (!field.startsWith(" ") && Values.isNumberOrDate(new Cell(field, Cell.Mark.BARE)));
  }
}
