package dev.lara.adapter.keyvalue.foreign;

import dev.lara.data.VectorBuilder;

/**
 * Reads the commonest spellings of numbers and text straight from their bytes. Whatever it declines
 * goes through {@link ForeignValues}, which alone decides what is an error.
 */
public final class PlainValues {
  /** So many digits always fit a long. */
  private static final int LONG_DIGITS = 18;

  /** So many digits and their power of ten are exact doubles, so one division rounds rightly. */
  private static final int DOUBLE_DIGITS = 15;

  private PlainValues() {}

  /** Returns false, and appends nothing, unless the bytes are plain. */
  public static boolean append(byte[] bytes, VectorBuilder out) {
    return switch (out.type().kind()) {
      case SMALLINT -> appendWhole(bytes, Short.MAX_VALUE, out);
      case INTEGER -> appendWhole(bytes, Integer.MAX_VALUE, out);
      case BIGINT -> appendWhole(bytes, Long.MAX_VALUE, out);
      case DOUBLE -> appendDouble(bytes, out);
      case VARCHAR -> appendAscii(bytes, out);
      default -> false;
    };
  }

  /**
   * Takes only a number's one spelling, without a plus or a leading zero, so it serves keys too.
   */
  private static boolean appendWhole(byte[] bytes, long greatest, VectorBuilder out) {
    int first = bytes.length > 0 && bytes[0] == '-' ? 1 : 0;
    int digits = bytes.length - first;
    if (digits == 0 || digits > LONG_DIGITS || (bytes[first] == '0' && bytes.length > 1)) {
      return false;
    }
    long size = 0;
    for (int i = first; i < bytes.length; i++) {
      if (!isDigit(bytes[i])) {
        return false;
      }
      size = size * 10 + (bytes[i] - '0');
    }
    if (size > greatest) {
      return false;
    }
    out.appendLong(first == 0 ? size : -size);
    return true;
  }

  private static boolean appendDouble(byte[] bytes, VectorBuilder out) {
    int first = bytes.length > 0 && bytes[0] == '-' ? 1 : 0;
    long unscaled = 0;
    long divisor = 1;
    int digits = 0;
    boolean inFraction = false;
    for (int i = first; i < bytes.length; i++) {
      if (bytes[i] == '.' && !inFraction) {
        inFraction = true;
      } else if (isDigit(bytes[i]) && digits < DOUBLE_DIGITS) {
        digits++;
        unscaled = unscaled * 10 + (bytes[i] - '0');
        divisor *= inFraction ? 10 : 1;
      } else {
        return false;
      }
    }
    if (digits == 0) {
      return false;
    }
    double size = (double) unscaled / (double) divisor;
    out.appendDouble(first == 0 ? size : -size);
    return true;
  }

  private static boolean appendAscii(byte[] bytes, VectorBuilder out) {
    for (byte character : bytes) {
      if (character < 0) {
        return false;
      }
    }
    out.appendBytes(bytes, 0, bytes.length);
    return true;
  }

  static boolean isDigit(byte character) {
    return character >= '0' && character <= '9';
  }
}
