package dev.lara.engine.session;

import dev.lara.adapter.Execution;
import dev.lara.catalog.StoreTransaction;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.language.statement.Statement;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/**
 * A session's place between BEGIN and COMMIT. Which store the transaction is on is not known until
 * something is written, so the store's own transaction begins with the first write.
 */
final class TransactionBlock {
  /** The statement has begun the store's transaction, and must be planned again inside it. */
  static final class Begun extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Begun() {
      super(null, null, false, false);
    }
  }

  private enum State {
    NONE,
    OPEN,
    READ_ONLY,
    FAILED
  }

  /** The store's transaction has one connection, so its statements take turns. */
  private final ReentrantLock turn = new ReentrantLock();

  private volatile State state = State.NONE;
  private volatile boolean autocommit = true;
  private volatile Optional<StoreTransaction> store = Optional.empty();

  Optional<StoreTransaction> store() {
    return store;
  }

  boolean isOpen() {
    return state != State.NONE || !autocommit;
  }

  /** Runs a statement. One that fails ends the transaction's work, as in PostgreSQL. */
  <T> T run(Statement statement, Supplier<T> work) {
    if (!isOpen()
        || statement instanceof Statement.Kill
        || statement instanceof Statement.ShowSetting
        || statement.equals(Statement.ShowList.QUERIES)) {
      return work.get();
    }
    turn.lock();
    try {
      if (state == State.FAILED && !(statement instanceof Statement.Transaction)) {
        throw refusal("the transaction has failed, and takes no statement until ROLLBACK");
      } else if (statement instanceof Statement.StoreChange
          || statement instanceof Statement.CreateView
          || statement instanceof Statement.DropView) {
        throw refusal(
            "stores and views cannot be changed inside a transaction, which could not undo that");
      }
      return work.get();
    } catch (RuntimeException | Error e) {
      if (!(statement instanceof Statement.Transaction)) {
        fail(e);
      }
      throw e;
    } finally {
      turn.unlock();
    }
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
      state = State.FAILED;
      release();
    }
  }

  /** Lets a statement write to a store, or refuses it. */
  void admitWrite(String name, Supplier<Optional<StoreTransaction>> begin) {
    if (state == State.READ_ONLY) {
      throw new LaraException(ErrorKind.DENIED, "the transaction is read-only");
    } else if (!isOpen() || store.filter(open -> open.store().equals(name)).isPresent()) {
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
      if (state == State.NONE) {
        state = statement == Statement.Transaction.BEGIN ? State.OPEN : State.READ_ONLY;
      }
      return;
    }
    try {
      if (statement == Statement.Transaction.COMMIT && state == State.FAILED) {
        throw refusal("the transaction had failed, so it was rolled back");
      } else if (statement == Statement.Transaction.COMMIT) {
        store.ifPresent(open -> open.commit(execution));
      }
    } finally {
      state = State.NONE;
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
      open.ifPresent(StoreTransaction::close);
    } finally {
      turn.unlock();
    }
  }

  private static LaraException refusal(String reason) {
    return new LaraException(ErrorKind.TRANSACTION_STATE, reason);
  }
}
