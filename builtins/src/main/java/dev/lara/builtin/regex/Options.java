package dev.lara.builtin.regex;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;

/**
 * The flags of a regular expression.
 *
 * @param stopsAtNewline whether a dot, or a bracket that starts with ^, matches no newline
 * @param anchorsLines whether ^ and $ match at each line
 * @param expanded whether white space and comments are ignored
 * @param literal whether no character has a meaning
 */
record Options(
    boolean ignoresCase,
    boolean stopsAtNewline,
    boolean anchorsLines,
    boolean expanded,
    boolean literal) {
  /** Reads letters, of which a later one overrides an earlier one. */
  static Options of(String letters) {
    for (int letter : letters.codePoints().toArray()) {
      if (letter == 'b' || letter == 'e') {
        throw new LaraException(
            ErrorKind.UNSUPPORTED,
            "the flags b and e, for POSIX's older regular expressions, are not supported");
      } else if ("cimnpqstwx".indexOf(letter) < 0) {
        throw Parser.invalid("there is no flag \"" + Character.toString(letter) + "\" here");
      }
    }
    return new Options(
        isLast(letters, "i", "c"),
        isLast(letters, "mnp", "sw"),
        isLast(letters, "mnw", "sp"),
        isLast(letters, "x", "t"),
        letters.contains("q"));
  }

  private static boolean isLast(String letters, String on, String off) {
    return on.chars().map(letters::lastIndexOf).max().orElseThrow()
        > off.chars().map(letters::lastIndexOf).max().orElseThrow();
  }
}
