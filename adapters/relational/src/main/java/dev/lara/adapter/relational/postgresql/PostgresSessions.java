package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import java.util.Optional;

/** Where a store's questions and writes run: on any pooled connection, or in one transaction. */
record PostgresSessions(
    ServerPool pool, PostgresTransactions transactions, Optional<HeldSession<ServerSession>> held) {
  PostgresSessions within(HeldSession<ServerSession> transaction) {
    return new PostgresSessions(pool, transactions, Optional.of(transaction));
  }

  <T> T ask(Session.Question<ServerSession, T> question) {
    return held.isPresent() ? held.get().ask(question) : pool.ask(question);
  }

  /**
   * Does work in a transaction.
   *
   * @param oneSnapshot whether it must fail rather than change a row that has changed since it
   *     began
   */
  long write(Execution execution, boolean oneSnapshot, Session.Question<ServerSession, Long> work) {
    if (held.isPresent()) {
      return held.get().write(execution, work);
    }
    try (ServerSession session = transactions.beginWriting(execution, oneSnapshot)) {
      long count = session.call(execution, () -> work.ask(session));
      session.commit(execution);
      return count;
    } finally {
      // The statement's later reads must see the write.
      Snapshot.of(transactions, execution).close();
    }
  }
}
