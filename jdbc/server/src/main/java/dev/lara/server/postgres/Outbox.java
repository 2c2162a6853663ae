package dev.lara.server.postgres;

import dev.lara.error.LaraException;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Gathers the messages to a client and sends them in large pieces. Sending waits while the client
 * is behind, so no more of a result is computed than it reads.
 */
final class Outbox {
  private static final int PIECE_BYTES = 64 << 10;
  private static final long LINGER_SECONDS = 10;

  private final Channel channel;
  private final Duration patience;
  private final Bytes bytes = new Bytes();

  /** The end of the last whole message. */
  private int complete;

  private int bodyStart;

  Outbox(Channel channel, Duration patience) {
    this.channel = channel;
    this.patience = patience;
  }

  /** Begins a message. One that an error left unfinished is dropped. */
  Bytes begin(char type) {
    bytes.truncate(complete);
    bytes.int8(type);
    bodyStart = bytes.beginLength();
    return bytes;
  }

  void end() {
    bytes.endLength(bodyStart, Integer.BYTES);
    complete = bytes.size();
    if (complete >= PIECE_BYTES) {
      flush();
    }
  }

  void send(char type) {
    send(type, body -> {});
  }

  void send(char type, Consumer<Bytes> body) {
    body.accept(begin(type));
    end();
  }

  void flush() {
    ChannelFuture written = write();
    if (!channel.isWritable() && !written.awaitUninterruptibly(patience.toMillis())) {
      var unused = channel.close();
      throw Errors.disconnected();
    } else if (!channel.isActive()) {
      throw Errors.disconnected();
    }
  }

  /** Sends the rest without waiting, and closes the connection after it or after a last wait. */
  void close() {
    var unused = write().addListener(ChannelFutureListener.CLOSE);
    closeAfter(1);
  }

  /**
   * The same, for a client that may still be sending. Closing at once would reset the connection,
   * and the client would never read its error.
   */
  void closeWhenClientDoes() {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    var unused =
        write()
            .addListener(
                written -> {
                  var unusedEnd =
                      tls == null
                          ? ((DuplexChannel) channel).shutdownOutput()
                          : tls.closeOutbound();
                });
    closeAfter(LINGER_SECONDS);
  }

  private void closeAfter(long seconds) {
    if (channel.isActive()) {
      Runnable close =
          () -> {
            var unused = channel.close();
          };
      var unused = channel.eventLoop().schedule(close, seconds, TimeUnit.SECONDS);
    }
  }

  private ChannelFuture write() {
    ByteBuf piece = channel.alloc().ioBuffer(complete).writeBytes(bytes.array(), 0, complete);
    bytes.clear();
    complete = 0;
    return channel.writeAndFlush(piece);
  }

  void commandComplete(String tag) {
    send('C', body -> body.string(tag));
  }

  /**
   * Sends an error.
   *
   * @param position counts the characters of the client's text from 1, and is 0 for no place
   */
  void error(LaraException error, int position) {
    String severity = Errors.isFatal(error) ? "FATAL" : "ERROR";
    Bytes body = begin('E');
    field(body, 'S', severity);
    field(body, 'V', severity);
    field(body, 'C', error.sqlState());
    field(body, 'M', error.reason());
    field(body, 'D', error.detail());
    field(body, 'H', error.hint());
    field(body, 'P', position > 0 ? Integer.toString(position) : "");
    // Drivers prepare a statement again when this routine of PostgreSQL is the one that refuses it.
    field(
        body,
        'R',
        error.reason().equals(ParsedStatement.RESULT_CHANGED) ? "RevalidateCachedQuery" : "");
    body.int8(0);
    end();
  }

  void warning(String text) {
    Bytes body = begin('N');
    field(body, 'S', "WARNING");
    field(body, 'V', "WARNING");
    field(body, 'C', "01000");
    field(body, 'M', text);
    body.int8(0);
    end();
  }

  private static void field(Bytes body, char code, String value) {
    if (!value.isEmpty()) {
      body.int8(code);
      body.string(value);
    }
  }
}
