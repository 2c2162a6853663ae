package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * An attempt to get another session of a snapshot, which nobody waits for. A pooler that is full
 * takes a connection at once but keeps its first query waiting, perhaps for this very statement's
 * other one.
 */
final class Joining<S> implements Execution.Resource {
  private static final long RETRY_NANOS = Duration.ofMillis(50).toNanos();

  private final Execution attempt = new Execution();
  private final CompletableFuture<S> joined = new CompletableFuture<>();
  private final Consumer<S> end;
  private boolean taken;

  /**
   * Starts trying.
   *
   * @param join one try, which stops when its execution is cancelled
   * @param end ends a session that came too late
   */
  Joining(Function<Execution, Optional<S>> join, Consumer<S> end) {
    this.end = end;
    Daemons.start("lara-join", () -> keepTrying(join));
  }

  private void keepTrying(Function<Execution, Optional<S>> join) {
    while (!joined.isDone()) {
      Optional<S> session = join.apply(attempt);
      if (session.isEmpty()) {
        LockSupport.parkNanos(RETRY_NANOS);
      } else if (!joined.complete(session.get())) {
        end.accept(session.get());
      }
    }
  }

  /** The session, if it is there by now. The caller then ends it. */
  Optional<S> take() {
    taken = joined.isDone();
    return taken ? Optional.of(joined.join()) : Optional.empty();
  }

  @Override
  public void close() {
    if (joined.cancel(false)) {
      attempt.cancel(new LaraException(ErrorKind.CANCELLED, "the connection is no longer needed"));
    } else if (!taken) {
      end.accept(joined.join());
    }
  }
}
