package dev.lara.adapter.keyvalue.rocksdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.keyvalue.encoding.EntryDecoder;
import dev.lara.adapter.keyvalue.encoding.KeyEncoding;
import dev.lara.adapter.keyvalue.encoding.RowEncoding;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.keyvalue.scan.SortedKeys;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.ScanRequest;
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

  static String describe(ScanRequest request) {
    List<Integer> key = request.table().header().keyPositions();
    int width = Selection.listedWidth(request, key);
    String name = request.table().name().toString();
    if (width > 0 && width == key.size()) {
      return KeyValueQuery.describe("LOOK UP " + name, key, request);
    }
    boolean ranged =
        width < key.size()
            && !request.domains().getOrDefault(key.get(width), Domain.ALL).equals(Domain.ALL);
    List<Integer> by = key.subList(0, ranged ? width + 1 : width);
    return KeyValueQuery.describe((by.isEmpty() ? "SCAN " : "SEEK ") + name, by, request);
  }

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
    List<Range> ranges =
        ranges(
            selection.request().domains().getOrDefault(key.get(width), Domain.ALL), starts.size());
    return cursor.seek(
        starts.stream()
            .flatMap(
                prefix ->
                    ranges.stream().map(range -> KeyRange.of(prefix, range, keyTypes.get(width))))
            .iterator());
  }

  /** One range from the least value to the greatest replaces so many that seeking would not pay. */
  private static List<Range> ranges(Domain domain, int prefixes) {
    List<Range> ranges = domain.ranges();
    if ((long) ranges.size() * prefixes <= MOST_SEEKS) {
      return ranges;
    }
    Range first = ranges.get(0);
    Range last = ranges.get(ranges.size() - 1);
    return List.of(new Range(first.low(), first.lowIncluded(), last.high(), last.highIncluded()));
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
