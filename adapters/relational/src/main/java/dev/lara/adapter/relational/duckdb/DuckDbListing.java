package dev.lara.adapter.relational.duckdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.KeyPart;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Describes all the tables of a database, with their foreign keys, in one query. */
final class DuckDbListing {
  /** A foreign key keeps the case in which its target was typed, so that is looked up again. */
  private static final String QUERY =
      """
      WITH columns AS (SELECT * FROM duckdb_columns() WHERE database_name = current_database() AND NOT internal),
      parts AS (
        SELECT schema_name, table_oid, constraint_type, constraint_name, referenced_table,
          unnest(constraint_column_names) AS name, unnest(referenced_column_names) AS target_column,
          generate_subscripts(constraint_column_names, 1) AS place
        FROM duckdb_constraints()
        WHERE database_name = current_database() AND constraint_type IN ('PRIMARY KEY', 'FOREIGN KEY'))
      SELECT c.schema_name, c.table_name, c.column_name, c.data_type, c.is_nullable, t.sql IS NULL,
        t.sql IS NULL OR contains(t.sql, 'COLLATE'), k.place, f.constraint_name, f.place, r.table_name, r.column_name
      FROM columns c
        LEFT JOIN duckdb_tables() t ON t.table_oid = c.table_oid AND t.database_oid = c.database_oid
        LEFT JOIN parts k ON k.constraint_type = 'PRIMARY KEY' AND k.table_oid = c.table_oid AND lower(k.name) = lower(c.column_name)
        LEFT JOIN parts f ON f.constraint_type = 'FOREIGN KEY' AND f.table_oid = c.table_oid AND lower(f.name) = lower(c.column_name)
        LEFT JOIN columns r ON r.schema_name = f.schema_name AND lower(r.table_name) = lower(f.referenced_table)
          AND lower(r.column_name) = lower(f.target_column)
      WHERE c.table_name LIKE ? ESCAPE '\\'
      ORDER BY c.column_index
      """;

  private static final class Found {
    /** A column has a row for each foreign key that it is in. */
    final Set<DuckDbCatalog.Described> columns = new LinkedHashSet<>();

    final SortedMap<Integer, String> keys = new TreeMap<>();
    final List<KeyPart> keyParts = new ArrayList<>();
    boolean view;
    boolean collated;
  }

  private DuckDbListing() {}

  static List<ListedTable> read(DuckDbCatalog catalog, Listing listing) throws SQLException {
    DuckDbSession session = catalog.session();
    String database = session.jdbc().getCatalog();
    Map<TableName, Found> tables = new LinkedHashMap<>();
    session.query(
        QUERY,
        row ->
            add(
                tables.computeIfAbsent(
                    new TableName(row.getString(1), row.getString(2)), unused -> new Found()),
                row),
        listing.like());
    return listing.each(
        tables.keySet(),
        name -> {
          Found found = requireNonNull(tables.get(name));
          return Optional.of(
              new ListedTable(
                  catalog.table(
                      name,
                      DuckDbCatalog.identifier(name, database),
                      found.view,
                      found.collated,
                      List.copyOf(found.keys.values()),
                      List.copyOf(found.columns)),
                  found.view,
                  KeyPart.assemble(found.keyParts)));
        });
  }

  private static Found add(Found found, ResultSet row) throws SQLException {
    String column = row.getString(3);
    found.columns.add(new DuckDbCatalog.Described(column, row.getString(4), row.getBoolean(5)));
    found.view = row.getBoolean(6);
    found.collated = row.getBoolean(7);
    if (row.getInt(8) > 0) {
      found.keys.put(row.getInt(8), column);
    }
    if (row.getString(11) != null) {
      // DuckDB has no other action, and no foreign key across schemas.
      found.keyParts.add(
          new KeyPart(
              row.getString(9),
              row.getInt(10),
              column,
              new TableName(row.getString(1), row.getString(11)),
              row.getString(12),
              ForeignKey.Action.NO_ACTION,
              ForeignKey.Action.NO_ACTION));
    }
    return found;
  }
}
