package dev.lara.server.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A message from a client, read field by field. Reading past its end breaks the protocol. */
final class Message {
  /** The type given to the messages at the start of a connection, which have none. */
  static final char STARTUP = 0;

  private final char type;
  private final ByteBuffer body;

  Message(char type, byte[] body) {
    this.type = type;
    this.body = ByteBuffer.wrap(body);
  }

  char type() {
    return type;
  }

  int size() {
    return body.capacity();
  }

  int int8() {
    return need(1).get() & 0xff;
  }

  /** A count or a code, which is never negative. */
  int int16() {
    return need(Short.BYTES).getShort() & 0xffff;
  }

  int int32() {
    return need(Integer.BYTES).getInt();
  }

  /** Text that a zero byte ends. */
  String string() {
    int start = body.position();
    while (int8() != 0) {}
    return utf8(body.array(), start, body.position() - 1 - start);
  }

  /** Bytes after their length, or null for a length of -1. */
  byte @Nullable [] value() {
    int length = int32();
    return length == -1 ? null : bytes(length);
  }

  byte[] rest() {
    return bytes(body.remaining());
  }

  private byte[] bytes(int length) {
    ByteBuffer source = need(length);
    byte[] bytes = new byte[length];
    source.get(bytes);
    return bytes;
  }

  void end() {
    if (body.hasRemaining()) {
      throw Errors.violation(this + " has " + body.remaining() + " bytes after its last field");
    }
  }

  private ByteBuffer need(int length) {
    if (length < 0 || length > body.remaining()) {
      throw Errors.violation(this + " ends inside a field");
    }
    return body;
  }

  /** Refuses bytes that are not text, which Java would silently replace. */
  static String utf8(byte[] bytes, int start, int length) {
    String text = new String(bytes, start, length, UTF_8);
    if (text.indexOf(0) >= 0) {
      throw Errors.badValue("22021", "text cannot hold the byte 0x00");
    } else if (text.indexOf('\uFFFD') >= 0
        && !ByteBuffer.wrap(text.getBytes(UTF_8)).equals(ByteBuffer.wrap(bytes, start, length))) {
      throw Errors.badValue("22021", "the text is not valid UTF-8");
    }
    return text;
  }

  static String utf8(byte[] bytes) {
    return utf8(bytes, 0, bytes.length);
  }

  @Override
  public String toString() {
    return type == STARTUP ? "the start-up message" : "the message '" + type + "'";
  }
}
