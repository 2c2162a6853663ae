package dev.lara.adapter.relational.sql;

import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The handle of a relational table.
 *
 * @param identifier its qualified name, quoted as the store needs it
 * @param columns in the order of the table's header
 * @param finerColumns see {@link dev.lara.adapter.Store#finerColumns}
 * @param locksOutWriters whether an open read of it may keep other programs from writing to it
 */
public record SqlTable(
    String identifier,
    List<StoredColumn> columns,
    Set<String> finerColumns,
    boolean locksOutWriters,
    boolean hasChildren)
    implements NamedColumns {
  public SqlTable(
      String identifier,
      List<StoredColumn> columns,
      Set<String> finerColumns,
      boolean locksOutWriters) {
    this(identifier, columns, finerColumns, locksOutWriters, false);
  }

  public SqlTable {
    columns = List.copyOf(columns);
    finerColumns = Set.copyOf(finerColumns);
  }

  public SqlTable(String identifier, List<StoredColumn> columns) {
    this(identifier, columns, Set.of(), false);
  }

  public static SqlTable of(Table table) {
    return (SqlTable) table.handle();
  }

  public static StoredColumn column(Table table, String name) {
    return of(table).columns().get(table.header().indexOf(name));
  }

  /** Identifies a table's rows by columns that the store has but does not list. */
  public static RowIdentity identify(Table table, List<StoredColumn> hidden, List<DataType> types) {
    SqlTable stored = of(table);
    Header header = table.header();
    List<Column> added =
        IntStream.range(0, hidden.size())
            .mapToObj(i -> new Column(hidden.get(i).name(), types.get(i), false))
            .toList();
    return new RowIdentity(
        new Table(
            table.store(),
            table.name(),
            new Header(Lists.concat(header.columns(), added), header.keys(), header.defaults()),
            new SqlTable(
                stored.identifier,
                Lists.concat(stored.columns, hidden),
                stored.finerColumns,
                stored.locksOutWriters,
                stored.hasChildren)),
        Lists.map(added, Column::name));
  }

  /** The stored columns that a shipment fills, in the shipment's order. */
  public static List<StoredColumn> targets(Table table, Header shipped) {
    return shipped.names().stream()
        .map(name -> of(table).columns().get(table.header().indexOf(name)))
        .toList();
  }

  @Override
  public Map<String, NamedType> namedTypes() {
    Map<String, NamedType> types = new HashMap<>();
    columns.stream()
        .filter(column -> column.named() != null && !column.isUnscaled())
        .forEach(column -> types.put(column.name(), column.named()));
    return types;
  }

  @Override
  public Table withOwnDigits(Table table) {
    List<String> unscaled =
        columns.stream().filter(StoredColumn::isUnscaled).map(StoredColumn::name).toList();
    Header header = table.header();
    return unscaled.isEmpty() && columns.stream().noneMatch(StoredColumn::losesBlanks)
        ? table
        : new Table(
            table.store(),
            table.name(),
            new Header(
                Lists.map(
                    header.columns(),
                    column ->
                        unscaled.contains(column.name())
                            ? new Column(
                                column.name(),
                                column.type().element() == null
                                    ? DataType.VARCHAR
                                    : DataType.array(DataType.VARCHAR),
                                column.nullable())
                            : column),
                header.keys(),
                Map.of()),
            new SqlTable(
                identifier,
                Lists.map(
                    columns,
                    column ->
                        column.isUnscaled()
                            ? column.asDigits()
                            : column.losesBlanks() ? column.withBlanks() : column),
                finerColumns,
                locksOutWriters,
                hasChildren));
  }

  @Override
  public Optional<String> definition(int column) {
    return Optional.of(columns.get(column).definition()).filter(type -> !type.isEmpty());
  }
}
