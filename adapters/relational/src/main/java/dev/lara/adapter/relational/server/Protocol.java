package dev.lara.adapter.relational.server;

import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.error.ErrorKind;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;

/** What differs between the drivers of servers. */
public interface Protocol {
  /** A new connection, or a failure within about the address's timeout. */
  Connection connect() throws SQLException;

  /** Asks the server to stop what a connection runs. */
  void cancel(Connection connection) throws SQLException;

  /** Closes the socket under a thread that is blocked on it. */
  void sever(Connection connection) throws SQLException;

  /**
   * The way to stop what a connection runs once its socket has been closed, which a server notices
   * only when it next sends. It fails while the server cannot be reached.
   */
  Interrupter.Action stopper(Connection connection) throws SQLException;

  /** The statement that begins a transaction for a question about the catalog, if one is needed. */
  default Optional<String> questionStart(Connection connection) throws SQLException {
    return Optional.empty();
  }

  /** Ends a session's transaction. */
  default void end(Session session, boolean commit) throws SQLException {
    session.execute(commit ? "COMMIT" : "ROLLBACK");
  }

  ErrorKind kind(SQLException failure);

  /** The failure in one line. */
  String reason(SQLException failure);

  /**
   * The kind that the class of a standard SQLState implies. A failure without one is the driver's,
   * on the socket.
   */
  static ErrorKind kindOfClass(SQLException failure) {
    String state = Objects.requireNonNullElse(failure.getSQLState(), "08");
    return switch (state.substring(0, Math.min(2, state.length()))) {
      case "08" -> ErrorKind.STORE_UNAVAILABLE;
      case "21", "22", "23" -> ErrorKind.BAD_VALUE;
      case "53", "54" -> ErrorKind.LIMIT_EXCEEDED;
      default -> ErrorKind.STORE_ERROR;
    };
  }
}
