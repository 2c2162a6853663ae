package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a body that may not be data: totals, notes below the table, and comments that fill
 * its columns. Only a statement that would use such a row is asked about it.
 */
final class Asides {
  private static final Pattern NOTE =
      Pattern.compile(
          "(?is)[*©†(\\[].*|.*\\p{L} ?:( .*)?|\\S+( \\S+){3,}|(source|note|quelle|generated|exported|printed|end of)\\b.*");

  /** Totals and notes lie within this many rows of the end. */
  private static final int LAST_ROWS = 20;

  private static final int FEW_ROWS = 10_000;

  private final Source source;

  /** The empty columns to the left of the table, which are left out of every row here. */
  private final int margin;

  private final Body body;
  private final Comments comments;
  private final boolean checksTotals;
  private final boolean checksNotes;
  private final boolean checksComments;

  /** Whether there are so few rows that looking for any total costs nothing. */
  private final boolean small;

  /** The places among a row's cells that could be summed. */
  private final BitSet numeric = new BitSet();

  private final boolean firstCellsFilled;
  private final boolean firstCellsValues;
  private @Nullable Set<Long> totals;
  private @Nullable Deque<CellRow> lastRows;

  /**
   * @param start the body's first rows
   * @param rows how many it has, if they were counted
   */
  Asides(Source source, Body whole, List<CellRow> start, OptionalLong rows) {
    this.source = source;
    this.margin = start.stream().mapToInt(CellRow::margin).min().orElse(0);
    this.body = margin == 0 ? whole : whole.with(() -> new WithoutMargin(whole.rows().open()));
    List<CellRow> first = start.stream().map(row -> row.from(margin)).toList();
    this.comments = new Comments(source.options());
    this.small = rows.orElse(Long.MAX_VALUE) <= FEW_ROWS;
    boolean open = source.intact().isEmpty() && body.keys().isEmpty();
    boolean noFooter = source.options().text(Setting.FOOTER).isEmpty();
    List<CellRow> upper = first.subList(0, (first.size() + 1) / 2);
    this.firstCellsFilled = upper.stream().noneMatch(row -> row.cell(0).isBlank());
    this.firstCellsValues =
        upper.stream().allMatch(row -> comments.marks(row) || Values.isNumberOrDate(row.cell(0)));
    for (CellRow row : first.subList(0, Math.min(first.size(), LAST_ROWS))) {
      IntStream.range(0, row.extent())
          .filter(
              place ->
                  Values.isMissing(row.cell(place))
                      || Durations.read(row.cell(place).trimmed()) != null
                      || Values.isNumber(new Cell(row.cell(place).text(), Cell.Mark.BARE)))
          .forEach(numeric::set);
    }
    this.checksTotals =
        open
            && !source.options().is(Setting.TOTALS, "keep")
            && !source.options().is(Setting.FOOTER, "0");
    this.checksNotes =
        open
            && noFooter
            && body.layout().kind() != Layout.Kind.RECORDS
            && upper.stream()
                .allMatch(
                    row -> row.extent() > 1 && !NOTE.matcher(row.cell(0).trimmed()).matches());
    this.checksComments =
        open
            && !comments.isStated()
            && first.stream().filter(comments::marks).count() * 2 <= first.size();
  }

  /**
   * Whether the catalog says to leave the row out.
   *
   * @param position its place among the body's rows, from 1
   */
  boolean isSkipped(CellRow row, long position, Runnable checkpoint) throws IOException {
    return source.options().is(Setting.TOTALS, "skip")
        && isTotal(row.from(margin), position, checkpoint);
  }

  /** Whether {@link #doubt} would have to read the whole body to judge the row. */
  boolean isSuspect(CellRow whole) {
    CellRow row = whole.from(margin);
    return (checksTotals && mayBeTotal(row)) || mayBeNote(row) || isComment(row);
  }

