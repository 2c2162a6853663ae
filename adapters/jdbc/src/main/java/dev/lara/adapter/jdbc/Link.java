package dev.lara.adapter.jdbc;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.jdbc.Daemons;
import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.server.Watchdog;
import dev.lara.error.LaraException;
import dev.lara.plugin.ContextLoader;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A driver's connection, which is used only from a thread of its own. JDBC has no sure way to break
 * a call that hangs, but this way the caller can stop waiting for it. The thread also has the
 * driver's own context class loader.
 */
final class Link implements InvocationHandler {
  private static final long IDLE_SECONDS = 5;

  private final ThreadPoolExecutor thread;
  private final ClassLoader loader;
  private final Duration timeout;
  private final CompletableFuture<Connection> connected;
  private final AtomicBoolean severed = new AtomicBoolean();
  private volatile @Nullable CompletableFuture<?> awaited;
  private volatile @Nullable Statement running;
  private @Nullable Integer ownIsolation;

  private Link(Driver driver, Duration timeout, Session.Work<Connection> connect) {
    this.timeout = timeout;
    loader =
        Objects.requireNonNullElse(driver.getClass().getClassLoader(), Link.class.getClassLoader());
    thread =
        new ThreadPoolExecutor(
            0,
            1,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> {
              Thread own = new Thread(task, "lara-jdbc");
              own.setDaemon(true);
              own.setContextClassLoader(loader);
              return own;
            });
    connected = submit(connect);
  }

  /** Connects within the timeout, and gives the connection in the form that a pool can keep. */
  static Connection open(Driver driver, JdbcAddress address) throws SQLException {
    Link link =
        new Link(
            driver,
            address.pool().timeout(),
            () -> {
              Connection connection = driver.connect(address.url(), address.properties());
              if (connection == null) {
                throw new SQLException("the driver does not take the url", "08001");
              }
              return connection;
            });
    link.await(link.connected.copy(), link.timeout);
    return (Connection)
        Proxy.newProxyInstance(
            Link.class.getClassLoader(), new Class<?>[] {Connection.class}, link);
  }

  static Link of(Connection pooled) throws SQLException {
    return pooled.unwrap(Link.class);
  }

  /** Does some work with the driver's own connection, and waits until it is done or severed. */
  <T> T call(Session.Question<Connection, T> work) throws SQLException {
    return call(work, Duration.ofDays(Integer.MAX_VALUE));
  }

  private <T> T call(Session.Question<Connection, T> work, Duration limit) throws SQLException {
    if (severed.get()) {
      throw givenUp();
    }
    return await(submit(() -> work.ask(connected.join())), limit);
  }

  private <T> CompletableFuture<T> submit(Session.Work<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    thread.execute(
        () -> {
          try {
            result.complete(work.run());
          } catch (SQLException | RuntimeException | Error e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  private <T> T await(CompletableFuture<T> result, Duration limit) throws SQLException {
    awaited = result;
    try {
      if (severed.get()) {
        throw givenUp();
      }
      return result.get(limit.toSeconds(), TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      sever();
      throw new SQLException(
          "it did not answer within " + limit.toSeconds() + " s",
          "08001",
          new SocketTimeoutException());
    } catch (InterruptedException e) {
      sever();
      Thread.currentThread().interrupt();
      throw new SQLException("the statement's thread was interrupted", "57014");
    } catch (ExecutionException e) {
      Throwable fault = requireNonNull(e.getCause());
      if (fault instanceof LaraException own) {
        throw own;
      } else if (fault instanceof VirtualMachineError error) {
        throw error;
      }
      throw fault instanceof SQLException failure
          ? failure
          : new SQLException(fault.toString(), fault);
    } finally {
      awaited = null;
    }
  }

  private static SQLException givenUp() {
    return new SQLException("the connection was given up", "08006");
  }

  /** The level that the connection had before Lara first set one. It is called from within work. */
  int ownIsolation() throws SQLException {
    if (ownIsolation == null) {
      ownIsolation = connected.join().getTransactionIsolation();
    }
    return ownIsolation;
  }

  /** Prepares the statement that {@link #cancel} will stop. It is called from within some work. */
  PreparedStatement prepare(String sql) throws SQLException {
    return watch(connected.join().prepareStatement(sql));
  }

  <S extends Statement> S watch(S statement) {
    running = statement;
    return statement;
  }

  /** Asks the database to stop. That may hang too, so it is only waited for briefly. */
  void cancel() {
    Statement statement = running;
    if (statement != null && awaited != null) {
      Watchdog.runBriefly(() -> aside(statement::cancel));
    }
  }

  /** Frees the caller at once. The connection is rolled back and closed when the driver returns. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for a connection that was given up.
  void sever() {
    if (severed.compareAndSet(false, true)) {
      CompletableFuture<?> call = awaited;
      if (call != null && call.completeExceptionally(givenUp())) {
        Daemons.start("lara-jdbc-abort", () -> aside(this::abort));
      }
      submit(
          () -> {
            Connection connection = connected.join();
            // Some drivers commit on closing.
            Quietly.run(connection::rollback);
            return Quietly.run(connection::close);
          });
    }
  }

  private void abort() throws SQLException {
    if (connected.isDone() && !connected.isCompletedExceptionally()) {
      connected.join().abort(Runnable::run);
    }
  }

  private void aside(Interrupter.Action action) {
    ContextLoader inside = new ContextLoader(loader);
    try (inside) {
      Quietly.run(action);
    } catch (RuntimeException | AbstractMethodError e) {
      // The driver cannot be interrupted, so its call is left to end by itself.
    }
  }

  /** The pool's calls. */
  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws SQLException {
    return switch (method.getName()) {
      case "unwrap" -> this;
      case "equals" -> proxy == requireNonNull(arguments)[0];
      case "hashCode" -> hashCode();
      case "toString" -> "a connection of type jdbc";
      case "isValid" -> call(connection -> isValid(connection, (int) timeout.toSeconds()), timeout);
      case "getNetworkTimeout" -> 0;
      // The pool would use it for its test, which has a limit here already.
      case "setNetworkTimeout", "clearWarnings" -> null;
      default ->
          severed.get() && method.getName().equals("close") ? null : forward(method, arguments);
    };
  }

  static boolean isValid(Connection connection, int seconds) throws SQLException {
    try {
      return connection.isValid(seconds);
    } catch (SQLFeatureNotSupportedException | AbstractMethodError e) {
      return !connection.isClosed();
    }
  }

  private @Nullable Object forward(Method method, Object @Nullable [] arguments)
      throws SQLException {
    return call(
            connection -> {
              try {
                return Optional.ofNullable(method.invoke(connection, arguments));
              } catch (ReflectiveOperationException e) {
                throw e.getCause() instanceof SQLException failure
                    ? failure
                    : new SQLException(e.getCause());
              }
            },
            timeout)
        .orElse(null);
  }
}
