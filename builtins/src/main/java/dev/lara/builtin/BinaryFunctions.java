package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.ScalarFunction;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Functions of binary strings. Those that texts have too are computed on a character a byte. */
final class BinaryFunctions extends Section {
  private static final int BASE64_LINE = 76;
  private static final Pattern ESCAPE = Pattern.compile("\\\\(\\\\|[0-3][0-7][0-7]|)");

  @Override
  void defineAll() {
    planned(
        ScalarFunction.OCTET_LENGTH,
        "length octet_length(bytea) int",
        a -> (long) a.bytes(0).length);
    total("bit_count(bytea) bigint", a -> (long) BitSet.valueOf(a.bytes(0)).cardinality());
    total(
        "btrim(bytea, bytea) bytea",
        a -> bytes(StringFunctions.trim(chars(a, 0), chars(a, 1), true, true)));
    total(
        "ltrim(bytea, bytea) bytea",
        a -> bytes(StringFunctions.trim(chars(a, 0), chars(a, 1), true, false)));
    total(
        "rtrim(bytea, bytea) bytea",
        a -> bytes(StringFunctions.trim(chars(a, 0), chars(a, 1), false, true)));
    total(
        "substring substr(bytea, int) bytea",
        a -> bytes(StringFunctions.part(chars(a, 0), a.whole(1) - 1, Long.MAX_VALUE)));
    strict(
        "substring substr(bytea, int, int) bytea",
        a -> bytes(StringFunctions.substring(chars(a, 0), a.whole(1), a.whole(2))));
    total("strpos(bytea, bytea) int", a -> StringFunctions.position(chars(a, 0), chars(a, 1)));
    strict("get_byte(bytea, int) int", a -> a.bytes(0)[index(a, 1)] & 0xFFL);
    strict(
        "get_bit(bytea, bigint) int",
        a -> (a.bytes(0)[index(a, Byte.SIZE)] >> (a.whole(1) % Byte.SIZE)) & 1L);
    strict("set_byte(bytea, int, int) bytea", a -> changed(a, index(a, 1), 0xFF, a.integer(2)));
    strict("set_bit(bytea, bigint, int) bytea", BinaryFunctions::setBit);
    planned(
        ScalarFunction.MD5, "md5(text) text", a -> md5(a.text(0).getBytes(StandardCharsets.UTF_8)));
    total("$random(text[]) double", a -> drawn(a.list(0)));
    total("md5(bytea) text", a -> md5(a.bytes(0)));
    for (int bits : List.of(224, 256, 384, 512)) {
      total("sha" + bits + "(bytea) bytea", a -> digest("SHA-" + bits, a.bytes(0)));
    }
    strict("encode(bytea, text) text", a -> encode(a.bytes(0), a.text(1)));
    strict("decode(text, text) bytea", a -> decode(a.text(0), a.text(1)));
    strict("convert_from(bytea, text) text", a -> read(a.bytes(0), a.text(1)));
    strict("convert_to(text, text) bytea", a -> write(a.text(0), a.text(1)));
    strict("convert(bytea, text, text) bytea", a -> write(read(a.bytes(0), a.text(1)), a.text(2)));
  }

  private static String chars(Arguments a, int index) {
    return new String(a.bytes(index), StandardCharsets.ISO_8859_1);
  }

  private static byte[] bytes(String chars) {
    return chars.getBytes(StandardCharsets.ISO_8859_1);
  }

  /** The byte in which the second argument lies, which counts so many units to a byte. */
  private static int index(Arguments a, int units) {
    long count = (long) a.bytes(0).length * units;
    if (a.whole(1) < 0 || a.whole(1) >= count) {
      throw badValue("the index " + a.whole(1) + " is not from 0 to " + (count - 1));
    }
    return (int) (a.whole(1) / units);
  }

  private static byte[] changed(Arguments a, int index, int mask, int bits) {
    byte[] copy = a.bytes(0).clone();
    copy[index] = (byte) ((copy[index] & ~mask) | (bits & mask));
    return copy;
  }

  private static byte[] setBit(Arguments a) {
    if (a.whole(2) != 0 && a.whole(2) != 1) {
      throw badValue("a bit is 0 or 1, not " + a.whole(2));
    }
    return changed(a, index(a, Byte.SIZE), 1 << (int) (a.whole(1) % Byte.SIZE), -a.integer(2));
  }

