package dev.lara.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.catalog.yaml.Yaml;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.session.Session;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What takes more than one process to show. */
@Timeout(300)
class ProcessesTest {
  /** A million rows of 2,000 bytes: two gigabytes. */
  private static final String HUGE =
      """
      WITH d (n) AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9))
      SELECT repeat(CAST(a.n AS varchar), 2000) FROM d a, d b, d c, d e, d f, d g""";

  @TempDir Path folder;
  private final List<Process> processes = new ArrayList<>();

  /** Sets one option of the store {@code s} to 1, 2, 3 and so on, and says so after each. */
  static final class Counter {
    private Counter() {}

    public static void main(String[] arguments) {
      try (Session session = Target.open(Path.of(arguments[0]))) {
        for (int n = 1; ; n++) {
          session.rows("ALTER STORE s OPTIONS (" + arguments[1] + " '" + n + "')");
          System.out.println(n);
        }
      }
    }
  }

  /** Reads a result through JDBC, and prints how many bytes it had. */
  static final class Drain {
    private Drain() {}

    public static void main(String[] arguments) throws SQLException {
      long bytes = 0;
      try (Connection connection = DriverManager.getConnection(arguments[0]);
          ResultSet rows = connection.createStatement().executeQuery(HUGE)) {
        while (rows.next()) {
          bytes += rows.getString(1).length();
        }
      }
      System.out.println(bytes);
    }
  }

  private Process start(Class<?> main, Object... arguments) throws IOException {
    Process process = Lara.process(main, arguments).redirectErrorStream(true).start();
    processes.add(process);
    return process;
  }

  @AfterEach
  void killAll() throws InterruptedException {
    for (Process process : processes) {
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void twoProcessesLoseNoUpdateAndKillingThemLeavesAWholeCatalog() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("s.yaml"),
            "type: redis\nurl: redis://127.0.0.1:1\nuser: 0\nnamespace: 0\n");
    List<String> options = List.of("user", "namespace");
    List<Process> counters = new ArrayList<>();
    for (String option : options) {
      counters.add(start(Counter.class, folder, option));
    }
    // A lost update would put the other's count back, and a half-written file would not parse.
    double[] counts = {0, 0};
    while (Math.min(counts[0], counts[1]) < 30) {
      assertThat(counters).allMatch(Process::isAlive);
      YamlNode store = Yaml.parse("s", Files.readString(file));
      for (int i = 0; i < counts.length; i++) {
        double count = store.required(options.get(i)).number();
        assertThat(count).isGreaterThanOrEqualTo(counts[i]);
        counts[i] = count;
      }
      Thread.sleep(1);
    }
    for (Process counter : counters) {
      // The handle kills without closing the pipe.
      counter.toHandle().destroyForcibly();
      counter.waitFor();
    }
    YamlNode store = Yaml.parse("s", Files.readString(file));
    for (int i = 0; i < counts.length; i++) {
      double confirmed = counters.get(i).inputReader(StandardCharsets.UTF_8).lines().count();
      assertThat(store.required(options.get(i)).number()).isBetween(confirmed, confirmed + 1);
    }
    Files.writeString(folder.resolve(".lara/draft"), "half a fi");
    assertThat(Lara.call("run", "--catalog", folder, "-e", "DROP STORE s").err()).isEmpty();
    assertThat(folder.resolve(".lara").toFile().list()).containsExactly("lock");
  }

  @Test
  void aServerLocksItsStoreStreamsInLittleMemoryAndStopsWhenTold() throws Exception {
    Process server = start(Main.class, "serve", "--catalog", folder, "--port", 0);
    String greeting = server.inputReader(StandardCharsets.UTF_8).readLine();
    assertThat(greeting).contains("listening on jdbc:lara://127.0.0.1:");
    String url = greeting.substring(greeting.indexOf("jdbc:"));
    String create =
        "CREATE STORE kv TYPE rocksdb OPTIONS (path 'kv'); CREATE TABLE kv.t KEY (k) AS SELECT 1 AS k";
    assertThat(Lara.call("run", "--url", url, "-e", create).err()).isEqualTo("CREATE: 1 row\n");
    assertThat(Lara.call("run", "--url", url, "-e", "SELECT 1;\n SELECT nope").err())
        .contains("(line 2, column 9)");

    Object[] insert = {"run", "--catalog", folder, "-e", "INSERT INTO kv.t VALUES (2)"};
    assertThat(Lara.call(insert).err())
        .startsWith("STORE_UNAVAILABLE")
        .contains("kv", "another process");
    assertThat(start(Drain.class, url).inputReader(StandardCharsets.UTF_8).lines())
        .containsExactly("2000000000");

    server.destroy();
    server.waitFor();
    assertThat(Lara.call(insert).err()).isEqualTo("INSERT: 1 row\n");
  }

  @Test
  void twoGigabytesStreamThroughASmallHeapEmbedded() throws IOException {
    assertThat(start(Drain.class, "jdbc:lara:").inputReader(StandardCharsets.UTF_8).lines())
        .containsExactly("2000000000");
  }
}
