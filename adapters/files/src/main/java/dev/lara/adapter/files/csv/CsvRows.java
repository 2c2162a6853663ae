package dev.lara.adapter.files.csv;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.lara.adapter.files.cells.Cell;
import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.cells.CellRows;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextEncoding;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every record of a delimited file, empty lines included. */
final class CsvRows implements CellRows {
  /**
   * A line that is put after the file. The parser lets a quote stay open to the end, which would
   * silently swallow rows; it then swallows this line too, and that shows.
   */
  private static final String LAST_LINE = "\uFFFF\uFDD0";

  /** More fields than this in a row would fill the memory. */
  private static final int MOST_FIELDS = 250_000;

  private final Source source;
  private final CsvDialect dialect;
  private final Handler handler = new Handler();
  private final CsvReader<CellRow> reader;
  private final Iterator<CellRow> records;
  private final boolean doubtsQuotes;
  private Filter needless = (place, text, start, end) -> false;

  CsvRows(Source source, CsvDialect dialect) throws IOException {
    this(source, dialect, dialect.encoding().read(source));
  }

  /** The records of a part of the file. */
  CsvRows(Source source, CsvDialect dialect, Reader text) {
    this.doubtsQuotes = source.intact().isEmpty() && source.options().text(Setting.QUOTE).isEmpty();
    this.source = source;
    this.dialect = dialect;
    this.reader =
        CsvReader.builder()
            .fieldSeparator(dialect.separator())
            .quoteCharacter(dialect.quote())
            .trimWhitespacesAroundQuotes(dialect.delimiter() != CsvDialect.BLANKS)
            .skipEmptyLines(false)
            .allowExtraFields(true)
            .allowMissingFields(true)
            .maxBufferSize(TextEncoding.LONGEST_VALUE)
            .build(
                handler,
                withLastLine(Respelling.isNeeded(dialect) ? new Respelling(text, dialect) : text));
    this.records = reader.iterator();
  }

  private static Reader withLastLine(Reader file) {
    Reader rest = new StringReader("\n" + LAST_LINE);
    return new FilterReader(file) {
      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        int count = file.read(buffer, offset, length);
        return count >= 0 ? count : rest.read(buffer, offset, length);
      }
    };
  }

  @Override
  public void skip(Filter cells) {
    needless = cells;
  }

  @Override
  public @Nullable CellRow next() {
    CellRow row;
    try {
      if (!records.hasNext()) {
        return null;
      }
      row = records.next();
    } catch (CsvParseException e) {
      if (e.getCause() instanceof LaraException undecodable) {
        throw undecodable;
      } else if (e.getCause() instanceof Error fatal) {
        throw fatal;
      }
      if (String.valueOf(e.getCause()).contains("buffer size")) {
        throw tooLarge("a field has more than " + TextEncoding.LONGEST_VALUE + " characters")
            .withHint("look for a quote that is not closed, or give Java a larger heap");
      }
      throw misquoted(handler.line, "a quote is not closed where its field ends");
    }
    if (doubtsQuotes && handler.quotesLineEnd && StrayQuotes.swallowRows(row, dialect)) {
      throw source
          .fault(row.line(), "a quote here seems to swallow the rows below it")
          .withHint(
              source.set(Setting.QUOTE)
                  + " to none if quotes mean nothing in this file, or else to '"
                  + dialect.quote()
                  + "'");
    }
    Cell last = row.cell(Math.max(0, row.cells().size() - 1));
    if (!last.text().endsWith(LAST_LINE) || records.hasNext()) {
      return dialect.isAnnouncement(row) ? new CellRow(row.line(), List.of()) : row;
    } else if (last.mark() == Cell.Mark.QUOTED) {
      throw misquoted(row.line(), "a quote is still open at the end of the file");
    }
    return null;
  }

  private LaraException tooLarge(String problem) {
    return new LaraException(
        ErrorKind.LIMIT_EXCEEDED, source + ", line " + handler.line + ": " + problem);
  }

  private LaraException misquoted(long line, String problem) {
    return source
        .fault(line, problem)
        .withHint(
            "double each quote inside a quoted field, or, if quotes mean nothing in this file, "
                + source.set(Setting.QUOTE)
                + " to none; if a backslash stands before such quotes, set escape to backslash");
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  /** The library's own records do not say which fields were quoted, which tells "" from NULL. */
  private final class Handler extends AbstractBaseCsvCallbackHandler<CellRow> {
    private List<Cell> cells = new ArrayList<>();
    private long line;
    private boolean quotesLineEnd;

    @Override
    protected void handleBegin(long startingLine) {
      line = startingLine;
      quotesLineEnd = false;
      cells = new ArrayList<>(cells.size());
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
      if (index > MOST_FIELDS) {
        throw tooLarge("a row has more than " + MOST_FIELDS + " fields");
      } else if (length == 0 && !quoted) {
        if (dialect.delimiter() != CsvDialect.BLANKS) {
          cells.add(Cell.ABSENT);
        }
        return;
      }
      boolean lineEnd = quoted && hasLineEnd(buffer, offset, offset + length);
      quotesLineEnd |= lineEnd;
      // A field that starts with a printable ASCII character is neither blank nor the last line.
      if (!lineEnd
          && length > 0
          && buffer[offset] > ' '
          && buffer[offset] <= '~'
          && needless.test(cells.size(), buffer, offset, offset + length)) {
        cells.add(Cell.SKIPPED);
        return;
      }
      String text = new String(buffer, offset, length);
      if (dialect.trims() && !quoted) {
        text = text.strip();
      }
      if (dialect.backslashes()) {
        text = Respelling.restore(text, dialect);
      }
      cells.add(
          new Cell(
              dialect.escaped() ? Formulas.unescape(text) : text,
              quoted ? Cell.Mark.QUOTED : Cell.Mark.BARE));
    }

    private static boolean hasLineEnd(char[] text, int start, int end) {
      for (int at = start; at < end; at++) {
        if (text[at] == '\n' || text[at] == '\r') {
          return true;
        }
      }
      return false;
    }

    @Override
    protected CellRow buildRecord() {
      return new CellRow(line, cells);
    }
  }
}