  /** The question for a statement that uses this row, if there is one. */
  Optional<LaraException> doubt(CellRow whole, long position, Runnable checkpoint)
      throws IOException {
    CellRow row = whole.from(margin);
    if (isTotal(row, position, checkpoint)) {
      long below = body.layout().kind() == Layout.Kind.RECORDS ? 0 : rowsFrom(row);
      return Optional.of(
          source
              .fault(
                  row.line(),
                  "this row seems to be a total or an average of others, which would be counted twice")
              .withHint(
                  (below > 0
                          ? source.set(Setting.FOOTER) + " to " + below + ", or totals"
                          : source.set(Setting.TOTALS))
                      + " to skip, to leave it out; or set totals to keep"));
    } else if (mayBeNote(row)
        && rowsFrom(row) > 0
        && lastRows().stream().allMatch(last -> last.line() < row.line() || last.extent() == 1)) {
      return Optional.of(
          source
              .fault(
                  row.line(),
                  Source.quote(row.cell(0).text()) + " seems to be a note below the table")
              .withHint(
                  source.set(Setting.FOOTER)
                      + " to "
                      + rowsFrom(row)
                      + " to leave it out, or to 0 to keep it"));
    } else if (isComment(row)) {
      return Optional.of(
          source
              .fault(row.line(), Source.quote(row.cell(0).text()) + " may start a comment or a row")
              .withHint(
                  source.set(Setting.COMMENT)
                      + " to \""
                      + row.cell(0).text().charAt(0)
                      + "\" to leave such lines out, or to none"));
    }
    return Optional.empty();
  }

  private boolean isComment(CellRow row) {
    if (!checksComments || !comments.marks(row)) {
      return false;
    }
    // A row that was put aside by hand still has its number or its date behind the sign.
    String rest = row.cell(0).text().substring(1);
    return rest.startsWith(" ")
        || (firstCellsValues && Values.isNumberOrDate(new Cell(rest, Cell.Mark.BARE)));
  }

  private boolean mayBeNote(CellRow row) {
    return checksNotes && row.extent() == 1 && NOTE.matcher(row.cell(0).trimmed()).matches();
  }

  private boolean mayBeTotal(CellRow row) {
    return (firstCellsFilled && row.cell(0).isBlank())
        || Totals.isLabelled(row)
        || Totals.isCalledAverage(row);
  }

  private boolean isTotal(CellRow row, long position, Runnable checkpoint) throws IOException {
    return checksTotals && (small || mayBeTotal(row)) && totals(checkpoint).contains(position);
  }

  private synchronized Set<Long> totals(Runnable checkpoint) throws IOException {
    if (totals == null) {
      totals = Totals.find(body, numeric, checkpoint);
    }
    return totals;
  }

  /** The footer that would start with this row, or 0 if the row is far from the end. */
  private long rowsFrom(CellRow row) throws IOException {
    Deque<CellRow> last = lastRows();
    List<CellRow> below = last.stream().filter(other -> other.line() > row.line()).toList();
    boolean ends =
        below.size() < last.size()
            && below.stream()
                .allMatch(
                    other ->
                        other.extent() == 1
                            || Totals.isLabelled(other)
                            || Totals.isCalledAverage(other));
    return ends ? below.size() + 1L + source.options().number(Setting.FOOTER).orElse(0) : 0;
  }

  private synchronized Deque<CellRow> lastRows() throws IOException {
    if (lastRows == null) {
      Deque<CellRow> last = new ArrayDeque<>();
      try (CellRows rows = body.rows().open()) {
        for (CellRow row = rows.next(); row != null; row = rows.next()) {
          last.add(row);
          if (last.size() > LAST_ROWS) {
            last.remove();
          }
        }
      }
      lastRows = last;
    }
    return lastRows;
  }

  private final class WithoutMargin extends CellRows.Derived {
    WithoutMargin(CellRows input) {
      super(input);
    }

    @Override
    public @Nullable CellRow next() throws IOException {
      CellRow row = input.next();
      return row == null ? null : row.from(margin);
    }
  }
}
