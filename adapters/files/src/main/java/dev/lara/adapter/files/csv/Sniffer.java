package dev.lara.adapter.files.csv;

import dev.lara.adapter.files.cells.Cell;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.cells.Comments;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds a file's dialect from its first rows, as far as the catalog leaves it open. */
final class Sniffer {
  /** By precedence: commas are the likeliest to stand inside a field. */
  private static final String DELIMITERS = "\t;,|";

  private static final int ROWS_INSPECTED = 100;
  private static final int CHARACTERS_INSPECTED = 256 << 10;
  private static final Pattern ANNOUNCEMENT = Pattern.compile("\"?sep=([^\"])\"?(\\R|$)");
  private static final Pattern DUMPED_NULL = Pattern.compile("(?m)(^|[\t,;|])\\\\N($|[\t,;|])");

  private final Source source;
  private final FileOptions options;
  private final String start;

  private Sniffer(Source source, TextEncoding encoding) throws IOException {
    this.source = source;
    this.options = source.options();
    CharBuffer text = CharBuffer.allocate(CHARACTERS_INSPECTED);
    try (Reader reader = encoding.read(source)) {
      int count = 0;
      while (count >= 0 && text.hasRemaining()) {
        count = reader.read(text);
      }
    }
    this.start = text.flip().toString();
  }

  /**
   * @param listing whether blanks may separate the fields
   */
  static CsvDialect detect(Source source, char usual, boolean listing) throws IOException {
    FileOptions options = source.options();
    if (source.intact().isPresent()) {
      return CsvDialect.forWriting(options, usual);
    }
    char quote =
        options.is(Setting.QUOTE, "none")
            ? CsvDialect.NO_QUOTE
            : options.text(Setting.QUOTE).orElse("\"").charAt(0);
    boolean backslashes =
        options.text(Setting.ESCAPE).isPresent() && !options.is(Setting.ESCAPE, "none");
    boolean escaped =
        options.is(Setting.FORMULAS, "escape")
            || (source.written() != null && !options.is(Setting.FORMULAS, "keep"));
    TextEncoding encoding = TextEncoding.detect(source);
    return new Sniffer(source, encoding)
        .complete(new CsvDialect(encoding, usual, quote, backslashes, false, escaped), listing);
  }

  private CsvDialect complete(CsvDialect given, boolean listing) throws IOException {
    CsvDialect dialect = delimited(given, listing);
    if (options.text(Setting.ESCAPE).isEmpty() && start.contains("\\")) {
      CsvDialect other = delimited(given.withBackslashes(), listing);
      dialect =
          isDump() || (start.contains("\\\"") && evenRows(other) > evenRows(dialect))
              ? other
              : dialect;
    }
    if (options.text(Setting.QUOTE).isEmpty()
        && start.contains("'")
        && dialect.delimiter() != '\'') {
      CsvDialect other = delimited(dialect.withQuote('\''), listing);
      dialect =
          quotesWholeColumn(other)
                  && !hasQuotedCell(dialect)
                  && evenRows(other) >= evenRows(dialect)
              ? other
              : dialect;
    }
    boolean trims =
        options.text(Setting.TRIM).isPresent()
            ? options.is(Setting.TRIM, "true")
            : isPadded(dialect);
    return trims ? dialect.trimming() : dialect;
  }

