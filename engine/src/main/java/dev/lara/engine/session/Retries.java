package dev.lara.engine.session;

import com.google.common.util.concurrent.Striped;
import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.util.Optional;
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
      LaraException error,
      Optional<Action> action,
      BooleanSupplier tablesChanged,
      Execution execution) {
    Optional<Modification> change =
        action.filter(Modification.class::isInstance).map(Modification.class::cast);
    boolean early = attempts < FEWEST_ATTEMPTS;
    boolean again =
        !execution.isCancelled()
            && !error.isAfterPartialWrite()
            && switch (error.kind()) {
              case CONFLICT -> early || System.nanoTime() - started < PATIENCE.toNanos();
              // Another client has added a key that was found absent.
              case DUPLICATE_KEY ->
                  early && change.filter(Modification::insertsAbsentKeys).isPresent();
              case UNKNOWN_NAME, STORE_ERROR, TYPE_MISMATCH ->
                  early
                      && action.flatMap(Action::query).isPresent()
                      && tablesChanged.getAsBoolean();
              default -> false;
            };
    if (again) {
      await(change, execution);
    }
    return again;
  }

  private void await(Optional<Modification> change, Execution execution) {
    try {
      if (queue == null && change.isPresent()) {
        Lock lock = QUEUES.get(change.get().destination().toString());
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
