package dev.lara.server.postgres;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

/**
 * Cuts a client's bytes into {@link Message}s. It judges a message by its first five bytes, so it
 * never waits for one that is too large. After a bad one it passes on an error and ignores the
 * rest.
 */
final class FrameDecoder extends ByteToMessageDecoder {
  static final int MAX_BYTES = 64 << 20;
  static final int MAX_BYTES_BEFORE_LOGIN = 10_000;
  private static final String TYPES = "BCDEFHPQSXcdfp";

  private boolean typed;
  private boolean broken;
  private volatile int limit = MAX_BYTES_BEFORE_LOGIN;

  /** The messages after the start-up message begin with their type. */
  void expectTypes() {
    typed = true;
  }

  void loggedIn() {
    limit = MAX_BYTES;
  }

  boolean hasUnreadBytes() {
    return actualReadableBytes() > 0;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    int typeBytes = typed ? 1 : 0;
    if (broken) {
      in.skipBytes(in.readableBytes());
      return;
    } else if (in.readableBytes() < typeBytes + Integer.BYTES) {
      return;
    }
    char type = typed ? (char) in.getUnsignedByte(in.readerIndex()) : Message.STARTUP;
    long length = in.getUnsignedInt(in.readerIndex() + typeBytes);
    if (typed && TYPES.indexOf(type) < 0) {
      refuse("there is no message of the type " + (int) type, in, out);
    } else if (length < Integer.BYTES) {
      refuse("a message cannot have a length of " + length, in, out);
    } else if (length > limit) {
      refuse("a message has " + length + " bytes; the limit is " + limit, in, out);
    } else if (in.readableBytes() >= typeBytes + length) {
      byte[] body = new byte[(int) length - Integer.BYTES];
      in.skipBytes(typeBytes + Integer.BYTES).readBytes(body);
      out.add(new Message(type, body));
    }
  }

  private void refuse(String reason, ByteBuf in, List<Object> out) {
    broken = true;
    in.skipBytes(in.readableBytes());
    out.add(Errors.violation(reason));
  }
}
