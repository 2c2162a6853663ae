package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.HGET;
import static redis.clients.jedis.Protocol.Command.HMGET;
import static redis.clients.jedis.Protocol.Command.HSCAN;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.adapter.keyvalue.encoding.RowEncoding;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.PageSize;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.keyvalue.scan.SortedKeys;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a table of Lara's as it was when a statement first read it. See {@link RedisKeys}. */
final class HashRows implements BatchStream {
  /** Keeps each command so short that the server's other clients do not notice it. */
  private static final int ROWS_PER_COMMAND = 1000;

  /** The row count at which one statement sees one table. */
  private static final class Snapshot implements Execution.Resource {
    private final AtomicLong rows = new AtomicLong(-1);

    @Override
    public void close() {}
  }

  private final RedisSession session;
  private final Table table;
  private final byte[] hash;
  private final long visibleRows;
  private final int pageRows;
  private final PageSize pageSize;
  private final RowEncoding encoding;
  private final BatchBuilder rows;

  /** The fields to look up, or null to scan. */
  private final @Nullable List<byte[]> fields;

  private final Cursor cursor = new Cursor();
  private long done;

  HashRows(RedisSession session, RedisKeys keys, Selection selection, Execution execution) {
    this.session = session;
    this.table = selection.request().table();
    this.hash = keys.rows(table);
    this.pageRows = selection.pageRows();
    this.pageSize = new PageSize(Math.min(pageRows, ROWS_PER_COMMAND));
    this.encoding = new RowEncoding(table.header().types(), selection.columns());
    this.rows = selection.newBuilder();

    long now = rowCount(session, keys, table);
    Snapshot snapshot = execution.share(List.of(keys, table), Snapshot.class, Snapshot::new);
    visibleRows = snapshot.rows.updateAndGet(earlier -> earlier < 0 ? now : earlier);

    List<Integer> key = table.header().keyPositions();
    List<DataType> types = key.stream().map(table.header().types()::get).toList();
    Selection.Prefixes prefixes = selection.prefixes(key, (double) visibleRows);
    fields =
        !key.isEmpty() && prefixes.width() == key.size()
            ? SortedKeys.of(
                prefixes.tuples().map(tuple -> KeyEncoding.tuple(new byte[0], tuple, types)))
            : null;
  }

  static String describe(ScanRequest request) {
    List<Integer> key = request.table().header().keyPositions();
    return !key.isEmpty() && Selection.listedWidth(request, key) == key.size()
        ? KeyValueQuery.describe("LOOK UP " + request.table().name() + " (HMGET)", key, request)
        : KeyValueQuery.describe("SCAN " + request.table().name() + " (HSCAN)", List.of(), request);
  }

  static long rowCount(RedisSession session, RedisKeys keys, Table table) {
    Reply count = session.run(Command.of(HGET, keys.rows(table), (Object) RedisKeys.COUNT_FIELD));
    if (count.isNil()) {
      throw vanished(table);
    }
    return count.number();
  }

  @Override
  public @Nullable Batch next() {
    if (fields == null ? cursor.hasEnded() : done == fields.size()) {
      return null;
    }
    if (fields == null) {
      scan();
    } else {
      lookUp(fields.subList((int) done, (int) Math.min(fields.size(), done + pageSize.get())));
    }
    return rows.build();
  }

  private void lookUp(List<byte[]> page) {
    List<byte[]> asked = new ArrayList<>(page);
    asked.add(RedisKeys.COUNT_FIELD);
    List<Reply> values = session.run(Command.of(HMGET, hash, asked)).items();
    if (values.get(page.size()).isNil()) {
      throw vanished(table);
    }
    pageSize.note(values.subList(0, page.size()), Reply::length);
    values.subList(0, page.size()).stream()
        .filter(value -> !value.isNil())
        .forEach(value -> add(value.bytes()));
    done += page.size();
  }

  private void scan() {
    do {
      List<Reply> page =
          cursor.advance(
              session.run(Command.of(HSCAN, hash, cursor.position(), "COUNT", pageSize.get())));
      pageSize.note(
          IntStream.range(0, page.size() / 2).mapToObj(i -> page.get(2 * i + 1)).toList(),
          Reply::length);
      for (int i = 0; i < page.size(); i += 2) {
        if (page.get(i).bytes().length > 0 && add(page.get(i + 1).bytes())) {
          done++;
        }
      }
    } while (!cursor.hasEnded() && rows.rows() + pageSize.get() < pageRows && !rows.isFull());
    // A scan repeats fields only of a hash that shrinks. If this one has, the count shows it.
    if (cursor.hasEnded() ? done != visibleRows : done > visibleRows) {
      throw vanished(table);
    }
  }

  private boolean add(byte[] value) {
    boolean visible = Integer.toUnsignedLong(ByteBuffer.wrap(value).getInt()) < visibleRows;
    if (visible) {
      encoding.read(value, RedisKeys.STAMP_BYTES, rows);
    }
    return visible;
  }

  private static LaraException vanished(Table table) {
    return new LaraException(
            ErrorKind.STORE_ERROR,
            "store " + table.store() + " no longer holds the rows of table " + table)
        .withDetail(
            "The table was dropped while the statement ran, or its hash was evicted or changed by another program.");
  }

  @Override
  public void close() {
    session.close();
  }
}