  /**
   * A program's {@code rand(seed)}: the first 53 bits of a digest, as a fraction. Results that
   * users have kept rest on it, so it must never change.
   */
  private static double drawn(List<?> parts) {
    StringBuilder text = new StringBuilder();
    parts.forEach(part -> text.append(part).append('\0'));
    byte[] digest = digest("MD5", text.toString().getBytes(StandardCharsets.UTF_8));
    return (ByteBuffer.wrap(digest).getLong() >>> 11) * 0x1p-53;
  }

  private static String md5(byte[] bytes) {
    return HexFormat.of().formatHex(digest("MD5", bytes));
  }

  private static byte[] digest(String algorithm, byte[] bytes) {
    try {
      return MessageDigest.getInstance(algorithm).digest(bytes);
    } catch (NoSuchAlgorithmException e) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "this JVM has no " + algorithm, e);
    }
  }

  private static String encode(byte[] bytes, String format) {
    return switch (format.toLowerCase(Locale.ROOT)) {
      case "hex" -> HexFormat.of().formatHex(bytes);
      case "base64" -> {
        String lines = Base64.getMimeEncoder(BASE64_LINE, new byte[] {'\n'}).encodeToString(bytes);
        // PostgreSQL ends a line as soon as it is full, even if nothing follows.
        yield bytes.length > 0 && bytes.length % (BASE64_LINE / 4 * 3) == 0 ? lines + "\n" : lines;
      }
      case "escape" ->
          IntStream.range(0, bytes.length)
              .mapToObj(
                  i ->
                      bytes[i] <= 0
                          ? "\\%03o".formatted(bytes[i])
                          : bytes[i] == '\\' ? "\\\\" : Character.toString(bytes[i]))
              .collect(joining());
      default -> throw unknownFormat(format);
    };
  }

  static byte[] decode(String text, String format) {
    String packed = text.replaceAll("[ \t\r\n]", "");
    try {
      return switch (format.toLowerCase(Locale.ROOT)) {
        case "hex" -> HexFormat.of().parseHex(packed);
        // Java would do without the padding.
        case "base64" -> Base64.getDecoder().decode(packed.length() % 4 == 0 ? packed : "=");
        case "escape" ->
            bytes(
                ESCAPE
                    .matcher(
                        new String(
                            text.getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1))
                    .replaceAll(
                        escape ->
                            Matcher.quoteReplacement(
                                escape.group(1).equals("\\")
                                    ? "\\"
                                    : Character.toString(Integer.parseInt(escape.group(1), 8)))));
        default -> throw unknownFormat(format);
      };
    } catch (IllegalArgumentException e) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "\"" + text + "\" is not valid in the format " + format, e);
    }
  }

  private static LaraException unknownFormat(String format) {
    return badValue("the format \"" + format + "\" is none of base64, escape and hex");
  }

  private static String read(byte[] bytes, String encoding) {
    try {
      String text = charset(encoding).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      if (text.indexOf('\0') >= 0) {
        throw new CharacterCodingException();
      }
      return text;
    } catch (CharacterCodingException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "these bytes are no text in " + encoding, e);
    }
  }

  private static byte[] write(String text, String encoding) {
    Charset charset = charset(encoding);
    if (!charset.newEncoder().canEncode(text)) {
      throw badValue("\"" + text + "\" has a character that " + encoding + " lacks");
    }
    return text.getBytes(charset);
  }

  /** Only the encodings in which Java's tables are PostgreSQL's. */
  private static Charset charset(String encoding) {
    String name = encoding.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    return switch (name) {
      case "utf8", "unicode", "sqlascii" -> StandardCharsets.UTF_8;
      case "latin1", "iso88591" -> StandardCharsets.ISO_8859_1;
      case "latin2", "iso88592" -> Charset.forName("ISO-8859-2");
      case "latin9", "iso885915" -> Charset.forName("ISO-8859-15");
      case "win1250", "win1251", "win1252" -> Charset.forName(name.replace("win", "windows-"));
      default ->
          throw badValue(
              "the encoding \""
                  + encoding
                  + "\" is none of UTF8, LATIN1, LATIN2, LATIN9 and WIN1250 to WIN1252");
    };
  }
}
