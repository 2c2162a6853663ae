package dev.lara.adapter.files.csv;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Turns what the parser does not know into what it does: tabs between fields into spaces, and
 * characters after a backslash into codes that mean nothing to it.
 */
final class Respelling extends Reader {
  /** Unicode gives the 32 codes from this one to no character. */
  private static final char FIRST_CODE = '\uFDD1';

  private final Reader input;
  private final CsvDialect dialect;
  private final String literals;

  Respelling(Reader input, CsvDialect dialect) {
    this.input = new BufferedReader(input);
    this.dialect = dialect;
    this.literals = literals(dialect);
  }

  static boolean isNeeded(CsvDialect dialect) {
    return dialect.backslashes() || dialect.delimiter() == CsvDialect.BLANKS;
  }

  private static String literals(CsvDialect dialect) {
    return "\t\n\r\\\"'" + dialect.separator() + dialect.quote();
  }

  /** A field with the characters that the codes stand for. */
  static String restore(String field, CsvDialect dialect) {
    String literals = literals(dialect);
    String restored = field;
    for (int i = 0; i < literals.length(); i++) {
      restored = restored.replace((char) (FIRST_CODE + i), literals.charAt(i));
    }
    return restored;
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    for (int count = 0; count < length; count++) {
      int c = input.read();
      if (c < 0) {
        return count == 0 ? -1 : count;
      }
      buffer[offset + count] =
          c == '\\' && dialect.backslashes()
              ? escaped()
              : c == '\t' && dialect.delimiter() == CsvDialect.BLANKS ? ' ' : (char) c;
    }
    return length;
  }

  /** A backslash before any other character, as in \N, stays. */
  private char escaped() throws IOException {
    input.mark(1);
    int next = input.read();
    int literal = "tnr".indexOf(next) >= 0 ? "tnr".indexOf(next) : literals.indexOf(next);
    if (literal < 0) {
      input.reset();
      return '\\';
    }
    return (char) (FIRST_CODE + literal);
  }

  @Override
  public void close() throws IOException {
    input.close();
  }
}
