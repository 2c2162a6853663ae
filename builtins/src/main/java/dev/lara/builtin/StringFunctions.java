package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;

import dev.lara.builtin.common.Letters;
import dev.lara.plan.ScalarFunction;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Functions of text, which count code points. */
final class StringFunctions extends Section {
  private static final Pattern ESCAPE =
      Pattern.compile("\\\\(?:(\\\\)|u?(\\p{XDigit}{4})|\\+(\\p{XDigit}{6})|U(\\p{XDigit}{8})|)");

  @Override
  void defineAll() {
    planned(ScalarFunction.UPPER, "upper(text) text", a -> Letters.upper(a.text(0)));
    planned(ScalarFunction.LOWER, "lower(text) text", a -> Letters.lower(a.text(0)));
    planned(ScalarFunction.INITCAP, "initcap(text) text", a -> Letters.initcap(a.text(0)));
    planned(
        ScalarFunction.LENGTH,
        "length char_length character_length(text) int",
        a -> length(a.text(0)));
    planned(
        ScalarFunction.OCTET_LENGTH,
        "octet_length(text) int",
        a -> (long) a.text(0).getBytes(StandardCharsets.UTF_8).length);
    planned(
        ScalarFunction.REVERSE,
        "reverse(text) text",
        a -> new StringBuilder(a.text(0)).reverse().toString());
    planned(
        ScalarFunction.BTRIM,
        "btrim trim(text, text = ' ') text",
        a -> trim(a.text(0), a.text(1), true, true));
    planned(
        ScalarFunction.LTRIM,
        "ltrim(text, text = ' ') text",
        a -> trim(a.text(0), a.text(1), true, false));
    planned(
        ScalarFunction.RTRIM,
        "rtrim(text, text = ' ') text",
        a -> trim(a.text(0), a.text(1), false, true));
    planned(ScalarFunction.LPAD, "lpad(text, int, text = ' ') text", a -> pad(a, true));
    planned(ScalarFunction.RPAD, "rpad(text, int, text = ' ') text", a -> pad(a, false));
    planned(
        ScalarFunction.LEFT,
        "left(text, int) text",
        a -> part(a.text(0), 0, a.whole(1) < 0 ? length(a.text(0)) + a.whole(1) : a.whole(1)));
    planned(
        ScalarFunction.RIGHT,
        "right(text, int) text",
        a ->
            part(
                a.text(0),
                a.whole(1) < 0 ? -a.whole(1) : length(a.text(0)) - a.whole(1),
                Long.MAX_VALUE));
    planned(
        ScalarFunction.SUBSTRING,
        "substring substr(text, int) text",
        a -> part(a.text(0), a.whole(1) - 1, Long.MAX_VALUE));
    planned(
        ScalarFunction.SUBSTRING,
        "substring substr(text, int, int) text",
        a -> substring(a.text(0), a.whole(1), a.whole(2)));
    planned(ScalarFunction.REPEAT, "repeat(text, int) text", StringFunctions::repeat);
    planned(ScalarFunction.STRPOS, "strpos(text, text) int", a -> position(a.text(0), a.text(1)));
    planned(
        ScalarFunction.STARTS_WITH,
        "starts_with ^@(text, text) boolean",
        a -> a.text(0).startsWith(a.text(1)));
    planned(
        ScalarFunction.REPLACE,
        "replace(text, text, text) text",
        a -> a.text(1).isEmpty() ? a.text(0) : a.text(0).replace(a.text(1), a.text(2)));
    planned(
        ScalarFunction.TRANSLATE, "translate(text, text, text) text", StringFunctions::translate);
    planned(
        ScalarFunction.SPLIT_PART, "split_part(text, text, int) text", StringFunctions::splitPart);
    planned(
        ScalarFunction.ASCII,
        "ascii(text) int",
        a -> a.text(0).isEmpty() ? 0L : (long) a.text(0).codePointAt(0));
    planned(ScalarFunction.CHR, "chr(int) text", a -> character(a.whole(0)));
    lenient("string_to_array(text, text) text[]", StringFunctions::pieces);
    lenient("string_to_array(text, text, text) text[]", StringFunctions::pieces);
    lenient("string_to_table(text, text) rows(text)", StringFunctions::pieces);
    lenient("string_to_table(text, text, text) rows(text)", StringFunctions::pieces);
    total("to_hex(int) text", a -> Integer.toHexString(a.integer(0)));
    total("to_hex(bigint) text", a -> Long.toHexString(a.whole(0)));
    strict(
        "normalize(text, text = 'NFC') text",
        a -> Normalizer.normalize(a.text(0), form(a.text(1))));
    strict(
        "is_normalized(text, text = 'NFC') boolean",
        a -> Normalizer.isNormalized(a.text(0), form(a.text(1))));
    strict("unistr(text) text", a -> unescape(a.text(0)));
  }

