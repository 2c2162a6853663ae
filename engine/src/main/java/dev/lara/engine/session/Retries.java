package dev.lara.engine.session;

import com.google.common.util.concurrent.Striped;
import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Decides whether a statement that lost a race runs again. It has written nothing, so it may. */
final class Retries implements AutoCloseable {
  private static final int FEWEST_ATTEMPTS = 3;
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final long LONGEST_PAUSE_MILLIS = 50;

  /** Writers that have lost once queue up for their table, since they would only meet again. */
  private static final Striped<Lock> QUEUES = Striped.lock(64);

  private final long started = System.nanoTime();
  private int attempts = 1;
  private @Nullable Lock queue;

  /**
   * Waits for the next attempt, if there is to be one.
   *
   * @param tablesChanged whether the tables that the statement was planned for are no longer as
   *     they were
   */
  boolean allow(
      LaraException error, Action action, BooleanSupplier tablesChanged, Execution execution) {
    boolean early = attempts < FEWEST_ATTEMPTS;
    boolean again =
        !execution.isCancelled()
            && switch (error.kind()) {
              case CONFLICT -> early || System.nanoTime() - started < PATIENCE.toNanos();
              // Another client has added a key that was found absent.
              case DUPLICATE_KEY ->
                  early && action instanceof Modification change && change.insertsAbsentKeys();
              case UNKNOWN_NAME, STORE_ERROR, TYPE_MISMATCH ->
                  early && action.query().isPresent() && tablesChanged.getAsBoolean();
              default -> false;
            };
    if (again) {
      await(action, execution);
    }
    return again;
  }

  private void await(Action action, Execution execution) {
    try {
      if (queue == null && action instanceof Modification change) {
        Lock lock = QUEUES.get(change.destination().toString());
        while (!lock.tryLock(LONGEST_PAUSE_MILLIS, TimeUnit.MILLISECONDS)) {
          execution.checkCancelled();
        }
        queue = lock;
      }
      Thread.sleep(
          ThreadLocalRandom.current().nextLong(Math.min(attempts++, LONGEST_PAUSE_MILLIS)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new LaraException(ErrorKind.CANCELLED, "the statement was interrupted", e);
    }
  }

  @Override
  public void close() {
    if (queue != null) {
      queue.unlock();
    }
  }
}
