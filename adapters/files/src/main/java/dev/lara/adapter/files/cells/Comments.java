package dev.lara.adapter.files.cells;

import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;

/**
 * Recognises lines that start with the sign of a comment, which is # unless the catalog has
 * another.
 */
public final class Comments {
  private static final char NONE = '\uFFFF';

  private final boolean stated;
  private final char sign;

  public Comments(FileOptions options) {
    this.stated = options.text(Setting.COMMENT).isPresent();
    this.sign =
        options.is(Setting.COMMENT, "none")
            ? NONE
            : options.text(Setting.COMMENT).orElse("#").charAt(0);
  }

  /** Whether the catalog says what a comment is, so that nothing need be guessed. */
  boolean isStated() {
    return stated;
  }

  /** Collections of graphs start their comments with a percent sign. */
  boolean mayStartWith(char first) {
    return first == sign || (!stated && first == '%');
  }

  public boolean marks(CellRow row) {
    Cell first = row.cell(0);
    return first.mark() == Cell.Mark.BARE
        && !first.text().isEmpty()
        && mayStartWith(first.text().charAt(0));
  }

  /** Whether the sign stands apart, unlike in #ff0000, #12 or #N/A. */
  static boolean isProse(CellRow row) {
    String text = row.cell(0).text();
    return text.length() == 1 || !Character.isLetterOrDigit(text.charAt(1)) || row.extent() == 1;
  }
}
