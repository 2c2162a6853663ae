package dev.lara.it.accumulo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.accumulo.iterator.ScanIteratorV1;
import dev.lara.adapter.keyvalue.scan.Groups;
import dev.lara.adapter.testkit.Servers;
import dev.lara.data.Batch;
import dev.lara.it.harness.AccumuloServer;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.accumulo.core.client.Accumulo;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.minicluster.MemoryUnit;
import org.apache.accumulo.minicluster.ServerType;
import org.apache.accumulo.miniclusterImpl.MiniAccumuloClusterImpl;
import org.apache.accumulo.miniclusterImpl.MiniAccumuloConfigImpl;

/**
 * Accumulo's mini cluster on loopback: ZooKeeper, a manager and two tablet servers, each in its own
 * JVM. It starts when it is first used and ends with this JVM. Its servers have none of Lara's
 * classes, except for the namespaces that are given {@link #installIterator}.
 */
public final class TestAccumulo {
  public static final String PASSWORD = "s3cret-of-root";

  private static final String INSTANCE = "lara";
  private static final String CONTEXT = "lara" + ProcessHandle.current().pid();
  private static final Path HOME =
      Path.of(System.getProperty("lara.root"), "accumulo-tests/target/cluster");
  private static TestAccumulo shared;

  private final String zooKeeper;
  private final AccumuloClient client;
  private boolean hasContext;

  /** Serves the tests' harness. */
  public static final class Server implements AccumuloServer {
    @Override
    public Map<String, String> newStore() {
      return shared().newStore();
    }

    @Override
    public void run(Map<String, String> store, String commands) {
      new Shell(store.get("namespace")).run(commands);
    }
  }

  /** Work with the client of the user {@code root}. */
  public interface Task {
    void with(AccumuloClient client) throws Exception;
  }

  private TestAccumulo(String zooKeeper) {
    this.zooKeeper = zooKeeper;
    this.client = Accumulo.newClient().to(INSTANCE, zooKeeper).as("root", PASSWORD).build();
  }

  /** Keeps a cluster up until it is stopped, for test runs with the flag that it prints. */
  public static void main(String[] arguments) throws InterruptedException {
    System.out.println("-Dlara.accumulo=" + shared().zooKeeper);
    Thread.currentThread().join();
  }

  public static synchronized TestAccumulo shared() {
    if (shared == null) {
      String running = System.getProperty("lara.accumulo");
      shared = new TestAccumulo(running == null ? start() : running);
    }
    return shared;
  }

  private static String start() {
    try {
      Servers.remove(Files.createDirectories(HOME));
      MiniAccumuloConfigImpl config =
          new MiniAccumuloConfigImpl(HOME.toFile(), PASSWORD)
              .setInstanceName(INSTANCE)
              .setNumTservers(2)
              .setZooKeeperPort(Servers.freePort())
              .setZooKeeperStartupTime(Duration.ofMinutes(3).toMillis())
              .setDefaultMemory(128, MemoryUnit.MEGABYTE)
              .setMemory(ServerType.TABLET_SERVER, 640, MemoryUnit.MEGABYTE)
              .setSiteConfig(
                  Map.of(
                      "rpc.bind.addr", "127.0.0.1",
                      "rpc.advertise.addr", "127.0.0.1",
                      "general.micrometer.enabled", "false",
                      "gc.cycle.start", "1h",
                      "tserver.cache.data.size", "64M",
                      "tserver.memory.maps.max", "160M",
                      "tserver.walog.max.size", "200M",
                      "table.durability", "flush"));
      config.setClasspathItems(
          Pattern.compile(File.pathSeparator)
              .splitAsStream(System.getProperty("java.class.path"))
              .filter(
                  item ->
                      item.endsWith(".jar")
                          && !Path.of(item).getFileName().toString().startsWith("lara-"))
              .toArray(String[]::new));
      MiniAccumuloClusterImpl cluster = new MiniAccumuloClusterImpl(config);
      Files.writeString(HOME.resolve("owner.pid"), Long.toString(ProcessHandle.current().pid()));
      // The cluster's own hook stops one server after another, for longer than Surefire waits.
      Runtime.getRuntime().addShutdownHook(new Thread(TestAccumulo::killServers));
      cluster.start();
      return cluster.getZooKeepers();
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException("Accumulo did not start", e);
    }
  }

  private static void killServers() {
    ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains("-Dproc="))
        .forEach(ProcessHandle::destroyForcibly);
  }

  public String url() {
    return "accumulo://" + zooKeeper + "/" + INSTANCE;
  }

  public AccumuloClient client() {
    return client;
  }

  public void run(Task task) {
    try {
      task.with(client);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /** The options of a store that consists of a new namespace. */
  public Map<String, String> newStore() {
    String namespace = "n" + UUID.randomUUID().toString().replace("-", "");
    run(root -> root.namespaceOperations().create(namespace));
    return Map.of(
        "url",
        url(),
        "user",
        "root",
        "password",
        PASSWORD,
        "namespace",
        namespace,
        "timeout",
        "120");
  }

  /**
   * Stops the tablet servers for a while, which must be shorter than their sessions in ZooKeeper.
   */
  void whileFrozen(Runnable action) throws IOException {
    List<ProcessHandle> servers =
        ProcessHandle.of(Long.parseLong(Files.readString(HOME.resolve("owner.pid")).strip()))
            .orElseThrow()
            .children()
            .filter(child -> child.info().commandLine().orElse("").contains("-Dproc=TabletServer"))
            .toList();
    assertThat(servers).hasSize(2);
    Servers.signal("STOP", servers);
    try {
      action.run();
    } finally {
      Servers.signal("CONT", servers);
    }
  }

  /** Gives the tables of a namespace Lara's iterator, as an administrator would. */
  public synchronized void installIterator(String namespace) {
    run(
        root -> {
          if (!hasContext) {
            root.instanceOperations()
                .setProperty(
                    "general.vfs.context.classpath." + CONTEXT, iteratorJar().toUri().toString());
            hasContext = true;
          }
          root.namespaceOperations().setProperty(namespace, "table.class.loader.context", CONTEXT);
        });
  }

  /** What the three jars that the manual names hold, and the tests' own iterator. */
  private static Path iteratorJar() throws IOException, URISyntaxException {
    Path jar = HOME.resolve(CONTEXT + ".jar");
    Files.deleteIfExists(jar);
    try (FileSystem out = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
      for (Class<?> member :
          List.of(ScanIteratorV1.class, Groups.class, Batch.class, SlowIterator.class)) {
        Path source = Path.of(member.getProtectionDomain().getCodeSource().getLocation().toURI());
        try (FileSystem zip =
            Files.isDirectory(source) ? null : FileSystems.newFileSystem(source)) {
          copyClasses(zip == null ? source : zip.getPath("/"), out);
        }
      }
    }
    return jar;
  }

  private static void copyClasses(Path root, FileSystem out) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(file -> file.toString().endsWith(".class")).toList()) {
        Path copy = out.getPath("/", root.relativize(file).toString());
        if (!Files.exists(copy)) {
          Files.createDirectories(copy.getParent());
          Files.copy(file, copy);
        }
      }
    }
  }
}
