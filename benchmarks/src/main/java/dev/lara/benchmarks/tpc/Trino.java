package dev.lara.benchmarks.tpc;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A Trino server of one node on loopback, fetched through Maven when first asked for. */
final class Trino implements AutoCloseable {
  private static final String VERSION = "476";
  private static final Path HOME = Artifacts.FOLDER.resolve("trino-server-" + VERSION);
  private static final Duration STARTUP = Duration.ofMinutes(3);

  private final Stores stores;
  private final String java;
  private Optional<Process> server = Optional.empty();

  Trino(Stores stores, String java) {
    this.stores = stores;
    this.java = java;
  }

  Path driver() {
    return HOME.resolveSibling("trino-jdbc-" + VERSION + ".jar");
  }

  /** Starts the server, and gives its JDBC URL once it takes queries. */
  String start() throws IOException, InterruptedException {
    if (!Files.exists(HOME)) {
      for (String artifact :
          List.of("trino-jdbc:" + VERSION, "trino-server:" + VERSION + ":tar.gz")) {
        Artifacts.fetch("io.trino:" + artifact);
      }
      Artifacts.run("tar", "-xzf", HOME + ".tar.gz", "-C", String.valueOf(HOME.getParent()));
    }
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Path work = configure(port);
    Path log = work.resolve("server.log");
    server =
        Optional.of(
            new ProcessBuilder(
                    java,
                    "-Xmx6g",
                    "-XX:+UseG1GC",
                    "-Djdk.attach.allowAttachSelf=true",
                    "--enable-native-access=ALL-UNNAMED",
                    "-Dconfig=etc/config.properties",
                    "-cp",
                    HOME.resolve("lib") + "/*",
                    "io.trino.server.TrinoServer")
                .directory(work.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start());
    for (Instant deadline = Instant.now().plus(STARTUP);
        !Files.readString(log).contains("SERVER STARTED");
        Thread.sleep(1000)) {
      if (!server.orElseThrow().isAlive() || Instant.now().isAfter(deadline)) {
        throw new IllegalStateException("Trino did not start:\n" + Files.readString(log));
      }
    }
    // It refuses queries for a few seconds after it says that it has started.
    Thread.sleep(15_000);
    return "jdbc:trino://127.0.0.1:" + port + "?user=benchmark";
  }

  /** Its defaults, which push joins down by cost, with only the plugins that PostgreSQL needs. */
  private Path configure(int port) throws IOException {
    Path work = stores.folder.resolve("trino");
    Path catalogs = Files.createDirectories(work.resolve("etc/catalog"));
    Path plugins = Files.createDirectories(work.resolve("plugin"));
    for (String plugin : List.of("postgresql", "geospatial")) {
      Files.createSymbolicLink(plugins.resolve(plugin), HOME.resolve("plugin").resolve(plugin));
    }
    Files.write(
        work.resolve("etc/config.properties"),
        List.of(
            "coordinator=true",
            "node-scheduler.include-coordinator=true",
            "node.environment=benchmark",
            "node.bind-ip=127.0.0.1",
            "node.internal-address=127.0.0.1",
            "http-server.http.port=" + port,
            "discovery.uri=http://127.0.0.1:" + port,
            "query.max-memory-per-node=4GB"));
    for (String store : stores.workload.databases()) {
      Files.write(
          catalogs.resolve(store + ".properties"),
          List.of(
              "connector.name=postgresql",
              "connection-url=" + stores.url(stores.database(store)),
              "connection-user=postgres"));
    }
    return work;
  }

  @Override
  public void close() {
    server.ifPresent(process -> process.destroyForcibly().onExit().join());
  }
}
