package dev.lara.sql.text;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The escapes of {@code E'...'} and {@code U&'...'}. A bad one is an IllegalArgumentException. */
final class Escapes {
  private static final Pattern BACKSLASH =
      Pattern.compile(
          "((?:\\\\x\\p{XDigit}{1,2}|\\\\[0-3]?[0-7]{1,2})++)|\\\\u(\\p{XDigit}{4})|\\\\U(\\p{XDigit}{8})|\\\\(.)",
          Pattern.DOTALL);
  private static final Pattern UNICODE =
      Pattern.compile("\\\\(?:(\\p{XDigit}{4})|\\+(\\p{XDigit}{6})|\\\\)");

  private Escapes() {}

  static String backslashes(String body) {
    return BACKSLASH.matcher(body).replaceAll(escape -> Matcher.quoteReplacement(value(escape)));
  }

  private static String value(MatchResult escape) {
    if (escape.group(1) != null) {
      String[] codes = escape.group(1).substring(1).split("\\\\", -1);
      byte[] bytes = new byte[codes.length];
      for (int i = 0; i < codes.length; i++) {
        bytes[i] = Integer.decode("0" + codes[i]).byteValue();
      }
      return new String(bytes, StandardCharsets.UTF_8);
    } else if (escape.group(4) == null) {
      return character(Objects.requireNonNullElse(escape.group(2), escape.group(3) + ""));
    }
    int control = "bfnrt".indexOf(escape.group(4));
    return control < 0 ? escape.group(4) : String.valueOf("\b\f\n\r\t".charAt(control));
  }

  static String unicode(String body) {
    return UNICODE
        .matcher(body)
        .replaceAll(
            escape -> {
              String digits = escape.group(1) != null ? escape.group(1) : escape.group(2);
              return Matcher.quoteReplacement(digits == null ? "\\" : character(digits));
            });
  }

  private static String character(String digits) {
    return Character.toString(HexFormat.fromHexDigits(digits));
  }
}
