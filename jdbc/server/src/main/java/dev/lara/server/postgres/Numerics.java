package dev.lara.server.postgres;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;

/**
 * The binary format of {@code numeric}: digits to the base 10,000, with the weight of the first,
 * the sign, and the number of decimal places to show.
 */
final class Numerics {
  private static final int DIGIT_WIDTH = 4;
  private static final BigInteger BASE = BigInteger.valueOf(10_000);
  private static final int NEGATIVE = 0x4000;

  /** More than any decimal of Lara has, and few enough to be read in no time. */
  private static final int MOST_DIGITS = 1000;

  private Numerics() {}

  static void write(BigDecimal value, Bytes out) {
    int scale = Math.max(0, value.scale());
    int afterPoint = (scale + DIGIT_WIDTH - 1) / DIGIT_WIDTH;
    String decimal = value.abs().setScale(afterPoint * DIGIT_WIDTH).unscaledValue().toString();
    int count = (decimal.length() + DIGIT_WIDTH - 1) / DIGIT_WIDTH;
    int[] digits = new int[count];
    int used = 0;
    for (int i = 0; i < count; i++) {
      int end = decimal.length() - (count - 1 - i) * DIGIT_WIDTH;
      digits[i] = Integer.parseInt(decimal, Math.max(0, end - DIGIT_WIDTH), end, 10);
      used = digits[i] == 0 ? used : i + 1;
    }
    out.int16(used);
    out.int16(used == 0 ? 0 : count - afterPoint - 1);
    out.int16(value.signum() < 0 ? NEGATIVE : 0);
    out.int16(scale);
    for (int i = 0; i < used; i++) {
      out.int16(digits[i]);
    }
  }

  static BigDecimal read(ByteBuffer in) {
    int count = in.getShort();
    int weight = in.getShort();
    int sign = in.getShort();
    int scale = in.getShort();
    if (sign != 0 && sign != NEGATIVE) {
      throw Errors.unsupported("a numeric cannot be NaN or infinite");
    }
    BinaryReader.require(count >= 0 && scale >= 0);
    if (Math.max(Math.max(count, scale), Math.abs(weight)) > MOST_DIGITS) {
      throw Errors.badValue("22003", "a numeric has too many digits");
    }
    BigInteger digits = BigInteger.ZERO;
    for (int i = 0; i < count; i++) {
      int digit = in.getShort();
      BinaryReader.require(digit >= 0 && digit < BASE.intValue());
      digits = digits.multiply(BASE).add(BigInteger.valueOf(digit));
    }
    return new BigDecimal(sign == 0 ? digits : digits.negate(), (count - weight - 1) * DIGIT_WIDTH)
        .setScale(scale, RoundingMode.DOWN);
  }
}
