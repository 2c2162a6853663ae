package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Tells a sheet's row of column names from the titles above it and the data below it. */
final class HeaderFinder {
  private static final int ROWS_INSPECTED = 100;
  private static final int DEEPEST_HEADER = 30;
  private static final int LONGEST_PREAMBLE = 10_000;
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");

  private static final Pattern UNIT =
      Pattern.compile(
          "[(\\[].*[)\\]]|[\\p{Sc}%°].{0,3}|EUR|USD|GBP|CHF|pcs|pieces|units|items|min|h|-"
              + "|[kMGmcµ]?([gmslBWVA]|Wh|Hz|Pa)[²³]?(/\\w+)?");

  /**
   * Where a table starts.
   *
   * @param line the last line that is not data
   */
  record Start(Optional<CellRow> header, long line) {
    static Start under(CellRow header) {
      return new Start(Optional.of(header), header.line());
    }
  }

  private final Source source;
  private final List<CellRow> rows;
  private final int width;

  private HeaderFinder(Source source, List<CellRow> rows) {
    this.source = source;
    this.rows = rows;
    Map<Integer, Integer> counts = new TreeMap<>(Comparator.reverseOrder());
    // Notes above a short table can outnumber its rows, but they do not reach its lower half.
    rows.subList(rows.size() / 2, rows.size())
        .forEach(row -> counts.merge(row.extent(), 1, Integer::sum));
    this.width = Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  /** The row of names is the one that the catalog gives, which may be none, or the likely one. */
  static Start find(Source source, CellRows.Opener opener, Layout layout) throws IOException {
    Optional<Integer> stated = source.options().number(Setting.HEADER);
    int line = stated.orElse(0);
    Comments comments = new Comments(source.options());
    List<CellRow> preamble = new ArrayList<>();
    List<CellRow> rows = new ArrayList<>();
    try (CellRows reader = opener.open()) {
      for (CellRow row = reader.next(); row != null; row = reader.next()) {
        if (row.extent() == 0 || row.line() < line) {
          continue;
        } else if (line == 0
            && rows.isEmpty()
            && preamble.size() < LONGEST_PREAMBLE
            && comments.marks(row)) {
          preamble.add(row);
        } else if (line > 0
            || !(comments.marks(row)
                && (comments.isStated() || !preamble.isEmpty())
                && Comments.isProse(row))) {
          rows.add(row);
        }
        if (rows.size() == (line > 0 ? 1 : ROWS_INSPECTED)) {
          break;
        }
      }
    }
    if (line > 0 && (rows.isEmpty() || rows.get(0).line() != line)) {
      throw source
          .fault(line, "there are no column names on this line")
          .withHint(source.set(Setting.HEADER) + " to the line that has them");
    } else if (line > 0) {
      return Start.under(rows.get(0));
    }
    // Rows such as #12,Ann start like comments, and may be all that there is.
    while (!comments.isStated() && !preamble.isEmpty() && isMarkedData(preamble, rows)) {
      rows.add(0, preamble.remove(preamble.size() - 1));
    }
    Start bare =
        new Start(
            Optional.empty(), preamble.isEmpty() ? 0 : preamble.get(preamble.size() - 1).line());
    if (stated.isPresent()) {
      return bare;
    } else if (rows.isEmpty()) {
      throw source.fault("it is empty, so it has no columns");
    }
    HeaderFinder finder = new HeaderFinder(source, rows);
    Optional<CellRow> named =
        preamble.isEmpty()
            ? Optional.empty()
            : finder.namesIn(preamble.get(preamble.size() - 1), layout);
    if (named.isPresent()) {
      return Start.under(named.get());
    }
    return layout.kind() == Layout.Kind.LISTING && finder.isBareListing(layout)
        ? bare
        : Start.under(finder.guess());
  }

  private static boolean isMarkedData(List<CellRow> preamble, List<CellRow> rows) {
    CellRow last = preamble.get(preamble.size() - 1);
    return rows.isEmpty()
        || (!Comments.isProse(last) && last.cells().size() == rows.get(0).cells().size());
  }

  /** The last comment above the rows, if it names their columns, as NumPy's and SNAP's do. */
  private Optional<CellRow> namesIn(CellRow comment, Layout layout) {
    List<Cell> cells = new ArrayList<>(comment.cells());
    if (layout.kind() == Layout.Kind.LISTING) {
      cells.set(0, new Cell(cells.get(0).text().substring(1), Cell.Mark.BARE));
      if (cells.get(0).isBlank() && cells.size() > width) {
        cells.remove(0);
      }
    }
    CellRow names = new CellRow(comment.line(), cells);
    if (cells.size() != rows.get(0).cells().size() || isPlainlyHeader(0)) {
      return Optional.empty();
    } else if (looksLikeData(0)) {
      return Optional.of(names)
          .filter(
              row ->
                  layout.kind() != Layout.Kind.LISTING
                      || row.filled().stream().noneMatch(Values::isNumber));
    } else if (cells.get(0).trimmed().length() > 1) {
      throw unsure(0, "this row or the comment above it may have the column names");
    }
    return Optional.of(names).filter(row -> cells.size() > 1);
  }

  /** Whether a program's output starts with its data. Words over words could be either. */
  private boolean isBareListing(Layout layout) {
    if (rows.get(0).filled().stream().allMatch(Values::isNumberOrDate)) {
      return true;
    } else if (layout.delimiter() == ' ' && !isPlainlyNamed(0)) {
      throw unsure(0, "this row may be data or column names");
    }
    return false;
  }

  private CellRow guess() {
    int header = 0;
    while (header < rows.size() - 1 && !spansTable(header)) {
      header++;
    }
    header = pastNotes(header);
    if (header > 0 && !isBelowTitles(header)) {
      throw unsure(0, "this row is shorter than those below it, and may be a title or the header");
    } else if (header > 0 && !followsGap(header) && isIndexHeader(rows.get(header - 1))) {
      throw unsure(header - 1, "this row or the next one may have the column names");
    } else if (!source.options().is(Setting.LAYOUT, "grid") && looksLikeData(header)) {
      throw unsure(header, "this row looks like data, not like column names");
    }
    if (source.options().text(Setting.UNITS).isEmpty() && givesUnits(header + 1)) {
      throw source
          .fault(
              rows.get(header + 1).line(),
              "this row seems to give units, or to underline the header")
          .withHint(source.set(Setting.UNITS) + " to true to leave it out, or to false to keep it");
    }
    return rows.get(header);
  }

  /** A header that gives each column but the first its own name, as R and pandas write it. */
  private boolean isIndexHeader(CellRow row) {
    return width > 2
        && row.cell(0).isBlank()
        && row.extent() == width
        && row.filled().stream().distinct().count() == width - 1;
  }

  private boolean givesUnits(int index) {
    if (index >= rows.size()) {
      return false;
    }
    List<String> texts = rows.get(index).filled().stream().map(Cell::trimmed).toList();
    return (texts.stream().allMatch(UNIT.asMatchPredicate()) && isPlainlyHeader(index))
        || (texts.stream().allMatch(text -> text.matches(":?--+:?"))
            && texts.stream().anyMatch(text -> text.contains("---")));
  }

  private LaraException unsure(int row, String problem) {
    return source
        .fault(rows.get(row).line(), problem)
        .withHint(
            source.set(Setting.HEADER)
                + " to the line with the column names, or to 0 if there is none; or set the"
                + " delimiter");
  }

  /** A row of group names leaves most of its cells empty, over a row that names them all. */
  private boolean spansTable(int index) {
    CellRow row = rows.get(index);
    int filled = row.filled().size();
    if (row.extent() >= width && filled * 2 > width) {
      return !(filled < rows.get(index + 1).filled().size() && isPlainlyHeader(index + 1));
    }
    // Names may be missing, as over an index or a column of remarks.
    return (filled > 1 || row.extent() >= width)
        && !isPlainlyHeader(index + 1)
        && !followsGap(index + 1)
        && row.cells().size() >= width;
  }

  /** Notes such as "Exported: 2026-01-05" can be as wide as a narrow table; a gap ends them. */
  private int pastNotes(int first) {
    boolean notes = false;
    for (int next = first + 1; next < Math.min(rows.size(), DEEPEST_HEADER); next++) {
      notes |= rows.get(next - 1).cell(0).trimmed().endsWith(":") || !isPlainlyHeader(first);
      if (followsGap(next)) {
        return notes && isPlainlyHeader(next) && !namesEarlierRows(first, next) ? next : first;
      }
    }
    return first;
  }

  /** Whether the rows above a gap are already data like that below it. */
  private boolean namesEarlierRows(int first, int next) {
    int extent = rows.get(first).extent();
    if (next - first == 1 || extent != rows.get(next).extent()) {
      return false;
    } else if (extent > 2) {
      return true;
    }
    // Two columns are also how notes such as "Rows, 12" are laid out.
    List<CellRow> above = rows.subList(first + 1, next);
    boolean data =
        !Values.isNumberOrDate(rows.get(first).cell(1))
            && !rows.get(first).cell(0).trimmed().endsWith(":")
            && IntStream.range(0, extent)
                .anyMatch(
                    column ->
                        allBelow(next, column, Values::isNumber)
                            && above.stream().allMatch(row -> Values.isNumber(row.cell(column))));
    if (data && above.size() == 1) {
      throw unsure(first, "this row or the one after the gap may have the column names");
    }
    return data;
  }

  private boolean isBelowTitles(int header) {
    CellRow above = rows.get(header - 1);
    return followsGap(header)
        || isPlainlyHeader(header)
        || (above.filled().size() == 1 && (width > 2 || above.cells().size() >= width));
  }

  private boolean followsGap(int index) {
    return rows.get(index).line() > rows.get(index - 1).line() + 1;
  }

  /** Only words, and under one of them only numbers or dates. */
  private boolean isPlainlyHeader(int index) {
    CellRow row = rows.get(index);
    return row.filled().stream().noneMatch(Values::isNumberOrDate) && isPlainlyNamed(index);
  }

  private boolean allBelow(int index, int column, Predicate<Cell> test) {
    List<Cell> below =
        rows.subList(index + 1, rows.size()).stream()
            .filter(row -> !row.cells().equals(rows.get(index).cells()))
            .map(row -> row.cell(column))
            .filter(cell -> !Values.isMissing(cell))
            .toList();
    return !below.isEmpty() && below.stream().allMatch(test);
  }

  /** A number over numbers is data, unless it is a year or one of a count, as in 1, 2, 3. */
  private boolean looksLikeData(int index) {
    CellRow row = rows.get(index);
    List<String> suspects = new ArrayList<>();
    for (int column = 0; column < row.extent(); column++) {
      Cell cell = row.cell(column);
      boolean number = Values.isNumber(cell);
      if (Values.isNumberOrDate(cell)
          && allBelow(
              index,
              column,
              below -> Values.isNumberOrDate(below) && Values.isNumber(below) == number)) {
        suspects.add(cell.trimmed());
      }
    }
    if (isPlainlyNamed(index)) {
      return false;
    } else if (suspects.isEmpty()) {
      return new WordRow(row, rows.subList(index + 1, rows.size())).isData();
    }
    boolean years =
        suspects.stream().allMatch(YEAR.asMatchPredicate())
            && IntStream.range(0, row.extent())
                .noneMatch(
                    column ->
                        isYear(row.cell(column)) && allBelow(index, column, HeaderFinder::isYear));
    return Values.isNumberOrDate(row.cell(0)) || !(years || isCount(suspects));
  }

  private static boolean isYear(Cell cell) {
    return YEAR.matcher(cell.trimmed()).matches();
  }

  /** Whether some word stands over a column of numbers or dates. */
  private boolean isPlainlyNamed(int index) {
    CellRow row = rows.get(index);
    return IntStream.range(0, row.extent())
        .anyMatch(
            column ->
                !Values.isMissing(row.cell(column))
                    && !Values.isNumberOrDate(row.cell(column))
                    && allBelow(index, column, Values::isNumberOrDate));
  }

  private static boolean isCount(List<String> labels) {
    int first = labels.get(0).equals("0") ? 0 : 1;
    return labels.size() > 1
        && IntStream.range(0, labels.size())
            .allMatch(i -> labels.get(i).equals(Integer.toString(first + i)));
  }
}
