package dev.lara.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import redis.clients.jedis.Jedis;

/** {@code kill -9} of a process that is writing to every kind of store at once. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class KilledProcessTest {
  private static final long ROWS_PER_WRITE = 10_000;
  private static final long NO_EXPIRY = -1;

  /** Writes to each store that is named, on a thread each, and reports every write that ends. */
  public static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) throws IOException {
      for (String store : Arrays.asList(arguments).subList(1, arguments.length)) {
        new Thread(() -> write(arguments[0], store)).start();
      }
      // Ends with the test's process at the latest.
      System.in.transferTo(OutputStream.nullOutputStream());
      System.exit(1);
    }

    private static void write(String url, String store) {
      try (Connection connection = DriverManager.getConnection(url);
          Statement statement = connection.createStatement()) {
        for (int round = 0; ; round++) {
          String rows =
              "SELECT n + "
                  + round * ROWS_PER_WRITE
                  + " AS n, repeat('x', 100) AS padding FROM "
                  + Numbers.withDigits(4);
          statement.execute("CREATE TABLE " + store + ".made" + round + " KEY (n) AS " + rows);
          statement.execute("INSERT INTO " + store + ".grown " + rows);
          // Each leaves 1,000 rows, of one generation.
          statement.execute(
              "CREATE OR REPLACE TABLE "
                  + store
                  + ".changed KEY (n) AS SELECT n, 0 AS generation FROM "
                  + Numbers.withDigits(3));
          statement.execute("UPDATE " + store + ".changed SET generation = generation + 1");
          statement.execute(
              "MERGE INTO "
                  + store
                  + ".changed c USING generate_series(500, 1499) g ON c.n = g"
                  + " WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (g, 1)");
          System.out.println(store);
        }
      } catch (SQLException e) {
        System.out.println(e);
      }
    }
  }

  @Test
  void eachWriteIsWholeOrAbsentAndItsRemainsAreRemoved() throws IOException {
    EnumSet<StoreType> types = EnumSet.range(StoreType.POSTGRESQL, StoreType.FILES);
    types.remove(StoreType.MYSQL);
    killWriterOf(types);
  }

  @Test
  @Tag("mariadb")
  void soItIsOnMariaDb() throws IOException {
    killWriterOf(EnumSet.of(StoreType.MYSQL));
  }

  private static void killWriterOf(Set<StoreType> types) throws IOException {
    try (TestLara lara = new TestLara()) {
      List<TestStore> stores = types.stream().map(type -> lara.add(type.toString(), type)).toList();
      stores.forEach(
          store ->
              lara.execute(
                  "CREATE TABLE "
                      + store.name()
                      + ".grown KEY (n) AS SELECT CAST(-1 AS bigint) AS n, 'x' AS padding"));
      lara.disconnect();
      List<String> reported = writeUntilKilled(lara, stores.stream().map(TestStore::name).toList());
      lara.reconnect();
      for (TestStore store : stores) {
        int rounds = Collections.frequency(reported, store.name());
        assertWhole(lara, store.name(), rounds);
        lara.execute(
            "CREATE TABLE " + store.name() + ".later AS SELECT 1 AS n",
            "INSERT INTO " + store.name() + ".grown VALUES (-2, 'x')");
        assertThat(leftovers(store)).as("left in %s", store.name()).isEmpty();
      }
    }
  }

  private static List<String> writeUntilKilled(TestLara lara, List<String> stores)
      throws IOException {
    List<String> reported = new ArrayList<>();
    try (Child writer =
        new Child(
            lara.folder().resolve("tmp"),
            Writer.class,
            Stream.concat(Stream.of(lara.url()), stores.stream()).toList())) {
      for (String line = writer.readLine(); line != null; line = writer.readLine()) {
        assertThat(line).isIn(stores);
        reported.add(line);
        if (stores.stream().allMatch(store -> Collections.frequency(reported, store) > 1)) {
          writer.kill();
        }
      }
    }
    assertThat(reported).containsAll(stores);
    return reported;
  }

  /** The last write may have ended without being reported. */
  private static void assertWhole(TestLara lara, String store, int rounds) {
    assertThat((Long) lara.query("SELECT count(*) - 1 FROM " + store + ".grown").single())
        .as("rows in %s", store)
        .isIn(rounds * ROWS_PER_WRITE, (rounds + 1) * ROWS_PER_WRITE);
    assertThat(
            lara.query("SELECT count(*), count(DISTINCT generation) FROM " + store + ".changed")
                .lines())
        .as("the changed table of %s", store)
        .containsExactly("1000,1");
    List<Object> made =
        lara.query("SHOW TABLES FROM " + store).select(List.of("name")).column(0).stream()
            .filter(name -> name.toString().startsWith("made"))
            .toList();
    assertThat(made).as("tables of %s", store).hasSizeBetween(rounds, rounds + 1);
    for (int round = rounds - 1; round < made.size(); round++) {
      assertThat(lara.query("SELECT count(padding) FROM " + store + ".made" + round).single())
          .isEqualTo(ROWS_PER_WRITE);
    }
  }

  /** What a store holds, as its own tools see it, besides tables and its own files. */
  private static List<String> leftovers(TestStore store) throws IOException {
    return switch (store.type()) {
      case POSTGRESQL, MYSQL ->
          store
              .queryNative(
                  "SELECT table_name FROM information_schema.tables WHERE table_schema = "
                      + (store.type() == StoreType.MYSQL ? "database()" : "'public'"))
              .lines()
              .stream()
              .filter(name -> !name.matches("grown|changed|later|made\\d+"))
              .toList();
      case REDIS -> {
        try (Jedis redis = new Jedis(URI.create(store.url()))) {
          yield redis.keys("*").stream()
              .filter(key -> !key.matches(".*:(tables|rows:.*)"))
              // The lease of an edit runs out by itself.
              .filter(key -> !key.contains(":editing:") || redis.pttl(key) == NO_EXPIRY)
              .toList();
        }
      }
      default -> {
        try (Stream<Path> files = Files.walk(store.path())) {
          yield files
              .map(file -> store.path().relativize(file).toString())
              .filter(name -> name.matches("(?i).*(stag|tmp|partial|trash)[^/]*/?.*[0-9a-f-]{8}.*"))
              .toList();
        }
      }
    };
  }
}
