package dev.lara.adapter.relational.server;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Urgency;
import dev.lara.adapter.relational.jdbc.Alarms;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Waiting;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.Iterator;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one server, which is first reached when one is needed.
 *
 * <p>Statements share {@code poolSize} connections. One that holds a connection to any server and
 * needs another could wait in a circle with others, so after a short wait it may exceed the size.
 * Questions about the catalog have connections of their own, and never wait behind a long query.
 */
public final class ServerPool implements AutoCloseable {
  private static final int CATALOG_CONNECTIONS = 2;
  private static final int MOST_EXCESS = 256;

  /** The shortest wait that HikariCP allows. */
  private static final long SLICE_MILLIS = 250;

  /** A new backend must first map the server's cache, which can triple the time of a scan. */
  private static final Duration IDLE_LIFETIME = Duration.ofMinutes(10);

  /** HikariCP gives a connection this long to answer, when it is new and when it has been idle. */
  private static final Duration LONGEST_ROUND_TRIP = Duration.ofMillis(1500);

  private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);

  /** A statement that waits asks one more unread result to make way for each such time. */
  private static final Duration RECLAIM_PACE = Duration.ofSeconds(1);

  /** How many connections one execution holds, to all servers together. */
  private record Holdings(AtomicInteger count) implements Execution.Resource {
    static AtomicInteger of(Execution execution) {
      return execution.share(
              Holdings.class, Holdings.class, () -> new Holdings(new AtomicInteger()))
          .count;
    }

    @Override
    public void close() {}
  }

  private final PoolSettings settings;
  private final Protocol protocol;
  private final Connector connector;
  private final Watchdog watchdog;
  private final Semaphore statements;
  private final Semaphore questions = new Semaphore(CATALOG_CONNECTIONS, true);

  /** The execution of each connection that a statement holds, the oldest first. */
  private final Queue<Execution> holders = new ConcurrentLinkedQueue<>();

  private @Nullable HikariDataSource connections;
  private boolean closed;

  public ServerPool(ServerAddress address, Protocol protocol) {
    this(address.pool(), protocol);
  }

  public ServerPool(PoolSettings settings, Protocol protocol) {
    this.settings = settings;
    this.protocol = protocol;
    this.connector = new Connector(protocol, settings);
    this.watchdog = new Watchdog(protocol, settings.timeout());
    this.statements = new Semaphore(settings.poolSize(), true);
  }

  /** A connection for a statement. Waiting for it ends when the statement is cancelled. */
  private ServerSession lease(Execution execution) {
    AtomicInteger held = Holdings.of(execution);
    long started = System.nanoTime();
    while (!Waiting.acquire(statements, SLICE_MILLIS)) {
      execution.checkCancelled();
      if (held.get() > 0) {
        return counted(execution, () -> {});
      } else if (System.nanoTime() - started > LONGEST_WAIT.toNanos()) {
        throw new LaraException(
                ErrorKind.LIMIT_EXCEEDED,
                "all connections to store " + settings.store() + " stay in use")
            .withHint("close the results that are no longer read, or raise the store's poolSize");
      }
      reclaim(1 + (System.nanoTime() - started) / RECLAIM_PACE.toNanos());
    }
    return counted(execution, statements::release);
  }

  /** Asks the oldest statements whose results lie unread to give up their connections. */
  private void reclaim(long wanted) {
    long asked = 0;
    for (Iterator<Execution> oldest = holders.iterator(); asked < wanted && oldest.hasNext(); ) {
      asked += oldest.next().reclaim(Urgency.CONNECTION_WANTED) ? 1 : 0;
    }
  }

  /** A connection that a statement can do without, if nobody else is waiting for one. */
  public Optional<ServerSession> spare(Execution execution) {
    return Waiting.acquire(statements, 0)
        ? Optional.of(counted(execution, statements::release))
        : Optional.empty();
  }

  /** How many connections statements hold. */
  public int inUse() {
    return settings.poolSize() - statements.availablePermits();
  }

  /** Asks a short question outside any transaction. */
  public <T> T ask(Session.Question<ServerSession, T> question) {
    return firstUse(
        this::leaseForQuestion,
        session -> {
          T answer = session.call(() -> session.ask(question));
          session.close();
          return answer;
        });
  }

  /** Runs a statement's one short query, outside any transaction. */
  public <T> T askFor(Execution execution, Session.Question<ServerSession, T> question) {
    return firstUse(
        () -> lease(execution),
        session -> {
          T answer = session.call(execution, () -> session.ask(question));
          session.close();
          return answer;
        });
  }

  /** Asks on a {@link #spare} connection, unless there is none or it turns out to be dead. */
  public <T> Optional<T> tryAsking(
      Execution execution, Session.Question<ServerSession, T> question) {
    return spare(execution)
        .flatMap(
            session -> {
              try (session) {
                return Optional.of(session.call(execution, () -> session.ask(question)));
              } catch (LaraException e) {
                if (!session.wasStale()) {
                  throw e;
                }
                return Optional.empty();
              }
            });
  }

  private ServerSession leaseForQuestion() {
    if (!Waiting.acquire(questions, 2 * settings.timeout().toMillis())) {
      throw silent();
    }
    return connect(new Execution(), questions::release);
  }

  /** Leases a connection for a statement, and begins a transaction on it. */
  public ServerSession begin(Execution execution, Session.Question<ServerSession, ?> beginning) {
    return firstUse(
        () -> lease(execution),
        session -> {
          session.begin(execution, beginning);
          Alarms.reclaimWhenUnread(execution, Urgency.ROUTINE);
          return session;
        });
  }

  /**
   * A pooled connection may have died with a server that is back by now, so a new one gets a try.
   */
  private static <T> T firstUse(Supplier<ServerSession> source, Function<ServerSession, T> use) {
    for (int attempt = 1; ; attempt++) {
      ServerSession session = source.get();
      try {
        return use.apply(session);
      } catch (RuntimeException e) {
        session.close();
        if (attempt > 1 || !session.wasStale()) {
          throw e;
        }
      }
    }
  }

  private ServerSession counted(Execution execution, Runnable release) {
    AtomicInteger held = Holdings.of(execution);
    held.incrementAndGet();
    holders.add(execution);
    return connect(
        execution,
        () -> {
          held.decrementAndGet();
          holders.remove(execution);
          release.run();
        });
  }

  private ServerSession connect(Execution execution, Runnable release) {
    try {
      return new ServerSession(this, borrow(execution), release);
    } catch (SQLException | RuntimeException e) {
      release.run();
      throw e instanceof SQLException failure ? explain(failure) : (RuntimeException) e;
    }
  }

  private Connection borrow(Execution execution) {
    long started = System.nanoTime();
    while (true) {
      execution.checkCancelled();
      try {
        return connections().getConnection();
      } catch (SQLException e) {
        Optional<SQLException> failure = connector.failureSince(started);
        if (failure.isPresent()) {
          throw unavailable(protocol.reason(failure.get()));
        } else if (!(e instanceof SQLTransientConnectionException)) {
          throw unavailable(protocol.reason(e));
        } else if (System.nanoTime() - started > settings.timeout().toNanos()) {
          throw silent();
        }
      }
    }
  }

  private synchronized HikariDataSource connections() {
    if (closed) {
      throw unavailable("it is closed");
    } else if (connections == null) {
      HikariConfig config = new HikariConfig();
      config.setPoolName("lara-" + settings.store());
      config.setDataSource(connector);
      config.setMaximumPoolSize(settings.poolSize() + CATALOG_CONNECTIONS + MOST_EXCESS);
      config.setMinimumIdle(0);
      config.setIdleTimeout(IDLE_LIFETIME.toMillis());
      config.setConnectionTimeout(SLICE_MILLIS);
      config.setValidationTimeout(LONGEST_ROUND_TRIP.toMillis());
      config.setInitializationFailTimeout(-1);
      connections = new HikariDataSource(config);
    }
    return connections;
  }

  /** Drops a broken connection, and the idle ones, which probably broke with it. */
  synchronized void discard(Connection connection) {
    if (connections != null && !closed) {
      connections.evictConnection(connection);
      connections.getHikariPoolMXBean().softEvictConnections();
    }
  }

  Protocol protocol() {
    return protocol;
  }

  Watchdog watchdog() {
    return watchdog;
  }

  LaraException explain(SQLException failure) {
    ErrorKind kind = protocol.kind(failure);
    String reason = protocol.reason(failure);
    return switch (kind) {
      case STORE_UNAVAILABLE -> unavailable(reason);
      case BAD_VALUE -> new LaraException(kind, settings.conceal(reason));
      default ->
          new LaraException(kind, "store " + settings.store() + ": " + settings.conceal(reason));
    };
  }

  LaraException silent() {
    return unavailable("it did not answer within " + settings.timeout().toSeconds() + " s");
  }

  private LaraException unavailable(String reason) {
    return new LaraException(
        ErrorKind.STORE_UNAVAILABLE,
        "store " + settings.store() + " cannot be reached: " + settings.conceal(reason));
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (connections != null) {
      Watchdog.runBriefly(connections::close);
    }
  }
}
