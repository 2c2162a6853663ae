package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import java.sql.SQLException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Breaks a blocked call to a store. An interrupt that arrives just before a query starts is lost,
 * so it is repeated until the work is over. It is never sent after {@link #close} has returned,
 * when the connection may already serve another statement.
 */
public final class Interrupter implements Execution.Resource {
  /** What stops the work on a connection. */
  public interface Action {
    void run() throws SQLException;
  }

  private static final long PAUSE_MILLIS = 100;
  private static final int ATTEMPTS = 100;

  private final Action action;
  private final AtomicBoolean started = new AtomicBoolean();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final ReentrantLock sending = new ReentrantLock(true);
  private final Execution.Resource registration;

  public Interrupter(Execution execution, Action action) {
    this.action = action;
    this.registration = execution.onCancel(this::start);
  }

  /** Starts interrupting, on another thread, since reaching a stalled store takes a while. */
  public void start() {
    if (started.compareAndSet(false, true)) {
      Daemons.start("lara-interrupter", this::repeat);
    }
  }

  private void repeat() {
    try {
      int attempts = 0;
      do {
        send();
      } while (++attempts < ATTEMPTS && !closed.await(PAUSE_MILLIS, TimeUnit.MILLISECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void send() {
    sending.lock();
    try {
      if (closed.getCount() > 0) {
        Quietly.run(action);
      }
    } finally {
      sending.unlock();
    }
  }

  @Override
  public void close() {
    registration.close();
    sending.lock();
    try {
      closed.countDown();
    } finally {
      sending.unlock();
    }
  }
}
