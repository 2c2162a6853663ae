package dev.lara.adapter.files.cells;

import dev.lara.data.DataType;
import java.math.BigDecimal;
import java.util.regex.Pattern;

/** What the numbers of a column need of a type, when they are read with one decimal mark. */
final class NumberProfile {
  private static final int EXACT_IN_A_DOUBLE = 15;
  private static final int PRINTED_FOR_A_DOUBLE = 17;
  private static final int SCALE_OF_MONEY = 4;
  private static final int DIGITS_OF_A_PHONE_NUMBER = 8;

  /** A well or a part number such as 12E3. Programs put a point or a sign in such a number. */
  private static final Pattern LETTERED_CODE = Pattern.compile("\\d+E\\d+");

  private final DecimalMark mark;
  private boolean numbers = true;
  private boolean codes;
  private boolean floating;
  private boolean beyondBigint;
  private boolean beyondDouble;
  private boolean thousands;
  private int wholeDigits;
  private int scale;
  private boolean wholes;
  private boolean unitless;
  private boolean paddedFractions;
  private String unit = "";

  NumberProfile(DecimalMark mark) {
    this.mark = mark;
  }

  /** Whether the text is NaN or an infinity, as programs print them. "Nan" is a name. */
  static boolean isSpecial(String text) {
    return switch (text) {
      case "NaN", "nan", "inf", "-inf", "Inf", "-Inf", "Infinity", "-Infinity" -> true;
      default -> false;
    };
  }

  /** Whether a number is rather a code: it has a leading zero, or is a phone number. */
  static boolean isCode(String plain) {
    int first = plain.charAt(0) == '-' || plain.charAt(0) == '+' ? 1 : 0;
    return (plain.length() > first + 1
            && plain.charAt(first) == '0'
            && Character.isDigit(plain.charAt(first + 1)))
        || (plain.charAt(0) == '+'
            && plain.length() > DIGITS_OF_A_PHONE_NUMBER
            && plain.indexOf('.') < 0);
  }

  void add(Cell cell, String text) {
    if (!numbers) {
      return;
    }
    String plain =
        cell.mark() == Cell.Mark.VALUE ? DecimalMark.POINT.plain(text) : mark.plain(text);
    Amount amount = plain == null ? Amount.parse(text) : null;
    if (amount != null && (unit.isEmpty() || unit.equals(amount.unit()))) {
      unit = amount.unit();
      plain = amount.plain(mark);
    }
    if (plain == null) {
      numbers = isSpecial(text);
      floating = true;
      return;
    }
    unitless |= amount == null && cell.mark() != Cell.Mark.VALUE && !plain.equals("0");
    codes |= isCode(plain);
    thousands |= cell.mark() != Cell.Mark.VALUE && mark.separatesThousands(text);
    if (plain.indexOf('e') >= 0 || plain.indexOf('E') >= 0) {
      codes |= cell.mark() != Cell.Mark.VALUE && LETTERED_CODE.matcher(text).matches();
      floating = true;
      double value = Double.parseDouble(plain);
      codes |= Double.isInfinite(value) || (value == 0 && new BigDecimal(plain).signum() != 0);
    } else {
      measure(plain);
    }
  }

  private void measure(String plain) {
    int point = plain.indexOf('.');
    int fraction = point < 0 ? 0 : plain.length() - point - 1;
    int sign = plain.charAt(0) == '-' || plain.charAt(0) == '+' ? 1 : 0;
    int whole = (point < 0 ? plain.length() : point) - sign;
    wholes |= point < 0;
    paddedFractions |= point >= 0 && plain.endsWith("0");
    wholeDigits = Math.max(wholeDigits, whole);
    scale = Math.max(scale, fraction);
    if (whole > DataType.MAX_PRECISION) {
      codes = true;
    } else if (whole + fraction > EXACT_IN_A_DOUBLE && fraction <= DataType.MAX_PRECISION) {
      BigDecimal value = new BigDecimal(plain);
      int digits = value.stripTrailingZeros().precision();
      beyondBigint |= value.toBigInteger().bitLength() >= Long.SIZE;
      beyondDouble |=
          digits > (fraction <= SCALE_OF_MONEY ? EXACT_IN_A_DOUBLE : PRINTED_FOR_A_DOUBLE);
    }
  }

  /** Whether every cell so far can be read as a number. */
  boolean fits() {
    return numbers;
  }

  /** Whether the other decimal mark would read some cell as another number. */
  boolean hasThousands() {
    return thousands;
  }

  /**
   * Whether the numbers look as 950 beside 1.200 does: no program that writes three decimals leaves
   * them out elsewhere, so the mark may be one between thousands.
   */
  boolean isUneven() {
    return wholes && paddedFractions;
  }

  /** The currency or percent sign that the numbers have, or empty text. */
  String unit() {
    return unit;
  }

  /** Whether adding a plainly spelt number with a decimal point could not change the type. */
  boolean covers(int digits, int fraction) {
    return numbers
        && unit.isEmpty()
        && (fraction == 0 || mark == DecimalMark.POINT)
        && (fraction <= scale || (floating && fraction <= DataType.MAX_PRECISION))
        && scale + EXACT_IN_A_DOUBLE <= DataType.MAX_PRECISION
        && digits <= (fraction <= SCALE_OF_MONEY ? EXACT_IN_A_DOUBLE : PRINTED_FOR_A_DOUBLE);
  }

  DataType type() {
    // Beside 45%, a bare 30 could be 30% or thirty times the whole.
    if (!numbers || codes || (unitless && unit.equals(Amount.PERCENT))) {
      return DataType.VARCHAR;
    } else if (!floating && scale == 0 && !beyondBigint) {
      return DataType.BIGINT;
    }
    boolean exact = beyondDouble || scale == 0;
    return exact && !floating && wholeDigits + scale <= DataType.MAX_PRECISION
        ? DataType.decimal(DataType.MAX_PRECISION, scale)
        : DataType.DOUBLE;
  }
}