  private static long length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** The characters from one position up to another, as far as the text has them. */
  static String part(String text, long from, long to) {
    long length = length(text);
    int start = (int) Math.min(length, Math.max(0, from));
    int offset = text.offsetByCodePoints(0, start);
    return text.substring(
        offset,
        text.offsetByCodePoints(offset, (int) (Math.min(length, Math.max(start, to)) - start)));
  }

  static String substring(String text, long start, long count) {
    if (count < 0) {
      throw badValue("negative substring length not allowed");
    }
    return part(text, start - 1, start - 1 + count);
  }

  static long position(String text, String sought) {
    int found = text.indexOf(sought);
    return found < 0 ? 0 : text.codePointCount(0, found) + 1L;
  }

  static String trim(String text, String characters, boolean left, boolean right) {
    int start = 0;
    int end = text.length();
    while (left && start < end && characters.indexOf(text.codePointAt(start)) >= 0) {
      start = text.offsetByCodePoints(start, 1);
    }
    while (right && start < end && characters.indexOf(text.codePointBefore(end)) >= 0) {
      end = text.offsetByCodePoints(end, -1);
    }
    return text.substring(start, end);
  }

  private static String pad(Arguments a, boolean left) {
    String text = a.text(0);
    String fill = a.text(2);
    long missing = a.room(a.whole(1)) - length(text);
    if (missing <= 0 || fill.isEmpty()) {
      return part(text, 0, a.whole(1));
    }
    String padding = part(fill.repeat((int) (missing / length(fill)) + 1), 0, missing);
    return left ? padding + text : text + padding;
  }

  private static String repeat(Arguments a) {
    return a.room(a.text(0).length() * a.whole(1)) == 0 ? "" : a.text(0).repeat(a.integer(1));
  }

  private static String translate(Arguments a) {
    int[] to = a.text(2).codePoints().toArray();
    StringBuilder translated = new StringBuilder();
    for (int character : a.text(0).codePoints().toArray()) {
      int place = (int) position(a.text(1), Character.toString(character));
      if (place <= to.length) {
        translated.appendCodePoint(place == 0 ? character : to[place - 1]);
      }
    }
    return translated.toString();
  }

  private static List<String> split(String text, String delimiter) {
    if (text.isEmpty()) {
      return List.of();
    }
    return delimiter.isEmpty() ? List.of(text) : List.of(text.split(Pattern.quote(delimiter), -1));
  }

  private static String splitPart(Arguments a) {
    if (a.whole(2) == 0) {
      throw badValue("field position must not be zero");
    }
    List<String> parts = split(a.text(0), a.text(1));
    long index = a.whole(2) > 0 ? a.whole(2) - 1 : parts.size() + a.whole(2);
    return index >= 0 && index < parts.size() ? parts.get((int) index) : "";
  }

  /** Without a delimiter each character is a piece. The third argument is what stands for NULL. */
  private static @Nullable List<@Nullable String> pieces(Arguments a) {
    if (a.isNull(0)) {
      return null;
    }
    List<@Nullable String> pieces =
        new ArrayList<>(
            a.isNull(1)
                ? a.text(0).codePoints().mapToObj(Character::toString).toList()
                : split(a.text(0), a.text(1)));
    if (a.size() > 2) {
      Collections.replaceAll(pieces, (String) a.get(2), null);
    }
    return pieces;
  }

  private static String character(long code) {
    if (code <= 0
        || code > Character.MAX_CODE_POINT
        || (code >= Character.MIN_SURROGATE && code <= Character.MAX_SURROGATE)) {
      throw badValue(code + " is not the code of a character");
    }
    return Character.toString((int) code);
  }

  private static Normalizer.Form form(String name) {
    return Stream.of(Normalizer.Form.values())
        .filter(form -> form.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(() -> badValue("\"" + name + "\" is none of NFC, NFD, NFKC and NFKD"));
  }

  private static String unescape(String text) {
    String plain =
        ESCAPE
            .matcher(text)
            .replaceAll(escape -> Matcher.quoteReplacement(escaped(escape.group())));
    if (!StandardCharsets.UTF_8.newEncoder().canEncode(plain)) {
      throw badValue("\"" + text + "\" holds half of a surrogate pair");
    }
    return plain;
  }

  private static String escaped(String escape) {
    if (escape.length() == 1) {
      throw badValue("a backslash must lead \\\\, XXXX, +XXXXXX, uXXXX or UXXXXXXXX");
    } else if (escape.length() == 2) {
      return "\\";
    }
    long code = Long.parseLong(escape.replaceFirst("^\\\\[uU+]?", ""), 16);
    return code >= Character.MIN_SURROGATE && code <= Character.MAX_SURROGATE
        ? String.valueOf((char) code)
        : character(code);
  }
}
