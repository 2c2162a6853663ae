package dev.lara.adapter.files.cells;

/** The text of a cell, and what its file says about it. */
public record Cell(String text, Mark mark) {
  public static final Cell ABSENT = new Cell("", Mark.BARE);

  /** Stands for a cell that is not blank, and whose text the reader said that it did not need. */
  public static final Cell SKIPPED = new Cell("?", Mark.SKIPPED);

  /** How a cell was written. */
  public enum Mark {
    /** A field without quotes, which may be anything. An empty one is NULL. */
    BARE,
    /** A field in quotes, which may also be anything, since some programs quote every field. */
    QUOTED,
    /** What the file calls text. It may still be a date, for which JSON has no type. */
    TEXT,
    /** What the file calls a number or a boolean, in the one spelling that it has for them. */
    VALUE,
    /** What a workbook formats as elapsed time, however short it is. */
    DURATION,
    SKIPPED
  }

  public static Cell text(String text) {
    return new Cell(text, Mark.TEXT);
  }

  public static Cell value(String text) {
    return new Cell(text, Mark.VALUE);
  }

  public boolean isNull() {
    return mark == Mark.BARE && text.isEmpty();
  }

  public boolean isBlank() {
    return trimmed().isEmpty();
  }

  /** Without the blanks around it, including the no-break spaces that web pages leave. */
  public String trimmed() {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (start < end && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isBlank(char c) {
    return c <= ' ' || (c >= '\u00A0' && Character.isSpaceChar(c));
  }
}
