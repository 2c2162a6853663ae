package dev.lara.adapter.relational.mysql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.jdbc.Interrupter;
import dev.lara.adapter.relational.jdbc.Quietly;
import dev.lara.adapter.relational.server.Protocol;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.Watchdog;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.WeakHashMap;
import org.mariadb.jdbc.Configuration;
import org.mariadb.jdbc.Driver;

/** Connects with MariaDB's driver, which speaks to both families, and reads its errors. */
final class MysqlProtocol implements Protocol {
  static final int QUERY_INTERRUPTED = 1317;

  private static final int PACKET_TOO_LARGE = 1153;

  /** What a packet holds beside its statement, and a little more. */
  private static final int PACKET_OVERHEAD = 8;

  private static final String IDENTITY =
      "SELECT @@version, @@max_allowed_packet, connection_id(),"
          + " (SELECT host FROM information_schema.processlist WHERE id = connection_id()) LIMIT 1";

  /**
   * A connection as the server knows it. After a restart its id is another's, but not with the same
   * host and port.
   */
  private record Backend(long id, String client) {}

  private final ServerAddress address;
  private final Configuration configuration;
  private final Map<Connection, Socket> sockets = Collections.synchronizedMap(new WeakHashMap<>());
  private final Map<Connection, Backend> backends =
      Collections.synchronizedMap(new WeakHashMap<>());
  private volatile Flavor flavor = Flavor.MYSQL;
  private volatile long largestPacket = Integer.MAX_VALUE;

  MysqlProtocol(ServerAddress address) {
    this.address = address;

    Properties properties =
        address.properties(
            Map.of(
                "connectTimeout",
                Long.toString(address.timeout().toMillis()),
                "socketFactory",
                SocketRecorder.class.getName(),
                "tinyInt1isBit",
                "false",
                "allowLocalInfile",
                "false"));
    try {
      configuration =
          requireNonNull(Configuration.parse("jdbc:mariadb:" + address.location(), properties));
    } catch (SQLException | RuntimeException e) {
      throw address.badOption(
          "url", "look like jdbc:mysql://host:port/database, with valid parameters");
    }
  }

  /** The database that the URL names, or nothing. */
  String database() {
    return Objects.requireNonNullElse(configuration.database(), "");
  }

  /** The family of the server, as of the latest connection. */
  Flavor flavor() {
    return flavor;
  }

  /** The server's max_allowed_packet, as of the latest connection. */
  long largestPacket() {
    return largestPacket;
  }

  /** The server hangs up on a statement that is too long, often before its error can be read. */
  void checkFits(String sql) throws SQLException {
    long room = largestPacket - PACKET_OVERHEAD;
    // A char takes at most three bytes.
    if (3L * sql.length() > room && sql.getBytes(StandardCharsets.UTF_8).length > room) {
      throw new SQLException(
          "a statement is longer than the server's max_allowed_packet of "
              + largestPacket
              + " bytes",
          "54000",
          PACKET_TOO_LARGE);
    }
  }

  @Override
  public Connection connect() throws SQLException {
    Connection connection;
    Optional<Socket> socket;
    try {
      connection = Driver.connect(configuration);
    } finally {
      socket = SocketRecorder.take();
    }
    socket.ifPresent(open -> sockets.put(connection, open));
    try (Statement statement = connection.createStatement()) {
      backends.put(connection, identify(statement));
      statement.execute(flavor.settings(address.timeZone()));
      connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
      return connection;
    } catch (SQLException e) {
      Quietly.run(connection::close);
      throw e;
    }
  }

  /** The version in the greeting may be that of a proxy, so the server is asked. */
  private Backend identify(Statement statement) throws SQLException {
    try (ResultSet server = statement.executeQuery(IDENTITY)) {
      server.next();
      String version = server.getString(1);
      flavor =
          Flavor.of(version)
              .orElseThrow(() -> new SQLException(Flavor.OLDEST + ", not " + version, "08004"));
      largestPacket = server.getLong(2);
      return new Backend(server.getLong(3), String.valueOf(server.getString(4)));
    }
  }

  /** The request goes over a new connection. If that is slow, it must not hit a later query. */
  @Override
  public void cancel(Connection connection) throws SQLException {
    org.mariadb.jdbc.Connection own = connection.unwrap(org.mariadb.jdbc.Connection.class);
    if (!Watchdog.runBriefly(() -> Quietly.run(own::cancelCurrentQuery))) {
      sever(connection);
    }
  }

  @Override
  public void sever(Connection connection) throws SQLException {
    Socket socket = sockets.get(connection.unwrap(org.mariadb.jdbc.Connection.class));
    if (socket == null) {
      connection.abort(Runnable::run);
      return;
    }
    try {
      socket.close();
    } catch (IOException e) {
      throw new SQLException(e);
    }
  }

  @Override
  public Interrupter.Action stopper(Connection connection) throws SQLException {
    Backend backend =
        requireNonNull(backends.get(connection.unwrap(org.mariadb.jdbc.Connection.class)));
    return () -> {
      try (Connection other = connect();
          Statement statement = other.createStatement();
          ResultSet found =
              statement.executeQuery(
                  "SELECT host FROM information_schema.processlist WHERE id = " + backend.id)) {
        if (found.next() && backend.client.equals(found.getString(1))) {
          statement.execute("KILL CONNECTION " + backend.id);
        }
      }
    };
  }

  @Override
  public ErrorKind kind(SQLException failure) {
    if (MysqlSorts.isTooLong(String.valueOf(failure.getMessage()))) {
      return ErrorKind.LIMIT_EXCEEDED;
    }
    return switch (failure.getErrorCode()) {
      case 1022, 1062, 1586 -> ErrorKind.DUPLICATE_KEY;
      case 1050 -> ErrorKind.ALREADY_EXISTS;
      // A row or a table has changed since the snapshot, a lock was not had in time, or there was a
      // deadlock.
      case 1020, 1412, 1205, 1213 -> ErrorKind.CONFLICT;
      case 1049, 1051, 1054, 1146, 1356 -> ErrorKind.UNKNOWN_NAME;
      case 1044, 1142, 1143, 1227, 1290, 1792 -> ErrorKind.DENIED;
      case 1103, 1166, 1235, 1300, 1471 -> ErrorKind.UNSUPPORTED;
      case 1021,
          1038,
          1059,
          1070,
          1071,
          1104,
          1114,
          1116,
          1117,
          1118,
          PACKET_TOO_LARGE,
          MysqlReader.RESULT_TOO_LARGE,
          MysqlReader.LIST_CUT,
          MysqlReader.RESULT_INCOMPLETE,
          1436,
          1473 ->
          ErrorKind.LIMIT_EXCEEDED;
      case 1265, 1364, 1366, 3819 -> ErrorKind.BAD_VALUE;
      case QUERY_INTERRUPTED, 1969, 3024 -> ErrorKind.CANCELLED;
      case 1053, 1927 -> ErrorKind.STORE_UNAVAILABLE;
      default -> Protocol.kindOfClass(failure);
    };
  }

  @Override
  public String reason(SQLException failure) {
    String message = String.valueOf(failure.getMessage()).replaceFirst("^\\(conn=\\d+\\) ", "");
    if (MysqlSorts.isTooLong(message)) {
      return MysqlSorts.TOO_LONG;
    } else if (MysqlTimes.isOutsideDay(message)) {
      return MysqlTimes.OUTSIDE_DAY;
    }
    return MysqlFunctions.isDivisionByZero(message)
        ? "division by zero"
        : message.lines().findFirst().orElse("");
  }
}
