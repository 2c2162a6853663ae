package dev.lara.benchmarks.overhead;

import static java.util.Objects.requireNonNull;

import dev.lara.benchmarks.Bench;
import io.tiledb.java.api.Array;
import io.tiledb.java.api.Context;
import io.tiledb.java.api.Datatype;
import io.tiledb.java.api.Layout;
import io.tiledb.java.api.NativeArray;
import io.tiledb.java.api.Query;
import io.tiledb.java.api.QueryStatus;
import io.tiledb.java.api.QueryType;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.Callable;
import org.postgresql.PGConnection;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.params.ScanParams;
import redis.clients.jedis.resps.ScanResult;

/** Whole tables through JDBC, against a bare client that throws the same bytes away. */
final class BulkReads {
  private static final int ROWS = 2_000_000;
  private static final int HASHES = 300_000;
  private static final int RUNS = 5;
  private static final int MOST_OTHER_ENTRIES = 10;

  private BulkReads() {}

  static void run(Bench bench) throws Exception {
    String postgres = Samples.create(bench, "postgresql", ROWS);
    try (Connection connection = DriverManager.getConnection(postgres)) {
      compare(bench, "PostgreSQL", "SELECT * FROM postgresql.t", 1.25, () -> copy(connection));
    }
    String redis = Samples.createHashes(bench, HASHES);
    compare(bench, "Redis hashes", "SELECT * FROM hashes.t", 1.5, () -> scanHashes(redis));
    String rocks = Samples.create(bench, "rocksdb", ROWS);
    compare(bench, "RocksDB", "SELECT * FROM rocksdb.t", 1.5, () -> iterate(rocks));
    String arrays = Samples.create(bench, "tiledb", ROWS);
    compare(
        bench,
        "TileDB",
        "SELECT id, bucket, amount FROM tiledb.t",
        1.5,
        () -> readCells(arrays + "/t"));
  }

  static void compare(Bench bench, String store, String query, double target, Callable<Long> bare)
      throws Exception {
    Bench.Timing lara =
        bench.time(
            store + ", through JDBC", RUNS, () -> List.of((double) drain(bench.lara, query)));
    Bench.Timing client =
        bench.time(store + ", by the bare client", RUNS, () -> List.of((double) bare.call()));
    double unread = client.answer().get(0) - lara.answer().get(0);
    if (unread < 0 || unread > MOST_OTHER_ENTRIES) {
      throw new IllegalStateException("the counts of rows differ by " + unread);
    }
    bench.atMost("Lara's time over the client's", lara.seconds() / client.seconds(), target);
  }

  /** Every column is decoded into batches, though only the first is asked for. */
  private static long drain(Connection lara, String query) throws SQLException {
    try (Statement statement = lara.createStatement();
        ResultSet rows = statement.executeQuery(query)) {
      long count = 0;
      while (rows.next()) {
        count += rows.getLong(1) >= 0 ? 1 : 0;
      }
      return count;
    }
  }

  private static long copy(Connection postgres) throws SQLException, IOException {
    return postgres
        .unwrap(PGConnection.class)
        .getCopyAPI()
        .copyOut(
            "COPY (SELECT * FROM t) TO STDOUT (FORMAT binary)", OutputStream.nullOutputStream());
  }

  private static long scanHashes(String url) {
    try (Jedis redis = new Jedis(URI.create(url))) {
      long count = 0;
      byte[] cursor = ScanParams.SCAN_POINTER_START_BINARY;
      ScanResult<byte[]> page;
      do {
        page = redis.scan(cursor, new ScanParams().match("t:*").count(1000));
        try (Pipeline reads = redis.pipelined()) {
          page.getResult().forEach(reads::hgetAll);
        }
        count += page.getResult().size();
        cursor = page.getCursorAsBytes();
      } while (!page.isCompleteIteration());
      return count;
    }
  }

  /** Besides the rows, the database holds a few entries about its table. */
  private static long iterate(String path) throws RocksDBException {
    try (RocksDB database = RocksDB.openReadOnly(path);
        RocksIterator entries = database.newIterator()) {
      byte[] buffer = new byte[1024];
      long count = 0;
      for (entries.seekToFirst(); entries.isValid(); entries.next()) {
        count += entries.key(buffer) + entries.value(buffer) > 0 ? 1 : 0;
      }
      return count;
    }
  }

  private static long readCells(String path) throws Exception {
    int cells = 1 << 20;
    try (Context context = new Context();
        Array array = new Array(context, path);
        Query query = new Query(array, QueryType.TILEDB_READ)) {
      query.setLayout(Layout.TILEDB_UNORDERED);
      query.setDataBuffer("id", new NativeArray(context, cells, Datatype.TILEDB_INT64));
      for (String value : List.of("bucket", "amount")) {
        query.setDataBuffer(
            value,
            new NativeArray(
                context,
                cells,
                value.equals("amount") ? Datatype.TILEDB_FLOAT64 : Datatype.TILEDB_INT64));
        query.setValidityBuffer(value, new NativeArray(context, cells, Datatype.TILEDB_UINT8));
      }
      long count = 0;
      QueryStatus status;
      do {
        status = query.submit();
        count += requireNonNull(query.resultBufferElements().get("id")).getSecond();
      } while (status == QueryStatus.TILEDB_INCOMPLETE);
      return count;
    }
  }
}
