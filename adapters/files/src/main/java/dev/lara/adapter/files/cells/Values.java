package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.FileOptions;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a cell looks like when it is taken alone, without the rest of its column. */
public final class Values {
  private static final List<DateReader> DATES = DateReader.candidates(FileOptions.NONE);

  private Values() {}

  /** Whether it is a number, an amount, a date or a time, and so hardly a column's name. */
  public static boolean isNumberOrDate(Cell cell) {
    String text = cell.trimmed();
    return isNumber(cell)
        || DATES.stream().anyMatch(reader -> reader.read(text) != null)
        || Durations.read(text) != null;
  }

  public static boolean isNumber(Cell cell) {
    return cell.mark() != Cell.Mark.TEXT
        && Stream.of(DecimalMark.values()).anyMatch(mark -> plain(cell, mark) != null);
  }

  static boolean isBoolean(String text) {
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
  }

  static boolean isMissing(Cell cell) {
    return cell.isBlank() || MissingValues.isMarker(cell.trimmed());
  }

  /** A number or an amount with a decimal point and nothing else, or null if it is neither. */
  static @Nullable String plain(Cell cell, DecimalMark mark) {
    String text = cell.trimmed();
    String plain = (cell.mark() == Cell.Mark.VALUE ? DecimalMark.POINT : mark).plain(text);
    Amount amount = plain == null ? Amount.parse(text) : null;
    return amount == null ? plain : amount.plain(mark);
  }
}
