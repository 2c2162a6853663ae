package dev.lara.adapter.accumulo.layout;

import dev.lara.adapter.keyvalue.encoding.ByteWriter;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.VectorBuilder;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads back what {@link KeyEncoding} wrote, for the types in which it loses nothing. */
final class KeyReader {
  private final ByteWriter unescaped = new ByteWriter();
  private ByteBuffer in = ByteBuffer.allocate(0);

  static boolean reads(DataType type) {
    return LongVector.holds(type) || BytesVector.holds(type);
  }

  void start(byte[] bytes, int offset) {
    in = ByteBuffer.wrap(bytes).position(offset);
  }

  /** Reads the next value, and appends it if it is wanted. */
  void next(boolean isLong, @Nullable VectorBuilder out) {
    if (isLong) {
      long value = in.getLong() ^ Long.MIN_VALUE;
      if (out != null) {
        out.appendLong(value);
      }
      return;
    }
    unescaped.clear();
    // Two zeros end the bytes. A zero of their own is followed by another byte.
    for (byte next = in.get(); next != 0 || in.get() != 0; next = in.get()) {
      unescaped.putByte(next);
    }
    if (out != null) {
      byte[] bytes = unescaped.toArray();
      out.appendBytes(bytes, 0, bytes.length);
    }
  }
}
