package dev.lara.server.postgres;

import java.util.Collections;
import java.util.List;

/** How a value travels. */
enum Format {
  TEXT,
  BINARY;

  static Format of(int code) {
    return switch (code) {
      case 0 -> TEXT;
      case 1 -> BINARY;
      default -> throw Errors.violation("there is no format " + code);
    };
  }

  /** One format for each value, from none, one for all, or one each. */
  static List<Format> forEach(List<Format> given, int count) {
    if (given.size() > 1 && given.size() != count) {
      throw Errors.badValue(
          Errors.PROTOCOL_VIOLATION,
          "the client gave " + given.size() + " formats for " + count + " values");
    }
    return given.size() > 1
        ? given
        : Collections.nCopies(count, given.isEmpty() ? TEXT : given.get(0));
  }
}
