package dev.lara.engine.session;

import dev.lara.adapter.TransactionalStore;

/** A session's transaction, as far as a protocol needs more of it than statements give. */
public interface Transactions {
  /** Whether the client has begun a transaction and not ended it. */
  boolean isOpen();

  /** Whether that takes no statement until it is rolled back. */
  boolean hasFailed();

  boolean isReadOnly();

  /** Sets the mode of the present transaction, if there is one. */
  void setReadOnly(boolean readOnly);

  /**
   * Marks the open transaction's state. Rolling back to a mark after a write fails if the store has
   * no savepoints.
   */
  TransactionalStore.Savepoint savepoint();

  /**
   * Undoes the work so far, after an error. A transaction that the client began has then failed.
   */
  void abort();

  /**
   * Makes the next statements one transaction, unless one is open. A statement that it cannot hold,
   * such as a write to a second store, commits those before it.
   */
  void beginImplicit();

  /** Commits that transaction, unless the client has taken it over with BEGIN. */
  void endImplicit();
}
