package dev.lara.benchmarks.spellings;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Times the product of three sparse matrices and a vector in each of its spellings. */
public final class Main {
  private static final int RUNS = 15;
  private static final String AB = "m(i, j; v) join[*] m(j, k; v)";
  private static final String TIMES =
      "SELECT a.r, b.c, sum(a.v * b.v) AS v FROM %s a JOIN m b ON a.c = b.r GROUP BY a.r, b.c";
  private static final String TIMES_X =
      "SELECT p.r, sum(p.v * x.v) FROM %s p JOIN x ON p.c = x.c GROUP BY p.r";

  private static final List<String> SETUP =
      List.of(
          "CREATE TABLE m KEY (r, c) AS SELECT DISTINCT r, (r * (2 * k + 37) + k * k * 131) % 4999 AS c,"
              + " 1.0::double AS v FROM generate_series(0, 4998) r, generate_series(0, 19) k",
          "CREATE TABLE x KEY (c) AS SELECT c, 1.0::double AS v FROM generate_series(0, 4998) c",
          "CREATE VIEW ab AS " + TIMES.formatted("m"),
          "CREATE VIEW abc AS " + TIMES.formatted("ab"));

  private static final List<Map.Entry<String, String>> SPELLINGS =
      List.of(
          Map.entry("Flat", "LARA { " + AB + " join[*] m(k, l; v) join[*] x(l; v) union[+] E(i) }"),
          Map.entry(
              "Through names",
              "LARA { AB := "
                  + AB
                  + " union[+] E(i, k); ABC := AB join[*] m(k, l; v) union[+] E(i, l);"
                  + " ABC join[*] x(l; v) union[+] E(i) }"),
          Map.entry(
              "A comprehension",
              "LARA { { i; v := sum(a * b * c * d) | m(i, j; a), m(j, k; b), m(k, l; c), x(l; d) } }"),
          Map.entry(
              "A program over SQL views", "LARA { abc as (r, c; v) join[*] x union[+] E(r) }"),
          Map.entry("SQL over views", TIMES_X.formatted("abc")),
          Map.entry(
              "SQL with WITH",
              "WITH w AS (%s), ww AS (%s) %s"
                  .formatted(TIMES.formatted("m"), TIMES.formatted("w"), TIMES_X.formatted("ww"))));

  private Main() {}

  public static void main(String[] arguments) throws SQLException {
    try (Connection lara = DriverManager.getConnection("jdbc:lara:");
        Statement statement = lara.createStatement()) {
      for (String sql : SETUP) {
        statement.execute(sql);
      }
      double[][] millis = new double[SPELLINGS.size()][RUNS];
      Set<Double> totals = new HashSet<>();
      for (int run = 0; run < RUNS; run++) {
        for (int i = 0; i < SPELLINGS.size(); i++) {
          long start = System.nanoTime();
          // Each text is new, so that its planning counts too.
          totals.add(total(statement, "/* " + run + " */ " + SPELLINGS.get(i).getValue()));
          millis[i][run] = (System.nanoTime() - start) / 1e6;
        }
      }
      if (totals.size() > 1) {
        throw new IllegalStateException("the spellings give different answers: " + totals);
      }
      System.out.println("| Spelling | Median, ms |\n|---|---|");
      for (int i = 0; i < SPELLINGS.size(); i++) {
        Arrays.sort(millis[i]);
        System.out.printf(
            Locale.ROOT, "| %s | %.0f |%n", SPELLINGS.get(i).getKey(), millis[i][RUNS / 2]);
      }
    }
  }

  private static double total(Statement statement, String query) throws SQLException {
    try (ResultSet rows = statement.executeQuery(query)) {
      double total = 0;
      while (rows.next()) {
        total += rows.getDouble(2);
      }
      return total;
    }
  }
}
