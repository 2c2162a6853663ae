package dev.lara.jdbc;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.function.Supplier;

/** Lara's errors as JDBC's, each of the subclass that its SQLState calls for. */
final class SqlErrors {
  private static final String NO_CONNECTION = "08003";
  private static final String WRONG_STATE = "55000";

  private SqlErrors() {}

  static SQLException of(LaraException error) {
    String message = error.getMessage();
    String state = error.sqlState();
    return switch (state.substring(0, 2)) {
      case "42" -> new SQLSyntaxErrorException(message, state, error);
      case "22" -> new SQLDataException(message, state, error);
      case "23" -> new SQLIntegrityConstraintViolationException(message, state, error);
      case "0A" -> new SQLFeatureNotSupportedException(message, state, error);
      case "08" -> new SQLTransientConnectionException(message, state, error);
      default -> new SQLException(message, state, error);
    };
  }

  static SQLException of(ErrorKind kind, String reason) {
    return of(new LaraException(kind, reason));
  }

  static SQLException unsupported(String what) {
    return of(ErrorKind.UNSUPPORTED, "Lara does not support " + what);
  }

  static SQLException connectionClosed() {
    return new SQLNonTransientConnectionException(
        ErrorKind.BAD_VALUE + ": the connection is closed", NO_CONNECTION);
  }

  /** A call that the object's state does not allow, such as one on a closed statement. */
  static SQLException wrongState(String reason) {
    return new SQLException(ErrorKind.BAD_VALUE + ": " + reason, WRONG_STATE);
  }

  static void checkNotNegative(long value, String what) throws SQLException {
    if (value < 0) {
      throw of(ErrorKind.BAD_VALUE, what + " cannot be negative");
    }
  }

  /** The item at a position that counts from 1. */
  static <T> T item(List<T> items, int position, String what) throws SQLException {
    if (position < 1 || position > items.size()) {
      throw of(
          ErrorKind.UNKNOWN_NAME,
          "no " + what + " " + position + ": there are " + items.size() + ", from 1");
    }
    return items.get(position - 1);
  }

  static <T> T call(Supplier<T> work) throws SQLException {
    try {
      return work.get();
    } catch (LaraException e) {
      throw of(e);
    }
  }
}
