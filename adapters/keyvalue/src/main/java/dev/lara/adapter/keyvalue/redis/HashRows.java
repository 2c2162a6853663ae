package dev.lara.adapter.keyvalue.redis;

import static redis.clients.jedis.Protocol.Command.HMGET;
import static redis.clients.jedis.Protocol.Command.HSCAN;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.keyvalue.encoding.EntryDecoder;
import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.PageSize;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.keyvalue.scan.SortedKeys;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a table of Lara's as it was when a statement first read it. See {@link HashState}. */
final class HashRows implements BatchStream {
  /** Keeps each command so short that the server's other clients do not notice it. */
  private static final int ROWS_PER_COMMAND = 1000;

  /** The state in which one statement sees one table. */
  private static final class Snapshot implements Execution.Resource {
    private @Nullable HashState state;

    synchronized HashState get(Supplier<HashState> now) {
      if (state == null) {
        state = now.get();
      }
      return state;
    }

    @Override
    public void close() {}
  }

  private final RedisSession session;
  private final Table table;
  private final byte[] hash;
  private final RedisKeys keys;
  private final HashState seen;
  private final int pageRows;
  private final PageSize pageSize;
  private final EntryDecoder decoder;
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
    this.decoder = new EntryDecoder(table, selection.columns(), 0, RedisKeys.STAMP_BYTES);
    this.rows = selection.newBuilder();

    this.keys = keys;
    this.seen =
        execution
            .share(List.of(keys, table.store(), RedisKeys.id(table)), Snapshot.class, Snapshot::new)
            .get(() -> HashState.read(session, keys, table));
    List<Integer> key = table.header().keyPositions();
    List<DataType> types = key.stream().map(table.header().types()::get).toList();
    Selection.Prefixes prefixes = selection.prefixes(key, (double) seen.rows());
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
    asked.add(RedisKeys.STATE_FIELD);
    List<Reply> values = session.run(Command.of(HMGET, hash, asked)).items();
    checkUnedited(values.get(page.size()));
    pageSize.note(values.subList(0, page.size()), Reply::length);
    for (int i = 0; i < page.size(); i++) {
      if (!values.get(i).isNil()) {
        add(page.get(i), values.get(i).bytes());
      }
    }
    done += page.size();
  }

  private void scan() {
    do {
      List<Reply> replies =
          session.run(
              List.of(
                  Command.of(HSCAN, hash, cursor.position(), "COUNT", pageSize.get()),
                  HashState.request(keys, table)));
      checkUnedited(replies.get(1));
      List<Reply> page = cursor.advance(replies.get(0));
      pageSize.note(
          IntStream.range(0, page.size() / 2).mapToObj(i -> page.get(2 * i + 1)).toList(),
          Reply::length);
      for (int i = 0; i < page.size(); i += 2) {
        if (page.get(i).bytes().length > 0 && add(page.get(i).bytes(), page.get(i + 1).bytes())) {
          done++;
        }
      }
    } while (!cursor.hasEnded() && rows.rows() + pageSize.get() < pageRows && !rows.isFull());
    // A scan repeats fields only of a hash that shrinks. If this one has, the count shows it.
    if (cursor.hasEnded() ? done != seen.rows() : done > seen.rows()) {
      throw HashState.damaged(table);
    }
  }

  /** Takes the state as it was when a page had been read. Old versions of rows are not kept. */
  private void checkUnedited(Reply state) {
    // Reading it again tells a table that is gone from one that was evicted.
    HashState now = state.isNil() ? HashState.read(session, keys, table) : HashState.parse(state);
    if (state.isNil() || now.edits() != seen.edits()) {
      throw Writes.changed(table);
    }
  }

  private boolean add(byte[] key, byte[] value) {
    boolean visible = seen.includes(value);
    if (visible) {
      decoder.read(() -> key, value, value.length, rows);
    }
    return visible;
  }

  @Override
  public void close() {
    session.close();
  }
}
