package dev.lara.adapter.jdbc;

import dev.lara.adapter.Table;
import java.util.List;

/**
 * The handle of a table.
 *
 * @param identifier its name in a statement
 * @param indexes the column names of each index, in the index's order
 * @param unique those of the indexes that let no two rows agree
 */
record JdbcTable(
    String identifier,
    boolean view,
    List<JdbcColumn> columns,
    List<List<String>> indexes,
    List<List<String>> unique) {
  static JdbcTable of(Table table) {
    return (JdbcTable) table.handle();
  }

  static List<JdbcColumn> columns(Table table, List<String> names) {
    return names.stream().map(name -> of(table).columns.get(table.header().indexOf(name))).toList();
  }

  boolean leadsAnIndex(JdbcColumn column) {
    return indexes.stream().anyMatch(index -> index.get(0).equals(column.name()));
  }
}
