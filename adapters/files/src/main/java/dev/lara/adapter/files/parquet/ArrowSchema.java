package dev.lara.adapter.files.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The copy of a file's metadata that Arrow keeps with its own schema, and prefers to the footer's.
 * It is a FlatBuffer in Base64, in which a string is reached by a forward offset. So a string is
 * replaced by adding the new one at the end and moving that offset.
 */
final class ArrowSchema {
  static final String KEY = "ARROW:schema";

  private static final int CONTINUATION = -1;
  private static final int ALIGNMENT = 8;

  private ArrowSchema() {}

  /** The schema with one string replaced, if it has that string; or nothing if it is malformed. */
  static Optional<String> replace(String schema, String old, String fresh) {
    byte[] message;
    try {
      message = Base64.getDecoder().decode(schema);
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
    int string = latin1(message).indexOf(latin1(encode(old)));
    if (string < 0) {
      return Optional.of(schema);
    }
    byte[] added = encode(fresh);
    int end = aligned(message.length);
    ByteBuffer longer =
        ByteBuffer.allocate(aligned(end + added.length))
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(message)
            .put(end, added);
    int[] offsets =
        IntStream.iterate(0, at -> at < string, at -> at + Integer.BYTES)
            .filter(at -> at + longer.getInt(at) == string)
            .toArray();
    if (offsets.length != 1) {
      return Optional.empty();
    }
    // The message starts with its length, which newer writers put after a marker.
    int length = longer.getInt(0) == CONTINUATION ? Integer.BYTES : 0;
    longer
        .putInt(offsets[0], end - offsets[0])
        .putInt(length, longer.capacity() - length - Integer.BYTES);
    byte[] bytes = new byte[longer.capacity()];
    longer.get(0, bytes);
    return Optional.of(Base64.getEncoder().encodeToString(bytes));
  }

  /** Its length, its UTF-8 and a zero byte. */
  private static byte[] encode(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(Integer.BYTES + bytes.length + 1)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(bytes.length)
        .put(bytes)
        .array();
  }

  private static int aligned(int length) {
    return length + Math.floorMod(-length, ALIGNMENT);
  }

  private static String latin1(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }
}
