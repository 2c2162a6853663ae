package dev.lara.adapter.jdbc;

import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.server.Protocol;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.sql.SQLTransactionRollbackException;
import java.sql.SQLTransientConnectionException;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Connects through any driver, and reads its errors by their standard classes. */
final class JdbcProtocol implements Protocol {
  /** For the databases that have one SQLState for every kind of constraint. */
  private static final Pattern REPEATED_KEY = Pattern.compile("(?i)duplicate|unique|primary");

  private final JdbcAddress address;
  private volatile @Nullable Driver driver;

  JdbcProtocol(JdbcAddress address) {
    this.address = address;
  }

  /** A driver that is missing is looked for again, since it may be added while Lara runs. */
  Driver driver() {
    Driver found = driver;
    if (found == null) {
      found = Drivers.find(address);
      driver = found;
    }
    return found;
  }

  @Override
  public Connection connect() throws SQLException {
    return Link.open(driver(), address);
  }

  @Override
  public void cancel(Connection connection) throws SQLException {
    Link.of(connection).cancel();
  }

  @Override
  public void sever(Connection connection) throws SQLException {
    Link.of(connection).sever();
  }

  /** JDBC has no way to stop one connection's work from another. */
  @Override
  public Interrupter.Action stopper(Connection connection) {
    return () -> {};
  }

  @Override
  public void end(Session session, boolean commit) throws SQLException {
    Link.of(session.jdbc())
        .call(
            connection -> {
              if (!connection.getAutoCommit()) {
                if (commit) {
                  connection.commit();
                } else {
                  connection.rollback();
                }
                connection.setAutoCommit(true);
              }
              return true;
            });
  }

  @Override
  public ErrorKind kind(SQLException thrown) {
    SQLException failure = telling(thrown);
    String state = Objects.requireNonNullElse(failure.getSQLState(), "");
    if (failure instanceof SQLNonTransientConnectionException
        || failure instanceof SQLTransientConnectionException
        || failure instanceof SQLRecoverableException) {
      return ErrorKind.STORE_UNAVAILABLE;
    } else if (state.isEmpty()) {
      return failure.getCause() instanceof IOException
          ? ErrorKind.STORE_UNAVAILABLE
          : ErrorKind.STORE_ERROR;
    } else if (state.equals("23505")
        || (state.equals("23000") && REPEATED_KEY.matcher(reason(failure)).find())) {
      return ErrorKind.DUPLICATE_KEY;
    } else if (failure instanceof SQLTransactionRollbackException || state.equals("40001")) {
      return ErrorKind.CONFLICT;
    }
    return switch (state) {
      case "57014", "HY008" -> ErrorKind.CANCELLED;
      case "25006", "25502", "28000" -> ErrorKind.DENIED;
      case "0A000" -> ErrorKind.UNSUPPORTED;
      default -> Protocol.kindOfClass(failure);
    };
  }

  @Override
  public String reason(SQLException failure) {
    // A password may have several lines, so it is hidden before the message is cut.
    return address
        .pool()
        .conceal(String.valueOf(telling(failure).getMessage()))
        .replaceFirst("(?s);? SQL statement:.*", "")
        .strip()
        .replaceAll("\\s*\\R\\s*", " ");
  }

  private static SQLException telling(SQLException failure) {
    return failure instanceof BatchUpdateException && failure.getNextException() != null
        ? failure.getNextException()
        : failure;
  }
}
