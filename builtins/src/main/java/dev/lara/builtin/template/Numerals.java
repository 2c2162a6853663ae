package dev.lara.builtin.template;

import java.util.List;
import java.util.Locale;

/** Roman and ordinal numbers, and the case in which a template writes a word. */
final class Numerals {
  private static final List<String> ROMAN =
      List.of("M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I");
  private static final List<Integer> WORTH =
      List.of(1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1);

  private Numerals() {}

  /** For a number from 1 to 3999. */
  static String roman(int number) {
    StringBuilder text = new StringBuilder();
    int rest = number;
    for (int i = 0; i < ROMAN.size(); i++) {
      text.append(ROMAN.get(i).repeat(rest / WORTH.get(i)));
      rest %= WORTH.get(i);
    }
    return text.toString();
  }

  /** The ST of 1ST. */
  static String ordinal(String digits) {
    return digits.matches(".*(1.|[^123])")
        ? "TH"
        : digits.endsWith("1") ? "ST" : digits.endsWith("2") ? "ND" : "RD";
  }

  /** An upper-case word in the case of the template's field, which may be Month, MONTH or month. */
  static String inCaseOf(String field, String word) {
    int capitals =
        field.equals(field.toUpperCase(Locale.ROOT))
            ? word.length()
            : Character.isUpperCase(field.charAt(0)) ? 1 : 0;
    return word.substring(0, capitals) + word.substring(capitals).toLowerCase(Locale.ROOT);
  }
}
