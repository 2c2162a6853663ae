package dev.lara.jdbc;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.remote.RemoteSession;
import dev.lara.jdbc.remote.ServerAddress;
import dev.lara.session.ImportingSession;
import dev.lara.session.Imports;
import dev.lara.session.Session;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The driver for {@code jdbc:lara:} (a catalog in memory), {@code jdbc:lara:DIR} (a catalog in that
 * folder) and {@code jdbc:lara://HOST:PORT} (a server).
 */
public final class LaraDriver implements Driver {
  public static final String PREFIX = "jdbc:lara:";

  static {
    try {
      DriverManager.registerDriver(new LaraDriver());
    } catch (SQLException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  /** Opens the session behind a URL, for a client that wants batches instead of JDBC's rows. */
  public static Session openSession(String url, Properties properties) {
    if (!url.startsWith(PREFIX)) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the URL must start with " + PREFIX);
    } else if (isRemote(url)) {
      return RemoteSession.open(ServerAddress.parse(url, properties));
    }
    EmbeddedSessions sessions =
        ServiceLoader.load(EmbeddedSessions.class, LaraDriver.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new LaraException(
                            ErrorKind.UNSUPPORTED, "this driver only connects to a server")
                        .withHint(
                            "use jdbc:lara://HOST:PORT, or depend on dev.lara:lara-jdbc to embed Lara"));
    String folder = url.substring(PREFIX.length());
    try {
      return sessions.open(
          folder.isEmpty() ? Optional.empty() : Optional.of(Path.of(folder)), properties);
    } catch (InvalidPathException e) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG, "the catalog's path is not valid: " + e.getReason());
    }
  }

  private static Session following(Function<String, Optional<String>> properties, Session session) {
    try {
      properties
          .apply(ServerAddress.CONVENTIONS)
          .ifPresent(name -> session.rows("SET conventions = '" + name.replace("'", "''") + "'"));
      return properties
          .apply(ServerAddress.IMPORT_PATH)
          .<Session>map(
              folder -> new ImportingSession(new Imports(importPath(folder), true), session))
          .orElse(session);
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  private static Path importPath(String folder) {
    try {
      return Path.of(folder);
    } catch (InvalidPathException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "importPath is not valid: " + e.getReason());
    }
  }

  private static boolean isRemote(String url) {
    return url.startsWith(PREFIX + "//");
  }

  @Override
  public @Nullable Connection connect(String url, @Nullable Properties info) throws SQLException {
    if (!acceptsURL(url)) {
      return null;
    }
    Properties properties = info == null ? new Properties() : info;
    return SqlErrors.call(
        () -> {
          if (!isRemote(url)) {
            return new LaraConnection(
                following(
                    name -> Optional.ofNullable(properties.getProperty(name)),
                    openSession(url, properties)),
                url,
                properties.getProperty("user", ""));
          }
          ServerAddress server = ServerAddress.parse(url, properties);
          return new LaraConnection(
              following(server::option, RemoteSession.open(server)),
              PREFIX + "//" + server,
              server.user());
        });
  }

  @Override
  public boolean acceptsURL(@Nullable String url) throws SQLException {
    if (url == null) {
      throw SqlErrors.of(ErrorKind.BAD_VALUE, "the URL is null");
    }
    return url.startsWith(PREFIX);
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, @Nullable Properties info) {
    List<String> names =
        isRemote(url)
            ? ServerAddress.PROPERTIES
            : List.of(
                "memoryLimit",
                "spillFolder",
                "maxQueries",
                "tempLimit",
                "cacheSize",
                ServerAddress.CONVENTIONS,
                ServerAddress.IMPORT_PATH);
    return names.stream()
        .map(name -> new DriverPropertyInfo(name, null))
        .toArray(DriverPropertyInfo[]::new);
  }

  @Override
  public int getMajorVersion() {
    return Version.MAJOR;
  }

  @Override
  public int getMinorVersion() {
    return Version.MINOR;
  }

  /** Compliance would need transactions, UPDATE and DELETE. */
  @Override
  public boolean jdbcCompliant() {
    return false;
  }

  @Override
  public java.util.logging.Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException(
        "the driver does not log", ErrorKind.UNSUPPORTED.sqlState());
  }
}
