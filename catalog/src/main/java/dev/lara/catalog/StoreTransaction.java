package dev.lara.catalog;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A transaction on one store, together with what it changes in the catalog's notes. */
public final class StoreTransaction implements AutoCloseable {
  /** Outlives the statement that began the transaction, and keeps the store open. */
  private final Execution lifetime = new Execution();

  private final OpenStore view;
  private final TransactionalStore.Transaction transaction;
  private final PendingDocuments pending;
  private final Notes notes;
  private final Set<WriteStamps.Subject> written = ConcurrentHashMap.newKeySet();
  private final WriteStamps stamps;

  StoreTransaction(
      OpenStore open,
      TransactionalStore store,
      Notes committed,
      WriteStamps stamps,
      Execution beginning) {
    this.stamps = stamps;
    open.holdFor(lifetime);
    try (Execution.Resource unused =
        beginning.onCancel(
            () ->
                lifetime.cancel(
                    new LaraException(ErrorKind.CANCELLED, "the statement has ended")))) {
      this.transaction = store.begin(lifetime);
    } catch (RuntimeException e) {
      lifetime.close();
      beginning.checkCancelled();
      throw e;
    }
    this.view = new OpenStore(open, transaction.store());
    this.pending = new PendingDocuments(committed.documents());
    this.notes = new Notes(pending);
  }

  public String store() {
    return view.config().name();
  }

  OpenStore view() {
    return view;
  }

  Notes notes() {
    return notes;
  }

  public Optional<TransactionalStore.Savepoint> savepoint() {
    Runnable undoNotes = pending.mark();
    return transaction
        .savepoint()
        .map(
            inStore ->
                new TransactionalStore.Savepoint() {
                  @Override
                  public void rollBack() {
                    inStore.rollBack();
                    undoNotes.run();
                  }

                  @Override
                  public void release() {
                    inStore.release();
                  }
                });
  }

  public void commit(Execution execution) {
    try {
      transaction.commit(execution);
    } finally {
      // A commit whose answer was lost may have taken place.
      written.forEach(stamps::expire);
    }
    pending.flush();
  }

  void noteWrite(WriteStamps.Subject subject) {
    written.add(subject);
  }

  /** Rolls back whatever is not committed. */
  @Override
  public void close() {
    try (lifetime) {
      transaction.close();
    }
  }
}
