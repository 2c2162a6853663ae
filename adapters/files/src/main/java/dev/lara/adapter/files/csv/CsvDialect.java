package dev.lara.adapter.files.csv;

import dev.lara.adapter.files.cells.CellRow;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.TextEncoding;
import java.util.Optional;

/**
 * How a delimited file is spelt.
 *
 * @param backslashes whether a backslash takes the meaning from the character after it
 * @param trims whether blanks around a field without quotes are padding
 * @param escaped whether text that a spreadsheet would run has an apostrophe before it
 */
record CsvDialect(
    TextEncoding encoding,
    char delimiter,
    char quote,
    boolean backslashes,
    boolean trims,
    boolean escaped) {
  /** A code that Unicode promises never to give to a character. */
  static final char NO_QUOTE = '\uFFFE';

  /** The delimiter that stands for any run of spaces and tabs. */
  static final char BLANKS = '\uFDEF';

  /** The dialect of a file that Lara writes. */
  static CsvDialect forWriting(FileOptions options, char usual) {
    char delimiter = statedDelimiter(options).orElse(usual);
    return new CsvDialect(
        TextEncoding.forWriting(options),
        delimiter == BLANKS ? ' ' : delimiter,
        '"',
        false,
        false,
        !options.is(Setting.FORMULAS, "keep"));
  }

  static Optional<Character> statedDelimiter(FileOptions options) {
    return options.is(Setting.DELIMITER, "blanks")
        ? Optional.of(BLANKS)
        : options.text(Setting.DELIMITER).map(text -> text.length() > 1 ? '\t' : text.charAt(0));
  }

  CsvDialect withDelimiter(char other) {
    return new CsvDialect(encoding, other, quote, backslashes, trims, escaped);
  }

  CsvDialect withQuote(char other) {
    return new CsvDialect(encoding, delimiter, other, backslashes, trims, escaped);
  }

  CsvDialect withBackslashes() {
    return new CsvDialect(encoding, delimiter, quote, true, trims, escaped);
  }

  CsvDialect trimming() {
    return new CsvDialect(encoding, delimiter, quote, backslashes, true, escaped);
  }

  boolean quotes() {
    return quote != NO_QUOTE;
  }

  /** The character at which the parser splits. */
  char separator() {
    return delimiter == BLANKS ? ' ' : delimiter;
  }

  /** Whether a first row is Excel's line {@code sep=;}. */
  boolean isAnnouncement(CellRow row) {
    return row.line() == 1 && row.extent() == 1 && row.cell(0).text().matches("sep=.?");
  }
}
