package dev.lara.benchmarks.overhead;

import dev.lara.benchmarks.Bench;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Lists the columns of a large PostgreSQL database, as a tool does when it connects. */
final class ColumnListing {
  private static final int TABLES = 3000;
  private static final int RUNS = 9;
  private static final double TARGET = 2;

  private ColumnListing() {}

  static void run(Bench bench) throws Exception {
    try (Connection postgres = DriverManager.getConnection(Samples.register(bench, "postgresql"))) {
      for (int table = 0; table < TABLES; table++) {
        Bench.execute(
            postgres,
            "CREATE TABLE t%d (id bigint PRIMARY KEY, parent bigint REFERENCES t%d, name text NOT NULL, code varchar(20),"
                    .formatted(table, table / 2)
                + " price numeric(10,2), weight float8, sold boolean, day date, changed timestamptz, tags text[])");
      }
      Bench.execute(postgres, "VACUUM ANALYZE");
      double[] own = new double[RUNS];
      double[] bare = new double[RUNS];
      // The two take turns, so that a change in the machine's load hits both.
      for (int run = 0; run < RUNS; run++) {
        Bench.Timing lara = list(bench.lara, "postgresql");
        Bench.Timing pgjdbc = list(postgres, null);
        Bench.requireSame(lara, pgjdbc);
        own[run] = lara.seconds();
        bare[run] = pgjdbc.seconds();
      }
      bench.report("The first listing, Lara", own[0], "s");
      bench.report("The first listing, pgjdbc", bare[0], "s");
      Arrays.sort(own);
      Arrays.sort(bare);
      bench.report("The median listing, Lara", own[RUNS / 2], "s");
      bench.report("The median listing, pgjdbc", bare[RUNS / 2], "s");
      bench.atMost("Lara against pgjdbc", own[RUNS / 2] / bare[RUNS / 2], TARGET);
    }
  }

  /** The answer is the number of columns, and a sum over their names, places and nullability. */
  private static Bench.Timing list(Connection connection, @Nullable String catalog)
      throws SQLException {
    long start = System.nanoTime();
    long count = 0;
    int sum = 0;
    try (ResultSet columns = connection.getMetaData().getColumns(catalog, "public", "%", "%")) {
      while (columns.next()) {
        count++;
        sum +=
            Objects.hash(
                columns.getString("TABLE_NAME"),
                columns.getString("COLUMN_NAME"),
                columns.getInt("ORDINAL_POSITION"),
                columns.getInt("NULLABLE"));
      }
    }
    return new Bench.Timing(
        (System.nanoTime() - start) / 1e9, List.of((double) count, (double) sum));
  }
}
