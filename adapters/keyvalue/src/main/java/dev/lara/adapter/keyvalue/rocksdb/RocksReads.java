package dev.lara.adapter.keyvalue.rocksdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.keyvalue.encoding.EntryDecoder;
import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.adapter.keyvalue.encoding.RowEncoding;
import dev.lara.adapter.keyvalue.scan.KeyRange;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.keyvalue.scan.SortedKeys;
import dev.lara.adapter.scan.Range;
import dev.lara.data.BatchBuilder;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Finds the rows of a request in a table that Lara made. They come in key order. */
final class RocksReads {
  private static final long MOST_SEEKS = 1_000_000;

  private RocksReads() {}

  static BatchStream read(RocksView view, Selection selection, Execution execution) {
    Table table = selection.request().table();
    List<Integer> key = table.header().keyPositions();
    List<DataType> keyTypes = key.stream().map(table.header().types()::get).toList();
    byte[] start = RocksKeys.rows(table);
    EntryDecoder decoder = new EntryDecoder(table, selection.columns(), start.length, 0);
    BatchBuilder rows = selection.newBuilder();
    RocksCursor cursor =
        new RocksCursor(
            view,
            RocksDatabase.DEFAULT_FAMILY,
            execution,
            selection.pageRows(),
            rows,
            (stored, buffer, length) -> decoder.read(stored, buffer, length, rows));

    Selection.Prefixes prefixes = selection.prefixes(key, (double) view.rowCount(table));
    List<byte[]> starts =
        SortedKeys.of(prefixes.tuples().map(tuple -> KeyEncoding.tuple(start, tuple, keyTypes)));
    int width = prefixes.width();
    if (key.isEmpty()) {
      return cursor.seek(List.of(KeyRange.startingWith(start)).iterator());
    } else if (width == key.size()) {
      return cursor.lookUp(starts);
    }
    List<Range> ranges = selection.ranges(key.get(width), MOST_SEEKS / Math.max(1, starts.size()));
    return cursor.seek(
        starts.stream()
            .flatMap(
                prefix ->
                    ranges.stream().map(range -> KeyRange.of(prefix, range, keyTypes.get(width))))
            .iterator());
  }

  /** The row count, and the least and greatest value of the first key column. */
  static TableStatistics statistics(RocksView view, Table table) {
    long rows = view.rowCount(table);
    List<String> keys = table.header().keys();
    if (keys.isEmpty() || rows == 0) {
      return new TableStatistics(
          OptionalDouble.of((double) rows), Map.of(), keys.isEmpty() ? List.of() : List.of(keys));
    }
    KeyRange all = KeyRange.startingWith(RocksKeys.rows(table));
    List<byte[]> ends =
        view.walk(
            RocksDatabase.DEFAULT_FAMILY,
            iterator -> {
              iterator.seek(all.start());
              byte[] first = iterator.isValid() ? iterator.value() : null;
              iterator.seekForPrev(requireNonNull(all.end()));
              return first != null && iterator.isValid()
                  ? List.of(first, iterator.value())
                  : List.of();
            });
    int column = table.header().indexOf(keys.get(0));
    List<Object> bounds =
        ends.stream()
            .map(
                row ->
                    requireNonNull(
                        RowEncoding.toValues(table.header().types(), row, 0).get(column)))
            .toList();
    OptionalDouble distinct =
        keys.size() == 1 ? OptionalDouble.of((double) rows) : OptionalDouble.empty();
    return new TableStatistics(
        OptionalDouble.of((double) rows),
        Map.of(
            keys.get(0),
            new ColumnStatistics(distinct, 0, OptionalDouble.empty(), Map.of(), bounds)),
        List.of(keys));
  }
}
