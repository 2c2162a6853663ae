package dev.lara.it.accumulo;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.accumulo.core.client.BatchScanner;
import org.apache.accumulo.core.client.BatchWriter;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.Mutation;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.security.Authorizations;
import org.junit.jupiter.api.Test;

/**
 * Whole tables through JDBC, against a batch scanner with as many threads that throws the cells
 * away. It is no test, and runs only when it is named.
 */
class BulkReadMeasurement extends WithStore {
  private static final int ROWS = Integer.getInteger("lara.rows", 1_000_000);
  private static final int WARM_UPS = 3;
  private static final int RUNS = 7;
  private static final int THREADS = 4;

  @Test
  void measure() throws Exception {
    shell("createtable theirs\naddsplits 3 5 7");
    try (BatchWriter writer = cluster.client().createBatchWriter(named("theirs"))) {
      for (int vertex = 0; vertex < ROWS / 100; vertex++) {
        Mutation edges = new Mutation(Integer.toString(vertex));
        for (int i = 0; i < 100; i++) {
          edges.put("edge", Integer.toString(vertex + i * 7), Double.toString(i / 4.0));
        }
        writer.addMutation(edges);
      }
    }
    configure("theirs: {columns: {row: bigint, qualifier: bigint, value: double}}");
    lara.execute(
        "CREATE TABLE a.own KEY (id) AS SELECT CAST(g AS bigint) AS id, g % 100 AS bucket, CAST(g AS double precision) / 4 AS amount, 'name ' || g AS name FROM generate_series(1, "
            + ROWS
            + ") g");
    for (String table : List.of("theirs", "own")) {
      cluster.client().tableOperations().compact(named(table), null, null, true, true);
      double[] through = new double[RUNS];
      double[] bare = new double[RUNS];
      for (int run = -WARM_UPS; run < RUNS; run++) {
        through[Math.max(0, run)] = seconds(() -> throughLara(table));
        bare[Math.max(0, run)] = seconds(() -> byBareClient(table));
      }
      System.out.printf(
          "%s: Lara %.2f s, the bare client %.2f s, ratio %.2f%n",
          table, median(through), median(bare), median(through) / median(bare));
    }
  }

  private static double seconds(Callable<Long> read) throws Exception {
    long start = System.nanoTime();
    // One of Lara's tables has a few more cells, which describe it.
    assertThat(read.call()).isBetween((long) ROWS, ROWS + 4L);
    return (double) (System.nanoTime() - start) / 1e9;
  }

  private static double median(double[] times) {
    return Arrays.stream(times).sorted().toArray()[times.length / 2];
  }

  /** Every column is decoded into batches, though only the first is asked for. */
  private long throughLara(String table) throws SQLException {
    try (Statement statement = lara.connection().createStatement();
        ResultSet rows = statement.executeQuery("SELECT * FROM a." + table)) {
      long count = 0;
      while (rows.next()) {
        count += rows.getLong(1) >= 0 ? 1 : 0;
      }
      return count;
    }
  }

  private long byBareClient(String table) throws TableNotFoundException {
    try (BatchScanner scanner =
        cluster.client().createBatchScanner(named(table), Authorizations.EMPTY, THREADS)) {
      scanner.setRanges(List.of(new Range()));
      return scanner.stream().mapToLong(cell -> 1).sum();
    }
  }
}
