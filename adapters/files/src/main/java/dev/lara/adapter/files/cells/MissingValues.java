package dev.lara.adapter.files.cells;

import java.util.Locale;
import java.util.Set;

/** What people and programs write where a number or a date is missing. */
public final class MissingValues {
  /** How databases dump NULL. Unlike the others, it is nobody's name or code. */
  public static final String DUMPED_NULL = "\\N";

  private static final int LONGEST = 8;

  /** In lower case. */
  public static final Set<String> MARKERS =
      Set.of(
          "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "#nv", "<na>", "nat", "\\n", "null", "(null)",
          "none", "nil", "missing", "n/d", "n.d.", "k.a.", "-", "--", "---", "–", "—", "?", ".",
          "..", "...", "…", ":");

  private MissingValues() {}

  static boolean isMarker(String text) {
    return text.length() <= LONGEST && MARKERS.contains(text.toLowerCase(Locale.ROOT));
  }
}
