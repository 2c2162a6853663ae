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
          "[<>~≈≤≥]? ?[-+(]?\\p{Sc}? ?\\d+(?:[ '’]\\d{3}){0,6}(?:[.,:/]\\d+){0,6}\\)?(?: ?[\\p{L}\\p{Sc}%°*/²³]{1,5})?");

  /** Codes such as 01234 have one width, or are meant to be sorted from the left. */
  private static final Pattern CODE = Pattern.compile("0\\d+\\p{L}*|\\+\\d{8,}");

  /** A month such as Jan 2026, or a day in a language or a spelling that is not read as a date. */
  private static final Pattern WORDED_DATE =
      Pattern.compile(
          "(?i)(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|t?ember|ober)?\\.?[ -]\\d\\d(\\d\\d)?"
              + "|(\\p{L}{2,10}\\.?,? )?(\\d\\d?\\.? (de )?\\p{L}{3,10}\\.? (de )?|\\p{L}{3,9} \\d\\d?, )\\d{4}( .*)?");

  private static final int LONGEST = 40;

  /** So few different words stand for missing values, however often they do. */
  private static final int FEW_WORDS = 2;

  private final Set<String> shapes = new HashSet<>();
  private final Set<String> words = new HashSet<>();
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
      addWord(text);
    } else if (CODE.matcher(text).matches()) {
      codes = true;
    } else if (DateReader.looksLikeDate(text)) {
      dates = true;
      quantities += text.matches("\\d{4}-\\d\\d-\\d\\d.*") ? 0 : 1;
      signed = true;
    } else if (WORDED_DATE.matcher(text).matches()) {
      quantities++;
      signed = true;
    } else if (QUANTITY.matcher(text).matches() || Amount.parse(text) != null) {
      quantities++;
      signed |= text.startsWith("-");
      // The letter of 10a is a part of a code, but that of 1.5M or 5 kg is a unit.
      shapes.add(
          (text.matches("\\d+\\p{L}+") ? text.replaceAll("\\p{L}", "") : text)
              .replaceAll("\\d", "0"));
    } else {
      addWord(text);
    }
  }

  private void addWord(String text) {
    if (words.size() <= FEW_WORDS) {
      words.add(text);
    }
  }

  /** Numbers of one width sort as their text does. */
  boolean sortsOtherwise() {
    return !codes
        && quantities > 1
        && (quantities * 2 >= cells || (!dates && words.size() <= FEW_WORDS))
        && (signed || shapes.size() > 1);
  }

  boolean hasDates() {
    return dates;
  }
}
