package dev.lara.server.postgres;

import dev.lara.engine.session.Role;
import dev.lara.engine.session.User;
import io.netty.channel.Channel;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Finds out whether a client is the user that it names. */
final class Login {
  private static final int PASSWORD = 3;

  private final Gate gate;

  /** Passwords are hashed in turn, and a client that has gone gives up its place. */
  private final Semaphore turn = new Semaphore(1, true);

  Login(Gate gate) {
    this.gate = gate;
  }

  User authenticate(String name, Channel channel, Inbox in, Outbox out) {
    Optional<Gate.Verifier> verifier = gate.verifier(name);
    if (verifier.isEmpty()) {
      return new User(name, Role.ADMIN);
    }
    Optional<SslHandler> tls = Optional.ofNullable(channel.pipeline().get(SslHandler.class));
    boolean isPrivate =
        tls.isPresent()
            || (channel.remoteAddress() instanceof InetSocketAddress peer
                && peer.getAddress().isLoopbackAddress());
    Optional<User> user;
    if (!verifier.get().preferred() && isPrivate) {
      Message answer = ask(PASSWORD, body -> {}, in, out);
      String password = answer.string();
      answer.end();
      user = checkInTurn(name, password, channel);
    } else {
      user =
          new Scram(verifier.get(), tls.map(handler -> handler.engine().getSession()))
              .exchange(in, out);
    }
    if (user.isEmpty()) {
      gate.countRefusedLogin();
      throw Errors.fatal("28P01", "password authentication failed for user \"" + name + "\"");
    }
    return user.get();
  }

  private Optional<User> checkInTurn(String name, String password, Channel channel) {
    try {
      while (channel.isActive()) {
        if (turn.tryAcquire(1, TimeUnit.SECONDS)) {
          try {
            return gate.checkPassword(name, password);
          } finally {
            turn.release();
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw Errors.disconnected();
  }

  /** Sends a step of the authentication. */
  static void tell(int step, Consumer<Bytes> details, Outbox out) {
    Bytes body = out.begin('R');
    body.int32(step);
    details.accept(body);
    out.end();
  }

  /** The same, for a step that the client answers. */
  static Message ask(int step, Consumer<Bytes> details, Inbox in, Outbox out) {
    tell(step, details, out);
    out.flush();
    Message answer = in.take();
    if (answer.type() != 'p') {
      throw Errors.violation("the server asked for a password, but got " + answer);
    }
    return answer;
  }
}
