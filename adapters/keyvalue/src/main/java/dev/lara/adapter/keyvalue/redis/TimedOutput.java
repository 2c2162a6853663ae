package dev.lara.adapter.keyvalue.redis;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * A socket's output that gives up on a peer that takes no more. Java's own timeout is only for
 * reads.
 */
final class TimedOutput extends FilterOutputStream {
  /** Each piece has the whole timeout, so a slow link that keeps moving is no fault. */
  private static final int PIECE_BYTES = 1 << 16;

  /** A socket's own buffer takes so many without waiting for the peer. */
  private static final int BUFFERED_BYTES = 2048;

  private final IntSupplier timeoutMillis;
  private final Runnable breakSocket;

  private long unanswered;

  TimedOutput(OutputStream out, IntSupplier timeoutMillis, Runnable breakSocket) {
    super(out);
    this.timeoutMillis = timeoutMillis;
    this.breakSocket = breakSocket;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int left = length; left > 0; left -= PIECE_BYTES) {
      writePiece(bytes, offset + length - left, Math.min(left, PIECE_BYTES));
    }
  }

  /** Notes that the peer has read all that was written. */
  void noteAnswer() {
    unanswered = 0;
  }

  private void writePiece(byte[] bytes, int offset, int length) throws IOException {
    unanswered += length;
    // Setting the timer wakes a thread, which takes as long as a small command does.
    if (unanswered <= BUFFERED_BYTES) {
      out.write(bytes, offset, length);
      return;
    }
    CompletableFuture<Boolean> inTime = new CompletableFuture<>();
    CompletableFuture<?> unused =
        inTime
            .completeOnTimeout(false, timeoutMillis.getAsInt(), TimeUnit.MILLISECONDS)
            .thenAccept(
                done -> {
                  if (!done) {
                    breakSocket.run();
                  }
                });
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      if (inTime.getNow(true)) {
        throw e;
      }
    } finally {
      inTime.complete(true);
    }
    if (!inTime.join()) {
      throw new SocketTimeoutException("Write timed out");
    }
  }
}
