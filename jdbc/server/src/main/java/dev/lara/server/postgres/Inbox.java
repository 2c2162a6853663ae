package dev.lara.server.postgres;

import dev.lara.adapter.Execution;
import dev.lara.error.LaraException;
import io.netty.channel.Channel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The messages that Netty has read and the connection's thread has not yet served. Reading goes on
 * while a statement runs, which is how a client's departure is noticed, and pauses when too much
 * has piled up.
 */
final class Inbox {
  private static final long MOST_BYTES = 4 << 20;

  /** What an empty message costs in the queue. */
  private static final int OVERHEAD_BYTES = 100;

  private static final long CHECK_MILLIS = 100;

  private final Channel channel;
  private final Duration patience;
  private final Deque<Message> messages = new ArrayDeque<>();
  private long bytes;
  private long mostBytes = FrameDecoder.MAX_BYTES_BEFORE_LOGIN;
  private @Nullable LaraException end;

  Inbox(Channel channel, Duration patience) {
    this.channel = channel;
    this.patience = patience;
  }

  synchronized void loggedIn() {
    mostBytes = MOST_BYTES;
  }

  synchronized void add(Message message) {
    if (end == null) {
      messages.add(message);
      bytes += message.size() + OVERHEAD_BYTES;
      channel.config().setAutoRead(bytes <= mostBytes);
      notifyAll();
    }
  }

  /** Ends the conversation once the messages so far have been served. */
  synchronized void endWith(LaraException error) {
    end = end == null ? error : end;
    notifyAll();
  }

  /** Ends it at once. */
  synchronized void breakWith(LaraException error) {
    messages.clear();
    channel.config().setAutoRead(true);
    endWith(error);
  }

  Message take() {
    return take(Optional.empty());
  }

  /** The next message, for a statement that may be cancelled while it waits. */
  synchronized Message take(Optional<Execution> waiting) {
    await(waiting);
    Message message = messages.remove();
    bytes -= message.size() + OVERHEAD_BYTES;
    if (bytes <= mostBytes / 2) {
      channel.config().setAutoRead(true);
    }
    return message;
  }

  /** Waits for the next message, and leaves it in place. */
  synchronized char nextType() {
    await(Optional.empty());
    return messages.element().type();
  }

  private synchronized void await(Optional<Execution> waiting) {
    long deadline = System.nanoTime() + patience.toNanos();
    while (messages.isEmpty()) {
      long left = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
      if (end != null) {
        throw end;
      } else if (left <= 0) {
        endWith(
            Errors.fatal("57P05", "the connection was silent for " + patience.toSeconds() + " s"));
        continue;
      }
      waiting.ifPresent(Execution::checkCancelled);
      try {
        wait(waiting.isPresent() ? Math.min(left, CHECK_MILLIS) : left);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        endWith(Errors.disconnected());
      }
    }
  }
}
