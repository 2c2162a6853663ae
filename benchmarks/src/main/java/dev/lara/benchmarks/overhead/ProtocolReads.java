package dev.lara.benchmarks.overhead;

import dev.lara.adapter.testkit.TestPostgres;
import dev.lara.benchmarks.Bench;
import dev.lara.catalog.Catalog;
import dev.lara.server.LaraServer;
import dev.lara.server.ServerConfig;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Properties;

/** A million rows from {@code temp} to PostgreSQL's JDBC driver, against PostgreSQL itself. */
final class ProtocolReads {
  private static final int ROUNDS = 11;
  private static final int WARM_UP = 3;
  private static final double TARGET = 1.5;
  private static final String TABLE =
      """
      CREATE TABLE t AS SELECT i::bigint AS id, i % 1000 AS bucket, i / 7::float8 AS share, (i * 0.01)::numeric(12,2) AS price,
        'label ' || i AS label, timestamp '2026-01-01' + i * interval '1 second' AS at
      FROM generate_series(1, 1000000) AS s (i)""";

  private ProtocolReads() {}

  static void run(Bench bench) throws Exception {
    ServerConfig settings = ServerConfig.defaults().at("127.0.0.1", 0).withPostgresAt(0);
    try (LaraServer server = LaraServer.start(Catalog.inMemory(), settings)) {
      String url = "jdbc:" + server.postgresUrl().orElseThrow();
      for (boolean binary : new boolean[] {false, true}) {
        Properties options = new Properties();
        // The driver asks for binary values only of a statement that it has prepared.
        options.setProperty("prepareThreshold", binary ? "-1" : "0");
        try (Connection lara = DriverManager.getConnection(url, options);
            Connection postgres =
                DriverManager.getConnection(TestPostgres.shared().newDatabase(), options)) {
          Bench.execute(lara, TABLE);
          Bench.execute(postgres, TABLE, "VACUUM t", "CHECKPOINT");
          compare(bench, binary ? "Binary" : "Text", lara, postgres);
        }
      }
    }
  }

  /** The two take turns, so that other work on the machine slows both alike. */
  private static void compare(Bench bench, String format, Connection lara, Connection postgres)
      throws SQLException {
    double[][] seconds = new double[2][ROUNDS];
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      long[] digests = new long[2];
      for (int side = 0; side < 2; side++) {
        long start = System.nanoTime();
        digests[side] = read(side == 0 ? lara : postgres, round < 0);
        seconds[side][Math.max(round, 0)] = (System.nanoTime() - start) / 1e9;
      }
      if (digests[0] != digests[1]) {
        throw new IllegalStateException("the rows differ");
      }
    }
    bench.atMost(
        "Lara's time over PostgreSQL's",
        median(format + ", from Lara", seconds[0])
            / median(format + ", from PostgreSQL", seconds[1]),
        TARGET);
  }

  private static double median(String what, double[] seconds) {
    Arrays.sort(seconds);
    System.out.printf(
        Locale.ROOT,
        "  %s: %.2f s (%.2f to %.2f)%n",
        what,
        seconds[ROUNDS / 2],
        seconds[0],
        seconds[ROUNDS - 1]);
    return seconds[ROUNDS / 2];
  }

  /**
   * A timed run decodes only the first column, so that the client's work does not hide the
   * server's.
   */
  private static long read(Connection connection, boolean everyColumn) throws SQLException {
    connection.setAutoCommit(false);
    long digest = 0;
    try (PreparedStatement statement = connection.prepareStatement("SELECT * FROM t")) {
      statement.setFetchSize(50_000);
      try (ResultSet rows = statement.executeQuery()) {
        int columns = everyColumn ? rows.getMetaData().getColumnCount() : 1;
        while (rows.next()) {
          for (int column = 1; column <= columns; column++) {
            digest += rows.getObject(column).hashCode();
          }
        }
      }
    }
    connection.commit();
    return digest;
  }
}
