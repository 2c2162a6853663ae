package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.keyvalue.foreign.ForeignRows;
import dev.lara.adapter.keyvalue.foreign.ForeignTable;
import dev.lara.adapter.keyvalue.foreign.Layout;
import dev.lara.adapter.keyvalue.scan.KeyRange;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.keyvalue.scan.SortedKeys;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.BatchStream;
import dev.lara.data.BytesVector;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The handle of a table over a column family that another program wrote. */
record FamilyTable(String family, ForeignTable foreign) {
  /** Without a key pattern, a family is a table of {@code key} and {@code value}, both text. */
  static Table declare(String store, String name, TableConfig config) {
    Map<String, String> options = new HashMap<>(config.options());
    Map<String, DataType> columns = new LinkedHashMap<>();
    boolean whole = options.putIfAbsent("key", "{key}") == null;
    if (whole) {
      columns.put("key", DataType.VARCHAR);
    }
    if (whole && !Layout.JSON.name().equalsIgnoreCase(options.get("layout"))) {
      columns.put("value", DataType.VARCHAR);
    }
    columns.putAll(config.columns());
    Table table =
        ForeignTable.declare(
            store,
            name,
            new TableConfig(config.keys(), config.defaults(), columns, options),
            List.of(Layout.STRING, Layout.JSON));
    String family = options.getOrDefault("family", whole ? name : RocksDatabase.DEFAULT_FAMILY);
    return new Table(
        store,
        table.name(),
        table.header(),
        new FamilyTable(family, (ForeignTable) table.handle()));
  }

  String describe(ScanRequest request) {
    List<Integer> key = request.table().header().keyPositions();
    int width = Selection.listedWidth(request, key);
    boolean ranged = rangedDomain(request, width).isPresent();
    boolean prefixed = width > 0 || ranged || foreign.pattern().format(List.of()).length > 0;
    String access = width == key.size() ? "LOOK UP " : prefixed ? "SEEK " : "SCAN ";
    return KeyValueQuery.describe(
        access + family + " " + foreign.pattern(),
        key.subList(0, ranged ? width + 1 : width),
        request);
  }

  BatchStream read(RocksView view, Selection selection, Execution execution) {
    List<Integer> key = selection.request().table().header().keyPositions();
    ForeignRows rows = new ForeignRows(selection, foreign);
    RocksCursor cursor =
        new RocksCursor(
            view,
            family,
            execution,
            selection.pageRows(),
            rows.builder(),
            (found, buffer, length) -> rows.addValue(found.get(), Arrays.copyOf(buffer, length)));
    Selection.Prefixes prefixes = selection.prefixes(key, (double) view.estimateKeys(family));
    List<byte[]> starts = SortedKeys.of(prefixes.tuples().map(foreign.pattern()::format));
    if (prefixes.width() == key.size()) {
      return cursor.lookUp(starts);
    }
    Optional<Domain> domain = rangedDomain(selection.request(), prefixes.width());
    return cursor.seek(
        domain
            .map(values -> within(starts.get(0), values))
            .orElseGet(() -> outermost(starts))
            .iterator());
  }

  /**
   * The values of the key's only column, if they are text that ends the key and so sort as it does.
   */
  private Optional<Domain> rangedDomain(ScanRequest request, int width) {
    Header header = request.table().header();
    if (width > 0 || header.keys().size() != 1 || !foreign.pattern().endsWithColumn()) {
      return Optional.empty();
    }
    int column = header.keyPositions().get(0);
    return Optional.ofNullable(request.domains().get(column))
        .filter(domain -> BytesVector.holds(header.types().get(column)));
  }

  private List<KeyRange> within(byte[] prefix, Domain domain) {
    List<KeyRange> ranges = new ArrayList<>();
    for (Range range : domain.ranges()) {
      Object low = range.low();
      Object high = range.high();
      ranges.add(
          new KeyRange(
              low == null ? prefix : bound(low, !range.lowIncluded()),
              high == null
                  ? KeyRange.startingWith(prefix).end()
                  : bound(high, range.highIncluded())));
    }
    return ranges;
  }

  /** The key with a value, or else the very next one, which is a zero byte longer. */
  private byte[] bound(Object value, boolean next) {
    byte[] key = foreign.pattern().format(List.of(value));
    return next ? Arrays.copyOf(key, key.length + 1) : key;
  }

  /** A prefix such as a:b: lies inside a:, and reading both would repeat its rows. */
  private static List<KeyRange> outermost(List<byte[]> prefixes) {
    List<KeyRange> ranges = new ArrayList<>();
    for (byte[] prefix : prefixes) {
      if (ranges.isEmpty() || ranges.get(ranges.size() - 1).endsBefore(prefix)) {
        ranges.add(KeyRange.startingWith(prefix));
      }
    }
    return ranges;
  }
}
