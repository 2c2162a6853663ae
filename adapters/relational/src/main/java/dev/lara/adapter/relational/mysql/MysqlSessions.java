package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Optional;
import java.util.function.Function;

/**
 * Where a store's questions and writes run: on any pooled connection, or in one transaction. These
 * servers cannot share a snapshot, so a statement's queries take turns on one connection.
 */
record MysqlSessions(
    ServerPool pool, MysqlProtocol protocol, Optional<HeldSession<ServerSession>> held)
    implements Snapshot.Source<ServerSession> {
  /** Only at this level does a snapshot last, and an INSERT lock the rows that its query reads. */
  private static final String REPEATABLE = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ";

  /** Begins a transaction for many statements. */
  MysqlSessions hold(Execution execution) {
    return new MysqlSessions(
        pool,
        protocol,
        Optional.of(
            new HeldSession<>(start(execution, "START TRANSACTION WITH CONSISTENT SNAPSHOT"))));
  }

  private ServerSession start(Execution execution, String start) {
    return pool.begin(execution, session -> session.execute(REPEATABLE) + session.execute(start));
  }

  @Override
  public ServerSession begin(Execution execution) {
    return held.isPresent()
        ? held.get().session()
        : pool.begin(
            execution,
            session -> session.execute("START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY"));
  }

  @Override
  public void end(ServerSession session) {
    if (held.isEmpty()) {
      session.close();
    }
  }

  <T> T ask(Session.Question<ServerSession, T> question) {
    return held.isPresent() ? held.get().ask(question) : pool.ask(question);
  }

  /** Changes rows in a transaction, under an assignment to {@code sql_mode}. */
  long write(Execution execution, String modes, Session.Question<ServerSession, Long> work) {
    ServerSession session =
        held.isPresent() ? held.get().session() : start(execution, "START TRANSACTION");
    try {
      long count =
          session.call(
              execution,
              () -> {
                session.execute("SET " + modes);
                return work.ask(session);
              });
      if (held.isEmpty()) {
        session.commit(execution);
      }
      return count;
    } finally {
      session.tidy(() -> session.execute("SET " + Flavor.OWN_MODES));
      end(session);
      // The statement's later reads must see the write.
      Snapshot.of(this, execution).close();
    }
  }

  /** Makes, renames or drops a table, which MySQL does by first committing any open transaction. */
  long define(String store, Execution execution, Function<ServerSession, Long> work) {
    if (held.isPresent()) {
      throw new LaraException(
          ErrorKind.TRANSACTION_STATE,
          "store " + store + " cannot make, rename or drop a table inside a transaction");
    }
    try (ServerSession session = pool.begin(execution, unused -> true)) {
      return work.apply(session);
    } finally {
      Snapshot.of(this, execution).close();
    }
  }
}
