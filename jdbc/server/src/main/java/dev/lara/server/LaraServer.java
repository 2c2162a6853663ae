package dev.lara.server;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.lara.catalog.Catalog;
import dev.lara.engine.Engine;
import dev.lara.engine.session.RunningQueries;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.jdbc.LaraDriver;
import dev.lara.server.postgres.Gate;
import dev.lara.server.postgres.PostgresServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A running server over one catalog. */
public final class LaraServer implements AutoCloseable {
  private static final Duration DRAIN_PAUSE = Duration.ofMillis(20);
  private static final int BACKLOG = 256;

  static {
    // The JDK's server takes these only as system properties, when its first instance is made.
    Map.of(
            // Otherwise each small answer waits 40 ms for an acknowledgement.
            "sun.net.httpserver.nodelay", "true",
            // Longer than the client keeps a socket, so that it never picks one that is closing.
            "sun.net.httpserver.idleInterval", "1500",
            "sun.net.httpserver.maxIdleConnections", "2000",
            // Seconds to send a request in, so that a stalled client does not hold a thread.
            "sun.net.httpserver.maxReqTime", "120")
        .forEach(System.getProperties()::putIfAbsent);
  }

  private final ServerConfig config;
  private final HttpServer http;
  private final Engine engine;
  private final Clients clients;
  private final ExecutorService workers =
      Executors.newCachedThreadPool(task -> new Thread(task, "lara-server"));
  private final ScheduledExecutorService sweeper =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "lara-idle-connections"));
  private final Future<?> sweeping;
  private Optional<PostgresServer> postgres = Optional.empty();
  private boolean closed;

  private LaraServer(Catalog catalog, ServerConfig config) {
    Metrics metrics = new Metrics();
    Optional<QueryLog> log = config.queryLog().map(QueryLog::new);
    this.config = config;
    this.http = bind(config);
    this.engine =
        new Engine(
            catalog,
            config
                .engine()
                .loggingTo(
                    query -> {
                      metrics.count(query);
                      log.ifPresent(file -> file.write(query));
                    }),
            config.accounts()::current);
    this.clients = new Clients(engine, config.maxConnections());
    long period = Math.max(1, config.idleTimeout().toMillis() / 4);
    this.sweeping =
        sweeper.scheduleWithFixedDelay(
            () -> clients.closeIdle(config.idleTimeout()), period, period, TimeUnit.MILLISECONDS);
    Logins logins = new Logins(config.accounts());
    http.createContext("/", new Endpoints(clients, engine.running(), logins, metrics));
    http.setExecutor(workers);
    http.start();
    try {
      Gate gate = new PostgresGate(config.accounts(), logins, clients, metrics);
      this.postgres = config.postgres().port().map(port -> listenForPostgres(port, gate));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** It listens on the JDBC server's address, which is loopback unless there are users. */
  private PostgresServer listenForPostgres(int port, Gate gate) {
    if (port < 0 || port > ServerConfig.MAX_PORT) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "cannot listen on " + config.host() + ":" + port + ": there is no such port");
    }
    return new PostgresServer(
        new InetSocketAddress(config.host(), port),
        config.tls().map(LaraServer::context),
        new PostgresServer.Limits(
            config.postgres().maxPendingLogins(),
            config.postgres().loginTimeout(),
            config.idleTimeout()),
        gate);
  }

  /** Starts listening. The server takes over the catalog. */
  public static LaraServer start(Catalog catalog, ServerConfig config) {
    return new LaraServer(catalog, config);
  }

  private static HttpServer bind(ServerConfig config) {
    String place = config.host() + ":" + config.port();
    try {
      InetSocketAddress address = new InetSocketAddress(config.host(), config.port());
      if (config.accounts().isOpen()
          && !address.isUnresolved()
          && !address.getAddress().isLoopbackAddress()) {
        throw new LaraException(
                ErrorKind.DENIED,
                "the server will not listen on " + place + " without authentication")
            .withHint("list users in its settings, or listen on 127.0.0.1");
      } else if (config.tls().isEmpty()) {
        return HttpServer.create(address, BACKLOG);
      }
      SSLContext context = context(config.tls().get());
      HttpsServer https = HttpsServer.create(address, BACKLOG);
      https.setHttpsConfigurator(new HttpsConfigurator(context));
      return https;
    } catch (IOException | IllegalArgumentException e) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG, "cannot listen on " + place + ": " + e.getMessage(), e);
    }
  }

  private static SSLContext context(ServerConfig.Tls tls) {
    char[] password = tls.password().toCharArray();
    try {
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(KeyStore.getInstance(tls.keyStore().toFile(), password), password);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), null, null);
      return context;
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG, "cannot use the key store " + tls + ": " + e.getMessage(), e);
    }
  }

  public int port() {
    return http.getAddress().getPort();
  }

  /** The port of PostgreSQL's protocol, if the server speaks it. */
  public Optional<Integer> postgresPort() {
    return postgres.map(PostgresServer::port);
  }

  /** The same as a URL that psql takes. */
  public Optional<String> postgresUrl() {
    return postgresPort().map(port -> "postgresql://" + hostInUrl() + ":" + port + "/lara");
  }

  private String hostInUrl() {
    return config.host().contains(":") ? "[" + config.host() + "]" : config.host();
  }

  public String url() {
    return LaraDriver.PREFIX
        + "//"
        + hostInUrl()
        + ":"
        + port()
        + (config.tls().isPresent() ? "?tls=true" : "");
  }

  /** Whether passwords and rows would cross a network in the clear. */
  public boolean isExposed() {
    return config.tls().isEmpty() && !http.getAddress().getAddress().isLoopbackAddress();
  }

  /** Refuses new statements, gives the running ones some time to end, and cancels the rest. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    RunningQueries running = engine.running();
    running.refuseNew();
    long deadline = System.nanoTime() + config.shutdownGrace().toNanos();
    while (running.count() > 0 && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(DRAIN_PAUSE.toNanos());
    }
    running.cancelAll("the server is stopping");
    sweeping.cancel(false);
    sweeper.shutdown();
    try (engine) {
      postgres.ifPresent(PostgresServer::close);
      clients.close();
      awaitAnswers();
    } finally {
      http.stop(0);
    }
  }

  /** The last answers, such as the errors of cancelled statements, are still on their way. */
  private void awaitAnswers() {
    workers.shutdown();
    try {
      workers.awaitTermination(2, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
