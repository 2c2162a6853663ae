package dev.lara.adapter.relational.postgresql;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ForeignKey;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.KeyPart;
import dev.lara.adapter.relational.jdbc.Session;
import java.sql.Array;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Describes all the tables of a database, with their foreign keys, in one query. */
final class PostgresListing {
  /**
   * A foreign key to a partitioned table is repeated for each partition, under the same referring
   * table, and those copies are left out.
   */
  private static final String ADDED =
      """
      , s.nspname, s.relname, s.is_view, CASE WHEN s.attnum = ANY (s.referring) THEN ARRAY(
        SELECT ARRAY[f.conname::text, k.place::text,
          (SELECT n.nspname::text FROM pg_catalog.pg_namespace n
            WHERE n.oid = (SELECT relnamespace FROM pg_catalog.pg_class WHERE oid = f.confrelid)),
          (SELECT relname::text FROM pg_catalog.pg_class WHERE oid = f.confrelid),
          (SELECT attname::text FROM pg_catalog.pg_attribute WHERE attrelid = f.confrelid AND attnum = f.confkey[k.place]),
          f.confupdtype::text, f.confdeltype::text]
        FROM pg_catalog.pg_constraint f, unnest(array_positions(f.conkey, s.attnum)) k(place)
        WHERE f.conrelid = s.oid AND f.contype = 'f'
          AND f.conrelid IS DISTINCT FROM (SELECT conrelid FROM pg_catalog.pg_constraint WHERE oid = f.conparentid)) END
      """;

  /** The server would take far longer to compile this query than to run it. */
  private static final String QUERY =
      "SELECT set_config('jit', 'off', true); "
          + PostgresCatalog.columns(PostgresCatalog.LISTED + " AND c.relname LIKE ?::text", ADDED);

  private static final class Found {
    final List<PostgresCatalog.ColumnRow> columns = new ArrayList<>();
    final List<KeyPart> keyParts = new ArrayList<>();
    boolean view;
  }

  private PostgresListing() {}

  static List<ListedTable> read(Session session, StoreConfig config, Listing listing)
      throws SQLException {
    Map<TableName, Found> tables = new LinkedHashMap<>();
    try (PreparedStatement statement = session.jdbc().prepareStatement(QUERY)) {
      statement.setString(1, listing.like());
      statement.execute();
      statement.getMoreResults();
      try (ResultSet row = statement.getResultSet()) {
        while (row.next()) {
          add(tables, row);
        }
      }
    }
    return listing.each(
        tables.keySet(),
        name ->
            Optional.ofNullable(tables.get(name))
                .map(
                    found ->
                        new ListedTable(
                            PostgresCatalog.table(config, name, found.columns),
                            found.view,
                            KeyPart.assemble(found.keyParts))));
  }

  private static void add(Map<TableName, Found> tables, ResultSet row) throws SQLException {
    int first = PostgresCatalog.FIRST_ADDED;
    Found found =
        tables.computeIfAbsent(
            new TableName(row.getString(first), row.getString(first + 1)), unused -> new Found());
    PostgresCatalog.ColumnRow column = PostgresCatalog.ColumnRow.read(row);
    found.columns.add(column);
    found.view = row.getBoolean(first + 2);
    Array references = row.getArray(first + 3);
    if (references != null && references.getArray() instanceof String[][] parts) {
      for (String[] part : parts) {
        found.keyParts.add(
            new KeyPart(
                part[0],
                Integer.parseInt(part[1]),
                requireNonNull(column.name()),
                new TableName(part[2], part[3]),
                part[4],
                action(part[5]),
                action(part[6])));
      }
    }
  }

  private static ForeignKey.Action action(String code) {
    return switch (code) {
      case "r" -> ForeignKey.Action.RESTRICT;
      case "c" -> ForeignKey.Action.CASCADE;
      case "n" -> ForeignKey.Action.SET_NULL;
      case "d" -> ForeignKey.Action.SET_DEFAULT;
      default -> ForeignKey.Action.NO_ACTION;
    };
  }
}
