package dev.lara.server.postgres;

import dev.lara.adapter.Execution;
import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.Transactions;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.List;

/** A session's transaction, as a client of PostgreSQL expects it to behave. */
final class TransactionControl {
  private static final int MOST_SAVEPOINTS = 10_000;

  /** Stores have no savepoints here, so only one before the first write can be rolled back to. */
  private record Savepoint(String name, boolean afterWrite, boolean readOnly) {}

  private final EngineSession session;
  private final Transactions transactions;
  private final List<Savepoint> savepoints = new ArrayList<>();

  /** Whether the client has had an error since the transaction began. */
  private boolean aborted;

  TransactionControl(EngineSession session) {
    this.session = session;
    this.transactions = session.transactions();
  }

  /** The letter for ReadyForQuery: idle, in a transaction, or in one that has failed. */
  char status() {
    return aborted ? 'E' : transactions.isOpen() ? 'T' : 'I';
  }

  void checkNotAborted() {
    if (aborted) {
      throw Errors.failedTransaction();
    }
  }

  void abort() {
    transactions.abort();
    aborted = transactions.hasFailed();
  }

  void beginImplicit() {
    transactions.beginImplicit();
  }

  void endImplicit() {
    transactions.endImplicit();
  }

  void begin(boolean readOnly) {
    session.rows(readOnly ? "BEGIN READ ONLY" : "BEGIN");
  }

  /**
   * Commits or rolls back, and gives the command tag. A COMMIT after an error quietly rolls back.
   * It still fails if the transaction was ended behind the client's back, as when it lay idle.
   */
  String end(boolean commit, Execution execution) {
    String statement = commit && !aborted ? "COMMIT" : "ROLLBACK";
    aborted = false;
    savepoints.clear();
    session.execute(statement, Position.START, execution);
    return statement;
  }

  /** SET TRANSACTION, which means nothing outside one. */
  void setReadOnly(boolean readOnly) {
    if (transactions.isOpen() && readOnly != transactions.isReadOnly()) {
      if (transactions.hasWritten() || transactions.hasFailed()) {
        throw Errors.of(
            ErrorKind.TRANSACTION_STATE,
            "25001",
            "a transaction's mode must be set before it writes");
      }
      startOver(readOnly);
    }
  }

  private void startOver(boolean readOnly) {
    session.rows("ROLLBACK");
    begin(readOnly);
    aborted = false;
  }

  void savepoint(String name) {
    if (!transactions.isOpen()) {
      throw Errors.needsTransaction("SAVEPOINT");
    } else if (transactions.hasFailed()) {
      throw Errors.failedTransaction();
    } else if (savepoints.size() >= MOST_SAVEPOINTS) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED, "the transaction has " + MOST_SAVEPOINTS + " savepoints");
    }
    savepoints.add(new Savepoint(name, transactions.hasWritten(), transactions.isReadOnly()));
  }

  void release(String name) {
    savepoints.subList(find(name), savepoints.size()).clear();
  }

  void rollbackTo(String name) {
    int position = find(name);
    Savepoint savepoint = savepoints.get(position);
    if (savepoint.afterWrite) {
      throw Errors.unsupported("a savepoint that was set after a write cannot be rolled back to")
          .withHint("ROLLBACK the whole transaction");
    }
    savepoints.subList(position + 1, savepoints.size()).clear();
    startOver(savepoint.readOnly);
  }

  private int find(String name) {
    int position = savepoints.stream().map(Savepoint::name).toList().lastIndexOf(name);
    if (position < 0) {
      throw Errors.of(ErrorKind.UNKNOWN_NAME, "3B001", "savepoint \"" + name + "\" does not exist");
    }
    return position;
  }
}
