package dev.lara.benchmarks.writes;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.adapter.testkit.TestRedis;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.postgresql.PGConnection;

/**
 * Times an upsert between two PostgreSQL databases beside the same work by hand, and a small change
 * to a small and a large table of each store without SQL.
 */
public final class Main {
  private static final int RUNS = 5;

  /** Enough for a store's occasional compaction to show in the mean. */
  private static final int SHORT_RUNS = 41;

  private static final int TARGET_ROWS = 10_000_000;
  private static final int NEW_ROWS = 100_000;
  private static final int SMALL_TABLE = 50_000;
  private static final String ON_CONFLICT =
      " ON CONFLICT (id) DO UPDATE SET n = t.n + excluded.n, note = excluded.note";

  private interface Work {
    void run() throws SQLException, IOException;
  }

  private Main() {}

  public static void main(String[] arguments) throws SQLException, IOException {
    Path folder = Files.createTempDirectory("lara-writes");
    try (Connection connection = DriverManager.getConnection("jdbc:lara:" + folder);
        Statement lara = connection.createStatement()) {
      System.out.println(
          "| Work | Median, ms | Beside, ms | Ratio | Ratio of the means |\n|---|---|---|---|---|");
      upsert(lara);
      smallChange(lara, "redis", "url '" + TestRedis.shared().newDatabase() + "'");
      smallChange(lara, "rocksdb", "path 'rocksdb'");
      smallChange(lara, "tiledb", "path 'tiledb'");
    } finally {
      Servers.remove(folder);
    }
    System.exit(0);
  }

  private static void upsert(Statement lara) throws SQLException, IOException {
    String from = TestPostgres.shared().newDatabase();
    String to = TestPostgres.shared().newDatabase();
    // A tenth of the keys are new at first.
    Servers.execute(
        from,
        "CREATE TABLE news AS SELECT g * 111 AS id, 1 AS n, 'new ' || g AS note FROM generate_series(1, "
            + NEW_ROWS
            + ") g",
        "ANALYZE");
    Servers.execute(
        to,
        "CREATE TABLE t AS SELECT g AS id, 0 AS n, 'old' AS note FROM generate_series(1, "
            + TARGET_ROWS
            + ") g",
        "ALTER TABLE t ADD PRIMARY KEY (id)",
        "VACUUM ANALYZE");
    lara.execute(
        "CREATE STORE a TYPE postgresql OPTIONS (url '"
            + from
            + "'); CREATE STORE b TYPE postgresql OPTIONS (url '"
            + to
            + "')");
    try (Connection source = DriverManager.getConnection(from);
        Connection target = DriverManager.getConnection(to);
        Statement hand = target.createStatement()) {
      compare(
          "Upserting into PostgreSQL, beside COPY and one statement",
          RUNS,
          () -> check(lara.executeUpdate("INSERT INTO b.t TABLE a.news" + ON_CONFLICT), NEW_ROWS),
          () -> {
            ByteArrayOutputStream rows = new ByteArrayOutputStream();
            source
                .unwrap(PGConnection.class)
                .getCopyAPI()
                .copyOut("COPY news TO STDOUT (FORMAT binary)", rows);
            hand.execute("BEGIN; CREATE TEMP TABLE stage (LIKE t) ON COMMIT DROP");
            target
                .unwrap(PGConnection.class)
                .getCopyAPI()
                .copyIn(
                    "COPY stage FROM STDIN (FORMAT binary)",
                    new ByteArrayInputStream(rows.toByteArray()));
            check(hand.executeUpdate("INSERT INTO t TABLE stage" + ON_CONFLICT), NEW_ROWS);
            hand.execute("COMMIT");
          });
    }
    check(single(lara, "SELECT sum(n) FROM b.t"), 2L * (RUNS + 1) * NEW_ROWS);
  }

  private static void smallChange(Statement lara, String type, String options)
      throws SQLException, IOException {
    lara.execute("CREATE STORE " + type + " TYPE " + type + " OPTIONS (" + options + ")");
    String keys =
        IntStream.rangeClosed(1, 100).mapToObj(i -> String.valueOf(i * 7)).collect(joining(", "));
    List<Work> changes = new ArrayList<>();
    for (int rows : List.of(10 * SMALL_TABLE, SMALL_TABLE)) {
      String table = type + ".t" + rows;
      lara.execute(
          "CREATE TABLE "
              + table
              + " KEY (id) AS SELECT g AS id, 0 AS n FROM generate_series(1, "
              + rows
              + ") g");
      changes.add(
          () ->
              check(
                  lara.executeUpdate(
                      "UPDATE " + table + " SET n = n + 1 WHERE id IN (" + keys + ")"),
                  100));
    }
    compare(
        "Changing 100 rows of " + type + ", beside a table a tenth the size",
        SHORT_RUNS,
        changes.get(0),
        changes.get(1));
    check(
        single(lara, "SELECT sum(n) FROM " + type + ".t" + 10 * SMALL_TABLE),
        100L * (SHORT_RUNS + 1));
  }

  /** Alternates the two, after an untimed run of each. */
  private static void compare(String title, int runs, Work work, Work beside)
      throws SQLException, IOException {
    double[][] millis = new double[2][runs];
    for (int run = -1; run < runs; run++) {
      for (int side = 0; side < 2; side++) {
        long start = System.nanoTime();
        (side == 0 ? work : beside).run();
        millis[side][Math.max(run, 0)] = (System.nanoTime() - start) / 1e6;
      }
    }
    Arrays.stream(millis).forEach(Arrays::sort);
    System.out.printf(
        Locale.ROOT,
        "| %s | %.0f | %.0f | %.2f | %.2f |%n",
        title,
        millis[0][runs / 2],
        millis[1][runs / 2],
        millis[0][runs / 2] / millis[1][runs / 2],
        Arrays.stream(millis[0]).sum() / Arrays.stream(millis[1]).sum());
  }

  private static long single(Statement statement, String query) throws SQLException {
    try (ResultSet rows = statement.executeQuery(query)) {
      rows.next();
      return rows.getLong(1);
    }
  }

  private static void check(long actual, long expected) {
    if (actual != expected) {
      throw new IllegalStateException("expected " + expected + ", not " + actual);
    }
  }
}
