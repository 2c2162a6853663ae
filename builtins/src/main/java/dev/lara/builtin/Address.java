package dev.lara.builtin;

import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An IP address with the length of its network. The JDK's reader is not used, since it would look
 * up what is no address as a name.
 *
 * @param bits 32 or 128 zeros and ones
 */
record Address(String bits, int length) {
  private static final int VERSION_4_BITS = 32;
  private static final int GROUPS = 8;
  private static final int GROUP_BITS = 16;
  private static final Pattern WHOLE = Pattern.compile("([^/]+)(?:/(\\d{1,3}))?");
  private static final Pattern ZEROS = Pattern.compile("(^|:)0(:0)+(:|$)");

  static Address parse(String text) {
    Matcher parts = WHOLE.matcher(text);
    try {
      require(parts.matches());
      String bits = text.contains(":") ? version6(parts.group(1)) : version4(parts.group(1));
      int length = parts.group(2) == null ? bits.length() : Integer.parseInt(parts.group(2));
      require(length <= bits.length());
      return new Address(bits, length);
    } catch (IllegalArgumentException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "\"" + text + "\" is not a whole IP address", e);
    }
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException("malformed address");
    }
  }

  private static String version4(String text) {
    require(text.matches("\\d{1,3}(\\.\\d{1,3}){3}"));
    return Stream.of(text.split("\\.", -1))
        .map(number -> bits(Integer.parseInt(number), Byte.SIZE))
        .collect(joining());
  }

  private static String version6(String text) {
    List<String> sides = Stream.of(text.split("::", -1)).map(Address::groups).toList();
    int missing = GROUPS * GROUP_BITS - String.join("", sides).length();
    require(sides.size() == 1 ? missing == 0 : sides.size() == 2 && missing > 0);
    return String.join("0".repeat(missing), sides);
  }

  private static String groups(String text) {
    StringBuilder bits = new StringBuilder();
    for (String group : text.isEmpty() ? new String[0] : text.split(":", -1)) {
      bits.append(
          group.matches("\\p{XDigit}{1,4}")
              ? bits(Integer.parseInt(group, 16), GROUP_BITS)
              : version4(group));
    }
    return bits.toString();
  }

  private static String bits(int number, int width) {
    require(number < 1 << width);
    return Integer.toBinaryString(number | (1 << width)).substring(1);
  }

  boolean isVersion4() {
    return bits.length() == VERSION_4_BITS;
  }

  Address network() {
    return new Address(bits.substring(0, length) + "0".repeat(bits.length() - length), length);
  }

  BigInteger number() {
    return new BigInteger(bits, 2);
  }

  /** The address that has the last bits of a number, and this one's length. */
  Address with(BigInteger number) {
    BigInteger end = BigInteger.ONE.shiftLeft(bits.length());
    return new Address(number.mod(end).add(end).toString(2).substring(1), length);
  }

  BigInteger hostBits() {
    return BigInteger.ONE.shiftLeft(bits.length() - length).subtract(BigInteger.ONE);
  }

  /** A network without the numbers that lie beyond its length, as in {@code 10.1/16}. */
  String abbreviated() {
    if (!isVersion4()) {
      throw new LaraException(ErrorKind.UNSUPPORTED, "abbrev does not take an IPv6 network");
    }
    int bytes = Math.max(1, (length + Byte.SIZE - 1) / Byte.SIZE);
    return numbers(bits.substring(0, bytes * Byte.SIZE), Byte.SIZE, 10, ".") + "/" + length;
  }

  boolean contains(Address other) {
    return isVersion4() == other.isVersion4()
        && length <= other.length
        && other.bits.startsWith(bits.substring(0, length));
  }

  /** Addresses sort by their version, their network, and then the rest. */
  String orderKey() {
    return (isVersion4() ? "4" : "6") + bits.substring(0, length) + "/" + bits.substring(length);
  }

  String host() {
    if (isVersion4()) {
      return numbers(bits, Byte.SIZE, 10, ".");
    }
    String groups = numbers(bits, GROUP_BITS, 16, ":");
    if (groups.matches("(0:){5}(ffff|0(?!:0:)):.*")) {
      return (groups.startsWith("0:0:0:0:0:f") ? "::ffff:" : "::")
          + numbers(bits.substring(bits.length() - VERSION_4_BITS), Byte.SIZE, 10, ".");
    }
    return ZEROS
        .matcher(groups)
        .results()
        .max(Comparator.comparingInt(run -> run.group().replace(":", "").length()))
        .map(run -> groups.substring(0, run.start()) + "::" + groups.substring(run.end()))
        .orElse(groups);
  }

  private static String numbers(String bits, int width, int radix, String separator) {
    return IntStream.range(0, bits.length() / width)
        .mapToObj(
            i -> Integer.toString(Integer.parseInt(bits, i * width, (i + 1) * width, 2), radix))
        .collect(joining(separator));
  }

  String withLength() {
    return host() + "/" + length;
  }

  /** The length is left out for a single host. */
  @Override
  public String toString() {
    return length == bits.length() ? host() : withLength();
  }
}
