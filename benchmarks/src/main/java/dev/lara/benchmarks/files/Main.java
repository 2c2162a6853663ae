package dev.lara.benchmarks.files;

import com.sun.management.OperatingSystemMXBean;
import dev.lara.benchmarks.Bench;
import dev.lara.benchmarks.Parts;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lara beside DuckDB on the same files. It counts processor seconds, which other work on the
 * machine disturbs least, and the two take turns.
 */
public final class Main {
  /** These make 200 MB of CSV, and three times as many make 200 MB of Parquet. */
  private static final int ROWS = 4_000_000;

  private static final int RUNS = 9;

  /** The processor's clock ticks every 10 ms, so a run repeats its query for this long. */
  private static final long RUN_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final String GROUPED =
      "SELECT sum(price), sum(qty), count(*) FROM %s GROUP BY region ORDER BY region";

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    new Parts()
        .with("csv", bench -> grouped(bench, "csv", ROWS, 1.5))
        .with("parquet", bench -> grouped(bench, "parquet", 3 * ROWS, 1.2))
        .with("first", Main::firstRow)
        .with("memory", Main::memory)
        .run(arguments);
  }

  private static void grouped(Bench bench, String ending, int rows, double target)
      throws Exception {
    Path file = write(bench, "sales." + ending, rows);
    Path copy = Files.copy(file, bench.folder.resolve("copy." + ending));
    register(bench);
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:")) {
      List<Bench.Timing> best =
          inTurns(
              () -> Bench.firstRow(duckDb, GROUPED.formatted("'" + file + "'")),
              () -> Bench.firstRow(bench.lara, GROUPED.formatted("f.sales")),
              () -> unseen(bench, copy, GROUPED));
      Bench.requireSame(best.get(0), best.get(1));
      bench.report("DuckDB", best.get(0).seconds(), "processor s");
      bench.report("Lara", best.get(1).seconds(), "processor s");
      bench.report("Lara, when the file is new to it", best.get(2).seconds(), "processor s");
      bench.atMost(
          "Lara's time over DuckDB's", best.get(1).seconds() / best.get(0).seconds(), target);
      bench.atMost(
          "The same, when the file is new to it",
          best.get(2).seconds() / best.get(0).seconds(),
          target);
    }
  }

  private static void firstRow(Bench bench) throws Exception {
    Path large = write(bench, "large.csv", ROWS);
    Path larger = write(bench, "larger.csv", 10 * ROWS);
    register(bench);
    String query = "SELECT id, price FROM %s LIMIT 1";
    List<Bench.Timing> best =
        inTurns(() -> unseen(bench, large, query), () -> unseen(bench, larger, query));
    bench.report("The first row of 200 MB", best.get(0).seconds(), "processor s");
    bench.report("The first row of 2 GB", best.get(1).seconds(), "processor s");
    bench.atMost("The second over the first", best.get(1).seconds() / best.get(0).seconds(), 1.3);
  }

  private static void memory(Bench bench) throws Exception {
    write(bench, "large.csv", ROWS);
    write(bench, "larger.csv", 10 * ROWS);
    register(bench);
    double large = peakMegabytes(bench, "f.large");
    double larger = peakMegabytes(bench, "f.larger");
    bench.report("A process that groups 200 MB", large, "MB");
    bench.report("A process that groups 2 GB", larger, "MB");
    bench.atMost("The second over the first", larger / large, 1.3);
  }

  /** The most memory that a new process has held, as Linux tells it. */
  private static double peakMegabytes(Bench bench, String table)
      throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                "./lara",
                "run",
                "--catalog",
                bench.folder.resolve("catalog").toString(),
                "-e",
                GROUPED.formatted(table))
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    double peak = 0;
    while (!process.waitFor(20, TimeUnit.MILLISECONDS)) {
      try {
        Matcher mark =
            Pattern.compile("VmHWM:\\s*(\\d+)")
                .matcher(Files.readString(Path.of("/proc/" + process.pid() + "/status")));
        peak = mark.find() ? Double.parseDouble(mark.group(1)) / 1024 : peak;
      } catch (IOException justEnded) {
        process.waitFor();
      }
    }
    if (process.exitValue() != 0) {
      throw new IOException("./lara failed");
    }
    return peak;
  }

  /** Runs a query after touching its file, so that Lara has to find its dialect and types again. */
  private static List<Double> unseen(Bench bench, Path file, String query)
      throws IOException, SQLException {
    Files.setLastModifiedTime(
        file, FileTime.from(Files.getLastModifiedTime(file).toInstant().minusSeconds(60)));
    return Bench.firstRow(bench.lara, query.formatted("f.\"" + file.getFileName() + "\""));
  }

  @SafeVarargs
  private static List<Bench.Timing> inTurns(Callable<List<Double>>... contenders) throws Exception {
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    List<Bench.Timing> best =
        new ArrayList<>(
            Collections.nCopies(contenders.length, new Bench.Timing(Double.MAX_VALUE, List.of())));
    for (int turn = 0; turn < RUNS * contenders.length; turn++) {
      int contender = turn % contenders.length;
      long start = system.getProcessCpuTime();
      List<Double> answer;
      int repeats = 0;
      do {
        answer = contenders[contender].call();
        repeats++;
      } while (system.getProcessCpuTime() - start < RUN_NANOS);
      double seconds = (system.getProcessCpuTime() - start) / 1e9 / repeats;
      if (seconds < best.get(contender).seconds()) {
        best.set(contender, new Bench.Timing(seconds, answer));
      }
    }
    return best;
  }

  private static void register(Bench bench) throws SQLException {
    Bench.execute(bench.lara, "CREATE STORE f TYPE files OPTIONS (path '" + bench.folder + "')");
  }

  private static Path write(Bench bench, String name, int rows) throws SQLException {
    Path file = bench.folder.resolve(name);
    try (Connection duckDb = DriverManager.getConnection("jdbc:duckdb:")) {
      Bench.execute(
          duckDb,
          """
          COPY (SELECT i AS id, 'region' || i %% 20 AS region, hash(i) %% 100000 / 100 AS price, (hash(i + 1) %% 50)::INTEGER AS qty,
            DATE '2020-01-01' + (i %% 2000)::INTEGER AS day, 'customer ' || hash(i + 2) %% 100000 AS customer
          FROM range(%d) AS t (i)) TO '%s'
          """
              .formatted(rows, file));
    }
    return file;
  }
}
