package dev.lara.cli;

import dev.lara.catalog.Catalog;
import dev.lara.jdbc.Version;
import dev.lara.jdbc.remote.ServerAddress;
import dev.lara.server.LaraServer;
import dev.lara.server.ServerConfig;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "serve",
    description =
        "Serves a catalog over JDBC, and if asked PostgreSQL's protocol, until it is told to stop.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  lara serve --catalog stores",
      "  lara serve --catalog stores --pg-port 5433",
      "  lara serve --catalog stores --config server.yaml"
    })
final class ServeCommand implements Callable<Integer> {
  private final Streams streams;

  @Option(names = "--catalog", paramLabel = "DIR", description = Target.CATALOG_HELP)
  @Nullable Path catalog;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Users, TLS and limits; see conf/server.yaml.")
  @Nullable Path config;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "Default: 127.0.0.1. Any address but loopback needs users.")
  @Nullable String host;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "Default: " + ServerAddress.DEFAULT_PORT + ". 0 takes a free one.")
  @Nullable Integer port;

  @Option(
      names = "--pg-port",
      paramLabel = "PORT",
      description = "Also speaks PostgreSQL's protocol there. 0 takes a free one.")
  @Nullable Integer postgresPort;

  ServeCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws InterruptedException {
    ServerConfig written = config == null ? ServerConfig.defaults() : ServerConfig.read(config);
    ServerConfig settings = postgresPort == null ? written : written.withPostgresAt(postgresPort);
    LaraServer server =
        LaraServer.start(
            Target.catalogOrDefault(catalog).map(Catalog::inFolder).orElseGet(Catalog::inMemory),
            settings.at(
                Objects.requireNonNullElse(host, settings.host()),
                Objects.requireNonNullElse(port, settings.port())));
    CountDownLatch stopped = new CountDownLatch(1);
    Runnable stop =
        () -> {
          streams.err().println("Stopping");
          server.close();
          stopped.countDown();
        };
    Runtime.getRuntime().addShutdownHook(new Thread(stop, "lara-exit"));
    if (server.isExposed()) {
      streams
          .err()
          .println("Warning: TLS is off, so passwords and rows cross the network in the clear");
    }
    streams.err().println("Lara " + Version.TEXT + " is listening on " + server.url());
    server
        .postgresUrl()
        .ifPresent(url -> streams.err().println("PostgreSQL's clients connect to " + url));
    stopped.await();
    return 0;
  }
}
