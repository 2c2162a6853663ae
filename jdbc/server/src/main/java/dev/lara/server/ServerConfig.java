package dev.lara.server;

import dev.lara.catalog.Secrets;
import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.engine.EngineOptions;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.remote.ServerAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The server's settings.
 *
 * @param port 0 for any free one
 * @param accounts none lets anyone who can connect do anything, and so needs a loopback host
 */
public record ServerConfig(
    String host,
    int port,
    Accounts accounts,
    Optional<Tls> tls,
    Optional<Path> queryLog,
    int maxConnections,
    Duration idleTimeout,
    Duration shutdownGrace,
    EngineOptions engine,
    Postgres postgres) {
  private static final List<String> KEYS =
      List.of(
          "version",
          "host",
          "port",
          "postgresPort",
          "maxPendingLogins",
          "loginSeconds",
          "users",
          "tls",
          "queryLog",
          "maxConnections",
          "idleSeconds",
          "shutdownSeconds");
  static final int MAX_PORT = 65_535;

  /**
   * The settings of PostgreSQL's protocol.
   *
   * @param port none if the server does not speak it, and 0 for any free one
   */
  public record Postgres(Optional<Integer> port, int maxPendingLogins, Duration loginTimeout) {}

  /** A PKCS #12 or JKS file with the server's key and certificate. */
  public record Tls(Path keyStore, String password) {
    @Override
    public String toString() {
      return keyStore.toString();
    }
  }

  public static ServerConfig defaults() {
    return parse(Yaml.parse("", ""), Optional.empty());
  }

  /** Reads a YAML file, from whose folder relative paths start. */
  public static ServerConfig read(Path file) {
    try {
      String text = Yaml.decode(file.toString(), Files.readAllBytes(file));
      return parse(Yaml.parse(file.toString(), text), Optional.of(file));
    } catch (IOException e) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG, "cannot read the server's settings from " + file, e);
    }
  }

  private static void checkKeys(YamlNode root) {
    root.checkVersion()
        .allowOnly(Stream.concat(KEYS.stream(), EngineOptions.NAMES.stream()).toList());
  }

  private static ServerConfig parse(YamlNode root, Optional<Path> file) {
    checkKeys(root);
    Path base = file.map(path -> path.toAbsolutePath().getParent()).orElse(Path.of(""));
    return new ServerConfig(
        root.get("host").map(YamlNode::text).orElse("127.0.0.1"),
        root.get("port").map(port -> port.whole(0, MAX_PORT)).orElse(ServerAddress.DEFAULT_PORT),
        new Accounts(root, file, ServerConfig::checkKeys),
        root.get("tls").map(tls -> tls(tls, base)),
        root.get("queryLog").map(log -> base.resolve(log.text())),
        root.get("maxConnections").map(max -> max.whole(1, Integer.MAX_VALUE)).orElse(1000),
        Duration.ofSeconds(
            root.get("idleSeconds").map(idle -> idle.whole(1, Integer.MAX_VALUE)).orElse(3600)),
        Duration.ofSeconds(
            root.get("shutdownSeconds").map(wait -> wait.whole(0, Integer.MAX_VALUE)).orElse(10)),
        EngineOptions.parse(name -> root.get(name).map(YamlNode::text), base),
        new Postgres(
            root.get("postgresPort").map(port -> port.whole(0, MAX_PORT)),
            root.get("maxPendingLogins").map(max -> max.whole(1, Integer.MAX_VALUE)).orElse(256),
            Duration.ofSeconds(
                root.get("loginSeconds")
                    .map(wait -> wait.whole(1, Integer.MAX_VALUE))
                    .orElse(30))));
  }

  private static Tls tls(YamlNode tls, Path base) {
    tls.allowOnly(List.of("keyStore", "password"));
    YamlNode password = tls.required("password");
    return new Tls(
        base.resolve(tls.required("keyStore").text()),
        Secrets.resolve(password.text(), password, base));
  }

  public ServerConfig at(String otherHost, int otherPort) {
    return with(otherHost, otherPort, postgres);
  }

  /** These settings, with PostgreSQL's protocol on a port. */
  public ServerConfig withPostgresAt(int postgresPort) {
    return with(
        host,
        port,
        new Postgres(Optional.of(postgresPort), postgres.maxPendingLogins, postgres.loginTimeout));
  }

  private ServerConfig with(String otherHost, int otherPort, Postgres otherPostgres) {
    return new ServerConfig(
        otherHost,
        otherPort,
        accounts,
        tls,
        queryLog,
        maxConnections,
        idleTimeout,
        shutdownGrace,
        engine,
        otherPostgres);
  }
}
