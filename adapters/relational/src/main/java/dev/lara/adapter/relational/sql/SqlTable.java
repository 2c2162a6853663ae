package dev.lara.adapter.relational.sql;

import dev.lara.adapter.Table;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.Header;
import dev.lara.data.NamedType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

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
    boolean locksOutWriters)
    implements NamedColumns {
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
        .filter(column -> column.named() != null)
        .forEach(column -> types.put(column.name(), column.named()));
    return types;
  }
}
