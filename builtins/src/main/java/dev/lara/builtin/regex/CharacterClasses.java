package dev.lara.builtin.regex;

import dev.lara.builtin.common.Letters;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The classes such as {@code [:alpha:]}, as PostgreSQL has them under {@code C.utf8}. */
final class CharacterClasses {
  private static final Map<String, BitSet> MEMBERS = new ConcurrentHashMap<>();

  private CharacterClasses() {}

  /** The members of a class, which the caller must not change. */
  static BitSet named(String name) {
    return MEMBERS.computeIfAbsent(
        name,
        unused -> {
          BitSet members = new BitSet();
          IntStream.rangeClosed(0, Character.MAX_CODE_POINT)
              .filter(test(name))
              .forEach(members::set);
          return members;
        });
  }

  private static IntPredicate test(String name) {
    return switch (name) {
      case "alnum" -> Letters::isAlphanumeric;
      case "alpha" -> c -> Letters.isAlphanumeric(c) && !isDigit(c);
      case "ascii" -> c -> c < 0x80;
      case "blank" -> c -> c == ' ' || c == '\t';
      case "cntrl" -> Character::isISOControl;
      case "digit" -> CharacterClasses::isDigit;
      case "graph" -> c -> isPrintable(c) && !isSpace(c);
      case "lower" -> c -> Character.isLowerCase(c) || Character.toUpperCase(c) != c;
      case "print" -> CharacterClasses::isPrintable;
      case "punct" -> c -> isPrintable(c) && !isSpace(c) && !Letters.isAlphanumeric(c);
      case "space" -> CharacterClasses::isSpace;
      case "upper" -> c -> Character.isUpperCase(c) || Character.toLowerCase(c) != c;
      case "word" -> CharacterClasses::isWord;
      case "xdigit" -> c -> c < 0x80 && Character.digit(c, 16) >= 0;
      default -> throw Parser.invalid("there is no class [:" + name + ":]");
    };
  }

  static boolean isDigit(int character) {
    return character >= '0' && character <= '9';
  }

  static boolean isWord(int character) {
    return character == '_' || Letters.isAlphanumeric(character);
  }

  /** Java also counts the four separators of records as white space. */
  static boolean isSpace(int character) {
    return Character.isWhitespace(character) && (character < 0x1C || character > 0x1F);
  }

  private static boolean isPrintable(int character) {
    int type = Character.getType(character);
    return type != Character.UNASSIGNED
        && type != Character.CONTROL
        && type != Character.SURROGATE
        && type != Character.LINE_SEPARATOR
        && type != Character.PARAGRAPH_SEPARATOR;
  }
}
