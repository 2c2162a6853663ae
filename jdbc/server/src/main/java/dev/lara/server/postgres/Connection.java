package dev.lara.server.postgres;

import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.User;
import dev.lara.error.LaraException;
import io.netty.channel.Channel;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** One client, from its start-up message until it leaves. */
final class Connection {
  private static final int VERSION = 3 << 16;
  private static final String EXTENSION = "_pq_.";
  private static final SecureRandom RANDOM = new SecureRandom();

  private final int id;
  private final int secret = RANDOM.nextInt();
  private final Channel channel;
  private final Inbox in;
  private final Outbox out;
  private final Cancellation cancellation = new Cancellation();

  Connection(int id, Channel channel, Duration idleTimeout) {
    this.id = id;
    this.channel = channel;
    this.in = new Inbox(channel, idleTimeout);
    this.out = new Outbox(channel, idleTimeout);
  }

  Inbox inbox() {
    return in;
  }

  void cancel(int givenSecret) {
    if (givenSecret == secret) {
      cancellation.cancel();
    }
  }

  /** Stops the running statement and drops those that wait, from any thread. */
  void stop(LaraException reason) {
    in.breakWith(reason);
    cancellation.cancelForGood();
  }

  void serve(int version, Message startup, Login login, Function<User, EngineSession> sessions) {
    boolean loggedIn = false;
    boolean linger = false;
    try {
      Map<String, String> parameters = parameters(version, startup);
      String name = parameters.getOrDefault("user", "");
      if (name.isEmpty()) {
        throw Errors.fatal("28000", "the start-up message names no user");
      }
      User user = login.authenticate(name, channel, in, out);
      in.loggedIn();
      loggedIn = true;
      try (Backend backend = new Backend(sessions.apply(user), user, in, out, cancellation)) {
        Login.tell(0, body -> {}, out);
        backend.settings().start(parameters);
        backend
            .session()
            .describeClient(parameters.getOrDefault("database", name), backend.settings()::own);
        backend.settings().report(out);
        out.send(
            'K',
            body -> {
              body.int32(id);
              body.int32(secret);
            });
        new Conversation(backend).run();
      }
    } catch (RuntimeException | VirtualMachineError e) {
      LaraException error = Errors.from(e);
      linger = loggedIn && error.sqlState().equals(Errors.PROTOCOL_VIOLATION);
      in.breakWith(error);
      if (channel.isActive()) {
        out.error(
            Errors.isFatal(error) ? error : Errors.fatal(error.sqlState(), error.reason()), 0);
      }
    } finally {
      if (linger) {
        out.closeWhenClientDoes();
      } else {
        out.close();
      }
    }
  }

  /** Reads the start-up message, and tells a newer client what it must do without. */
  private Map<String, String> parameters(int version, Message startup) {
    Map<String, String> parameters = new LinkedHashMap<>();
    for (String name = startup.string(); !name.isEmpty(); name = startup.string()) {
      parameters.put(name, startup.string());
    }
    startup.end();
    List<String> unknown =
        parameters.keySet().stream().filter(name -> name.startsWith(EXTENSION)).toList();
    if (version != VERSION || !unknown.isEmpty()) {
      unknown.forEach(parameters::remove);
      out.send(
          'v',
          body -> {
            body.int32(VERSION);
            body.int32(unknown.size());
            unknown.forEach(body::string);
          });
    }
    return parameters;
  }
}
