package dev.lara.adapter.jdbc;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Urgency;
import dev.lara.adapter.relational.jdbc.Alarms;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;

/**
 * The transactions of one store. A statement's queries share one.
 *
 * @param held the session of the transaction that this is a view from, if it is one
 */
record JdbcSessions(
    JdbcAddress address,
    JdbcProtocol protocol,
    ServerPool pool,
    Optional<HeldSession<ServerSession>> held)
    implements Snapshot.Source<ServerSession> {
  static JdbcSessions of(JdbcAddress address) {
    JdbcProtocol protocol = new JdbcProtocol(address);
    return new JdbcSessions(
        address, protocol, new ServerPool(address.pool(), protocol), Optional.empty());
  }

  /** Starts a transaction that changes what it has read, and so must notice others' changes. */
  JdbcSessions hold(Execution execution) {
    int level =
        address
            .known()
            .flatMap(KnownDatabase::snapshotIsolation)
            .orElse(Connection.TRANSACTION_SERIALIZABLE);
    return new JdbcSessions(
        address,
        protocol,
        pool,
        Optional.of(new HeldSession<>(start(execution, Optional.of(level), true))));
  }

  /** The pool would report a missing driver as a server that is down. */
  private ServerPool reachable() {
    protocol.driver();
    return pool;
  }

  private ServerSession start(Execution execution, Optional<Integer> isolation, boolean writes) {
    return reachable()
        .begin(
            execution,
            session -> {
              Link link = Link.of(session.jdbc());
              return link.call(
                  connection -> start(connection, link.ownIsolation(), isolation, writes));
            });
  }

  private static boolean start(
      Connection connection, int ownIsolation, Optional<Integer> isolation, boolean writes)
      throws SQLException {
    DatabaseMetaData database = connection.getMetaData();
    if (!database.supportsTransactions()) {
      if (writes) {
        throw new SQLException(
            "it has no transactions, so a write could be left half done", "0A000");
      }
      return false;
    }
    int level = isolation.orElse(ownIsolation);
    if (!database.supportsTransactionIsolationLevel(level)) {
      if (isolation.isPresent()) {
        throw new SQLException("it lacks the isolation level that this statement needs", "0A000");
      }
    } else if (connection.getTransactionIsolation() != level) {
      connection.setTransactionIsolation(level);
    }
    connection.setAutoCommit(false);
    return true;
  }

  @Override
  public ServerSession begin(Execution execution) {
    if (held.isPresent()) {
      return held.get().session();
    }
    // Nothing tells whether a database's readers take locks.
    Alarms.reclaimWhenUnread(execution, Urgency.WRITERS_LOCKED_OUT);
    return start(execution, address.isolation(), false);
  }

  @Override
  public boolean survivesInterrupt() {
    return held.isEmpty();
  }

  @Override
  public void end(ServerSession session) {
    if (held.isEmpty()) {
      session.close();
    }
  }

  /** Asks a short question, such as one about the metadata. */
  <T> T ask(Session.Question<Connection, T> question) {
    Session.Question<ServerSession, T> asked = session -> Link.of(session.jdbc()).call(question);
    return held.isPresent() ? held.get().ask(asked) : reachable().ask(asked);
  }

  /** Writes all or nothing, once the statement's own reads have given up their locks. */
  long write(Execution execution, Session.Question<Link, Long> work) {
    Snapshot.of(this, execution).close();
    ServerSession session =
        held.isPresent() ? held.get().session() : start(execution, Optional.empty(), true);
    try {
      long count = session.call(execution, () -> work.ask(Link.of(session.jdbc())));
      if (held.isEmpty()) {
        session.commit(execution);
      }
      return count;
    } finally {
      end(session);
    }
  }

  /** Runs DDL. Many databases would commit an open transaction for it. */
  void define(String sql, Execution execution) {
    if (held.isPresent()) {
      throw new LaraException(
          ErrorKind.TRANSACTION_STATE,
          "store "
              + address.pool().store()
              + " cannot make, rename or drop a table inside a transaction");
    }
    write(execution, link -> run(link, sql));
  }

  static long run(Link link, String sql) throws SQLException {
    return link.call(
        connection -> {
          try (Statement statement = link.watch(connection.createStatement())) {
            return (long) statement.executeUpdate(sql);
          }
        });
  }
}
