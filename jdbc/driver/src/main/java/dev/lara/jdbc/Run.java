package dev.lara.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One execution of a statement, from its start until its last row is read. Its timeout counts the
 * time that the caller waits, so a slow reader of a long result does not run into it.
 */
public final class Run implements AutoCloseable {
  private static final ScheduledThreadPoolExecutor TIMER = timer();

  private final Execution execution = new Execution();
  private final ReentrantLock busy = new ReentrantLock();
  private final Duration timeout;
  private final List<BatchStream> streams = new ArrayList<>();
  private long waitedNanos;
  private volatile boolean timedOut;
  private boolean closed;

  /** A timeout of zero is none. */
  public Run(Duration timeout) {
    this.timeout = timeout;
  }

  private static ScheduledThreadPoolExecutor timer() {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(1, task -> daemon(task, "lara-timeouts"));
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(1, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    return timer;
  }

  private static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  /** Does a part of the work. If that fails, the run is over and is closed. */
  public <T extends @Nullable Object> T call(Function<Execution, T> work) {
    busy.lock();
    long start = System.nanoTime();
    // Cancelling can block on a stalled store, so it does not happen on the timer's thread.
    Future<?> alarm =
        timeout.isZero()
            ? null
            : TIMER.schedule(
                () -> daemon(this::timeOut, "lara-timeout").start(),
                timeout.toNanos() - waitedNanos,
                TimeUnit.NANOSECONDS);
    boolean succeeded = false;
    try {
      execution.checkCancelled();
      if (closed) {
        throw new LaraException(ErrorKind.CANCELLED, "the statement has ended");
      }
      T result = work.apply(execution);
      succeeded = true;
      return result;
    } finally {
      if (alarm != null) {
        alarm.cancel(false);
      }
      waitedNanos += System.nanoTime() - start;
      try {
        if (!succeeded) {
          close();
        }
      } finally {
        busy.unlock();
      }
    }
  }

  /** Starts reading a result. Closing the run closes the stream. */
  public BatchStream open(Shipment rows) {
    BatchStream stream =
        call(
            unused -> {
              streams.add(rows.open());
              return streams.get(streams.size() - 1);
            });
    return new BatchStream() {
      @Override
      public @Nullable Batch next() {
        return Run.this.<@Nullable Batch>call(
            unused -> {
              Batch batch = stream.next();
              while (batch != null && batch.rows() == 0) {
                batch = stream.next();
              }
              return batch;
            });
      }

      @Override
      public void close() {
        exclusively(
            () -> {
              if (streams.remove(stream)) {
                stream.close();
              }
            });
      }
    };
  }

  private void timeOut() {
    timedOut = true;
    execution.cancel(
        new LaraException(
            ErrorKind.CANCELLED,
            "the statement timed out after "
                + (timeout.toMillisPart() == 0
                    ? timeout.toSeconds() + " s"
                    : timeout.toMillis() + " ms")));
  }

  /** Stops the work, from any thread. */
  public void cancel() {
    execution.cancel(new LaraException(ErrorKind.CANCELLED, "the statement was cancelled"));
  }

  void checkCancelled() {
    execution.checkCancelled();
  }

  SQLException toSqlException(LaraException error) {
    return timedOut && error.kind() == ErrorKind.CANCELLED
        ? new SQLTimeoutException(error.getMessage(), error.kind().sqlState(), error)
        : SqlErrors.of(error);
  }

  @Override
  public void close() {
    exclusively(
        () -> {
          closed = true;
          try (execution) {
            streams.forEach(BatchStream::close);
          } finally {
            streams.clear();
          }
        });
  }

  /** Nothing may be freed under a thread that is using it, so that thread is stopped first. */
  private void exclusively(Runnable action) {
    if (!busy.tryLock()) {
      cancel();
      busy.lock();
    }
    try {
      action.run();
    } finally {
      busy.unlock();
    }
  }
}
