package dev.lara.adapter.relational.jdbc;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Collects a table's description from a store's own catalog. */
public final class TableBuilder {
  private final StoreConfig config;
  private final TableName name;
  private final List<Column> columns = new ArrayList<>();
  private final List<StoredColumn> stored = new ArrayList<>();
  private final SortedMap<Integer, String> keys = new TreeMap<>();
  private final Set<String> finer = new HashSet<>();

  private boolean hasChildren;

  public TableBuilder(StoreConfig config, TableName name) {
    this.config = config;
    this.name = name;
  }

  /** The type that Lara's catalog gives the column, if it gives one. */
  public Optional<DataType> retyped(String column) {
    return Optional.ofNullable(config.table(name).columns().get(column));
  }

  /**
   * Adds the next column.
   *
   * @param keyPosition its place in the primary key, from 1, or 0
   */
  public void add(StoredColumn column, DataType type, boolean nullable, int keyPosition) {
    stored.add(column);
    columns.add(new Column(column.name(), type, nullable));
    if (keyPosition > 0) {
      keys.put(keyPosition, column.name());
    }
  }

  /** Notes that a column keeps more digits than the type that it is read as. */
  public void markFiner(String column) {
    finer.add(column);
  }

  /** See {@link SqlTable#hasChildren}. */
  public void markParent() {
    hasChildren = true;
  }

  /** Takes back the key of the columns that were added, since it would not identify their rows. */
  public void forgetKey() {
    keys.clear();
  }

  public boolean has(String column) {
    return columns.stream().anyMatch(added -> added.name().equals(column));
  }

  public boolean isEmpty() {
    return columns.isEmpty();
  }

  public Table build(String identifier) {
    return build(identifier, false);
  }

  /** See {@link SqlTable#locksOutWriters}. */
  public Table build(String identifier, boolean locksOutWriters) {
    List<String> names = columns.stream().map(Column::name).toList();
    for (String column : config.table(name).columns().keySet()) {
      if (!names.contains(column)) {
        throw new LaraException(
            ErrorKind.BAD_CATALOG,
            "the catalog gives a type to \"%s\", which is no column of %s.%s%s"
                .formatted(column, config.name(), name, Suggestions.didYouMean(column, names)));
      }
    }
    // A key that may read as NULL, or whose values a new type could merge, identifies nothing.
    boolean identifying =
        columns.stream()
            .filter(column -> keys.containsValue(column.name()))
            .noneMatch(column -> column.nullable() || retyped(column.name()).isPresent());
    Header header =
        new Header(columns, identifying ? List.copyOf(keys.values()) : List.of(), Map.of());
    return new Table(
        config.name(),
        name,
        header,
        new SqlTable(identifier, stored, finer, locksOutWriters, hasChildren));
  }
}
