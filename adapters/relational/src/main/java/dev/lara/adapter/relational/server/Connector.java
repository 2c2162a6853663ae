package dev.lara.adapter.relational.server;

import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Makes the pool's connections. The pool retries a failure until its callers give up, so this keeps
 * the latest one, with which they can give up at once.
 */
final class Connector implements DataSource {
  private record Failure(SQLException cause, long nanos) {}

  private final Protocol protocol;
  private final PoolSettings settings;
  private volatile @Nullable Failure latest;

  Connector(Protocol protocol, PoolSettings settings) {
    this.protocol = protocol;
    this.settings = settings;
  }

  @Override
  public Connection getConnection() throws SQLException {
    long started = System.nanoTime();
    try {
      Connection connection = protocol.connect();
      latest = null;
      return connection;
    } catch (SQLException | RuntimeException e) {
      SQLException cause =
          e instanceof SQLException own ? own : new SQLException(e.getMessage(), "08001");
      latest = new Failure(cause, started);
      // The pool logs what it is given.
      throw new SQLException(settings.conceal(protocol.reason(cause)), cause.getSQLState());
    }
  }

  /** Why an attempt that began after this time failed, unless a later one has succeeded. */
  Optional<SQLException> failureSince(long nanos) {
    return Optional.ofNullable(latest)
        .filter(failure -> failure.nanos - nanos >= 0)
        .map(Failure::cause);
  }

  @Override
  public Connection getConnection(String user, String password) throws SQLException {
    return getConnection();
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return null;
  }

  @Override
  public void setLogWriter(PrintWriter writer) {}

  @Override
  public int getLoginTimeout() {
    return (int) settings.timeout().toSeconds();
  }

  @Override
  public void setLoginTimeout(int seconds) {}

  @Override
  public Logger getParentLogger() {
    return Logger.getLogger(Connector.class.getName());
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return type.cast(this);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type.isInstance(this);
  }
}
