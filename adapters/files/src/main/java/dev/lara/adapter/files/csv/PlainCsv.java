package dev.lara.adapter.files.csv;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.files.cells.Body;
import dev.lara.adapter.files.cells.Cell;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.CellTable;
import dev.lara.adapter.files.cells.DecimalMark;
import dev.lara.adapter.files.format.Compression;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.relational.duckdb.DuckDbParquet;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A large file as a table for DuckDB, whose reader is several times faster and uses every core.
 * DuckDB is more lenient than Lara, and rounds 1.5 to a whole number, for one. So it gets a file
 * only after a quick pass has shown that every row, and every cell in use, is plainly spelt.
 */
final class PlainCsv implements FileTable.Plainness {
  /** A smaller file is read before DuckDB has started. */
  private static final int SMALLEST_BYTES = 2 << 20;

  private static final int MOST_COLUMNS = 500;
  private static final int TAIL_BYTES = 16 << 10;

  /** The settings that change nothing but the dialect and the types, which are known by now. */
  private static final Set<Setting> HARMLESS =
      EnumSet.of(
          Setting.FORMAT,
          Setting.DELIMITER,
          Setting.DECIMAL,
          Setting.ENCODING,
          Setting.FORMULAS,
          Setting.SHEET,
          Setting.QUOTE,
          Setting.DATES,
          Setting.HEADER,
          Setting.SAMPLE,
          Setting.BASE,
          Setting.EXPANSION,
          Setting.FILE,
          Setting.ESCAPE);

  private final Source source;
  private final CsvDialect dialect;
  private final Body body;
  private final CellTable cells;
  private final PlainFields fields;

  /** Whether the file is plain in a set of columns, for those that were checked. */
  private final Map<Set<Integer>, Boolean> checked = new ConcurrentHashMap<>();

  /** Up to here, every column is known to be plain. */
  private volatile long confirmedBytes;

  private PlainCsv(Source source, CsvDialect dialect, Body body, CellTable cells) {
    this.source = source;
    this.dialect = dialect;
    this.body = body;
    this.cells = cells;
    // In a file that starts without quotes, one around a line end may be a stray one.
    this.fields =
        new PlainFields(
            dialect,
            source.intact().isPresent()
                || cells.firstRows().stream()
                    .flatMap(row -> row.cells().stream())
                    .anyMatch(cell -> cell.mark() == Cell.Mark.QUOTED));
  }

  static boolean isLarge(Source source) throws IOException {
    return Compression.of(source.fileName()) == Compression.NONE
        && Files.size(source.path()) >= SMALLEST_BYTES;
  }

  /** Nothing if the file's dialect, its first rows or its last already need Lara's own reader. */
  static Optional<PlainCsv> of(Source source, CsvDialect dialect, Body body, CellTable cells)
      throws IOException {
    PlainCsv file = new PlainCsv(source, dialect, body, cells);
    return file.hasPlainDialect() && file.hasPlainRows() ? Optional.of(file) : Optional.empty();
  }

  FileTable.Queryable queryable() {
    return new FileTable.Text(tentative(), this);
  }

  private FileTable.Tentative tentative() {
    List<String> values = new ArrayList<>();
    List<StoredColumn> columns = new ArrayList<>();
    for (Column column : cells.header().columns()) {
      String field = "c" + columns.size();
      String name = Quoting.name(column.name());
      values.add(
          (spelling(columns.size()).isPresent()
                  ? "TRY_CAST(" + field + " AS " + column.type() + ")"
                  : field)
              + " AS "
              + name);
      columns.add(
          new StoredColumn(
              column.name(),
              name,
              column.type().toString(),
              StoredColumn.AS_STORED,
              StoredColumn.Fidelity.READING));
    }
    String query = "(SELECT " + String.join(", ", values) + " FROM " + reading() + ")";
    return new FileTable.Tentative(
        new Table(
            source.store(),
            TableName.of(source.table()),
            cells.header(),
            new SqlTable(query, columns)),
        places().filter(this::startsPlainly).boxed().collect(Collectors.toSet()));
  }

  /**
   * How many rows the file is likely to have, if so many of its first rows would give its columns
   * the types that they have now.
   */
  OptionalLong confirmTypes(long rows) throws IOException {
    if (!places().allMatch(place -> startsPlainly(place) && !cells.inference(place).empty())) {
      return OptionalLong.empty();
    }
    long size = Files.size(source.path());
    Set<Integer> all = places().boxed().collect(Collectors.toSet());
    Optional<RowAutomaton.Progress> progress =
        automaton(all, place -> cells.inference(place).interpreted())
            .checkStart(source.path(), firstRow(), Math.min(rows, size));
    progress.ifPresent(done -> confirmedBytes = done.bytes());
    if (confirmedBytes == size) {
      checked.put(all, true);
    }
    return progress.stream()
        .mapToLong(done -> Math.round((double) done.lines() * size / done.bytes()))
        .findFirst();
  }

  @Override
  public boolean isKnownPlain(List<Integer> columns) {
    return !cells.doubtsHeader(columns)
        && checked.entrySet().stream()
            .anyMatch(known -> known.getValue() && known.getKey().containsAll(typed(columns)));
  }

