package dev.lara.it.docs;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.TestGremlin;
import dev.lara.it.harness.AccumuloServer;
import dev.lara.it.harness.Failure;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.net.URI;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Protocol;

/** Runs the blocks of one page, as {@link DocsTest} describes. */
final class PageRun {
  private static final Pattern SERVER_URL =
      Pattern.compile("(jdbc:postgresql|jdbc:mysql|jdbc:mariadb|rediss?):[^\\s'\"]+");
  private static final Pattern CLUSTER_URL = Pattern.compile("(?m)^url: accumulo:\\S+");
  private static final Pattern GRAPH_URL = Pattern.compile("url 'wss?:[^']+'");
  private static final Pattern CREDENTIAL =
      Pattern.compile("(?m),\\s*(user|password) '[^']*'|^(user|password):.*$");

  private final TestLara lara;
  private final Map<StoreType, TestStore> servers = new EnumMap<>(StoreType.class);
  private final StringBuilder earlierPrograms = new StringBuilder();

  private PageRun(TestLara lara) {
    this.lara = lara;
  }

  static void run(Page page) {
    List<Page.Block> blocks = page.blocks();
    try (TestLara lara = new TestLara()) {
      PageRun run = new PageRun(lara);
      for (int i = 0; i < blocks.size(); i++) {
        try {
          run.run(
              blocks.get(i), i + 1 < blocks.size() ? blocks.get(i + 1) : new Page.Block(0, "", ""));
        } catch (Failure | AssertionError e) {
          throw new AssertionError(
              page.file().getFileName() + ", line " + blocks.get(i).line() + ": " + e.getMessage(),
              e);
        }
      }
    }
  }

  private void run(Page.Block block, Page.Block next) {
    if (block.file().isPresent()) {
      lara.write(block.file().get(), onTestServers(block.body()));
      return;
    }
    switch (block.info()) {
      case "sql" -> check(Sql.split(onTestServers(block.body()), false), next);
      case "lara", "lara continued" -> {
        String program =
            (block.info().equals("lara") ? "" : earlierPrograms.toString()) + block.body();
        check(List.of("LARA {\n" + program + "}"), next);
        if (!next.info().equals("text error")) {
          Sql.split(block.body(), false)
              .forEach(statement -> earlierPrograms.append(statement).append("\n;\n"));
        }
      }
      case "postgresql" -> server(StoreType.POSTGRESQL).executeNative(block.body());
      case "mysql" -> server(StoreType.MYSQL).executeNative(block.body());
      case "accumulo" ->
          AccumuloServer.find().run(server(StoreType.ACCUMULO).options(), block.body());
      case "gremlin" -> TestGremlin.run(server(StoreType.GREMLIN).options(), block.body());
      case "redis" -> runOnRedis(block.body());
      default -> {}
    }
  }

  private void check(List<String> statements, Page.Block expected) {
    statements.subList(0, statements.size() - 1).forEach(lara::execute);
    String last = statements.get(statements.size() - 1);
    switch (expected.info()) {
      case "text result" ->
          lara.query(last).assertMatches(Rows.parse(expected.body()), Sql.isOrdered(last));
      case "text plan" ->
          assertThat(String.valueOf(lara.query(last).single()))
              .containsPattern(pattern("", expected.body().replace("\n", "...")));
      case "text error" ->
          assertThatThrownBy(() -> lara.execute(last))
              .message()
              .containsPattern(pattern("^", expected.body()));
      default -> lara.execute(last);
    }
  }

  /** Any run of blanks matches any other, so that a page may wrap and indent as it likes. */
  private static Pattern pattern(String start, String text) {
    return Pattern.compile(
        Pattern.compile("\\s*\\.\\.\\.\\s*")
            .splitAsStream(text.strip())
            .map(
                part ->
                    Pattern.compile("\\s+")
                        .splitAsStream(part)
                        .map(Pattern::quote)
                        .collect(joining("\\s+")))
            .collect(joining(".*?", start, "")),
        Pattern.DOTALL);
  }

  private String onTestServers(String text) {
    return SERVER_URL
        .matcher(onTestCluster(onTestGraph(CREDENTIAL.matcher(text).replaceAll(""))))
        .replaceAll(
            url -> {
              StoreType type =
                  switch (url.group(1)) {
                    case "jdbc:postgresql" -> StoreType.POSTGRESQL;
                    case "jdbc:mysql", "jdbc:mariadb" -> StoreType.MYSQL;
                    default -> StoreType.REDIS;
                  };
              return Matcher.quoteReplacement(server(type).url());
            });
  }

  /** A test's graph is told apart by its traversal source, and not by its URL. */
  private String onTestGraph(String text) {
    return GRAPH_URL
        .matcher(text)
        .replaceAll(
            url ->
                "url '%s', traversalSource '%s'"
                    .formatted(
                        server(StoreType.GREMLIN).url(),
                        server(StoreType.GREMLIN).options().get("traversalSource")));
  }

  /** A test's store is a namespace, and needs a user. */
  private String onTestCluster(String text) {
    return CLUSTER_URL
        .matcher(text)
        .replaceAll(
            url ->
                server(StoreType.ACCUMULO).options().entrySet().stream()
                    .map(option -> option.getKey() + ": " + option.getValue())
                    .collect(joining("\n")));
  }

  private TestStore server(StoreType type) {
    return servers.computeIfAbsent(type, unused -> TestStore.fresh("docs", type, lara.folder()));
  }

  private void runOnRedis(String commands) {
    try (Jedis redis = new Jedis(URI.create(server(StoreType.REDIS).url()))) {
      for (String line : commands.strip().lines().toList()) {
        String[] words = line.split(" +", -1);
        redis.sendCommand(
            Protocol.Command.valueOf(words[0]), Arrays.copyOfRange(words, 1, words.length));
      }
    }
  }
}
