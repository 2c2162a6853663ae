package dev.lara.adapter.testkit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A real PgBouncer on loopback, in transaction mode, in front of a PostgreSQL of the tests. It is
 * the system's own, so only tests under the Maven profile {@code pgbouncer} may use it.
 */
public final class TestPgBouncer implements AutoCloseable {
  private static final String SETTINGS =
      """
      [databases]
      * = host=127.0.0.1 port=%s user=postgres
      [pgbouncer]
      listen_addr = 127.0.0.1
      listen_port = %s
      unix_socket_dir =
      auth_type = any
      pool_mode = transaction
      default_pool_size = %s
      """;

  private final Path folder = Servers.newFolder("lara-pgbouncer");
  private final int port = Servers.freePort();
  private final int serverPort;
  private final Process process;
  private final Thread atExit = new Thread(this::stop);

  /** Starts one that makes so many connections to each database. */
  public TestPgBouncer(TestPostgres server, int poolSize) throws IOException {
    serverPort = server.port();
    Path settings =
        Files.writeString(
            folder.resolve("pgbouncer.ini"), SETTINGS.formatted(serverPort, port, poolSize));
    Path debian = Path.of("/usr/sbin/pgbouncer");
    List<String> command =
        new ArrayList<>(
            List.of(Files.exists(debian) ? debian.toString() : "pgbouncer", settings.toString()));
    if (System.getProperty("user.name").equals("root")) {
      // It refuses to run as root.
      command.addAll(1, List.of("--user", "nobody"));
    }
    Path log = folder.resolve("log");
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(atExit);
    Servers.await(() -> !process.isAlive() || Servers.isListening(port));
    if (!process.isAlive()) {
      throw new IllegalStateException("PgBouncer did not start:\n" + Files.readString(log));
    }
  }

  /**
   * The way to a database of the server through this pooler, which may lack prepared statements.
   */
  public String url(String direct) {
    return direct.replace(":" + serverPort + "/", ":" + port + "/") + "&prepareThreshold=0";
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(atExit);
    stop();
  }

  private void stop() {
    process.destroyForcibly().onExit().join();
    Servers.remove(folder);
  }
}
