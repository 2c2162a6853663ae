package dev.lara.adapter.files.cells;

import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number with a currency or a percent sign.
 *
 * @param number the text without the unit, and with its sign
 */
record Amount(String number, String unit) {
  static final String PERCENT = "%";

  private static final String BLANK = "[ \u00A0\u202F]*";
  private static final String CURRENCY =
      "(?:US|AU|CA|NZ|HK|[ACRS])?\\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|BRL|kr\\.?|zł|Kč";
  private static final String DIGITS = "[\\d.,](?:[\\d.,'’ \u00A0\u202F\u2009]*\\d)?";
  private static final Pattern AMOUNT =
      Pattern.compile(
          "(?<open>[-+\u2212(]?)(?:(?<before>"
              + CURRENCY
              + ")"
              + BLANK
              + ")?(?<inner>[-\u2212(]?)(?<digits>"
              + DIGITS
              + ")(?<shut>\\)?)(?:"
              + BLANK
              + "(?<after>%|"
              + CURRENCY
              + "))?(?<close>[-)]?)");

  /** Accountants write a zero amount as a dash. */
  private static final Pattern ZERO =
      Pattern.compile("(" + CURRENCY + ")" + BLANK + "-|-" + BLANK + "(" + CURRENCY + ")");

  /** Null unless the text has exactly one unit and at most one sign. */
  static @Nullable Amount parse(String text) {
    Matcher parts = AMOUNT.matcher(text);
    if (!parts.matches()) {
      return parts.usePattern(ZERO).matches()
          ? new Amount("0", Objects.requireNonNullElse(parts.group(1), parts.group(2)))
          : null;
    }
    String before = parts.group("before");
    String after = parts.group("after");
    String sign =
        parts.group("open") + parts.group("inner") + parts.group("shut") + parts.group("close");
    if ((before == null) == (after == null)) {
      return null;
    }
    String unit = Objects.requireNonNullElse(before, after);
    return switch (sign) {
      case "", "+" -> new Amount(parts.group("digits"), unit);
      case "-", "\u2212", "()" -> new Amount("-" + parts.group("digits"), unit);
      default -> null;
    };
  }

  /** As {@link DecimalMark#plain}. A percentage is its fraction, as in a spreadsheet. */
  @Nullable String plain(DecimalMark mark) {
    // Beside a unit, digits in groups are one number even without a fraction.
    String plain = mark.plain(number.replace(' ', '\u00A0'));
    return plain != null && unit.equals(PERCENT)
        ? new BigDecimal(plain).movePointLeft(2).toPlainString()
        : plain;
  }
}
