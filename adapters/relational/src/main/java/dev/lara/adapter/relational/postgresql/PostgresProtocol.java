package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.server.Protocol;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.error.ErrorKind;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import org.postgresql.Driver;
import org.postgresql.PGConnection;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.QueryExecutor;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Connects with PostgreSQL's driver, and reads its errors. */
final class PostgresProtocol implements Protocol {
  /** Before it, {@code extract} loses microseconds, and an array of keys is walked for each row. */
  private static final int OLDEST_VERSION = 14;

  private final ServerAddress address;
  private final String url;
  private final Properties properties;

  PostgresProtocol(ServerAddress address) {
    String seconds = Long.toString(address.timeout().toSeconds());
    this.address = address;
    this.url = url(address);
    this.properties =
        address.properties(
            Map.of(
                "ApplicationName",
                "Lara",
                "connectTimeout",
                seconds,
                "socketTimeout",
                seconds,
                "sslResponseTimeout",
                seconds + "000",
                "cancelSignalTimeout",
                "1",
                "tcpKeepAlive",
                "true",
                // Then logging in needs no query, for which a full pooler would keep it waiting.
                "assumeMinServerVersion",
                Integer.toString(OLDEST_VERSION)));
    properties.putIfAbsent("socketFactory", PlainSockets.class.getName());
    TlsSockets.install(properties);
    if (Driver.parseURL(url, null) == null) {
      throw address.badOption("url", "look like jdbc:postgresql://host:port/database");
    }
  }

  /**
   * Whether the startup message passes a {@link StartupFilter}, so that a session has the server's
   * own zone.
   */
  static boolean keepsZone(ServerAddress address) {
    return address.parameter("socketFactory").isEmpty()
        && !address.parameter("gssEncMode").orElse("").matches("(?i)prefer|require");
  }

  static String url(ServerAddress address) {
    return "jdbc:postgresql:"
        + address.location()
        + (address.location().matches("//[^/]+") ? "/" : "");
  }

  @Override
  public Connection connect() throws SQLException {
    Connection connection = requireNonNull(new Driver().connect(url, properties));
    int version = connection.getMetaData().getDatabaseMajorVersion();
    if (version < OLDEST_VERSION) {
      connection.close();
      throw new SQLException(
          "it is PostgreSQL " + version + ", and Lara needs " + OLDEST_VERSION + " or later",
          "08004");
    }
    if (address.parameter(LibpqSpellings.SESSION_KIND).equals(Optional.of("standby"))
        && !isStandby(connection)) {
      connection.close();
      throw new SQLException("it is not a standby, which the url asks for", "08004");
    }
    if (address.parameter("socketTimeout").isEmpty()) {
      // The timeout was for logging in. A query may be silent for as long as it needs.
      connection.setNetworkTimeout(Runnable::run, 0);
    }
    return connection;
  }

  private static boolean isStandby(Connection connection) throws SQLException {
    return "on".equals(connection.unwrap(PGConnection.class).getParameterStatus("in_hot_standby"));
  }

  @Override
  public void cancel(Connection connection) throws SQLException {
    connection.unwrap(PGConnection.class).cancelQuery();
  }

  @Override
  public void sever(Connection connection) throws SQLException {
    connection.abort(Runnable::run);
  }

  @Override
  public Interrupter.Action stopper(Connection connection) throws SQLException {
    QueryExecutor backend = connection.unwrap(BaseConnection.class).getQueryExecutor();
    return () -> {
      // The driver does not tell whether a request to cancel has arrived.
      connect().close();
      backend.sendQueryCancel();
    };
  }

  /** A standby cannot run anything at SERIALIZABLE, which may be the role's default. */
  @Override
  public Optional<String> questionStart(Connection connection) throws SQLException {
    return isStandby(connection) ? Optional.of(PostgresTransactions.ASKING) : Optional.empty();
  }

  @Override
  public ErrorKind kind(SQLException failure) {
    String state = Objects.requireNonNullElse(failure.getSQLState(), "08006");
    return switch (state) {
      case "23505" -> ErrorKind.DUPLICATE_KEY;
      case "40001", "40P01" -> ErrorKind.CONFLICT;
      case "42P07", "42710" -> ErrorKind.ALREADY_EXISTS;
      case "42P01", "42703", "3F000" -> ErrorKind.UNKNOWN_NAME;
      case "42501", "25006" -> ErrorKind.DENIED;
      case "42804", "42846", "42883" -> ErrorKind.TYPE_MISMATCH;
      case "0A000", "42809", "42P10", "2BP01" -> ErrorKind.UNSUPPORTED;
      // A character code or a padded length that is out of range.
      case "54000" ->
          reason(failure).matches("(requested|null character) .*")
              ? ErrorKind.BAD_VALUE
              : ErrorKind.LIMIT_EXCEEDED;
      // A value for a generated column, and a row that a view's check option refuses.
      case "428C9", "44000" -> ErrorKind.BAD_VALUE;
      case "57014" -> ErrorKind.CANCELLED;
      case "25P03", "25P04", "53300", "57P01", "57P02", "57P03", "57P04", "57P05" ->
          ErrorKind.STORE_UNAVAILABLE;
      default -> Protocol.kindOfClass(failure);
    };
  }

  @Override
  public String reason(SQLException failure) {
    ServerErrorMessage server =
        failure instanceof PSQLException own ? own.getServerErrorMessage() : null;
    if (server == null) {
      return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    }
    return server.getMessage()
        + (server.getDetail() == null ? "" : "; " + server.getDetail().replace('\n', ' '));
  }
}
