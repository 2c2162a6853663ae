package dev.lara.adapter.gremlin.client;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.ByteArrayOutputStream;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A WebSocket that reads only a few messages ahead of its user, so that a slow user holds the
 * server back. While it waits it pings the server, which tells a long traversal from a dead server.
 */
final class Channel implements WebSocket.Listener {
  private static final int MESSAGES_AHEAD = 8;
  private static final int PINGS_PER_TIMEOUT = 4;
  private static final byte[] END = new byte[0];

  private final GremlinSettings settings;
  private final CompletableFuture<WebSocket> socket;
  private final BlockingQueue<byte[]> messages = new LinkedBlockingQueue<>();
  private final AtomicInteger unread = new AtomicInteger();
  private final ByteArrayOutputStream partial = new ByteArrayOutputStream();
  private CompletableFuture<WebSocket> lastSend;
  private volatile long lastHeard;
  private volatile @Nullable String whyClosed;

  /** Starts to connect. A failure shows in {@link #receive}. */
  Channel(GremlinSettings settings, HttpClient http) {
    this.settings = settings;
    this.socket =
        http.newWebSocketBuilder()
            .connectTimeout(settings.timeout())
            .buildAsync(settings.address(), this);
    this.lastSend = socket;
  }

  boolean isOpen() {
    return whyClosed == null;
  }

  void send(byte[] message) {
    lastSend =
        lastSend
            .thenCompose(open -> open.sendBinary(ByteBuffer.wrap(message), true))
            .whenComplete(
                (open, fault) -> {
                  if (fault != null) {
                    close(ServerErrors.describe(fault));
                  }
                });
  }

  /** The next message. It fails once the server has been silent for the store's timeout. */
  byte[] receive() {
    long timeout = settings.timeout().toNanos();
    lastHeard = System.nanoTime();
    try {
      while (true) {
        long left = lastHeard + timeout - System.nanoTime();
        byte[] message =
            messages.poll(Math.min(left, timeout / PINGS_PER_TIMEOUT), TimeUnit.NANOSECONDS);
        if (message != null && message.length > 0) {
          if (unread.getAndDecrement() == MESSAGES_AHEAD) {
            socket.join().request(1);
          }
          return message;
        } else if (whyClosed != null) {
          throw ServerErrors.unavailable(settings, whyClosed);
        } else if (System.nanoTime() - lastHeard >= timeout) {
          close("no answer within " + settings.timeout().toMillis() / 1000.0 + " seconds");
        } else {
          // A ping that cannot be sent goes unanswered like any other.
          CompletableFuture<?> unused =
              socket.thenCompose(open -> open.sendPing(ByteBuffer.allocate(0)));
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      close("interrupted");
      throw new LaraException(ErrorKind.CANCELLED, "the statement was interrupted", e);
    }
  }

  /** Any thread may call this. It ends a wait in {@link #receive}. */
  synchronized void close(String why) {
    if (whyClosed == null) {
      whyClosed = why;
      messages.add(END);
      CompletableFuture<?> unused = socket.thenAccept(WebSocket::abort);
    }
  }

  @Override
  public @Nullable CompletionStage<?> onBinary(WebSocket open, ByteBuffer data, boolean last) {
    lastHeard = System.nanoTime();
    byte[] piece = new byte[data.remaining()];
    data.get(piece);
    partial.writeBytes(piece);
    boolean isAhead = last && unread.incrementAndGet() == MESSAGES_AHEAD;
    if (last) {
      messages.add(partial.toByteArray());
      partial.reset();
    }
    if (!isAhead) {
      open.request(1);
    }
    return null;
  }

  @Override
  public @Nullable CompletionStage<?> onText(WebSocket open, CharSequence data, boolean last) {
    close("the server does not answer in GraphBinary");
    return null;
  }

  @Override
  public @Nullable CompletionStage<?> onPong(WebSocket open, ByteBuffer message) {
    lastHeard = System.nanoTime();
    open.request(1);
    return null;
  }

  @Override
  public @Nullable CompletionStage<?> onClose(WebSocket open, int status, String reason) {
    close("the server closed the connection" + (reason.isEmpty() ? "" : ": " + reason));
    return null;
  }

  @Override
  public void onError(WebSocket open, Throwable fault) {
    close(ServerErrors.describe(fault));
  }
}
