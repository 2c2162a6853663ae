package dev.lara.adapter.files.cells;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;
import java.text.Normalizer;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The two ways to spell numbers: 1,234.5 and 1.234,5. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  private final char mark;
  private final char separator;

  /** Thousands in threes, or in India's twos. A plain space counts only before a fraction. */
  private final String grouped;

  DecimalMark(char mark, char separator) {
    this.mark = mark;
    this.separator = separator;
    String fraction = "[" + mark + "]\\d+";
    this.grouped =
        "[+-]?(?:[1-9]\\d{0,2}(?:[%s'’\u00A0\u202F\u2009]\\d{3})+(?:%s)?"
                .formatted(separator, fraction)
            + "|[1-9]\\d?(?:[%s]\\d\\d)+[%s]\\d{3}%s".formatted(separator, separator, fraction)
            + "|[1-9]\\d{0,2}(?: \\d{3})+%s)".formatted(fraction);
  }

  private static final Map<DecimalMark, Pattern> GROUPED =
      Map.of(POINT, Pattern.compile(POINT.grouped), COMMA, Pattern.compile(COMMA.grouped));
  private static final Pattern SEPARATORS = Pattern.compile("[^\\d.,+-]");

  public static Optional<DecimalMark> of(FileOptions options) {
    return options.text(Setting.DECIMAL).map(text -> text.equals(",") ? COMMA : POINT);
  }

  /** Respells a number that has a decimal point and no separators. */
  public String spell(String plain) {
    return plain.replace('.', mark);
  }

  /** The number with a decimal point and no separators, or null if the text is not one. */
  @Nullable String plain(String text) {
    if (isUngrouped(text)) {
      return text.replace(mark, '.');
    }
    String signed = signInFront(halfWidth(text));
    if (isUngrouped(signed)) {
      return signed.replace(mark, '.');
    }
    if (!requireNonNull(GROUPED.get(this)).matcher(signed).matches()) {
      return null;
    }
    return SEPARATORS
        .matcher(signed)
        .replaceAll("")
        .replace(String.valueOf(separator), "")
        .replace(mark, '.');
  }

  /** Whether a number uses the character that the other spelling takes for its decimal mark. */
  boolean separatesThousands(String text) {
    return text.indexOf(separator) >= 0;
  }

  /** East Asian keyboards type the forms of ASCII that are as wide as their own characters. */
  private static String halfWidth(String text) {
    return text.chars().anyMatch(c -> c >= '０' && c <= '９')
        ? Normalizer.normalize(text, Normalizer.Form.NFKC)
        : text;
  }

  /** Accountants write (12.50) and 12.50-. Bare digits so written could be notes or codes. */
  private String signInFront(String text) {
    if (text.startsWith("\u2212")) {
      return "-" + text.substring(1);
    } else if (text.indexOf(mark) < 0 && text.indexOf(separator) < 0) {
      return text;
    } else if (text.startsWith("(") && text.endsWith(")")) {
      return "-" + text.substring(1, text.length() - 1);
    }
    return text.endsWith("-") ? "-" + text.substring(0, text.length() - 1) : text;
  }

  /** Nearly every number passes through here, so this is no regular expression. */
  private boolean isUngrouped(String text) {
    int start = skipSign(text, 0);
    int end = skipDigits(text, start);
    int digits = end - start;
    if (end < text.length() && text.charAt(end) == mark) {
      int fractionEnd = skipDigits(text, end + 1);
      if (fractionEnd == end + 1) {
        return false;
      }
      digits++;
      end = fractionEnd;
    }
    if (end < text.length() && (text.charAt(end) == 'e' || text.charAt(end) == 'E')) {
      start = skipSign(text, end + 1);
      end = skipDigits(text, start);
      if (end == start || end - start > 3) {
        return false;
      }
    }
    return digits > 0 && end == text.length();
  }

  private static int skipSign(String text, int from) {
    return text.startsWith("-", from) || text.startsWith("+", from) ? from + 1 : from;
  }

  private static int skipDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }
}
