package dev.lara.adapter.gremlin.client;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.apache.tinkerpop.gremlin.process.traversal.Bytecode;
import org.apache.tinkerpop.gremlin.util.Tokens;
import org.apache.tinkerpop.gremlin.util.message.RequestMessage;
import org.apache.tinkerpop.gremlin.util.message.ResponseMessage;
import org.apache.tinkerpop.gremlin.util.message.ResponseStatusCode;
import org.apache.tinkerpop.gremlin.util.ser.GraphBinaryMessageSerializerV1;
import org.apache.tinkerpop.gremlin.util.ser.SerializationException;
import org.jspecify.annotations.Nullable;

/**
 * A connection with a session of the server's on it, which takes one request at a time. Sessions
 * are used because the server interrupts a session's traversal when its connection closes. It would
 * let a traversal outside any session run on until that had a result to send.
 */
final class ServerSession {
  /** The server pauses when 64 KB are unsent, so a larger message would slow it down. */
  private static final int RESULTS_PER_MESSAGE = 256;

  private static final GraphBinaryMessageSerializerV1 FORMAT = new GraphBinaryMessageSerializerV1();
  private static final UnpooledByteBufAllocator HEAP = new UnpooledByteBufAllocator(false);

  private final GremlinSettings settings;
  private final Channel channel;
  private final String id = UUID.randomUUID().toString();
  private UUID request = UUID.randomUUID();
  private boolean isAnswering;

  ServerSession(GremlinSettings settings, HttpClient http) {
    this.settings = settings;
    this.channel = new Channel(settings, http);
  }

  /** Whether it can take a request. */
  boolean isReady() {
    return channel.isOpen() && !isAnswering;
  }

  /** Without {@code commits}, the request is part of the session's transaction. */
  void send(Bytecode traversal, boolean commits) {
    request = UUID.randomUUID();
    RequestMessage.Builder message =
        RequestMessage.build(Tokens.OPS_BYTECODE)
            .addArg(Tokens.ARGS_GREMLIN, traversal)
            .addArg(Tokens.ARGS_ALIASES, Map.of("g", settings.traversalSource()))
            .addArg(Tokens.ARGS_MANAGE_TRANSACTION, commits)
            .addArg(Tokens.ARGS_BATCH_SIZE, RESULTS_PER_MESSAGE);
    settings
        .evaluationTimeout()
        .ifPresent(limit -> message.addArg(Tokens.ARGS_EVAL_TIMEOUT, limit.toMillis()));
    send(message);
  }

  private void send(RequestMessage.Builder message) {
    message.processor("session").addArg(Tokens.ARGS_SESSION, id).overrideRequestId(request);
    try {
      ByteBuf bytes = FORMAT.serializeRequestAsBinary(message.create(), HEAP);
      isAnswering = true;
      channel.send(ByteBufUtil.getBytes(bytes));
      bytes.release();
    } catch (SerializationException e) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "a value cannot be sent to store " + settings.store() + ": " + e.getMessage());
    }
  }

  /** The next part of the answer, or null after the last. */
  @Nullable List<?> receive() {
    if (!isAnswering) {
      return null;
    }
    ResponseMessage response = decode(channel.receive());
    Optional<String> credentials = settings.saslResponse();
    if (response.getStatus().getCode() == ResponseStatusCode.AUTHENTICATE
        && credentials.isPresent()) {
      send(
          RequestMessage.build(Tokens.OPS_AUTHENTICATION)
              .addArg(Tokens.ARGS_SASL, credentials.get()));
      response = decode(channel.receive());
    }
    ResponseStatusCode code = response.getStatus().getCode();
    isAnswering = code == ResponseStatusCode.PARTIAL_CONTENT;
    if (!code.isSuccess()) {
      if (code != ResponseStatusCode.SERVER_ERROR) {
        // The server may be waiting for a password, or still be busy with the request.
        close();
      }
      throw ServerErrors.of(settings, response.getStatus());
    }
    return response.getResult().getData() instanceof List<?> results ? results : List.of();
  }

  private ResponseMessage decode(byte[] message) {
    try {
      return FORMAT.deserializeResponse(Unpooled.wrappedBuffer(message));
    } catch (SerializationException | RuntimeException e) {
      close();
      throw new LaraException(
          ErrorKind.STORE_ERROR,
          "the answer of store "
              + settings.store()
              + " is not in TinkerPop's own types of GraphBinary: "
              + settings.withoutPassword(String.valueOf(e.getMessage())));
    }
  }

  /** Ends the session, and with it any traversal or transaction. Any thread may call this. */
  void close() {
    channel.close("the connection was closed");
  }
}
