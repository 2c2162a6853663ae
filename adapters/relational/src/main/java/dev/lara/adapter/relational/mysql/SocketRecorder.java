package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.relational.server.UnconnectedSockets;
import java.net.Socket;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes the driver's sockets, so that Lara can close one. The driver itself closes a connection
 * only after asking the server, which a stalled one never answers. It is public for the driver's
 * sake.
 */
public final class SocketRecorder extends UnconnectedSockets {
  private static final ThreadLocal<@Nullable Socket> LATEST = new ThreadLocal<>();

  /** The socket that this thread made last, which is then forgotten. */
  static Optional<Socket> take() {
    Optional<Socket> socket = Optional.ofNullable(LATEST.get());
    LATEST.remove();
    return socket;
  }

  @Override
  public Socket createSocket() {
    Socket socket = new Socket();
    LATEST.set(socket);
    return socket;
  }
}
