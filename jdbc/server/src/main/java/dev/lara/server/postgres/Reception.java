package dev.lara.server.postgres;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.lara.error.LaraException;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/**
 * Answers the requests that may come before the start-up message, and from then on hands each
 * message to the connection's own thread. It runs on Netty's threads, and so never waits.
 */
final class Reception extends ChannelInboundHandlerAdapter {
  private static final int CANCEL_REQUEST = 80877102;
  private static final int TLS_REQUEST = 80877103;
  private static final int GSSAPI_REQUEST = 80877104;

  private final PostgresServer server;
  private final FrameDecoder decoder;
  private final Optional<SSLContext> tls;
  private final Set<Integer> requests = new HashSet<>();
  private boolean over;
  private @Nullable Connection connection;

  Reception(PostgresServer server, FrameDecoder decoder, Optional<SSLContext> tls) {
    this.server = server;
    this.decoder = decoder;
    this.tls = tls;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object read) {
    if (connection != null && read instanceof Message message) {
      connection.inbox().add(message);
    } else if (connection != null) {
      connection.inbox().endWith((LaraException) read);
    } else if (!over) {
      try {
        if (read instanceof LaraException error) {
          throw error;
        }
        negotiate(context.channel(), (Message) read);
      } catch (LaraException e) {
        over = true;
        server.refuse(context.channel(), e);
      }
    }
  }

  private void negotiate(Channel channel, Message message) {
    int code = message.int32();
    if (code == CANCEL_REQUEST) {
      over = true;
      server.cancel(message.int32(), message.int32(), channel);
    } else if (code == TLS_REQUEST || code == GSSAPI_REQUEST) {
      message.end();
      // Bytes that were sent in the clear must not pass for the first encrypted ones.
      if (!requests.add(code) || decoder.hasUnreadBytes()) {
        throw Errors.violation("a request for encryption comes once, and waits for its answer");
      }
      boolean granted = code == TLS_REQUEST && tls.isPresent();
      if (granted) {
        SSLEngine engine = tls.orElseThrow().createSSLEngine();
        engine.setUseClientMode(false);
        // As for StartTLS, the handler lets the first write through unencrypted.
        channel.pipeline().addFirst(new SslHandler(engine, true));
      }
      var unused = channel.writeAndFlush(Unpooled.copiedBuffer(granted ? "S" : "N", US_ASCII));
    } else if (code >>> 16 != 3) {
      throw Errors.fatal(
          "0A000",
          "the client speaks version " + (code >>> 16) + " of the protocol, and the server 3");
    } else if (tls.isPresent() && !requests.contains(TLS_REQUEST)) {
      throw Errors.fatal("28000", "the server takes only connections with TLS")
          .withHint("set sslmode=require");
    } else {
      decoder.expectTypes();
      connection = server.serve(channel, decoder, code, message);
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    Connection gone = connection;
    if (gone != null) {
      server.inBackground(() -> gone.stop(Errors.disconnected()));
    }
  }

  /** A reset or a failed handshake leaves nobody to tell. */
  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    var unused = context.close();
  }
}
