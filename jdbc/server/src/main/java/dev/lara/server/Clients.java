package dev.lara.server;

import dev.lara.engine.Engine;
import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.User;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.remote.Wire;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** The open connections. Each belongs to the user who opened it. */
final class Clients implements AutoCloseable {
  private static final int MAX_ID_LENGTH = 200;

  private record Key(String user, String id) {}

  private final Engine engine;
  private final int limit;
  private final Map<Key, Client> open = new ConcurrentHashMap<>();
  private final AtomicInteger onSockets = new AtomicInteger();

  Clients(Engine engine, int limit) {
    this.engine = engine;
    this.limit = limit;
  }

  /** Of the client's properties only the wire's version counts: it cannot choose a catalog. */
  synchronized void open(User user, String id, Map<String, String> properties) {
    String version = properties.get(Wire.VERSION_KEY);
    if (version != null && !version.equals(Wire.VERSION)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "the driver speaks version "
              + version
              + " of the protocol, and the server "
              + Wire.VERSION);
    } else if (id.isEmpty()
        || id.length() > MAX_ID_LENGTH
        || open.containsKey(new Key(user.name(), id))) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "a connection needs a short id that is not in use");
    }
    checkRoom();
    Encoding encoding = version == null ? new PlainEncoding() : Encoding.EXACT;
    open.put(new Key(user.name(), id), new Client(id, engine.openSession(user), encoding));
  }

  /** Opens the session of a client that holds a socket, and so closes the session itself. */
  synchronized EngineSession openForSocket(User user) {
    try {
      checkRoom();
    } catch (LaraException e) {
      throw e.withSqlState("53300");
    }
    EngineSession session = (EngineSession) engine.openSession(user, onSockets::decrementAndGet);
    onSockets.incrementAndGet();
    return session;
  }

  private void checkRoom() {
    if (count() >= limit) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, "the server has " + limit + " connections, which is its limit");
    }
  }

  Client find(User user, String id) {
    Client client = open.get(new Key(user.name(), id));
    if (client == null) {
      throw new LaraException(
          ErrorKind.STORE_UNAVAILABLE,
          "the server does not have this connection: it was idle too long, or the server restarted");
    }
    return client;
  }

  void close(User user, String id) {
    close(new Key(user.name(), id));
  }

  private void close(Key key) {
    Optional.ofNullable(open.remove(key)).ifPresent(Client::close);
  }

  /** HTTP does not tell when a client has gone, so its silence has to. */
  void closeIdle(Duration time) {
    open.forEach(
        (key, client) -> {
          if (client.isIdleFor(time)) {
            close(key);
          }
        });
  }

  int count() {
    return open.size() + onSockets.get();
  }

  @Override
  public void close() {
    open.keySet().forEach(this::close);
  }
}
