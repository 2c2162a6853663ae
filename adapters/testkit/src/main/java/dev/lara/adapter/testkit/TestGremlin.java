package dev.lara.adapter.testkit;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A real Gremlin Server on loopback, in a JVM of its own that ends with this one at the latest. The
 * module {@code gremlin-tests/server} gathers its jars.
 */
public final class TestGremlin implements AutoCloseable {
  /** How a graph is set up. */
  public enum Flavor {
    /** Every id is a Long, as in the settings that come with the server. */
    LONG_IDS,
    /** An id is whatever its writer gave, and a property may be null. */
    ANY_IDS,
    /** Long ids, and transactions. */
    TRANSACTIONS
  }

  /** The one user of a secured server. */
  public static final String USER = "ann";

  public static final String PASSWORD = "s3cret-graph";

  private static final int GRAPHS_OF_A_FLAVOR = 100;
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private static final String SETTINGS =
      """
      host: 127.0.0.1
      port: %d
      evaluationTimeout: 300000
      channelizer: org.apache.tinkerpop.gremlin.server.channel.WsAndHttpChannelizer
      scriptEngines:
        gremlin-groovy:
          plugins:
            org.apache.tinkerpop.gremlin.tinkergraph.jsr223.TinkerGraphGremlinPlugin: {}
            org.apache.tinkerpop.gremlin.jsr223.ScriptFileGremlinPlugin: {files: [graphs.groovy]}
      """;

  private static final String SECURITY =
      """
      ssl: {enabled: true, keyStore: keys.p12, keyStorePassword: changeit, keyStoreType: PKCS12}
      authentication:
        authenticator: org.apache.tinkerpop.gremlin.server.auth.SimpleAuthenticator
        config: {credentialsDb: users.properties}
      """;

  private static final String USERS =
      """
      gremlin.graph=org.apache.tinkerpop.gremlin.tinkergraph.structure.TinkerGraph
      gremlin.tinkergraph.graphLocation=users.json
      gremlin.tinkergraph.graphFormat=graphson
      """;

  private static final String ADD_USER =
      """
      def users = org.apache.tinkerpop.gremlin.structure.util.GraphFactory.open('users.properties')
      def hash = org.mindrot.jbcrypt.BCrypt.hashpw('%s', org.mindrot.jbcrypt.BCrypt.gensalt(4))
      users.addVertex(T.label, 'user', 'username', '%s', 'password', hash)
      users.close()
      """
          .formatted(PASSWORD, USER);

  private static final String GRAPHS =
      """
      def longIds = new org.apache.commons.configuration2.BaseConfiguration()
      longIds.setProperty('gremlin.tinkergraph.vertexIdManager', 'LONG')
      longIds.setProperty('gremlin.tinkergraph.edgeIdManager', 'LONG')
      def anyIds = new org.apache.commons.configuration2.BaseConfiguration()
      anyIds.setProperty('gremlin.tinkergraph.allowNullPropertyValues', true)
      def transactional =
          org.apache.tinkerpop.gremlin.tinkergraph.structure.TinkerTransactionGraph
      def globals = [g: TinkerGraph.open(longIds).traversal()]
      for (int i = 0; i < %d; i++) {
        globals['long_ids' + i] = TinkerGraph.open(longIds).traversal()
        globals['any_ids' + i] = TinkerGraph.open(anyIds).traversal()
        def graph = transactional.open(longIds)
        globals['graph' + i] = graph
        globals['transactions' + i] = graph.traversal()
      }
      globals
      """
          .formatted(GRAPHS_OF_A_FLAVOR);

  private static @Nullable TestGremlin shared;

  private final Path folder = Servers.newFolder("lara-gremlin");
  private final int port = Servers.freePort();
  private final boolean secured;
  private final AtomicInteger graphs = new AtomicInteger();
  private final Thread atExit = new Thread(this::stop);
  private volatile @Nullable Process process;

  private TestGremlin(boolean secured) {
    this.secured = secured;
    Runtime.getRuntime().addShutdownHook(atExit);
    if (secured) {
      TestCertificate.writeTo(folder);
    }
    restart();
  }

