package dev.lara.server.postgres;

import dev.lara.engine.session.EngineSession;
import dev.lara.engine.session.User;
import dev.lara.jdbc.Run;

/** What a client that has logged in has on the server: a session, statements and portals. */
final class Backend implements AutoCloseable {
  private final EngineSession session;
  private final Inbox in;
  private final Outbox out;
  private final Cancellation cancellation;
  private final ClientSettings settings;
  private final TransactionControl transaction;
  private final Named<ParsedStatement> statements =
      new Named<>("prepared statement", "26000", "42P05", ParsedStatement::close);
  private final Named<Portal> portals = new Named<>("cursor", "34000", "42P03", Portal::close);

  Backend(EngineSession session, User user, Inbox in, Outbox out, Cancellation cancellation) {
    this.session = session;
    this.in = in;
    this.out = out;
    this.cancellation = cancellation;
    this.settings = new ClientSettings(session, user);
    this.transaction = new TransactionControl(session, settings);
  }

  EngineSession session() {
    return session;
  }

  Inbox in() {
    return in;
  }

  Outbox out() {
    return out;
  }

  Cancellation cancellation() {
    return cancellation;
  }

  ClientSettings settings() {
    return settings;
  }

  TransactionControl transaction() {
    return transaction;
  }

  Named<ParsedStatement> statements() {
    return statements;
  }

  Named<Portal> portals() {
    return portals;
  }

  /** A run that the client can cancel, within its {@code statement_timeout}. */
  Run newRun() {
    Run run = new Run(settings.statementTimeout());
    cancellation.watch(run);
    return run;
  }

  /**
   * Closes the portals of a transaction that does not commit. Even a held one may show its rows.
   */
  void transactionFailed() {
    portals.closeIf(portal -> !portal.isCommitted());
  }

  /** Frees what lasts only as long as a transaction. */
  void transactionEnded() {
    portals.closeIf(portal -> !portal.outliveTransaction());
    settings.endTransaction();
  }

  @Override
  public void close() {
    try (session) {
      portals.closeIf(portal -> true);
      statements.closeIf(statement -> true);
    }
  }
}
