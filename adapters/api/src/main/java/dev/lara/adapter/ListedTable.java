package dev.lara.adapter;

import java.util.List;

/**
 * A table with what a listing tells about it beyond its columns and its key.
 *
 * @param view whether its store computes it from a query
 */
public record ListedTable(Table table, boolean view, List<ForeignKey> foreignKeys) {
  public ListedTable {
    foreignKeys = List.copyOf(foreignKeys);
  }
}
