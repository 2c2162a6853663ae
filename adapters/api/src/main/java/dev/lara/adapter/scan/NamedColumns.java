package dev.lara.adapter.scan;

import dev.lara.adapter.Table;
import dev.lara.data.NamedType;
import java.util.Map;

/**
 * The handle of a table with columns that are read as text, but are of another type in their store.
 * SQL then compares them as that type does, or refuses to compare them.
 */
public interface NamedColumns {
  /** The store's type of each such column, or of its elements, by the column's name. */
  Map<String, NamedType> namedTypes();

  /** Those of any table. */
  static Map<String, NamedType> of(Table table) {
    return table.handle() instanceof NamedColumns columns ? columns.namedTypes() : Map.of();
  }
}
