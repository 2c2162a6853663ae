package dev.lara.adapter.files.cells;

import dev.lara.adapter.Execution;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Inference;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.UniqueKeys;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A body of cells with a type for each column, which can be read as batches. */
public final class CellTable {
  private final Source source;
  private final Body body;
  private final List<ColumnReader> readers;
  private final Header header;
  private final long rows;
  private final Map<Integer, Inference> inferences;
  private final Asides asides;
  private final List<CellRow> firstRows;

  private CellTable(Source source, Body body, Source.Written written) {
    DecimalMark mark = DecimalMark.of(source.options()).orElse(DecimalMark.POINT);
    Header stored = source.retyped(written.header());
    this.source = source;
    this.body = body;
    this.header = stored;
    this.readers =
        IntStream.range(0, stored.columns().size())
            .mapToObj(place -> ColumnReader.plain(stored.columns().get(place), place, mark))
            .toList();
    this.rows = written.rows();
    this.inferences = Map.of();
    this.firstRows = List.of();
    this.asides = new Asides(source, body, firstRows, OptionalLong.of(rows));
  }

  private CellTable(Source source, Body body, TypeGuesser guesser) {
    this.source = source;
    this.body = body;
    this.readers = guesser.columns();
    this.header =
        new Header(readers.stream().map(ColumnReader::column).toList(), body.keys(), Map.of());
    this.rows = guesser.rows();
    this.inferences = Map.copyOf(guesser.inferences());
    this.firstRows = guesser.firstRows();
    this.asides =
        new Asides(
            source,
            body,
            firstRows,
            guesser.sawAll() ? OptionalLong.of(rows) : OptionalLong.empty());
  }

  /** Takes the columns that Lara wrote, or else guesses them. */
  public static CellTable of(Source source, Body found) throws IOException {
    if (source.intact().isPresent()) {
      return new CellTable(source, found, source.intact().get());
    }
    Body body = withNulls(found, source.options());
    CellTable table = new CellTable(source, body, TypeGuesser.sample(source, body));
    if (table.readers.isEmpty()) {
      throw source.fault("it is empty, so it has no columns");
    } else if (!body.keys().isEmpty()) {
      Selection keys = Selection.of(table.header, table.header.keyPositions());
      UniqueKeys.check(source, body.keys(), table.rows, () -> table.scan(keys));
    }
    return table;
  }

  private static Body withNulls(Body body, FileOptions options) {
    Optional<String> listed = options.text(Setting.NULLS);
    if (listed.isEmpty()) {
      return body;
    }
    List<String> nulls = Arrays.stream(listed.get().split(",", -1)).map(String::strip).toList();
    UnaryOperator<Cell> nulled = cell -> nulls.contains(cell.trimmed()) ? Cell.ABSENT : cell;
    CellRows.Opener rows =
        () ->
            new CellRows.Derived(body.rows().open()) {
              @Override
              public @Nullable CellRow next() throws IOException {
                CellRow row = input.next();
                return row == null
                    ? null
                    : new CellRow(row.line(), row.cells().stream().map(nulled).toList());
              }
            };
    return body.with(rows);
  }

  public Header header() {
    return header;
  }

  /** Where a column lies among a row's cells. */
  public int place(int column) {
    return readers.get(column).place();
  }

  /** The decimal marks that a column may have. */
  public List<DecimalMark> decimalMarks(int column) {
    return readers.get(column).marks();
  }

  /** Whether a column's numbers have neither a currency nor a percent sign. */
  public boolean hasBareNumbers(int column) {
    return readers.get(column).unit().isEmpty();
  }

  public boolean hasPercentages(int column) {
    return readers.get(column).unit().equals(Amount.PERCENT);
  }

  public Inference inference(int column) {
    return inferences.getOrDefault(column, Inference.STATED);
  }

  /** The first rows under the header, unless Lara wrote the file. */
  public List<CellRow> firstRows() {
    return firstRows;
  }

  /** Whether a row may be a total, a note or a comment, which only a {@link #scan} can judge. */
  public boolean isSuspect(CellRow row) {
    return asides.isSuspect(row);
  }

  public FileTable toFileTable(FileTable.Appender appender) {
    boolean partial =
        source.options().is(Setting.LAYOUT, "grid")
            || source.options().is(Setting.TOTALS, "skip")
            || source.options().number(Setting.FOOTER).orElse(0) > 0;
    return new FileTable(
        header,
        rows,
        this::scan,
        partial
            ? FileTable.Appender.refusing(
                source, "it is read as a grid, or without some of its rows")
            : (copy, added, execution) -> {
              checkRows(execution);
              appender.append(copy, added, execution);
            },
        inferences,
        Optional.empty());
  }

  /** A new row must not land below a total or a note. */
  private void checkRows(Execution execution) throws IOException {
    if (source.intact().isEmpty()) {
      try (BatchStream all = read(Selection.of(header, List.of()).stoppedBy(execution))) {
        Batches.forEachRow(all, (batch, row) -> {});
      }
    }
  }

  /**
   * Whether the header may be a row of data. A statement that uses a column has either named it,
   * and so vouches for the header, or shows its name. One that only counts rows does neither.
   */
  public boolean doubtsHeader(List<Integer> columns) {
    if (!columns.isEmpty()
        || body.headerLine() == 0
        || source.written() != null
        || source.options().text(Setting.HEADER).isPresent()) {
      return false;
    }
    List<Cell> names = body.names().stream().map(name -> new Cell(name, Cell.Mark.BARE)).toList();
    return new WordRow(new CellRow(body.headerLine(), names), firstRows).mayBeData();
  }

  /** Cells of other columns are not converted. */
  public BatchStream scan(Selection selection) throws IOException {
    if (doubtsHeader(selection.columns())) {
      throw source
          .fault(body.headerLine(), "this row may be data or column names, so it cannot be counted")
          .withHint(
              source.set(Setting.HEADER)
                  + " to "
                  + body.headerLine()
                  + " if it has the names, or to 0 if it is data");
    }
    return read(selection);
  }

  private BatchStream read(Selection selection) throws IOException {
    return new CellScan(source, body.rows().open(), asides, readers, selection).open();
  }
}
