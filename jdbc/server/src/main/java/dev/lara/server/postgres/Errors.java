package dev.lara.server.postgres;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;

/** The errors that the protocol itself raises, with PostgreSQL's SQLStates. */
final class Errors {
  static final String PROTOCOL_VIOLATION = "08P01";

  private Errors() {}

  static LaraException of(ErrorKind kind, String state, String reason) {
    return new LaraException(kind, reason).withSqlState(state);
  }

  /** An error after which the connection is closed. */
  static LaraException fatal(String state, String reason) {
    return of(ErrorKind.CANCELLED, state, reason);
  }

  static boolean isFatal(LaraException error) {
    return error.kind() == ErrorKind.CANCELLED && !error.sqlState().equals(error.kind().sqlState());
  }

  static LaraException violation(String reason) {
    return fatal(PROTOCOL_VIOLATION, reason);
  }

  static LaraException disconnected() {
    return fatal("08006", "the client has disconnected");
  }

  static LaraException unsupported(String reason) {
    return new LaraException(ErrorKind.UNSUPPORTED, reason);
  }

  static LaraException badValue(String state, String reason) {
    return of(ErrorKind.BAD_VALUE, state, reason);
  }

  static LaraException failedTransaction() {
    return of(
        ErrorKind.TRANSACTION_STATE,
        "25P02",
        "the transaction has failed, and takes no statement until ROLLBACK");
  }

  static LaraException needsTransaction(String statement) {
    return of(ErrorKind.TRANSACTION_STATE, "25P01", statement + " can only be used after BEGIN");
  }

  /** Whatever was thrown, as an error for the client. */
  static LaraException from(Throwable fault) {
    if (fault instanceof LaraException known) {
      return known;
    } else if (fault instanceof OutOfMemoryError) {
      return of(ErrorKind.LIMIT_EXCEEDED, "53200", "the server is out of memory");
    }
    System.getLogger(Errors.class.getName())
        .log(System.Logger.Level.WARNING, "a request in PostgreSQL's protocol failed", fault);
    return new LaraException(ErrorKind.INTERNAL, fault.toString(), fault);
  }
}