  @Override
  public boolean isPlain(List<Integer> columns, Runnable checkpoint) throws IOException {
    Set<Integer> typed = typed(columns);
    if (!isKnownPlain(columns) && !checked.containsKey(typed)) {
      checked.put(
          typed,
          automaton(typed, place -> source.intact().isEmpty())
              .checkAll(
                  source.path(),
                  Math.max(firstRow(), confirmedBytes),
                  !fields.quotesLineEnds(),
                  checkpoint));
    }
    return isKnownPlain(columns);
  }

  /** Every check covers the columns of text. */
  private Set<Integer> typed(List<Integer> columns) {
    return columns.stream()
        .filter(place -> spelling(place).isPresent())
        .collect(Collectors.toSet());
  }

  private RowAutomaton automaton(Set<Integer> typed, IntPredicate mayHaveMarkers) {
    List<String> row = new ArrayList<>();
    places()
        .forEach(
            place ->
                row.add(
                    spelling(place)
                        .filter(unused -> typed.contains(place))
                        .map(spelling -> fields.value(spelling, mayHaveMarkers.test(place)))
                        .orElseGet(fields::text)));
    if (source.intact().isEmpty()) {
      row.set(
          0, PlainFields.leading(row.get(0), body.names().isEmpty() ? "" : body.names().get(0)));
    }
    return new RowAutomaton(row.stream().map(PlainFields::compile).toList(), dialect.delimiter());
  }

  private long firstRow() throws IOException {
    try (FileChannel file = FileChannel.open(source.path())) {
      return body.headerLine() == 0 ? 0 : RowAutomaton.nextLine(file, 0);
    }
  }

  private IntStream places() {
    return IntStream.range(0, cells.header().columns().size());
  }

  private Optional<String> spelling(int place) {
    return PlainFields.spelling(
            cells.header().types().get(place),
            cells.decimalMarks(place).equals(List.of(DecimalMark.POINT)))
        .filter(unused -> cells.hasBareNumbers(place));
  }

  /** A check would only fail for a column whose first cells are not plain. */
  private boolean startsPlainly(int place) {
    return cells.header().types().get(place).equals(DataType.VARCHAR)
        || spelling(place)
            .map(spelling -> Pattern.compile(fields.value(spelling, true)).asMatchPredicate())
            .filter(
                plain ->
                    cells.firstRows().stream().map(row -> row.cell(place).text()).allMatch(plain))
            .isPresent();
  }

  private boolean hasPlainDialect() throws IOException {
    int width = cells.header().columns().size();
    return isLarge(source)
        && HARMLESS.containsAll(source.options().values().keySet())
        && dialect.encoding().charset().equals(StandardCharsets.UTF_8)
        && !Respelling.isNeeded(dialect)
        && !dialect.trims()
        && "\t;,|".indexOf(dialect.delimiter()) >= 0
        && (dialect.quote() == '"' || !dialect.quotes())
        && body.headerLine() <= 1
        && (body.headerLine() == 0 || !body.names().isEmpty())
        && width > 1
        && width <= MOST_COLUMNS
        // DuckDB matches names in any case.
        && cells.header().names().stream()
                .map(name -> name.toLowerCase(Locale.ROOT))
                .distinct()
                .count()
            == width
        && cells.place(width - 1) == width - 1;
  }

  /** A file with totals or notes has some of them among its first rows or its last. */
  private boolean hasPlainRows() throws IOException {
    if (source.intact().isPresent()) {
      return true;
    }
    int width = cells.header().columns().size();
    Predicate<CellRow> plain =
        row -> row.cells().size() == width && !cells.isSuspect(row) && !row.cell(0).isBlank();
    String tail;
    try (InputStream bytes = Files.newInputStream(source.path())) {
      bytes.skipNBytes(Files.size(source.path()) - TAIL_BYTES);
      tail = new String(bytes.readNBytes(TAIL_BYTES), StandardCharsets.UTF_8);
    }
    List<CellRow> last = new ArrayList<>();
    try (CsvRows rows =
        new CsvRows(source, dialect, new StringReader(tail.substring(tail.indexOf('\n') + 1)))) {
      for (CellRow row = rows.next(); row != null; row = rows.next()) {
        if (row.extent() > 0) {
          last.add(row);
        }
      }
    } catch (LaraException startsInsideQuotes) {
      return false;
    }
    return !last.isEmpty()
        && last.stream().allMatch(plain)
        && cells.firstRows().stream().allMatch(plain);
  }

  private String reading() {
    String quote = dialect.quotes() ? "'\"'" : "''";
    return ("read_csv(%s, auto_detect = false, hive_partitioning = false, compression = 'none', strict_mode = true,"
            + " allow_quoted_nulls = false, nullstr = %s, header = %s, delim = %s, quote = %s, escape = %s, columns = {%s})")
        .formatted(
            DuckDbParquet.pattern(source.path()),
            source.intact().isPresent() ? "''" : "['', '\\N']",
            body.headerLine() == 1,
            Quoting.text(String.valueOf(dialect.delimiter())),
            quote,
            quote,
            IntStream.range(0, cells.header().columns().size())
                .mapToObj(place -> "c" + place + ": 'VARCHAR'")
                .collect(joining(", ")));
  }
}
