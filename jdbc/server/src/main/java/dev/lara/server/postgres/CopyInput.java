package dev.lara.server.postgres;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;

/** The bytes of a COPY FROM, which a client may cut into messages anywhere. */
final class CopyInput {
  static final int END = -1;

  private final Inbox in;
  private final Execution execution;
  private byte[] piece = {};
  private int at;
  private boolean ended;
  private long rowBytes;

  CopyInput(Inbox in, Execution execution) {
    this.in = in;
    this.execution = execution;
  }

  /** A row is kept in memory, and so has the same limit as a message. */
  void startRow() {
    rowBytes = 0;
  }

  int peek() {
    while (at == piece.length && !ended) {
      receive();
    }
    return ended ? END : piece[at] & 0xff;
  }

  int read() {
    int next = peek();
    at += ended ? 0 : 1;
    if (++rowBytes > FrameDecoder.MAX_BYTES) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "a row of the COPY has more than " + FrameDecoder.MAX_BYTES + " bytes");
    }
    return next;
  }

  boolean take(int expected) {
    return peek() == expected && read() == expected;
  }

  /** Waits until the client has finished, since it may yet call the COPY off. */
  void skipRest() {
    while (!ended) {
      receive();
    }
  }

  private void receive() {
    Message message = in.take(Optional.of(execution));
    switch (message.type()) {
      case 'd' -> {
        piece = message.rest();
        at = 0;
      }
      case 'c' -> ended = true;
      case 'f' ->
          throw new LaraException(
              ErrorKind.CANCELLED, "the client called the COPY off: " + message.string());
      // A client of the extended protocol sends these before it knows that its statement is a COPY.
      case 'H', 'S' -> {}
      default -> throw Errors.violation(message + " comes in the middle of a COPY");
    }
  }

  static LaraException malformed(String reason) {
    return Errors.badValue("22P04", reason);
  }
}
