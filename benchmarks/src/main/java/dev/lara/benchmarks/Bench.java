package dev.lara.benchmarks;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a part of the benchmark works with: a folder, a connection to Lara, a clock and a report.
 */
public final class Bench implements AutoCloseable {
  private static final double TOLERANCE = 1e-9;

  /** The best time of some runs, and the answer of the last. */
  public record Timing(double seconds, List<Double> answer) {}

  public final Path folder = Files.createTempDirectory("lara-benchmark");
  public final Connection lara =
      DriverManager.getConnection("jdbc:lara:" + folder.resolve("catalog"));
  private boolean metAllTargets = true;

  Bench(String name) throws IOException, SQLException {
    System.out.printf(
        Locale.ROOT,
        "%s: %d cores, load average %.1f%n",
        name,
        Runtime.getRuntime().availableProcessors(),
        ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
  }

  public static void execute(Connection connection, String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
  }

  /** The numbers in a query's first row. */
  public static List<Double> firstRow(Connection connection, String query) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return firstRow(statement, query);
    }
  }

  public static List<Double> firstRow(Statement statement, String query) throws SQLException {
    try (ResultSet rows = statement.executeQuery(query)) {
      List<Double> values = new ArrayList<>();
      for (int column = rows.next() ? 1 : Integer.MAX_VALUE;
          column <= rows.getMetaData().getColumnCount();
          column++) {
        values.add(rows.getDouble(column));
      }
      return values;
    }
  }

  /** Makes a DuckDB file with some statements, and registers it as the store {@code source}. */
  public void source(String... statements) throws SQLException {
    Path file = folder.resolve("source.duckdb");
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:" + file)) {
      execute(duckDb, statements);
    }
    execute(
        lara,
        "CREATE STORE source TYPE duckdb OPTIONS (path '" + file + "')",
        "CREATE STORE arr TYPE tiledb OPTIONS (path 'arrays')");
  }

  /** DuckDB by itself, with a copy in memory of the source's tables. */
  public Connection duckDb() throws SQLException {
    execute(lara, "DROP STORE source");
    Connection duckDb = DriverManager.getConnection("jdbc:duckdb:");
    execute(
        duckDb,
        "ATTACH '" + folder.resolve("source.duckdb") + "' AS source (READ_ONLY)",
        "COPY FROM DATABASE source TO memory");
    return duckDb;
  }

  public Timing time(String label, int runs, Callable<List<Double>> work) throws Exception {
    double best = Double.MAX_VALUE;
    List<Double> answer = List.of();
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      answer = work.call();
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    report(label, best, "s");
    return new Timing(best, answer);
  }

  public void report(String label, double value, String unit) {
    System.out.printf(Locale.ROOT, "  %-58s %9.3f %s%n", label, value, unit);
  }

  public static void requireSame(Timing a, Timing b) {
    boolean same =
        !a.answer.isEmpty()
            && a.answer.size() == b.answer.size()
            && IntStream.range(0, a.answer.size())
                .allMatch(
                    i ->
                        Math.abs(a.answer.get(i) - b.answer.get(i))
                            <= TOLERANCE * Math.abs(a.answer.get(i)));
    if (!same) {
      throw new IllegalStateException("the answers differ: " + a.answer + " and " + b.answer);
    }
  }

  public void atLeast(String label, double ratio, double target) {
    judge(label, ratio, "at least " + target, ratio >= target);
  }

  public void atMost(String label, double ratio, double target) {
    judge(label, ratio, "at most " + target, ratio <= target);
  }

  private void judge(String label, double ratio, String target, boolean met) {
    report(label, ratio, "times (target " + target + (met ? ")" : ": MISSED)"));
    metAllTargets &= met;
  }

  boolean metAllTargets() {
    return metAllTargets;
  }

  @Override
  public void close() throws IOException, SQLException {
    lara.close();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
