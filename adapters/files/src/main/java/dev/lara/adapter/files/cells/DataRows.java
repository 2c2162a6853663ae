package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows between a sheet's header and its footer, less gaps, comments and repeated headers. */
final class DataRows extends CellRows.Derived {
  private final Source source;
  private final long headerLine;
  private final @Nullable CellRow header;
  private final Comments comments;
  private final int footer;
  private final boolean even;
  private final boolean ragged;
  private final Deque<CellRow> ahead = new ArrayDeque<>();
  private @Nullable CellRow model;
  private boolean unitsAhead;

  DataRows(Source source, CellRows input, HeaderFinder.Start start, boolean even) {
    super(input);
    this.source = source;
    this.headerLine = start.line();
    this.header = start.header().orElse(null);
    this.comments = new Comments(source.options());
    this.footer = source.options().number(Setting.FOOTER).orElse(0);
    this.even = even;
    this.ragged = source.options().is(Setting.RAGGED, "true");
    this.model = header;
    this.unitsAhead = source.options().is(Setting.UNITS, "true");
  }

  /** The cells that show a row to be a comment or a header are always needed. */
  @Override
  public void skip(Filter needless) {
    char[][] names =
        Stream.ofNullable(header)
            .flatMap(row -> row.cells().stream())
            .map(cell -> cell.text().toCharArray())
            .toArray(char[][]::new);
    input.skip(
        (place, text, start, end) ->
            !(place == 0 && comments.mayStartWith(text[start]))
                && !(place < names.length
                    && Arrays.equals(names[place], 0, names[place].length, text, start, end))
                && needless.test(place, text, start, end));
  }

  @Override
  public @Nullable CellRow next() throws IOException {
    while (ahead.size() <= footer) {
      CellRow row = input.next();
      if (row == null) {
        return null;
      } else if (row.line() > headerLine
          && !isEmpty(row)
          && !isComment(row)
          && !repeatsHeader(row)) {
        if (!unitsAhead) {
          ahead.add(row);
        }
        unitsAhead = false;
      }
    }
    CellRow row = ahead.remove();
    if (model == null) {
      model = row;
    }
    if (even
        && !ragged
        && (row.cells().size() < model.extent() || row.extent() > model.cells().size())) {
      throw uneven(row, model);
    }
    return row;
  }

  /** A row that fills the table's columns may be data, whatever it starts with. */
  private boolean isComment(CellRow row) {
    return comments.isStated()
        ? comments.marks(row)
        : even
            && !ragged
            && model != null
            && comments.marks(row)
            && row.cells().size() < model.extent()
            && Comments.isProse(row);
  }

  /** Files that were joined end to end have their header more than once. */
  private boolean repeatsHeader(CellRow row) {
    if (header == null || header.extent() < 2) {
      return false;
    }
    for (int place = 0; place < Math.max(header.cells().size(), row.cells().size()); place++) {
      if (!row.cell(place).text().equals(header.cell(place).text())) {
        return false;
      }
    }
    return true;
  }

  /** A lone pair of quotes is how a file of one column writes an empty text. */
  private static boolean isEmpty(CellRow row) {
    return row.extent() == 0
        && !(row.cells().size() == 1 && row.cell(0).mark() == Cell.Mark.QUOTED);
  }

  private LaraException uneven(CellRow row, CellRow expected) {
    int count = row.cells().size();
    return source
        .fault(
            row.line(),
            "this row has "
                + count
                + (count == 1 ? " field" : " fields")
                + ", but line "
                + expected.line()
                + " has "
                + expected.cells().size())
        .withDetail("It starts with " + Source.quote(row.cell(0).text()) + ".")
        .withHint(
            "mend the row, or "
                + source.set(Setting.RAGGED)
                + " to true; for notes below the table, set footer to their number");
  }
}
