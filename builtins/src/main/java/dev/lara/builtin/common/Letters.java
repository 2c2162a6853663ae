package dev.lara.builtin.common;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The case and the classes of characters, as under {@code LC_CTYPE C.utf8}. A character has one
 * character as its other case, whatever stands beside it, so ß stays ß.
 */
public final class Letters {
  /** No character beyond this has a case. */
  private static final int LAST_CASED = 0x1FFFF;

  private Letters() {}

  public static String upper(String text) {
    return map(text, Character::toUpperCase);
  }

  public static String lower(String text) {
    return map(text, Character::toLowerCase);
  }

  private static String map(String text, IntUnaryOperator change) {
    StringBuilder changed = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
      changed.appendCodePoint(change.applyAsInt(text.codePointAt(i)));
    }
    return changed.toString();
  }

  /** All the characters that a change of case changes, for a store that can only translate. */
  public static String changedBy(IntUnaryOperator change) {
    int[] changed =
        IntStream.rangeClosed(0, LAST_CASED).filter(c -> change.applyAsInt(c) != c).toArray();
    return new String(changed, 0, changed.length);
  }

  /** Only the ASCII digits are digits, so those of other scripts count as letters. */
  public static boolean isAlphanumeric(int character) {
    return Character.isAlphabetic(character) || Character.isDigit(character);
  }

  public static String initcap(String text) {
    StringBuilder changed = new StringBuilder();
    boolean inWord = false;
    for (int character : text.codePoints().toArray()) {
      changed.appendCodePoint(
          inWord ? Character.toLowerCase(character) : Character.toUpperCase(character));
      inWord = isAlphanumeric(character);
    }
    return changed.toString();
  }
}
