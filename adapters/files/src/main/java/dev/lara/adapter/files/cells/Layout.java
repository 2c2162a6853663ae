package dev.lara.adapter.files.cells;

import java.util.List;

/**
 * What a file's format says of how its rows are laid out.
 *
 * @param delimiter the character between fields, or 0 in a format that has none
 */
public record Layout(Kind kind, char delimiter) {
  public static final Layout RECORDS = new Layout(Kind.RECORDS, '\0');
  public static final Layout SHEET = new Layout(Kind.SHEET, '\0');

  /** Who lays such a file out. */
  public enum Kind {
    /** JSON, whose rows name their own columns. */
    RECORDS,
    /** A workbook, whose rows may have any length. */
    SHEET,
    /** CSV, which has a header as a rule. */
    DELIMITED,
    /** The output of a program, such as an edge list, which often has no header. */
    LISTING
  }

  /** Whether every row must have as many cells as the header. */
  boolean isEven() {
    return kind == Kind.DELIMITED || kind == Kind.LISTING;
  }

  /** The decimal marks that numbers may have, the more likely one first. */
  List<DecimalMark> marks() {
    if (kind == Kind.RECORDS) {
      return List.of(DecimalMark.POINT);
    }
    return delimiter == ';'
        ? List.of(DecimalMark.COMMA, DecimalMark.POINT)
        : List.of(DecimalMark.POINT, DecimalMark.COMMA);
  }
}
