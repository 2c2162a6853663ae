package dev.lara.benchmarks.overhead;

import dev.lara.benchmarks.Bench;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.tools.Server;

/** A whole table from a store of type jdbc, against its driver reading every value. */
final class DriverReads {
  private static final int ROWS = 500_000;
  private static final int FETCH_ROWS = 4096;
  private static final double TARGET = 1.5;

  private DriverReads() {}

  static void run(Bench bench) throws Exception {
    System.setProperty("h2.bindAddress", "127.0.0.1");
    System.setProperty("derby.stream.error.file", bench.folder.resolve("derby.log").toString());
    Server server = Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
    try {
      // H2 would otherwise answer a repeated query from its last result.
      String h2 = "mem:bulk;DB_CLOSE_DELAY=-1;OPTIMIZE_REUSE_RESULTS=FALSE";
      compare(bench, "h2", "jdbc:h2:tcp://127.0.0.1:" + server.getPort() + "/" + h2);
      compare(bench, "derby", "jdbc:derby:" + bench.folder.resolve("derby") + ";create=true");
      compare(bench, "hsqldb", "jdbc:hsqldb:mem:bulk");
    } finally {
      server.stop();
    }
  }

  private static void compare(Bench bench, String store, String url) throws Exception {
    Bench.execute(
        bench.lara,
        "CREATE STORE " + store + " TYPE jdbc OPTIONS (url '" + url + "')",
        "CREATE TABLE " + store + ".t KEY (id) AS " + Samples.rows(ROWS));
    try (Connection bare = DriverManager.getConnection(url)) {
      BulkReads.compare(bench, store, "SELECT * FROM " + store + ".t", TARGET, () -> read(bare));
    }
    Bench.execute(bench.lara, "DROP TABLE " + store + ".t", "DROP STORE " + store);
  }

  private static long read(Connection database) throws SQLException {
    try (Statement statement = database.createStatement()) {
      statement.setFetchSize(FETCH_ROWS);
      try (ResultSet rows = statement.executeQuery("SELECT * FROM \"t\"")) {
        long count = 0;
        while (rows.next()) {
          double sum =
              rows.getLong(1) + rows.getLong(2) + rows.getDouble(3) + rows.getString(4).length();
          count += sum > 0 ? 1 : 0;
        }
        return count;
      }
    }
  }
}