  private CsvDialect delimited(CsvDialect dialect, boolean listing) throws IOException {
    Optional<Character> stated = CsvDialect.statedDelimiter(options);
    char delimiter = stated.isPresent() ? stated.get() : findDelimiter(dialect, listing);
    if (delimiter == dialect.quote()) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG, source + ": the delimiter and the quote must differ");
    }
    return dialect.withDelimiter(delimiter);
  }

  /**
   * The delimiter that the file announces, or that splits the most rows into equally many fields.
   */
  private char findDelimiter(CsvDialect dialect, boolean listing) throws IOException {
    Matcher announced = ANNOUNCEMENT.matcher(start);
    if (announced.lookingAt()) {
      return announced.group(1).charAt(0);
    }
    char best = dialect.delimiter();
    int bestRows = 0;
    String candidates = DELIMITERS + (listing ? String.valueOf(CsvDialect.BLANKS) : "");
    for (char candidate : candidates.replace(String.valueOf(dialect.quote()), "").toCharArray()) {
      Map<Integer, Integer> rowsByFields = rowsByFields(dialect.withDelimiter(candidate));
      int unsplit = rowsByFields.getOrDefault(1, 0);
      rowsByFields.remove(1);
      int evenRows = rowsByFields.values().stream().max(Integer::compare).orElse(0);
      // A delimiter that leaves most rows whole is just a character in a file of one column.
      if (evenRows > bestRows && (evenRows >= unsplit || evenRows > 1 + unsplit / 2)) {
        best = candidate;
        bestRows = evenRows;
      }
    }
    return best;
  }

  private Map<Integer, Integer> rowsByFields(CsvDialect dialect) throws IOException {
    Map<Integer, Integer> counts = new HashMap<>();
    firstRows(dialect).forEach(row -> counts.merge(row.cells().size(), 1, Integer::sum));
    return counts;
  }

  private int evenRows(CsvDialect dialect) throws IOException {
    return rowsByFields(dialect).values().stream().max(Integer::compare).orElse(0);
  }

  /** A database's dump has \N for NULL, and no backslash that is not an escape. */
  private boolean isDump() {
    return DUMPED_NULL.matcher(start).find()
        && start.replaceAll("\\\\([\\\\Ntnr\"',;|\t\n]|$)", "").indexOf('\\') < 0;
  }

  /** An apostrophe at both ends of every value of a column is a quote. */
  private boolean quotesWholeColumn(CsvDialect dialect) throws IOException {
    List<CellRow> rows = firstRows(dialect);
    List<CellRow> lower = rows.subList(rows.size() / 2, rows.size());
    return !lower.isEmpty()
        && IntStream.range(0, lower.get(0).cells().size())
            .anyMatch(
                place ->
                    lower.stream().allMatch(row -> row.cell(place).mark() == Cell.Mark.QUOTED));
  }

  private boolean hasQuotedCell(CsvDialect dialect) throws IOException {
    return firstRows(dialect).stream()
        .flatMap(row -> row.cells().stream())
        .anyMatch(cell -> cell.mark() == Cell.Mark.QUOTED);
  }

  /** Whether every delimiter is followed by a blank, as when a person types "a, b, c". */
  private boolean isPadded(CsvDialect dialect) throws IOException {
    List<Cell> later =
        firstRows(dialect).stream()
            .flatMap(row -> row.cells().stream().skip(1))
            .filter(cell -> cell.mark() == Cell.Mark.BARE && !cell.isNull())
            .toList();
    return later.size() > 1 && later.stream().allMatch(cell -> cell.text().startsWith(" "));
  }

  /** As many of the first rows as this dialect can read. Reading them for real reports faults. */
  private List<CellRow> firstRows(CsvDialect dialect) throws IOException {
    Comments comments = new Comments(options);
    List<CellRow> rows = new ArrayList<>();
    List<CellRow> marked = new ArrayList<>();
    try (CellRows reader = new CsvRows(source, dialect)) {
      for (CellRow row = reader.next();
          row != null && rows.size() < ROWS_INSPECTED;
          row = reader.next()) {
        if (row.extent() > 0) {
          (comments.marks(row) && marked.size() < 10 * ROWS_INSPECTED ? marked : rows).add(row);
        }
      }
    } catch (LaraException e) {
      if (e.kind() == ErrorKind.LIMIT_EXCEEDED) {
        throw e;
      }
    }
    return rows.isEmpty() ? marked : rows;
  }
}
