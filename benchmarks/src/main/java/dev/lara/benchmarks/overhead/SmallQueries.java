package dev.lara.benchmarks.overhead;

import dev.lara.benchmarks.Bench;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import redis.clients.jedis.Jedis;

/** Queries so small that Lara's own work shows. */
final class SmallQueries {
  private static final int ROWS = 300_000;
  private static final int CALLS = 4000;
  private static final int WARMING_CALLS = 30_000;
  private static final int CLIENTS = 16;
  private static final int RUNS = 4;
  private static final String JOIN =
      "SELECT p.amount, h.label FROM postgresql.t p JOIN hashes.t h ON h.id = p.bucket WHERE p.id = ?";

  private interface Call {
    double run(int id) throws SQLException;
  }

  private SmallQueries() {}

  static void run(Bench bench) throws Exception {
    String url = Samples.create(bench, "postgresql", ROWS);
    try (Connection postgres = DriverManager.getConnection(url);
        Jedis redis = new Jedis(URI.create(Samples.createHashes(bench, Samples.BUCKETS)))) {
      oneStore(
          bench,
          postgres,
          "one row by its key",
          CALLS,
          id -> "SELECT amount FROM %s WHERE id = " + id);
      // Twenty sums are too few to have the planner's code compiled.
      for (int call = 0; call < CALLS; call++) {
        Bench.firstRow(bench.lara, "SELECT sum(amount) FROM postgresql.t WHERE id = " + call);
      }
      oneStore(
          bench,
          postgres,
          "a sum of all rows",
          20,
          id -> "SELECT sum(amount) FROM %s WHERE bucket <> " + id);
      try (PreparedStatement row =
              postgres.prepareStatement("SELECT amount, bucket FROM t WHERE id = ?");
          PreparedStatement join = bench.lara.prepareStatement(JOIN)) {
        Bench.Timing bare =
            time(
                bench,
                "a row and a Redis key, by two bare calls",
                CALLS,
                id -> {
                  row.setLong(1, id);
                  try (ResultSet found = row.executeQuery()) {
                    return found.next() && redis.hget("t:" + found.getLong(2), "label") != null
                        ? found.getDouble(1)
                        : Double.NaN;
                  }
                });
        // The timed runs alone would end before their code is compiled.
        repeat(WARMING_CALLS, id -> lookUp(join, id));
        Bench.Timing lara =
            time(bench, "the same as a prepared join", CALLS, id -> lookUp(join, id));
        Bench.requireSame(bare, lara);
        bench.atMost("Lara's time over the bare calls'", lara.seconds() / bare.seconds(), 3);
        Bench.Timing together = timeManyClients(bench);
        Bench.requireSame(lara, together);
        bench.atLeast("their throughput over one client's", lara.seconds() / together.seconds(), 1);
      }
    }
  }

  /** Each text is new, so Lara describes the table and plans every time. */
  private static void oneStore(
      Bench bench, Connection postgres, String label, int calls, IntFunction<String> query)
      throws Exception {
    Bench.Timing bare =
        time(
            bench,
            label + ", from PostgreSQL",
            calls,
            id -> Bench.firstRow(postgres, query.apply(id).formatted("t")).get(0));
    Bench.Timing lara =
        time(
            bench,
            "the same through Lara",
            calls,
            id -> Bench.firstRow(bench.lara, query.apply(id).formatted("postgresql.t")).get(0));
    Bench.requireSame(bare, lara);
    double added = (lara.seconds() - bare.seconds()) / calls;
    bench.report("added to each", added * 1e3, "ms");
    bench.atMost(
        "that over the larger of 10% and 2 ms",
        added / Math.max(0.002, 0.1 * bare.seconds() / calls), 1);
  }

  private static Bench.Timing time(Bench bench, String label, int calls, Call call)
      throws Exception {
    return bench.time(label + ", " + calls + " times", RUNS, () -> repeat(calls, call));
  }

  private static List<Double> repeat(int calls, Call call) throws SQLException {
    double total = 0;
    for (int i = 0; i < calls; i++) {
      total += call.run(idOf(i));
    }
    return List.of(total);
  }

  private static int idOf(int call) {
    return call * 97 % ROWS;
  }

  private static double lookUp(PreparedStatement join, int id) throws SQLException {
    join.setLong(1, id);
    try (ResultSet found = join.executeQuery()) {
      return found.next() && found.getString(2) != null ? found.getDouble(1) : Double.NaN;
    }
  }

  /** As for the one client, connecting and preparing are not timed. */
  private static Bench.Timing timeManyClients(Bench bench) throws Exception {
    List<PreparedStatement> joins = new ArrayList<>();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      for (int client = 0; client < CLIENTS; client++) {
        joins.add(
            DriverManager.getConnection(bench.lara.getMetaData().getURL()).prepareStatement(JOIN));
      }
      return bench.time(
          "as many, shared among " + CLIENTS + " clients", RUNS, () -> share(joins, threads));
    } finally {
      threads.shutdown();
      for (PreparedStatement join : joins) {
        join.getConnection().close();
      }
    }
  }

  private static List<Double> share(List<PreparedStatement> joins, ExecutorService threads)
      throws Exception {
    AtomicInteger next = new AtomicInteger();
    List<Callable<Double>> clients = new ArrayList<>();
    for (PreparedStatement join : joins) {
      clients.add(
          () -> {
            double total = 0;
            for (int call = next.getAndIncrement(); call < CALLS; call = next.getAndIncrement()) {
              total += lookUp(join, idOf(call));
            }
            return total;
          });
    }
    double total = 0;
    for (Future<Double> answer : threads.invokeAll(clients)) {
      total += answer.get();
    }
    return List.of(total);
  }
}