  /** The server that all tests of this JVM share. Do not stop it. */
  public static synchronized TestGremlin shared() {
    if (shared == null) {
      shared = new TestGremlin(false);
    }
    return shared;
  }

  /** A server of one's own that takes only TLS, and only {@link #USER}. */
  public static TestGremlin startSecured() {
    return new TestGremlin(true);
  }

  public int port() {
    return port;
  }

  public String url() {
    return (secured ? "wss" : "ws") + "://127.0.0.1:" + port + "/gremlin";
  }

  /** The certificate of a secured server. */
  public Path certificate() {
    return folder.resolve("certificate.pem");
  }

  /** The options of a store on an empty graph that nobody else uses. */
  public Map<String, String> newGraph(Flavor flavor) {
    String source = flavor.name().toLowerCase(Locale.ROOT) + graphs.getAndIncrement();
    return Map.of("url", url(), "traversalSource", source);
  }

  /**
   * Runs a Groovy script straight on a store's graph, which it knows as {@code g}.
   *
   * @return the text of each result
   */
  public static List<String> run(Map<String, String> store, String script) {
    String body =
        "{\"gremlin\": %s, \"aliases\": {\"g\": %s}}"
            .formatted(json(script), json(requireNonNull(store.get("traversalSource"))));
    URI address = URI.create(requireNonNull(store.get("url")).replaceFirst("^ws", "http"));
    HttpResponse<String> response =
        HTTP.sendAsync(
                HttpRequest.newBuilder(address)
                    .version(HttpClient.Version.HTTP_1_1)
                    .header("Accept", "text/plain")
                    .POST(HttpRequest.BodyPublishers.ofString(body))
                    .build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    if (response.statusCode() != 200) {
      throw new IllegalStateException(script + " failed: " + response.body());
    }
    return response.body().lines().map(line -> line.replaceFirst("^==>", "")).toList();
  }

  private static String json(String text) {
    return text.chars().mapToObj(c -> "\\u%04x".formatted(c)).collect(joining("", "\"", "\""));
  }

  /** Ends the server as {@code kill -9} does. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** Freezes the server, whose connections stay open and silent. */
  public void pause() {
    Servers.signal("STOP", List.of(requireNonNull(process).toHandle()));
  }

  public void resume() {
    Servers.signal("CONT", List.of(requireNonNull(process).toHandle()));
  }

  /** Starts the server again on its port, with empty graphs. */
  public void restart() {
    kill();
    Path jars = Path.of(System.getProperty("lara.root"), "gremlin-tests/server/target/jars");
    Path log = folder.resolve("server.log");
    try {
      Files.writeString(
          folder.resolve("server.yaml"), SETTINGS.formatted(port) + (secured ? SECURITY : ""));
      Files.writeString(folder.resolve("users.properties"), USERS);
      Files.deleteIfExists(folder.resolve("users.json"));
      Files.writeString(folder.resolve("graphs.groovy"), (secured ? ADD_USER : "") + GRAPHS);
      Process started =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xmx3g",
                  "-XX:+UseSerialGC",
                  compilers(),
                  "-cp",
                  jars + "/*",
                  "org.apache.tinkerpop.gremlin.server.GremlinServer",
                  "server.yaml")
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      process = started;
      Servers.await(() -> !started.isAlive() || Servers.isListening(port));
      if (!started.isAlive()) {
        throw new IllegalStateException(
            "Gremlin Server did not start from " + jars + ": " + Files.readString(log));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A test's JVM may do without the optimizing compiler, and a benchmark's does not. */
  private static String compilers() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(flag -> flag.startsWith("-XX:TieredStopAtLevel"))
        .findAny()
        .orElse("-XX:+TieredCompilation");
  }

  private void stop() {
    kill();
    Servers.remove(folder);
  }

  @Override
  public void close() {
    Runtime.getRuntime().removeShutdownHook(atExit);
    stop();
  }
}
