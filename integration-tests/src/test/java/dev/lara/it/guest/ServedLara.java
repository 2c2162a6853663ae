package dev.lara.it.guest;

import dev.lara.catalog.Catalog;
import dev.lara.it.harness.Rows;
import dev.lara.server.LaraServer;
import dev.lara.server.ServerConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

/** A server on loopback with the admin {@code ada} and the readers {@code rita} and {@code rob}. */
final class ServedLara implements AutoCloseable {
  /** That of the password "pw", in one round, since the usual 600,000 would slow every login. */
  static final String HASH =
      "pbkdf2-sha256:1:00000000000000000000000000000000:c30e125ad616b2f56073aca70bf0c0009177eca5e2553263a1c8de8e1c63d684";

  private static final String USERS =
      """
      port: 0
      queryLog: log.jsonl
      shutdownSeconds: 0
      users:
        ada: {role: admin, password: "%1$s"}
        rita: {role: reader, password: "%1$s"}
        rob: {role: reader, password: "%1$s"}
      """
          .formatted(HASH);

  private final Path file;
  private final LaraServer server;

  /** Its catalog is the folder's {@code catalog}, and its query log is {@code log.jsonl}. */
  ServedLara(Path folder, String settings) throws IOException {
    file = Files.writeString(folder.resolve("server.yaml"), USERS + settings);
    server = LaraServer.start(Catalog.inFolder(folder.resolve("catalog")), ServerConfig.read(file));
  }

  /** The line for one more user, to start the settings with. */
  static String user(String name, String role, String allow) {
    return "  %s: {role: %s, password: '%s', allow: %s}\n".formatted(name, role, HASH, allow);
  }

  /** Puts other settings in place of those that were given at the start. */
  void rewrite(String settings) throws IOException {
    Files.writeString(file, USERS + settings);
  }

  Connection connect(String user) throws SQLException {
    return DriverManager.getConnection(server.url(), user, "pw");
  }

  /** Through PostgreSQL's protocol, which the settings must have turned on. */
  Connection connectAsPostgres(String user) throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + server.postgresPort().orElseThrow() + "/lara", user, "pw");
  }

  /** Runs statements on a new connection, and returns the rows of the first, or the error. */
  String outcome(String user, String sql) {
    try (Connection connection = connect(user);
        Statement statement = connection.createStatement()) {
      return statement.execute(sql)
          ? String.join("\n", Rows.read(statement.getResultSet()).lines())
          : "";
    } catch (SQLException e) {
      return String.valueOf(e.getMessage());
    }
  }

  @Override
  public void close() {
    server.close();
  }
}
