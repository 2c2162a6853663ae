package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.Daemons;
import dev.lara.catalog.StoreTransaction;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Statement;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * A session's place between BEGIN and COMMIT. Which store the transaction is on is not known until
 * something is written, so the store's own transaction begins with the first write.
 */
final class TransactionBlock implements Transactions {
  /** The statement has begun the store's transaction, and must be planned again inside it. */
  static final class Begun extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Begun() {
      super(null, null, false, false);
    }
  }

  private enum State {
    NONE,
    /** Between {@link #beginImplicit} and {@link #endImplicit}. */
    IMPLICIT,
    OPEN,
    FAILED
  }

  /** The store's transaction has one connection, so its statements take turns. */
  private final ReentrantLock turn = new ReentrantLock();

  private volatile State state = State.NONE;
  private volatile boolean autocommit = true;
  private volatile boolean implicit;
  private volatile boolean readOnly;

  /** Whether the store's transaction outlives an error, since a savepoint could bring it back. */
  private volatile boolean recoverable;

  private volatile String failure = "";
  private long deadline;
  private Duration watchedFor = Duration.ZERO;
  private volatile Optional<StoreTransaction> store = Optional.empty();

  private volatile Optional<Instant> started = Optional.empty();

  Optional<StoreTransaction> store() {
    return store;
  }

  /** When the open transaction began, which is now if this is its first statement. */
  Optional<Instant> started() {
    if (isOpen() && started.isEmpty()) {
      started = Optional.of(Instant.now().truncatedTo(ChronoUnit.MICROS));
    }
    return started;
  }

  @Override
  public boolean isOpen() {
    return (state != State.NONE && state != State.IMPLICIT) || !autocommit;
  }

  @Override
  public boolean hasFailed() {
    return state == State.FAILED;
  }

  @Override
  public boolean isReadOnly() {
    return readOnly;
  }

  @Override
  public void setReadOnly(boolean mode) {
    readOnly = mode && (isOpen() || implicit);
  }

  @Override
  public TransactionalStore.Savepoint savepoint() {
    boolean mode = readOnly;
    Optional<StoreTransaction> marked = store;
    Optional<TransactionalStore.Savepoint> inStore =
        inTurn(() -> marked.flatMap(StoreTransaction::savepoint));
    recoverable |= inStore.isPresent();
    return new TransactionalStore.Savepoint() {
      @Override
      public void rollBack() {
        if (marked.isEmpty()) {
          TransactionBlock.this.release();
        } else if (inStore.isEmpty()) {
          throw new LaraException(
                  ErrorKind.UNSUPPORTED,
                  "store "
                      + marked.get().store()
                      + " cannot roll back to a savepoint that was set after a write")
              .withHint("ROLLBACK the whole transaction");
        } else {
          whileKept(marked, inStore.get()::rollBack);
        }
        state = State.OPEN;
        readOnly = mode;
      }

      @Override
      public void release() {
        inStore.ifPresent(point -> whileKept(marked, point::release));
      }
    };
  }

  private void whileKept(Optional<StoreTransaction> marked, Runnable work) {
    turn.lock();
    try {
      if (!store.equals(marked)) {
        throw refusal("the transaction " + failure + ", so it was rolled back");
      }
      work.run();
    } finally {
      turn.unlock();
    }
  }

  @Override
  public void abort() {
    if (implicit) {
      implicit = false;
      readOnly = false;
      state = State.NONE;
      release();
    } else if (isOpen() && state != State.FAILED) {
      markFailed();
    }
  }

  @Override
  public void beginImplicit() {
    if (!isOpen()) {
      state = State.IMPLICIT;
      implicit = true;
    }
  }

  @Override
  public void endImplicit() {
    turn.lock();
    try (Execution execution = new Execution()) {
      if (implicit && state != State.NONE) {
        perform(Statement.Transaction.COMMIT, execution);
      }
    } finally {
      implicit = false;
      turn.unlock();
    }
  }

  /** An implicit transaction ends early rather than refuse what no transaction can hold. */
  private void commitSoFar() {
    try (Execution execution = new Execution()) {
      store.ifPresent(open -> open.commit(execution));
    } finally {
      release();
    }
  }

  /**
   * Runs a statement. One that fails ends the transaction's work, as in PostgreSQL.
   *
   * @param patience how long the transaction may then wait for its next statement
   */
  <T> T run(Statement statement, Duration patience, Supplier<T> work) {
    if ((!isOpen() && state != State.IMPLICIT)
        || statement instanceof Statement.Kill
        || statement instanceof Statement.ShowSetting
        || statement.equals(Statement.ShowList.QUERIES)) {
      return work.get();
    }
    turn.lock();
    try {
      if (state == State.FAILED && !(statement instanceof Statement.Transaction)) {
        throw refusal("the transaction " + failure + ", and takes no statement until ROLLBACK");
      } else if (statement instanceof Statement.StoreChange
          || statement instanceof Statement.CreateView
          || statement instanceof Statement.Materialized
          || statement instanceof Statement.DropView) {
        if (state != State.IMPLICIT) {
          throw refusal(
              "stores and views cannot be changed inside a transaction, which could not undo that");
        }
        commitSoFar();
      }
      return work.get();
    } catch (RuntimeException | Error e) {
      if (!(statement instanceof Statement.Transaction)) {
        fail(e);
      }
      throw e;
    } finally {
      deadline = System.nanoTime() + patience.toNanos();
      if (store.isPresent() && !patience.equals(watchedFor)) {
        watchedFor = patience;
        watch(store.get());
      }
      turn.unlock();
    }
  }

  /** A client that has vanished must not keep a store's rows locked. */
  private void watch(StoreTransaction open) {
    WeakReference<StoreTransaction> watched = new WeakReference<>(open);
    CompletableFuture.delayedExecutor(
            deadline - System.nanoTime(),
            TimeUnit.NANOSECONDS,
            task -> Daemons.start("lara-idle-transaction", task))
        .execute(
            () -> {
              turn.lock();
              try {
                if (store.isPresent() && store.get().equals(watched.get())) {
                  if (deadline - System.nanoTime() > 0) {
                    watch(store.get());
                  } else {
                    end("was idle for longer than transaction_idle_seconds");
                  }
                }
              } finally {
                turn.unlock();
              }
            });
  }

  private void markFailed() {
    failure = "has failed";
    state = State.FAILED;
    if (!recoverable) {
      release();
    }
  }

  private void end(String how) {
    failure = how;
    state = State.FAILED;
    release();
  }

  /** Does what may ask the store something, without being a statement of the transaction. */
  <T> T inTurn(Supplier<T> work) {
    if (store.isEmpty()) {
      return work.get();
    }
    turn.lock();
    try {
      return work.get();
    } finally {
      turn.unlock();
    }
  }

  /** A statement that was refused as no part of the transaction has done nothing to it. */
  void fail(Throwable cause) {
    if (isOpen()
        && !(cause instanceof LaraException error && error.kind() == ErrorKind.TRANSACTION_STATE)) {
      markFailed();
    }
  }

  /** Lets a statement write to a store, or refuses it. */
  void admitWrite(String name, Supplier<Optional<StoreTransaction>> begin) {
    if (readOnly) {
      throw new LaraException(ErrorKind.DENIED, "the transaction is read-only");
    } else if (store.filter(open -> open.store().equals(name)).isPresent()) {
      return;
    } else if (state == State.IMPLICIT) {
      boolean wasOpen = store.isPresent();
      commitSoFar();
      store = begin.get();
      if (wasOpen || store.isPresent()) {
        throw new Begun();
      }
      return;
    } else if (!isOpen()) {
      return;
    } else if (store.isPresent()) {
      throw refusal(
              "the transaction has written to store "
                  + store.get().store()
                  + ", so it cannot write to store "
                  + name)
          .withHint("COMMIT first: no transaction spans two stores");
    }
    store =
        Optional.of(
            begin
                .get()
                .orElseThrow(
                    () ->
                        refusal("store " + name + " has no transactions")
                            .withHint(
                                "write to it outside BEGIN and COMMIT; each statement is still whole or absent")));
    throw new Begun();
  }

  void perform(Statement.Transaction statement, Execution execution) {
    if (statement == Statement.Transaction.BEGIN
        || statement == Statement.Transaction.BEGIN_READ_ONLY) {
      if (state == State.NONE || state == State.IMPLICIT) {
        implicit = false;
        state = State.OPEN;
      }
      started = started();
      readOnly |= statement == Statement.Transaction.BEGIN_READ_ONLY;
      return;
    }
    try {
      if (statement == Statement.Transaction.COMMIT && state == State.FAILED) {
        throw refusal("the transaction " + failure + ", so it was rolled back");
      } else if (statement == Statement.Transaction.COMMIT) {
        store.ifPresent(open -> open.commit(execution));
      }
    } finally {
      state = State.NONE;
      started = Optional.empty();
      implicit = false;
      readOnly = false;
      release();
    }
  }

  /** With autocommit off, each statement is in a transaction. Turning it on commits. */
  void setAutocommit(boolean on, Execution execution) {
    if (on && !autocommit) {
      perform(Statement.Transaction.COMMIT, execution);
    }
    autocommit = on;
  }

  /** Rolls the store's transaction back, once no statement is using it. */
  void release() {
    turn.lock();
    try {
      Optional<StoreTransaction> open = store;
      store = Optional.empty();
      recoverable = false;
      watchedFor = Duration.ZERO;
      open.ifPresent(StoreTransaction::close);
    } finally {
      turn.unlock();
    }
  }

  private static LaraException refusal(String reason) {
    return new LaraException(ErrorKind.TRANSACTION_STATE, reason);
  }
}
