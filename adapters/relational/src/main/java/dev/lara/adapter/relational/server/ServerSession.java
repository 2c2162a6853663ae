package dev.lara.adapter.relational.server;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A connection from a server's pool. Closing rolls back its transaction and hands it back. */
public final class ServerSession implements Session, Execution.Resource {
  /** How long a server has to heed a cancel, before the connection is cut. */
  private static final Duration CANCEL_GRACE = Duration.ofSeconds(1);

  private static final Duration TIDY_GRACE = Duration.ofSeconds(2);

  private final ServerPool pool;
  private final Connection connection;
  private final Runnable release;
  private final Interrupter.Action stopper;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Stands for the call that is in progress, so that a late alarm does not hit the next one. */
  private volatile @Nullable Object currentCall;

  private volatile boolean broken;
  private volatile boolean stalled;
  private boolean inTransaction;

  ServerSession(ServerPool pool, Connection connection, Runnable release) throws SQLException {
    this.stopper = pool.protocol().stopper(connection);
    this.pool = pool;
    this.connection = connection;
    this.release = release;
  }

  @Override
  public Connection jdbc() {
    return connection;
  }

  /** Runs the statements that open a transaction, which lasts until the session closes. */
  public void begin(Execution execution, Question<ServerSession, ?> beginning) {
    inTransaction = true;
    call(execution, () -> beginning.ask(this));
  }

  /** Asks about the catalog, in a transaction only where the server needs one. */
  <T> T ask(Question<ServerSession, T> question) throws SQLException {
    Optional<String> start = pool.protocol().questionStart(connection);
    if (start.isPresent()) {
      inTransaction = true;
      execute(start.get());
    }
    return question.ask(this);
  }

  /** Commits, unless the execution has been cancelled. */
  public void commit(Execution execution) {
    execution.checkCancelled();
    call(
        () -> {
          pool.protocol().end(this, true);
          return true;
        });
    inTransaction = false;
  }

  @Override
  public <T> T call(Work<T> work) {
    Object call = new Object();
    currentCall = call;
    Execution.Resource watch = pool.watchdog().watch(() -> sever(call));
    try (watch) {
      return Session.super.call(work);
    } finally {
      currentCall = null;
    }
  }

  /** Does work that must not keep a caller waiting, and gives up the connection if it fails. */
  public void tidy(Interrupter.Action work) {
    if (!broken) {
      Object call = new Object();
      currentCall = call;
      Execution.Resource deadline = Watchdog.after(TIDY_GRACE, () -> sever(call));
      broken |= !Quietly.run(work);
      currentCall = null;
      deadline.close();
    }
  }

  @Override
  public void interrupt() throws SQLException {

    Object call = currentCall;
    if (call != null) {
      Watchdog.after(CANCEL_GRACE, () -> sever(call));
    }
    if (!broken) {
      pool.protocol().cancel(connection);
    }
  }

  private void sever(Object call) {
    if (call.equals(currentCall)) {
      stalled = true;
      broken = true;
      Quietly.run(() -> pool.protocol().sever(connection));
    }
  }

  @Override
  public LaraException explain(SQLException failure) {
    LaraException explained = stalled ? pool.silent() : pool.explain(failure);
    broken |= explained.kind() == ErrorKind.STORE_UNAVAILABLE;
    return explained;
  }

  /** Whether the connection turned out to be dead, though its server may well be alive. */
  boolean wasStale() {
    return broken && !stalled;
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try {
        if (inTransaction) {
          tidy(() -> pool.protocol().end(this, false));
        }
        if (broken) {
          Quietly.run(() -> pool.protocol().sever(connection));
          pool.discard(connection);
          pool.watchdog().reap(stopper);
        } else {
          Quietly.run(connection::close);
        }
      } finally {
        release.run();
      }
    }
  }
}
