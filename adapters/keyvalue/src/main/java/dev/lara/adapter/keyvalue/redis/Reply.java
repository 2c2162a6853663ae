package dev.lara.adapter.keyvalue.redis;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.exceptions.JedisDataException;

/** A server's answer to one command: nil, a number, bytes, a list of these, or an error. */
record Reply(@Nullable Object value) {
  boolean isNil() {
    return value == null;
  }

  /** The server's message, if this is an error. */
  Optional<String> error() {
    return value instanceof JedisDataException error
        ? Optional.of(String.valueOf(error.getMessage()))
        : Optional.empty();
  }

  boolean isError(String code) {
    return error().filter(message -> message.startsWith(code)).isPresent();
  }

  boolean isWrongType() {
    return isError("WRONGTYPE");
  }

  byte[] bytes() {
    if (value instanceof byte[] bytes) {
      return bytes;
    }
    throw unexpected();
  }

  String text() {
    return new String(bytes(), StandardCharsets.UTF_8);
  }

  long number() {
    return value instanceof Long number ? number : Long.parseLong(text());
  }

  List<Reply> items() {
    return listOf(list());
  }

  /** The bytes of one item of a list, or null if it is nil. */
  byte @Nullable [] bytesAt(int index) {
    Reply item = new Reply(list().get(index));
    return item.isNil() ? null : item.bytes();
  }

  /** Whether any item of a list is other than nil. */
  boolean holdsAny() {
    for (Object item : list()) {
      if (item != null) {
        return true;
      }
    }
    return false;
  }

  /** The bytes of all texts in it. */
  long length() {
    return lengthOf(value);
  }

  private static long lengthOf(@Nullable Object value) {
    long length = value instanceof byte[] bytes ? bytes.length : 0;
    if (value instanceof List<?> items) {
      for (Object item : items) {
        length += lengthOf(item);
      }
    }
    return length;
  }

  static List<Reply> listOf(List<?> values) {
    List<Reply> replies = new ArrayList<>(values.size());
    for (Object value : values) {
      replies.add(new Reply(value));
    }
    return replies;
  }

  private List<?> list() {
    if (value instanceof List<?> items) {
      return items;
    }
    throw unexpected();
  }

  private static LaraException unexpected() {
    return new LaraException(
        ErrorKind.STORE_ERROR, "Redis gave a reply of another kind than its command has");
  }
}
