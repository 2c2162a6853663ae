package dev.lara.server.postgres;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TransactionalStore;
import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.Transactions;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A session's transaction, as a client of PostgreSQL expects it to behave. */
final class TransactionControl {
  private static final int MOST_SAVEPOINTS = 10_000;

  private record Savepoint(
      String name, TransactionalStore.Savepoint state, Runnable undoSettings) {}

  private final EngineSession session;
  private final Transactions transactions;
  private final List<Savepoint> savepoints = new ArrayList<>();

  /** Whether the client has had an error since the transaction began. */
  private boolean aborted;

  /**
   * Whether a ROLLBACK TO has failed. A driver that sends those by itself believes the earlier
   * writes to be safe.
   */
  private boolean lost;

  private final ClientSettings settings;
  private Optional<Runnable> undoSettings = Optional.empty();

  TransactionControl(EngineSession session, ClientSettings settings) {
    this.settings = settings;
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
    try {
      transactions.endImplicit();
    } catch (LaraException e) {
      throw session.fitForUser(e);
    }
  }

  void begin(boolean readOnly) {
    if (!transactions.isOpen()) {
      undoSettings = Optional.of(settings.mark());
    }
    session.rows(readOnly ? "BEGIN READ ONLY" : "BEGIN");
  }

  /**
   * Commits or rolls back, and gives the command tag. A COMMIT after an error quietly rolls back.
   * It still fails if the transaction was ended behind the client's back, as when it lay idle.
   */
  String end(boolean commit, Execution execution) {
    String statement = commit && (!aborted || lost) ? "COMMIT" : "ROLLBACK";
    Optional<Runnable> undo = undoSettings;
    aborted = false;
    lost = false;
    savepoints.clear();
    undoSettings = Optional.empty();
    session.execute(statement, Position.START, execution);
    undo.filter(unused -> statement.equals("ROLLBACK")).ifPresent(Runnable::run);
    return statement;
  }

  /** SET TRANSACTION, which means nothing outside one. */
  void setReadOnly(boolean readOnly) {
    transactions.setReadOnly(readOnly);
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
    savepoints.add(new Savepoint(name, transactions.savepoint(), settings.mark()));
  }

  void release(String name) {
    int position = find(name);
    savepoints.get(position).state.release();
    savepoints.subList(position, savepoints.size()).clear();
  }

  void rollbackTo(String name) {
    int position = find(name);
    Savepoint savepoint = savepoints.get(position);
    lost = true;
    savepoint.state.rollBack();
    lost = false;
    aborted = false;
    savepoints.subList(position + 1, savepoints.size()).clear();
    savepoint.undoSettings.run();
  }

  private int find(String name) {
    int position = savepoints.stream().map(Savepoint::name).toList().lastIndexOf(name);
    if (position < 0) {
      throw Errors.of(ErrorKind.UNKNOWN_NAME, "3B001", "savepoint \"" + name + "\" does not exist");
    }
    return position;
  }
}
