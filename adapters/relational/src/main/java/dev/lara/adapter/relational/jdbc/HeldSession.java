package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * A session that stays in one transaction across statements, and serves all their reads.
 *
 * @param beforeReads is run before a statement first reads, unless it is empty
 * @param afterReads is run when that statement has ended, unless it is empty
 */
public record HeldSession<S extends Session>(S session, String beforeReads, String afterReads)
    implements Snapshot.Source<S> {
  public HeldSession(S session) {
    this(session, "", "");
  }

  @Override
  public S begin(Execution execution) {
    if (!beforeReads.isEmpty()) {
      session.call(execution, () -> session.execute(beforeReads));
    }
    return session;
  }

  /** An interrupt may undo the whole transaction. */
  @Override
  public boolean survivesInterrupt() {
    return false;
  }

  @Override
  public void end(S ended) {
    if (!afterReads.isEmpty()) {
      Quietly.run(() -> session.execute(afterReads));
    }
  }

  public <T> T ask(Session.Question<S, T> question) {
    return session.call(() -> question.ask(session));
  }

  /** Writes, once the statement's own reads have ended. */
  public <T> T write(Execution execution, Session.Question<S, T> work) {
    Snapshot.of(this, execution).close();
    return session.call(execution, () -> work.ask(session));
  }

  /**
   * This session's transaction.
   *
   * @param release rolls back what is not committed, and gives the session up
   */
  public TransactionalStore.Transaction as(
      TransactionalStore view, Consumer<Execution> commit, Runnable release) {
    AtomicBoolean closed = new AtomicBoolean();
    AtomicLong savepoints = new AtomicLong();
    return new TransactionalStore.Transaction() {
      @Override
      public TransactionalStore store() {
        return view;
      }

      @Override
      public Optional<TransactionalStore.Savepoint> savepoint() {
        if (!session.hasSavepoints()) {
          return Optional.empty();
        }
        String savepoint = "SAVEPOINT lara_client_" + savepoints.incrementAndGet();
        ask(open -> open.execute(savepoint));
        return Optional.of(
            new TransactionalStore.Savepoint() {
              @Override
              public void rollBack() {
                ask(open -> open.execute("ROLLBACK TO " + savepoint));
              }

              @Override
              public void release() {
                ask(open -> open.execute("RELEASE " + savepoint));
              }
            });
      }

      @Override
      public void commit(Execution execution) {
        // If the store has given the transaction up, COMMIT would roll back without a word.
        session.call(execution, () -> session.execute("SELECT 1"));
        execution.checkCancelled();
        commit.accept(execution);
      }

      @Override
      public void close() {
        if (closed.compareAndSet(false, true)) {
          release.run();
        }
      }
    };
  }
}
