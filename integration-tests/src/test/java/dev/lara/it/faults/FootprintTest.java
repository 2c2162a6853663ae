package dev.lara.it.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestRedis;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Scanner;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a process with a heap of 256 MB takes of its machine, and leaves there. It needs Linux. */
@Tag("slow")
@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FootprintTest {
  private static final int ROWS = 400;
  private static final int WIDTH = 1 << 20;

  /**
   * Reads each line of its input as a query, and answers with its rows, their characters, and the
   * process's peak in MB.
   */
  public static final class Reader {
    private Reader() {}

    public static void main(String[] arguments) throws IOException, SQLException {
      Properties options = new Properties();
      options.put("memoryLimit", "256MB");
      try (Connection connection = DriverManager.getConnection(arguments[0], options);
          Scanner input = new Scanner(System.in, StandardCharsets.UTF_8)) {
        while (input.hasNextLine()) {
          System.out.println(read(connection, input.nextLine()));
        }
      }
    }

    private static String read(Connection connection, String query) throws IOException {
      try (Statement statement = connection.createStatement();
          ResultSet rows = statement.executeQuery(query)) {
        long count = 0;
        long characters = 0;
        for (; rows.next(); count++) {
          characters += rows.getString(1).length();
        }
        String peak =
            Files.readString(Path.of("/proc/self/status"))
                .replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1");
        return count + " " + characters + " " + Long.parseLong(peak) / 1024;
      } catch (SQLException e) {
        return e.getMessage().replace('\n', ' ');
      }
    }
  }

  private final TestLara lara = new TestLara();
  private final Path temporary = lara.folder().resolve("tmp");

  @AfterEach
  void closeLara() {
    lara.close();
  }

  private Child start() throws IOException {
    lara.disconnect();
    return new Child(temporary, Reader.class, List.of(lara.url()));
  }

  private static String ask(Child child, String query) throws IOException {
    child.writeLine(query);
    return child.readLine();
  }

  private static String wideRows(int first, int count) {
    return "SELECT g::bigint AS id, repeat(chr(65 + g %% 26), %s) AS body FROM generate_series(%s, %s) g"
        .formatted(WIDTH, first, first + count - 1);
  }

  private void assertStreams(String... queries) throws IOException {
    try (Child child = start()) {
      for (String query : queries) {
        assertThat(ask(child, query)).as(query).startsWith(ROWS + " " + (long) ROWS * WIDTH + " ");
      }
    }
  }

  private void assertWideRowsStream(TestStore store) throws IOException {
    lara.add(store);
    lara.execute("CREATE TABLE db.t KEY (id) AS " + wideRows(0, ROWS));
    String keys = IntStream.range(0, ROWS).mapToObj(Integer::toString).collect(joining(", "));
    assertStreams("SELECT body FROM db.t", "SELECT body FROM db.t WHERE id IN (" + keys + ")");
  }

  @ParameterizedTest
  @EnumSource(names = {"DUCKDB", "ROCKSDB"})
  void wideRowsStream(StoreType type) throws IOException {
    assertWideRowsStream(TestStore.fresh("db", type, lara.folder()));
  }

  @ParameterizedTest
  @Tag("heavy")
  @EnumSource(names = {"POSTGRESQL", "SQLITE", "TILEDB"})
  void wideRowsStreamFromTheOthers(StoreType type) throws IOException {
    wideRowsStream(type);
  }

  @Test
  @Tag("mariadb")
  void wideRowsStreamFromMariaDb() throws IOException {
    assertWideRowsStream(TestStore.fresh("db", StoreType.MYSQL, lara.folder()));
  }

  @Test
  void wideRowsStreamFromRedis() throws IOException {
    try (TestRedis server = TestRedis.start()) {
      assertWideRowsStream(new TestStore("db", StoreType.REDIS, Map.of("url", server.url())));
    }
  }

  @ParameterizedTest
  @CsvSource({"hash, t:{id}", "set, t"})
  void wideValuesOfOtherProgramsStreamFromRedis(String layout, String key) throws IOException {
    boolean set = layout.equals("set");
    String tables =
        "{t: {key: \"%s\", layout: %s, columns: {%sbody: varchar}}}"
            .formatted(key, layout, set ? "" : "id: bigint, ");
    try (TestRedis server = TestRedis.start()) {
      lara.add(new TestStore("db", StoreType.REDIS, Map.of("url", server.url(), "tables", tables)));
      for (int first = 0; first < ROWS; first += 50) {
        lara.execute(
            "INSERT INTO db.t SELECT "
                + (set ? "(1000 + id) || substring(body, 5)" : "*")
                + " FROM ("
                + wideRows(first, 50)
                + ") w");
      }
      assertStreams("SELECT body FROM db.t");
    }
  }

  @Test
  void aLongSeriesIsNotBuiltWhole() throws IOException {
    lara.execute("CREATE VIEW size AS SELECT * FROM (VALUES (100000000), (100000001)) v (n)");
    try (Child child = start()) {
      for (String query :
          List.of(
              "SELECT g FROM generate_series(1, 100000000) g LIMIT 1",
              "SELECT generate_series(1, 1000000000000) LIMIT 1",
              "SELECT generate_series(1, n) FROM size LIMIT 1",
              "SELECT g FROM size, generate_series(1, n) g LIMIT 1",
              "SELECT g FROM generate_series(1, (SELECT max(n) FROM size)) g LIMIT 1",
              "SELECT g FROM generate_series(TIMESTAMP '2000-01-01', '2004-01-01', '1 second') g LIMIT 1")) {
        String answer = ask(child, query);
        assertThat(answer).as(query).startsWith("1 ");
        assertThat(Long.parseLong(answer.split(" ", -1)[2]))
            .as("peak MB after %s", query)
            .isLessThan(700);
      }
    }
  }

  @Test
  void aKilledProcessLeavesNoNativeLibrary() throws IOException {
    List<StoreType> types =
        List.of(StoreType.SQLITE, StoreType.DUCKDB, StoreType.ROCKSDB, StoreType.TILEDB);
    for (StoreType type : types) {
      lara.add("in_" + type, type);
      lara.execute("CREATE TABLE in_" + type + ".t KEY (k) AS SELECT 1 AS k, 2 AS v");
    }
    try (Child child = start()) {
      for (StoreType type : types) {
        assertThat(ask(child, "SELECT v FROM in_" + type + ".t")).startsWith("1 1 ");
      }
      child.kill();
    }
    try (Stream<Path> left = Files.walk(temporary)) {
      assertThat(left.filter(file -> Files.isRegularFile(file) && file.toFile().length() > 0))
          .isEmpty();
    }
  }
}
