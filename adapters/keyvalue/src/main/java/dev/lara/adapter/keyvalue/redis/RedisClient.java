package dev.lara.adapter.keyvalue.redis;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.net.SocketTimeoutException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * What the sessions of a store share: its idle links and what is known of its nodes. Links are
 * cheap, so a session never waits for one, and sessions cannot deadlock.
 */
final class RedisClient implements AutoCloseable {
  private static final long BRIEF_MILLIS = 500;
  private static final int IDLE_LINKS_PER_NODE = 16;
  private static final Pattern REFUSED =
      Pattern.compile(
          "(NOAUTH|WRONGPASS|NOPERM|READONLY|DENIED|(ERR )?(The user executing|ACL failure)|ERR (invalid password|AUTH|Client sent AUTH)).*",
          Pattern.DOTALL);
  private static final Pattern NOT_READY =
      Pattern.compile(
          "(LOADING|BUSY|CLUSTERDOWN|MASTERDOWN|NOREPLICAS|MISCONF|TRYAGAIN|MOVED|ASK|ERR max number).*",
          Pattern.DOTALL);

  /** What Redis before 7.0 puts in front of the error of a command in a script. */
  private static final Pattern IN_SCRIPT =
      Pattern.compile("^ERR Error running script \\S+ to \\S+ (@user_script: ?\\d+: )+-?");

  private final RedisSettings settings;
  private final Map<HostAndPort, Deque<RedisLink>> idle = new HashMap<>();
  private volatile @Nullable Topology lastTopology;
  private boolean closed;

  RedisClient(RedisSettings settings) {
    this.settings = settings;
  }

  RedisSettings settings() {
    return settings;
  }

  /** A session for one thread at a time, which the caller closes. */
  RedisSession open(Execution execution) {
    return new RedisSession(this, execution);
  }

  /** Runs work that belongs to no statement, and so ends only by the timeout. */
  <T> T call(Function<RedisSession, T> work) {
    try (Execution execution = new Execution();
        RedisSession session = open(execution)) {
      return work.apply(session);
    }
  }

  /**
   * Runs the scripts that complete a write, and returns what each says. Cancelling cannot stop a
   * script that has been sent, so it does not break this call.
   */
  List<Reply> commit(Table table, List<Command> scripts) {
    try {
      return call(session -> session.run(scripts));
    } catch (LaraException e) {
      if (scripts.size() > 1) {
        throw e.withDetail("The write to " + table + " may have taken effect in part.");
      }
      throw e.kind() == ErrorKind.STORE_UNAVAILABLE
          ? e.withDetail("The write to " + table + " has taken effect either wholly or not at all.")
          : e;
    }
  }

  /** Runs work that is not worth waiting for, and gives it up with CANCELLED after a moment. */
  <T> T callBriefly(Function<RedisSession, T> work) {
    try (Execution execution = new Execution();
        RedisSession session = open(execution)) {
      CompletableFuture.delayedExecutor(BRIEF_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)
          .execute(
              () ->
                  execution.cancel(
                      new LaraException(
                          ErrorKind.CANCELLED, "store " + settings.store() + " is slow")));
      return work.apply(session);
    }
  }

  Optional<Topology> lastTopology() {
    return Optional.ofNullable(lastTopology);
  }

  void remember(Topology topology) {
    lastTopology = topology;
  }

  /** A link that was in order when last used, which may be long ago. */
  synchronized Optional<RedisLink> takeIdle(HostAndPort node) {
    return Optional.ofNullable(idle.get(node)).map(Deque::poll);
  }

  synchronized void giveBack(HostAndPort node, RedisLink link) {
    Deque<RedisLink> links = idle.computeIfAbsent(node, unused -> new ArrayDeque<>());
    if (closed || !link.isOpen() || links.size() == IDLE_LINKS_PER_NODE) {
      link.close();
    } else {
      links.push(link);
    }
  }

  /** The error for a link that failed. It has no cause, which might hold the password. */
  LaraException failure(HostAndPort node, JedisException fault) {
    if (fault instanceof JedisDataException) {
      return refusal(String.valueOf(fault.getMessage()));
    }
    String reason =
        fault.getCause() == null ? String.valueOf(fault.getMessage()) : fault.getCause().toString();
    LaraException error =
        new LaraException(
            ErrorKind.STORE_UNAVAILABLE,
            "cannot reach store "
                + settings.store()
                + " at "
                + node
                + ": "
                + settings.withoutPassword(
                    reason.replaceAll("(\\w+\\.)+\\w+Exception: (?=\\S+ )", "")));
    return isTimeout(fault)
        ? error.withHint("if the server is only slow, raise the store's timeout")
        : error;
  }

  static boolean isTimeout(JedisException fault) {
    return fault.getCause() instanceof SocketTimeoutException;
  }

  /** The error for a server's own message. */
  LaraException refusal(String reply) {
    String message = IN_SCRIPT.matcher(reply).replaceFirst("");
    ErrorKind kind = ErrorKind.STORE_ERROR;
    if (REFUSED.matcher(message).matches()) {
      kind = ErrorKind.DENIED;
    } else if (NOT_READY.matcher(message).matches()) {
      kind = ErrorKind.STORE_UNAVAILABLE;
    }
    return new LaraException(
        kind, "store " + settings.store() + " answered: " + settings.withoutPassword(message));
  }

  @Override
  public synchronized void close() {
    closed = true;
    idle.values().forEach(links -> links.forEach(RedisLink::close));
    idle.clear();
  }
}
