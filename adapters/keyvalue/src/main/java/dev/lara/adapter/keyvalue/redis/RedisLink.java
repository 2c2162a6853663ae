package dev.lara.adapter.keyvalue.redis;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.util.RedisOutputStream;

/**
 * One connection to one node. It owns its socket, so that another thread can break a call that is
 * blocked, even in connecting, and so that Jedis cannot quietly reconnect in the middle of a scan.
 */
final class RedisLink implements AutoCloseable {
  private static final int CONNECT_MILLIS = 5000;

  private final RedisSettings settings;
  private final HostAndPort node;
  private final Socket socket = new Socket();
  private @Nullable Connection connection;
  private @Nullable RedisOutputStream out;
  private @Nullable TimedOutput timed;
  private int timeoutMillis;

  RedisLink(RedisSettings settings, HostAndPort node) {
    this.settings = settings;
    this.node = node;
  }

  /** Sends all the commands before it reads any reply. A fault closes the link. */
  List<Reply> send(List<Command> commands) {
    boolean inStep = false;
    try {
      if (connection == null || out == null || timed == null) {
        Socket connected = connect();
        connection = new Connection(() -> connected, settings.client());
        timed = new TimedOutput(connected.getOutputStream(), () -> timeoutMillis, this::close);
        out = new RedisOutputStream(timed);
      }
      long timeout = settings.client().getSocketTimeoutMillis();
      for (Command command : commands) {
        timeout += command.work().toMillis();
      }
      timeoutMillis = (int) Math.min(timeout, Integer.MAX_VALUE);
      for (Command command : commands) {
        command.writeTo(out);
      }
      out.flush();
      connection.setSoTimeout(timeoutMillis);
      List<Reply> replies = Reply.listOf(connection.getMany(commands.size()));
      timed.noteAnswer();
      inStep = true;
      return replies;
    } catch (IOException e) {
      throw new JedisConnectionException(e);
    } finally {
      if (!inStep) {
        close();
      }
    }
  }

  private Socket connect() throws IOException {
    int timeout = settings.client().getSocketTimeoutMillis();
    socket.setTcpNoDelay(true);
    socket.setKeepAlive(true);
    socket.setSoTimeout(timeout);
    socket.connect(
        new InetSocketAddress(node.getHost(), node.getPort()), Math.min(timeout, CONNECT_MILLIS));
    Optional<RedisTls> tls = settings.tls();
    return tls.isPresent() ? tls.get().secure(socket, node) : socket;
  }

  boolean isOpen() {
    return !socket.isClosed();
  }

  /** May be called from any thread. */
  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException ignored) {
      // Nothing more can be done with a socket that will not close.
    }
  }
}
