package dev.lara.benchmarks.tpc;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Loads the data, runs the engines in turn, checks that their answers agree, and reports. */
public abstract class Harness implements Callable<Integer> {
  @Option(names = "--scale", description = "The scale factor.")
  private double scale = 1;

  @Option(
      names = "--against",
      split = ",",
      description =
          "Any of fdw, calcite, trino, duckdb (with all the data inside it), hand (plans made by hand), off (Lara with optimizer = off), live (Lara without views or the cache), rules (Lara without each rule in turn), other (another build of Lara), or none.")
  private List<String> against;

  @Option(names = "--queries", split = ",", description = "Their numbers. By default, all.")
  private List<Integer> queries = List.of();

  @Option(
      names = "--runs",
      description =
          "Timed runs of each query, of which the median counts. One that takes over 5 s is timed once.")
  private int runs = 3;

  @Option(
      names = "--cap",
      description = "Seconds after which a query is stopped, and counted at that time.")
  private int cap = 40;

  @Option(
      names = "--port",
      description =
          "Use the PostgreSQL on this loopback port, as the user postgres, and keep the data there.")
  private Optional<Integer> port = Optional.empty();

  @Option(
      names = "--trino-java",
      description = "The java command, of version 24 or later, that runs Trino.")
  private String trinoJava = "java";

  @Option(names = "--other", description = "The checkout of that other build.")
  private Optional<Path> other = Optional.empty();

  @Option(names = "--chart", description = "Where to write the chart, if not in benchmarks/target.")
  private Optional<Path> chart = Optional.empty();

  @Option(
      names = "--cache",
      description = "Lara keeps the tables in its cache, which the untimed first runs fill.")
  private boolean cache;

  @Option(
      names = "--setup",
      description =
          "A statement that Lara's connection runs first, such as CREATE MATERIALIZED VIEW.")
  private List<String> setup = List.of();

  /** Lara's first run of each query, in seconds together. */
  private double firstRuns;

  /** Noise matters less in a long run, and repeating it would make the benchmark take hours. */
  private static final double LONG_RUN_SECONDS = 5;

  /** The peers are those to run if the command names none. */
  protected Harness(List<String> peers) {
    this.against = peers;
  }

  protected abstract Workload workload() throws IOException, InterruptedException;

  protected final void runAndExit(String[] arguments) {
    System.exit(new CommandLine(this).setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public final Integer call() throws Exception {
    Workload workload = workload();
    List<Contender> contenders = new ArrayList<>();
    try (Stores stores = new Stores(scale, workload, port);
        Trino trino = new Trino(stores, trinoJava);
        HandPlans byHand = new HandPlans(stores)) {
      try {
        Engines engines = new Engines(stores, trino, other);
        contenders.add(
            new Contender(engines.measured(cache, setup), Duration.ofSeconds(cap), stores));
        for (String name :
            against.stream()
                .filter(name -> !List.of("none", "hand", "rules").contains(name))
                .toList()) {
          contenders.add(new Contender(engines.named(name), Duration.ofSeconds(cap), stores));
        }
        Report report =
            new Report(
                Stream.concat(
                        contenders.stream().map(Contender::name),
                        Stream.of(HandPlans.NAME).filter(name -> hasHandPlans(workload)))
                    .toList(),
                cap,
                workload.targeted());
        Ablation ablation = new Ablation(contenders.get(0), workload, runs, report);
        for (int query :
            queries.isEmpty()
                ? IntStream.rangeClosed(1, workload.queryCount()).boxed().toList()
                : queries) {
          measure(workload, query, contenders, byHand, report);
          if (against.contains("rules")) {
            ablation.measure(query);
          }
        }
        System.out.print(report.table() + (against.contains("rules") ? ablation.table() : ""));
        if (cache) {
          System.out.printf(
              Locale.ROOT,
              "Lara's first runs, which filled the cache, took %.1f s in all.%n",
              firstRuns);
        }
        Files.writeString(
            chart.orElse(Artifacts.FOLDER.resolve(workload.label() + ".svg")), report.chart());
        return report.answersAgree() ? 0 : 1;
      } finally {
        contenders.forEach(Contender::close);
      }
    }
  }

  private boolean hasHandPlans(Workload workload) {
    return against.contains("hand") && workload.hasHandPlans();
  }

  /** An untimed run warms each engine, unless it meets the cap. The timed runs then alternate. */
  private void measure(
      Workload workload, int query, List<Contender> contenders, HandPlans byHand, Report report)
      throws IOException, SQLException {
    Map<Contender, Integer> timedRuns = new LinkedHashMap<>();
    for (Contender contender : contenders) {
      Contender.Run first = contender.run(workload.query(query));
      report.check(query, contender.name(), first);
      firstRuns += contender.equals(contenders.get(0)) ? first.seconds() : 0;
      if (first.rows().isPresent()) {
        timedRuns.put(contender, first.seconds() > LONG_RUN_SECONDS ? 1 : runs);
      } else {
        report.add(query, contender.name(), first);
      }
    }
    for (int run = 0; run < runs; run++) {
      for (Map.Entry<Contender, Integer> timed : timedRuns.entrySet()) {
        if (run < timed.getValue()) {
          report.add(query, timed.getKey().name(), timed.getKey().run(workload.query(query)));
        }
      }
      if (hasHandPlans(workload)) {
        byHand.run(query).ifPresent(timed -> report.add(query, HandPlans.NAME, timed));
      }
    }
    for (Contender contender : timedRuns.keySet()) {
      if (contender.isLara()) {
        report.addPlan(
            query,
            contender.name(),
            contender.run("EXPLAIN (ANALYZE, FORMAT JSON) " + workload.query(query)));
      }
    }
    System.err.println(report.row(query));
  }
}
