package dev.lara.benchmarks.planning;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.adapter.testkit.Tpch;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Times warm planning. */
public final class Main {
  private interface Work {
    void run() throws SQLException;
  }

  private Main() {}

  public static void main(String[] arguments) throws SQLException {
    String sales = TestPostgres.shared().newDatabase();
    String ref = TestPostgres.shared().newDatabase();

    for (String table : Tpch.KEYS.keySet()) {
      try (Connection postgres =
          DriverManager.getConnection(
              table.equals("lineitem") || table.equals("orders") ? sales : ref)) {
        Tpch.load(postgres, table, 0.1);
      }
    }
    try (Connection lara = DriverManager.getConnection("jdbc:lara:");
        Statement statement = lara.createStatement()) {
      statement.execute("CREATE STORE sales TYPE postgresql OPTIONS (url '" + sales + "')");
      statement.execute("CREATE STORE ref TYPE postgresql OPTIONS (url '" + ref + "')");

      statement.execute("SET search_path = sales, ref");
      System.out.println("| Work | Median, ms |\n|---|---|");
      planning(statement);
    }
    System.exit(0);
  }

  /** Each text is new to the connection, so that no plan is reused. */
  private static void planning(Statement statement) throws SQLException {
    AtomicInteger serial = new AtomicInteger();
    Function<String, Work> explain =
        query ->
            () ->
                drain(
                    statement.executeQuery("EXPLAIN " + query + " -- " + serial.incrementAndGet()));
    double[] queries = new double[Tpch.QUERY_COUNT];
    for (int round = 0; round < 3; round++) {
      for (int query = 1; query <= Tpch.QUERY_COUNT; query++) {
        queries[query - 1] = median(5, explain.apply(Tpch.query(query)));
      }
    }
    Arrays.sort(queries);
    print("Planning TPC-H, the middle query", queries[queries.length / 2]);
    print("Planning TPC-H, the slowest query", queries[queries.length - 1]);
    for (int tables : List.of(20, 64)) {
      print(
          "Planning a chain of " + tables + " tables",
          median(5, explain.apply(join(tables, i -> i - 1))));
      print(
          "Planning a star of " + tables + " tables",
          median(5, explain.apply(join(tables, i -> 0))));
    }
    print("Planning 40 levels of WITH, each used twice", median(5, explain.apply(levels(40))));
    print(
        "Planning 40 nested calls of nullif",
        median(
            5,
            explain.apply(
                "SELECT " + "nullif(".repeat(40) + "p_size" + ", 7)".repeat(40) + " FROM part")));
  }

  private static String levels(int count) {
    String level =
        ", w%d AS (SELECT a.k, greatest(a.v, b.v) AS v FROM w%d a JOIN w%2$d b ON a.k = b.k)";
    return "WITH w0 AS (SELECT p_partkey AS k, p_size AS v FROM part)"
        + IntStream.range(0, count).mapToObj(i -> level.formatted(i + 1, i)).collect(joining())
        + " SELECT sum(v) FROM w"
        + count;
  }

  /**
   * Tables that alternate between the stores, each joined to an earlier one on a column that its
   * neighbours do not use.
   */
  private static String join(int tables, IntUnaryOperator parent) {
    IntFunction<String> key = i -> "t" + i + (i % 2 == 0 ? ".o_orderkey" : ".p_partkey");
    IntFunction<String> other = i -> "t" + i + (i % 2 == 0 ? ".o_custkey" : ".p_size");
    return "SELECT t0.o_orderpriority, sum(t1.p_retailprice) FROM orders t0"
        + IntStream.range(1, tables)
            .mapToObj(
                i ->
                    " JOIN "
                        + (i % 2 == 0 ? "orders" : "part")
                        + " t"
                        + i
                        + " ON "
                        + key.apply(i)
                        + " = "
                        + other.apply(parent.applyAsInt(i)))
            .collect(joining())
        + " GROUP BY 1";
  }

  private static void drain(ResultSet rows) throws SQLException {
    try (rows) {
      if (!rows.next() || rows.getString(1) == null || rows.next()) {
        throw new IllegalStateException("expected one row");
      }
    }
  }

  private static double median(int runs, Work work) throws SQLException {
    double[] millis = new double[runs];
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      work.run();
      millis[run] = (System.nanoTime() - start) / 1e6;
    }
    Arrays.sort(millis);
    return millis[runs / 2];
  }

  private static void print(String work, double millis) {
    System.out.printf(Locale.ROOT, "| %s | %.2f |%n", work, millis);
  }
}
