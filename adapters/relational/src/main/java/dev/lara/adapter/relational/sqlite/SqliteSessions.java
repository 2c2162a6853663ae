package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.sqlite.SqliteSession.Access;
import java.util.Optional;

/** Where a store's reads and writes run: on a connection of their own, or in one transaction. */
record SqliteSessions(
    DatabaseFile file, boolean readOnly, Optional<HeldSession<SqliteSession>> held)
    implements Snapshot.Source<SqliteSession> {
  /** Begins a transaction for many statements, which keeps all other writers out. */
  SqliteSessions hold(Execution execution) {
    file.makeFolder();
    SqliteSession session = open(Access.CREATE);
    try {
      session.call(execution, () -> session.execute("BEGIN IMMEDIATE"));
      return new SqliteSessions(file, readOnly, Optional.of(new HeldSession<>(session)));
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  private SqliteSession open(Access access) {
    boolean fresh = !file.exists();
    SqliteSession session = new SqliteSession(file, access);
    if (fresh) {
      // With a write-ahead log, an open result does not hold up a write. Other files keep their
      // mode.
      session.call(() -> session.execute("PRAGMA journal_mode = WAL"));
    }
    return session;
  }

  @Override
  public SqliteSession begin(Execution execution) {
    if (held.isPresent()) {
      return held.get().session();
    }
    file.checkExists();
    // Only a connection that may write can roll back what a killed writer left.
    SqliteSession session = new SqliteSession(file, readOnly ? Access.READ : Access.WRITE);
    session.call(() -> session.execute("BEGIN"));
    return session;
  }

  @Override
  public void end(SqliteSession session) {
    if (held.isEmpty()) {
      session.close();
    }
  }

  /**
   * Does work in a transaction.
   *
   * @param staging fills temporary tables first, which takes no lock on the file
   */
  long write(
      Execution execution,
      Access access,
      Session.Question<SqliteSession, ?> staging,
      Session.Question<SqliteSession, Long> work) {
    if (held.isPresent()) {
      held.get().write(execution, staging);
      return held.get().write(execution, work);
    }
    try (SqliteSession session = open(access)) {
      session.transact(execution, "BEGIN", () -> staging.ask(session));
      // Without a write-ahead log, the write would wait for the statement's own reads.
      Snapshot.of(this, execution).close();
      long count = session.transact(execution, "BEGIN IMMEDIATE", () -> work.ask(session));
      session.checkpoint();
      return count;
    }
  }
}
