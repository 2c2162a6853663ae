package dev.lara.builtin.template;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** A template for numbers, such as {@code FM$999,990.00}. */
public final class NumberTemplate {
  private static final int ROMAN_WIDTH = 15;
  private static final int GREATEST_ROMAN = 3999;

  private final List<Part> parts;
  private final Set<String> fields;

  /** A 9, a 0 or a point for each cell of the number. */
  private final String cells;

  private final int places;

  /** The nines after a V, by which the number is shifted. */
  private final int shift;

  private final boolean compact;

  private NumberTemplate(String template) {
    parts = Part.ofNumbers(template);
    fields = parts.stream().map(Part::field).collect(Collectors.toSet());
    String shape =
        parts.stream()
            .map(Part::field)
            .filter(field -> field.matches("[09.DVS]|PR"))
            .collect(joining())
            .replace('D', '.');
    boolean signs = fields.contains("MI") || fields.contains("PL") || fields.contains("SG");
    if (shape.matches(".*([.V].*\\.|\\..*V|S.*S|PR.*[09]).*")
        || (fields.contains("S") && fields.contains("PR"))
        || (signs && shape.matches(".*(S|PR).*"))) {
      throw badValue(
          "the template \"" + template + "\" has more than one point or sign, or a digit after PR");
    }
    cells = shape.replaceAll("[^09.]", "");
    places = cells.contains(".") ? cells.length() - cells.indexOf('.') - 1 : 0;
    shift =
        shape.contains("V")
            ? shape.substring(shape.indexOf('V')).replaceAll("[^9]", "").length()
            : 0;
    boolean bareSign =
        cells.endsWith(".") && (fields.contains("PR") || (fields.contains("S") && signTrails()));
    if (bareSign || shape.matches("[^0]*V.*9.*0.*")) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "the template \""
              + template
              + "\" has a sign after a bare point, or a 0 after V9, which is not supported");
    }
    compact = fields.contains("FM");
  }

  public static NumberTemplate of(String template) {
    return new NumberTemplate(template);
  }

  private int wholeCells() {
    return cells.contains(".") ? cells.indexOf('.') : cells.length();
  }

  public String format(BigDecimal value) {
    BigDecimal rounded = value.movePointRight(shift).setScale(places, RoundingMode.HALF_UP);
    return fields.contains("EEEE")
        ? scientific(value, RoundingMode.HALF_UP)
        : format(rounded, rounded.signum() < 0);
  }

  /** A floating number is shown to no more than its significant digits. */
  public String format(double value, int significant) {
    if (!Double.isFinite(value)) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "to_char takes finite numbers, not " + value);
    } else if (fields.contains("EEEE")) {
      return scientific(new BigDecimal(value), RoundingMode.HALF_EVEN);
    }
    BigDecimal exact = new BigDecimal(value * Math.pow(10, shift));
    int whole = exact.setScale(0, RoundingMode.HALF_EVEN).precision();
    int shown = Math.max(0, Math.min(places, significant - whole));
    return format(exact.setScale(shown, RoundingMode.HALF_EVEN), Math.copySign(1, value) < 0);
  }

  private String scientific(BigDecimal value, RoundingMode mode) {
    if (!Set.of("", "0", "9", ".", "D", "EEEE").containsAll(fields)
        || !parts.get(parts.size() - 1).field().equals("EEEE")) {
      throw badValue("EEEE must end a template of digits and a point");
    }
    // An exact number keeps its exponent even if rounding makes it 10.0.
    BigDecimal sized =
        mode == RoundingMode.HALF_UP ? value : value.round(new MathContext(places + 1, mode));
    int exponent = value.signum() == 0 ? 0 : sized.precision() - sized.scale() - 1;
    return String.format(
        Locale.ROOT,
        "%s%se%+03d",
        value.signum() < 0 ? "" : " ",
        value.movePointLeft(exponent).setScale(places, mode).toPlainString(),
        exponent);
  }

  private String format(BigDecimal rounded, boolean negative) {
    String digits = rounded.abs().toPlainString();
    boolean overflows = (digits + ".").indexOf('.') > wholeCells();
    boolean roman = fields.contains("RN");
    Iterator<String> written =
        cells(
                overflows ? "#".repeat(wholeCells()) + "." + "#".repeat(rounded.scale()) : digits,
                negative)
            .iterator();
    StringBuilder text = new StringBuilder();
    boolean afterDigit = false;
    String blank = compact ? "" : " ";
    for (Part part : parts) {
      switch (part.field()) {
        case "0", "9", ".", "D" -> {
          if (!written.hasNext()) {
            return text.toString();
          }
          String cell = roman ? "" : written.next();
          afterDigit = cell.matches(".*[\\d#].*");
          text.append(cell);
        }
        case ",", "G" -> text.append(afterDigit ? "," : blank);
        case "L" -> text.append(' ');
        case "MI" -> text.append(negative ? "-" : blank);
        case "PL" -> text.append(negative ? blank : "+");
        case "SG" -> text.append(negative ? "-" : "+");
        case "RN" -> text.append(Numerals.inCaseOf(part.text(), roman(rounded)));
        case "TH" ->
            text.append(
                roman || overflows || negative || cells.contains(".")
                    ? ""
                    : Numerals.inCaseOf(part.text(), Numerals.ordinal(digits)));
        case "" -> text.append(part.text());
        default -> {}
      }
    }
    return text.toString();
  }

  private String roman(BigDecimal value) {
    boolean fits = value.signum() > 0 && value.compareTo(BigDecimal.valueOf(GREATEST_ROMAN)) <= 0;
    String numeral = fits ? Numerals.roman(value.intValue()) : "#".repeat(ROMAN_WIDTH);
    return compact ? numeral : " ".repeat(ROMAN_WIDTH - numeral.length()) + numeral;
  }

  /** What each cell shows. The signs that cling to the number are part of its outermost cells. */
  private List<String> cells(String digits, boolean negative) {
    int spare = wholeCells() - (digits + ".").indexOf('.');
    String aligned = " ".repeat(spare) + digits;
    int firstZero = cells.substring(0, wholeCells()).indexOf('0');
    int point = wholeCells();
    int last = Math.min(cells.length(), aligned.length()) - 1;
    while (compact
        && last > point
        && aligned.charAt(last) == '0'
        && last > cells.lastIndexOf('0')) {
      last--;
    }
    // The zero before the point shows only if a 0 asks for it, or if nothing else would show.
    boolean bareFraction = firstZero < 0 && digits.startsWith("0.") && !(compact && last == point);
    int first = bareFraction ? point : firstZero < 0 ? spare : Math.min(firstZero, spare);
    List<String> written = new ArrayList<>();
    for (int i = 0; i < Math.min(cells.length(), aligned.length()); i++) {
      String cell =
          i < first
              ? (compact ? "" : " ")
              : i > last ? "" : i < spare ? "0" : aligned.substring(i, i + 1);
      written.add(
          (i == first ? leadingSign(negative) : "")
              + cell
              + (i == last ? trailingSign(negative) : ""));
    }
    return written;
  }

  /** An S that has digits before it and none of the whole number's after it follows the number. */
  private boolean signTrails() {
    String order =
        parts.stream()
            .map(Part::field)
            .filter(field -> field.matches("[09.DS]"))
            .collect(joining());
    return shift == 0 && order.matches(".*[.D].*S.*|[09]*S([.D].*)?");
  }

  private String leadingSign(boolean negative) {
    if (fields.contains("S")) {
      return signTrails() ? "" : negative ? "-" : "+";
    } else if (fields.contains("MI") || fields.contains("SG")) {
      return "";
    }
    return negative ? (fields.contains("PR") ? "<" : "-") : compact ? "" : " ";
  }

  private String trailingSign(boolean negative) {
    if (fields.contains("PR")) {
      return negative ? ">" : compact ? "" : " ";
    }
    return fields.contains("S") && signTrails() ? (negative ? "-" : "+") : "";
  }

  /** Each cell takes a character of the text, and what is no digit there is passed over. */
  public BigDecimal parse(String text) {
    if (!Collections.disjoint(fields, Set.of("RN", "EEEE", "V"))) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "to_number does not read RN, EEEE or V");
    }
    Reading reading = new Reading(text);
    for (Part part : parts) {
      switch (part.field()) {
        case "0", "9", ".", "D" -> reading.cell();
        case ",", "G" -> reading.take(",");
        case "L" -> reading.skipOthers(1);
        case "TH" -> reading.skipOthers(cells.contains(".") || reading.negative ? 0 : 2);
        case "MI", "PL", "SG" ->
            reading.skipOthers(
                reading.sign(
                        part.field().equals("MI") ? "-" : part.field().equals("PL") ? "+" : "+-")
                    ? 0
                    : 1);
        case "" -> reading.at += part.text().length();
        default -> {}
      }
    }
    if (reading.digits.toString().matches("\\.?")) {
      throw badValue("\"" + text + "\" has no digit where the template expects one");
    }
    BigDecimal value = new BigDecimal(reading.digits.toString());
    if (value.signum() != 0 && value.precision() - value.scale() > wholeCells()) {
      throw badValue("\"" + text + "\" has more digits than the template");
    }
    return reading.negative ? value.negate() : value;
  }

  /** A number that is being read. */
  private final class Reading {
    final String text;
    final StringBuilder digits = new StringBuilder();
    boolean negative;
    boolean signed;
    int at;

    Reading(String text) {
      this.text = text;
    }

    boolean sees(String characters) {
      return at < text.length() && characters.indexOf(text.charAt(at)) >= 0;
    }

    boolean take(String characters) {
      boolean seen = sees(characters);
      at += seen ? 1 : 0;
      return seen;
    }

    boolean sign(String signs) {
      boolean seen = sees(signs);
      negative = seen ? !sees("+") : negative;
      signed |= seen;
      return take(signs);
    }

    void skipOthers(int most) {
      for (int i = 0; i < most && !sees("0123456789.,+-"); i++) {
        at++;
      }
    }

    void cell() {
      take(" ");
      if (!signed && digits.isEmpty()) {
        sign(fields.contains("PR") ? "+-<" : "+-");
      }
      int point = digits.indexOf(".");
      boolean digit = sees("0123456789");
      boolean counts =
          digit
              ? point < 0 || digits.length() - point <= places
              : sees(".") && point < 0 && cells.contains(".");
      if (counts) {
        digits.append(text.charAt(at));
      } else if (!signed
          && !digits.isEmpty()
          && !fields.contains("S")
          && !Collections.disjoint(fields, Set.of("MI", "PL", "SG"))
          && sign("+-")) {
        return;
      }
      at++;
      if (counts && !signed && fields.contains("S")) {
        sign("+-");
      }
    }
  }
}
