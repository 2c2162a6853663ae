package dev.lara.adapter.testkit;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A real PostgreSQL server on loopback, which ends with the JVM at the latest. Its databases are in
 * UTF-8 with C collation. The user {@code postgres} needs no password; any other does.
 */
public final class TestPostgres implements TestServer {
  private static final String ACCESS =
      """
      host all postgres 127.0.0.1/32 trust
      host all all 127.0.0.1/32 scram-sha-256
      """;

  private static @Nullable TestPostgres shared;

  private final Path folder = Servers.newFolder("lara-postgres");
  private final int port = Servers.freePort();
  private final AtomicInteger lastDatabase = new AtomicInteger();
  private final Map<String, String> settings;
  private final Thread atExit = new Thread(this::stop);
  private volatile @Nullable EmbeddedPostgres server;

  private TestPostgres(Map<String, String> settings) {
    this.settings = settings;
    Runtime.getRuntime().addShutdownHook(atExit);
  }

  /** The server that all tests of this JVM share. Do not stop it. */
  public static synchronized TestPostgres shared() {
    if (shared == null) {
      shared = start();
    }
    return shared;
  }

  /** A server of one's own, to kill, pause and restart. */
  public static TestPostgres start() {
    return start(Map.of());
  }

  /** As {@link #start()}, with settings on its command line. */
  public static TestPostgres start(Map<String, String> settings) {
    TestPostgres postgres = new TestPostgres(settings);
    postgres.restart();
    return postgres;
  }

  /** Starts the server again as a hot standby, which has no primary to follow. */
  public void restartAsStandby() {
    Servers.execute(url("postgres"), "CHECKPOINT");
    try {
      Files.createFile(folder.resolve("standby.signal"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    restart();
  }

  @Override
  public int port() {
    return port;
  }

  /** The JDBC URL of a database, with the user {@code postgres} in it. */
  public String url(String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
  }

  @Override
  public String newDatabase() {
    return newDatabase("");
  }

  /** As {@link #newDatabase()}, with clauses of CREATE DATABASE such as an ENCODING. */
  public String newDatabase(String clauses) {
    String name = "test" + lastDatabase.incrementAndGet();
    Servers.execute(url("postgres"), "CREATE DATABASE " + name + " TEMPLATE template0 " + clauses);
    return url(name);
  }

  @Override
  public void kill() {
    List<ProcessHandle> processes = processes();
    processes.forEach(ProcessHandle::destroyForcibly);
    Servers.awaitClosed(port);
    EmbeddedPostgres killed = server;
    server = null;
    try {
      Files.deleteIfExists(pidFile());
      if (killed != null) {
        killed.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void pause() {
    Servers.signal("STOP", processes());
  }

  @Override
  public void resume() {
    Servers.signal("CONT", processes());
  }

  @Override
  public void restart() {
    kill();
    try {
      EmbeddedPostgres.Builder builder =
          EmbeddedPostgres.builder()
              .setPort(port)
              .setDataDirectory(folder)
              .setCleanDataDirectory(false)
              .setRegisterShutdownHook(false)
              .setPGStartupWait(Duration.ofMinutes(1))
              .setLocaleConfig("locale", "C")
              .setServerConfig("listen_addresses", "127.0.0.1")
              .setServerConfig("unix_socket_directories", "")
              .setServerConfig("synchronous_commit", "on")
              // The other kinds of shared memory outlive a server that is killed.
              .setServerConfig("dynamic_shared_memory_type", "mmap")
              .setDataDirectoryCustomizer(data -> allowLoopback(data.toPath()))
              .setOutputRedirector(ProcessBuilder.Redirect.DISCARD)
              .setErrorRedirector(ProcessBuilder.Redirect.DISCARD);
      settings.forEach(builder::setServerConfig);
      server = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void allowLoopback(Path data) {
    try {
      Files.writeString(data.resolve("pg_hba.conf"), ACCESS);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The postmaster, then its children. */
  private List<ProcessHandle> processes() {
    if (server == null) {
      return List.of();
    }
    try {
      return ProcessHandle.of(Long.parseLong(Files.readAllLines(pidFile()).get(0))).stream()
          .flatMap(postmaster -> Stream.concat(Stream.of(postmaster), postmaster.descendants()))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Path pidFile() {
    return folder.resolve("postmaster.pid");
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(atExit);
    stop();
  }

  /** An immediate shutdown skips the checkpoint, but frees what the server took of the system. */
  private void stop() {
    List<ProcessHandle> processes = processes();
    if (!processes.isEmpty()) {
      Servers.signal("CONT", processes);
      Servers.signal("QUIT", processes.subList(0, 1));
      Servers.await(() -> !Files.exists(pidFile()));
    }
    Servers.remove(folder);
  }
}
