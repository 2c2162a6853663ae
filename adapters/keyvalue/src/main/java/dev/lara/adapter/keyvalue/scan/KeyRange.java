package dev.lara.adapter.keyvalue.scan;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.adapter.scan.Range;
import dev.lara.data.DataType;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys from one up to another, which is left out.
 *
 * @param end null if there is no upper bound
 */
@SuppressWarnings("ArrayRecordComponent") // Ranges are never compared.
public record KeyRange(byte[] start, byte @Nullable [] end) {
  public static KeyRange startingWith(byte[] prefix) {
    return new KeyRange(prefix, after(prefix));
  }

  /** The keys that start with a prefix, and go on with a value in a range. */
  public static KeyRange of(byte[] prefix, Range range, DataType type) {
    byte[] low = extend(prefix, range.low(), type);
    byte[] high = extend(prefix, range.high(), type);
    return new KeyRange(
        range.low() == null || range.lowIncluded() ? low : requireNonNull(after(low)),
        range.high() == null || range.highIncluded() ? after(high) : high);
  }

  public boolean endsBefore(byte[] key) {
    return end != null && Arrays.compareUnsigned(key, end) >= 0;
  }

  private static byte[] extend(byte[] prefix, @Nullable Object value, DataType type) {
    return value == null ? prefix : KeyEncoding.tuple(prefix, List.of(value), List.of(type));
  }

  /** The least key above all that start with a prefix, if there is one. */
  private static byte @Nullable [] after(byte[] prefix) {
    for (int last = prefix.length - 1; last >= 0; last--) {
      if (prefix[last] != (byte) 0xFF) {
        byte[] next = Arrays.copyOf(prefix, last + 1);
        next[last]++;
        return next;
      }
    }
    return null;
  }
}
