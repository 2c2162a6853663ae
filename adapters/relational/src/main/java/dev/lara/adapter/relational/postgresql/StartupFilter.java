package dev.lara.adapter.relational.postgresql;

import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Takes the setting TimeZone out of a connection's startup message. The driver always sends the
 * JVM's zone there, which replaces that of the role, the database or the server, and leaves an
 * ordinary role no way to learn what it was. Without it a session starts as that of psql does.
 */
final class StartupFilter extends FilterOutputStream {
  private static final int PROTOCOL_MAJOR = 3;

  /** A message's length, then its protocol version or the code of a request. */
  private static final int HEADER_BYTES = 2 * Integer.BYTES;

  /** The start of the first message, or null once that has been sent. */
  private @Nullable ByteArrayOutputStream held = new ByteArrayOutputStream();

  StartupFilter(OutputStream out) {
    super(out);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    if (held == null) {
      out.write(bytes, offset, length);
      return;
    }
    held.write(bytes, offset, length);
    byte[] message = held.toByteArray();
    ByteBuffer header = ByteBuffer.wrap(message);
    if (message.length < HEADER_BYTES) {
      return;
    }
    int size = header.getInt(0);
    if (size == HEADER_BYTES && message.length == size) {
      // A request for encryption. If the server declines, the startup message follows in the clear.
      held.reset();
      out.write(message);
    } else if (header.getShort(Integer.BYTES) != PROTOCOL_MAJOR || message[0] != 0) {
      // A request to cancel, or the handshake of an encryption.
      held = null;
      out.write(message);
    } else if (message.length >= size) {
      held = null;
      out.write(withoutZone(message, size));
    }
  }

  /** After the header come names and values in turn, each ended by a zero, and a last zero. */
  private static byte[] withoutZone(byte[] message, int size) {
    String[] words =
        new String(message, HEADER_BYTES, size - HEADER_BYTES - 1, StandardCharsets.ISO_8859_1)
            .split("\0", -1);
    ByteBuffer kept = ByteBuffer.allocate(message.length).put(message, 0, HEADER_BYTES);
    for (int i = 0; i + 1 < words.length; i += 2) {
      if (!words[i].equals("TimeZone")) {
        kept.put((words[i] + '\0' + words[i + 1] + '\0').getBytes(StandardCharsets.ISO_8859_1));
      }
    }
    kept.put((byte) 0).putInt(0, kept.position()).put(message, size, message.length - size);
    return Arrays.copyOf(kept.array(), kept.position());
  }
}
