package dev.lara.adapter.files.cells;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Notices a column that has to be text, although most of it would sort otherwise than text does.
 */
final class OrderProfile {
  private static final int CELLS_INSPECTED = 1000;

  /** A number, perhaps with a unit or a sign of doubt, a version, a clock or a date in digits. */
  private static final Pattern QUANTITY =
      Pattern.compile(
          "[<>~≈≤≥]? ?[-+(]?\\p{Sc}? ?\\d+(?:[.,:/]\\d+){0,6}\\)?(?: ?[\\p{L}\\p{Sc}%°*/²³]{1,5})?");

  /** Codes such as 01234 have one width, or are meant to be sorted from the left. */
  private static final Pattern CODE = Pattern.compile("0\\d+\\p{L}*|\\+\\d{8,}");

  private static final int LONGEST = 40;

  private final Set<String> shapes = new HashSet<>();
  private int cells;
  private int quantities;
  private boolean codes;
  private boolean dates;
  private boolean signed;

  void add(String text) {
    if (cells == CELLS_INSPECTED) {
      return;
    }
    cells++;
    if (text.length() > LONGEST) {
      return;
    } else if (CODE.matcher(text).matches()) {
      codes = true;
    } else if (DateReader.looksLikeDate(text)) {
      dates = true;
      quantities += text.matches("\\d{4}-\\d\\d-\\d\\d.*") ? 0 : 1;
      signed = true;
    } else if (QUANTITY.matcher(text).matches() || Amount.parse(text) != null) {
      quantities++;
      signed |= text.startsWith("-");
      shapes.add(text.replaceFirst("\\p{L}+$", "").replaceAll("\\d", "0"));
    }
  }

  /** Numbers of one width sort as their text does. */
  boolean sortsOtherwise() {
    return !codes && quantities > 1 && quantities * 2 >= cells && (signed || shapes.size() > 1);
  }

  boolean hasDates() {
    return dates;
  }
}
