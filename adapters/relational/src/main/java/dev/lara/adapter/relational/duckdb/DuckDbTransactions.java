package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.Waiting;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Function;

/**
 * Runs each statement's queries in one transaction. Rolling back also drops the temporary tables of
 * the inputs.
 */
final class DuckDbTransactions implements Snapshot.Source<DuckDbSession> {
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);
  private static final long WAIT_MILLIS = 50;

  private final DuckDbDatabase database;
  private final Runnable beforeStart;

  /**
   * The right to change rows. DuckDB sees no conflict between two transactions that update
   * different columns of a row, or of which one deletes it, so they take turns.
   */
  private final Semaphore changing;

  private final Optional<HeldSession<DuckDbSession>> held;
  private final DuckDbChanges changes;

  DuckDbTransactions(DuckDbDatabase database, Runnable beforeStart) {
    this(database, beforeStart, new Semaphore(1, true), new DuckDbChanges(), Optional.empty());
  }

  private DuckDbTransactions(
      DuckDbDatabase database,
      Runnable beforeStart,
      Semaphore changing,
      DuckDbChanges changes,
      Optional<HeldSession<DuckDbSession>> held) {
    this.database = database;
    this.beforeStart = beforeStart;
    this.changing = changing;
    this.changes = changes;
    this.held = held;
  }

  /** Begins a transaction for many statements, and makes the store that runs in it. */
  TransactionalStore.Transaction hold(
      Execution execution, Function<DuckDbTransactions, TransactionalStore> view) {
    awaitTurn(execution);
    try {
      HeldSession<DuckDbSession> session = new HeldSession<>(start("BEGIN"));
      return session.as(
          view.apply(
              new DuckDbTransactions(
                  database, beforeStart, changing, changes, Optional.of(session))),
          unused -> session.ask(open -> open.execute("COMMIT")),
          () -> {
            end(session.session());
            changes.noteWrite(Optional.empty());
            changing.release();
          });
    } catch (RuntimeException e) {
      changing.release();
      throw e;
    }
  }

  private void awaitTurn(Execution execution) {
    long started = System.nanoTime();
    while (!Waiting.acquire(changing, WAIT_MILLIS)) {
      execution.checkCancelled();
      if (System.nanoTime() - started > LONGEST_WAIT.toNanos()) {
        throw new LaraException(
            ErrorKind.CONFLICT, "another transaction is still changing the DuckDB database");
      }
    }
  }

  <T> T ask(Session.Question<DuckDbSession, T> question) {
    if (held.isPresent()) {
      return held.get().ask(question);
    }
    try (DuckDbSession session = database.session()) {
      return session.call(() -> question.ask(session));
    }
  }

  /** Adds rows or tables, in a transaction. */
  long write(
      Optional<TableName> table, Execution execution, Session.Question<DuckDbSession, Long> work) {
    if (held.isPresent()) {
      return held.get().write(execution, work);
    }
    try (DuckDbSession session = database.session()) {
      return session.transact(execution, "BEGIN", () -> work.ask(session));
    } finally {
      changes.noteWrite(table);
      // The statement's later reads must see the write.
      Snapshot.of(this, execution).close();
    }
  }

  /** Changes or removes rows, in a transaction. */
  long writeAlone(Execution execution, Session.Question<DuckDbSession, Long> work) {
    return writeAlone(Optional.empty(), execution, work);
  }

  /** The same, where it may be known that only one table changes. */
  long writeAlone(
      Optional<TableName> table, Execution execution, Session.Question<DuckDbSession, Long> work) {
    if (held.isPresent()) {
      return write(table, execution, work);
    }
    awaitTurn(execution);
    try {
      return write(table, execution, work);
    } finally {
      changing.release();
    }
  }

  BatchStream open(SqlStatement statement, Execution execution, Map<Integer, Shipment> inputs) {
    Map<Integer, Shipment> rows = Shipments.buffer(statement, inputs, execution);
    return Snapshot.of(this, execution)
        .open(
            session -> {
              ChunkReader reader =
                  new ChunkReader(session, statement, input -> "temp.main.lara_input" + input.id());
              return reader.after(
                  () -> {
                    for (Plan.Input input : statement.inputs()) {
                      Loader.load(
                          session,
                          "temp",
                          "lara_input" + input.id(),
                          Shipments.of(input, rows),
                          execution,
                          batch -> {});
                    }
                  });
            });
  }

  @Override
  public DuckDbSession begin(Execution execution) {
    changes.noteRead(execution);
    if (!database.isStarted()) {
      beforeStart.run();
    }
    return held.isPresent() ? held.get().session() : start("BEGIN TRANSACTION READ ONLY");
  }

  DuckDbChanges changes() {
    return changes;
  }

  boolean isHeld() {
    return held.isPresent();
  }

  private DuckDbSession start(String begin) {
    DuckDbSession session = database.session();
    try {
      session.call(() -> session.execute(begin));
      return session;
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  /** An interrupt aborts the transaction, and DuckDB has no savepoint to go back to. */
  @Override
  public boolean survivesInterrupt() {
    return false;
  }

  @Override
  public void end(DuckDbSession session) {
    if (held.isEmpty()) {
      Quietly.run(() -> session.execute("ROLLBACK"));
      session.close();
    }
  }
}
