package dev.lara.optimizer;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.algebra.DerivedTable;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.catalog.Namespace;
import dev.lara.catalog.Relation;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Two SQL stores, a and b, and a key-value store, kv. Each table claims the size that its line
 * gives, and holds a dozen seeded rows of small whole numbers, with zeros and NULLs among them.
 */
final class MadeUpCatalog implements Namespace {
  /** Name, rows, and each column as name:type:distinct values. A star marks a key. */
  private static final String TABLES =
      """
      a.m 100000 *i:bigint:5000 *j:bigint:5000 v:double:1000
      a.p 100000 *i:bigint:5000 *j:bigint:5000 v:double:1000
      b.n 100000 *i:bigint:5000 *j:bigint:5000 v:double:1000
      b.q 40000 *i:bigint:200 *j:bigint:200 v:double:1000
      a.q 40000 *i:bigint:200 *j:bigint:200 v:double:1000
      a.w 100000 *i:bigint:5000 *j:bigint:5000 v:bigint:1000
      b.w 100000 *i:bigint:5000 *j:bigint:5000 v:bigint:1000
      a.two 100000 *i:bigint:5000 *j:bigint:5000 v:double:1000 u:double:1000
      b.two 100000 *i:bigint:5000 *j:bigint:5000 v:double:1000 u:double:1000
      kv.x 200 *j:bigint:200 v:double:100
      a.y 5000 *j:bigint:5000 v:double:100
      kv.wide 1000000 *id:integer:1000000 v:integer?:200
      a.sale 1000000 *id:integer:1000000 item:integer:200 shop:integer?:10 qty:integer?:7
      b.sale 1000000 *id:integer:1000000 item:integer:200 shop:integer?:10 qty:integer?:7
      a.refund 500 *id:integer:500 sale:integer?:500 amount:integer?:13
      b.item 200 *id:integer:200 kind:integer?:5 weight:integer?:9
      """;

  private static final Map<String, Store> STORES =
      Map.of(
          "a", MadeUpStore.sql("a"), "b", MadeUpStore.sql("b"), "kv", MadeUpStore.keyValue("kv"));

  private record Contents(TableStatistics statistics, List<List<Expr.Literal>> rows) {}

  private final Map<String, Table> tables = new HashMap<>();
  private final Map<Table, Contents> contents = new HashMap<>();

  MadeUpCatalog() {
    Random random = new Random(1);
    TABLES.lines().forEach(line -> add(Splitter.on(' ').splitToList(line), random));
  }

  private void add(List<String> words, Random random) {
    List<Column> columns = new ArrayList<>();
    List<String> keys = new ArrayList<>();
    Map<String, ColumnStatistics> values = new HashMap<>();
    for (String word : words.subList(2, words.size())) {
      List<String> parts = Splitter.on(':').splitToList(word.replace("*", "").replace("?", ""));
      DataType type =
          Map.of("bigint", DataType.BIGINT, "integer", DataType.INTEGER)
              .getOrDefault(parts.get(1), DataType.DOUBLE);
      columns.add(new Column(parts.get(0), type, word.contains("?")));
      values.put(
          parts.get(0), ColumnStatistics.UNKNOWN.withDistinct(Double.parseDouble(parts.get(2))));
      if (word.startsWith("*")) {
        keys.add(parts.get(0));
      }
    }
    List<String> name = Splitter.on('.').splitToList(words.get(0));
    Table table =
        new Table(name.get(0), TableName.of(name.get(1)), new Header(columns, keys, Map.of()), "");
    tables.put(words.get(0), table);
    contents.put(
        table,
        new Contents(
            new TableStatistics(
                OptionalDouble.of(Double.parseDouble(words.get(1))), values, List.of()),
            rows(columns, keys.size(), random)));
  }

  private static List<List<Expr.Literal>> rows(List<Column> columns, int keys, Random random) {
    Map<List<Expr.Literal>, List<Expr.Literal>> byKey = new LinkedHashMap<>();
    for (int row = 0; row < 20; row++) {
      List<Expr.Literal> cells = new ArrayList<>();
      for (Column column : columns) {
        long number =
            cells.size() < keys ? random.nextInt(keys == 1 ? 8 : 4) : random.nextInt(6) - 1;
        cells.add(
            column.nullable() && random.nextInt(5) == 0
                ? Literals.nullOf(column.type())
                : (Expr.Literal) Coercions.plainCast(Literals.bigint(number), column.type()));
      }
      byKey.put(cells.subList(0, keys), cells);
    }
    return List.copyOf(byKey.values());
  }

  /** A table without a name or statistics. */
  Table add(String store, List<DataType> types, List<List<Object>> rows) {
    Table table =
        new Table(store, TableName.of("kept" + contents.size()), Header.numbered(types), "");
    contents.put(
        table,
        new Contents(
            TableStatistics.UNKNOWN,
            rows.stream()
                .map(
                    row ->
                        IntStream.range(0, row.size())
                            .mapToObj(i -> new Expr.Literal(row.get(i), types.get(i)))
                            .toList())
                .toList()));
    return table;
  }

  /** The rows that a scan gives. */
  Plan rowsOf(Plan.Scan scan) {
    return DerivedTable.columnsOf(
        new Plan.Values(scan.table().header().types(), contents.get(scan.table()).rows), scan);
  }

  @Override
  public Relation resolve(List<Name> name) {
    Table table = tables.get(name.stream().map(Name::preferred).collect(joining(".")));
    if (table == null) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no table " + name);
    }
    return new Relation.Stored(table, table.header().keys(), Map.of());
  }

  @Override
  public Store store(String name) {
    return STORES.get(name);
  }

  @Override
  public TableStatistics statistics(Table table) {
    return contents.get(table).statistics;
  }
}
