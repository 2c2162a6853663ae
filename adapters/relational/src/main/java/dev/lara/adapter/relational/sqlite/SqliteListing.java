package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.KeyPart;
import dev.lara.adapter.relational.jdbc.Session;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Describes all the tables of a file, with their foreign keys, in one query. */
final class SqliteListing {
  /**
   * A foreign key keeps the case in which its target was typed, and may leave out the columns of
   * the target's primary key, so both are looked up. Views are left out, since one that is broken
   * would fail the whole query.
   */
  private static final String QUERY =
      "WITH tables AS MATERIALIZED (SELECT "
          + SqliteCatalog.SHAPE
          + """
          , l.name FROM pragma_table_list l JOIN main.sqlite_schema s ON s.name = l.name AND s.type = 'table'
          WHERE l.schema = 'main' AND l.type = 'table' AND l.name LIKE ? ESCAPE '\\')
          SELECT t.*, c.name, c.type, c."notnull", c.pk, f.id, f.seq, f.on_update, f.on_delete, f."table",
            CASE WHEN f.id IS NOT NULL THEN (SELECT r.name FROM pragma_table_info(f."table", 'main') r
              WHERE iif(f."to" IS NULL, r.pk = f.seq + 1, r.name = f."to" COLLATE NOCASE)) END
          FROM tables t JOIN pragma_table_xinfo(t.name, 'main') c ON c.hidden <> 1
            LEFT JOIN pragma_foreign_key_list(t.name, 'main') f ON f."from" = c.name
          ORDER BY c.cid
          """;

  private static final int NAME = 7;
  private static final int REFERENCE = 12;

  /** A column has a row for each foreign key that it is in. */
  private record Found(
      SqliteCatalog.Shape shape, Set<SqliteCatalog.Declared> columns, List<KeyPart> keyParts) {}

  private SqliteListing() {}

  static List<ListedTable> read(SqliteCatalog catalog, Session session, Listing listing)
      throws SQLException {
    List<TableName> names = catalog.tables();
    Set<TableName> views = catalog.views();
    Map<String, TableName> targets = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    names.forEach(name -> targets.put(name.name(), name));
    Map<TableName, Found> tables = new HashMap<>();
    session.query(QUERY, row -> add(tables, targets, row), listing.like());
    return listing.each(
        names,
        name -> {
          Found found = tables.get(name);
          return found == null
              ? catalog
                  .describe(name)
                  .map(table -> new ListedTable(table, views.contains(name), List.of()))
              : Optional.of(
                  new ListedTable(
                      session.call(
                          () ->
                              catalog.table(
                                  session, name, found.shape, List.copyOf(found.columns))),
                      false,
                      KeyPart.assemble(found.keyParts)));
        });
  }

  private static Found add(
      Map<TableName, Found> tables, Map<String, TableName> targets, ResultSet row)
      throws SQLException {
    TableName name = TableName.of(row.getString(NAME));
    SqliteCatalog.Shape shape = SqliteCatalog.Shape.read(row);
    Found found =
        tables.computeIfAbsent(
            name, unused -> new Found(shape, new LinkedHashSet<>(), new ArrayList<>()));
    SqliteCatalog.Declared column = SqliteCatalog.Declared.read(row, NAME + 1);
    found.columns.add(column);
    String targetColumn = row.getString(REFERENCE + 5);
    TableName target = targetColumn == null ? null : targets.get(row.getString(REFERENCE + 4));
    if (target != null) {
      // SQLite tells only the number of a foreign key, not its name.
      found.keyParts.add(
          new KeyPart(
              name + "_fkey" + (row.getInt(REFERENCE) + 1),
              row.getInt(REFERENCE + 1),
              column.name(),
              target,
              targetColumn,
              ForeignKey.Action.parse(row.getString(REFERENCE + 2)),
              ForeignKey.Action.parse(row.getString(REFERENCE + 3))));
    }
    return found;
  }
}
