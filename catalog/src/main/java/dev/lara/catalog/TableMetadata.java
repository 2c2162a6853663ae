package dev.lara.catalog;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.Table;
import dev.lara.data.Column;
import dev.lara.data.Header;
import java.util.List;

/**
 * A table as a listing shows it.
 *
 * @param header its columns with the NOT NULL that they were created with, and the keys and
 *     defaults that Lara programs see
 * @param view whether its store computes it from a query
 * @param foreignKeys those that refer to a table that the user may see
 */
public record TableMetadata(
    Table table, Header header, boolean view, List<ForeignKey> foreignKeys) {
  /** Whether a client is to expect NULL in a column, which it need not in a key. */
  public boolean isNullable(Column column) {
    return column.nullable() && !header.keys().contains(column.name());
  }
}
