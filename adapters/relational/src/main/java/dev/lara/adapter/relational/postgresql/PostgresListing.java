package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Session;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * Describes one table, or all, in one query. That is a union of lists which are joined here, so
 * that the server works out each type once, however many columns have it.
 */
final class PostgresListing {
  /**
   * The recursion unwraps domains and arrays. Constraints say nothing about a foreign table's rows,
   * nor about those that a table inherits. A partitioned table's key holds only once every
   * partition has its index, and from version 18 a NOT NULL may be unchecked. The joins are written
   * as look-ups, since the statistics of the server's own catalog are often stale.
   */
  private static final String DESCRIPTIONS =
      """
      WITH RECURSIVE rel AS (
        SELECT c.oid, n.nspname, c.relname, c.relkind, c.relhassubclass,
          (c.relkind = 'p' AND NOT %s) OR (c.relkind = 'r' AND NOT c.relhassubclass) AS constrained
        FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE %s AND c.relkind IN ('r', 'p', 'v', 'm', 'f')
      ), col AS (
        SELECT a.* FROM rel, LATERAL (
          SELECT attrelid, attnum, attname, attnotnull, concat_ws(' ', atttypid, atttypmod, attcollation) AS shape
          FROM pg_catalog.pg_attribute WHERE attrelid = rel.oid AND attnum > 0 AND NOT attisdropped OFFSET 0) a
      ), con AS (
        SELECT p.* FROM rel, LATERAL (
          SELECT conrelid, conname, contype, conkey, convalidated, conindid, conparentid, confrelid, confkey, confupdtype, confdeltype
          FROM pg_catalog.pg_constraint WHERE conrelid = rel.oid OFFSET 0) p
      ), step AS (
        SELECT shape, split_part(shape, ' ', 1)::oid AS type, split_part(shape, ' ', 2)::int AS typmod, 0 AS dimensions
        FROM (SELECT DISTINCT shape FROM col) shapes
        UNION ALL
        SELECT s.shape, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END,
          CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE s.typmod END, s.dimensions + (t.typtype <> 'd')::int
        FROM step s, LATERAL (SELECT typtype, typtypmod, typbasetype, typelem FROM pg_catalog.pg_type
          WHERE oid = s.type AND (typtype = 'd' OR typcategory = 'A') LIMIT 1) t
      )
      SELECT 'column', attrelid::int8, attnum::int, attname::text, quote_ident(attname), shape, attnotnull, NULL::text[] FROM col
      UNION ALL
      SELECT 'table', oid::int8, CASE WHEN relkind IN ('v', 'm') THEN 1 WHEN relhassubclass THEN 2 ELSE 0 END, relname::text,
        quote_ident(nspname) || '.' || quote_ident(relname), nspname::text, constrained, NULL FROM rel
      UNION ALL
      SELECT CASE contype WHEN 'p' THEN 'key' ELSE 'unchecked' END, conrelid::int8, 0, array_to_string(conkey, ' '), NULL, NULL, NULL, NULL
      FROM con WHERE (contype = 'n' AND NOT convalidated)
        OR (contype = 'p' AND (SELECT indisvalid FROM pg_catalog.pg_index WHERE indexrelid = conindid))
      UNION ALL
      SELECT 'shape', s.typmod, s.dimensions,
        CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN t.typname::text ELSE 'the type ' || t.typname END,
        coalesce(o.collname, 'default')::text, s.shape, coalesce(o.collisdeterministic, true),
        ARRAY(SELECT enumlabel::text FROM pg_catalog.pg_enum WHERE enumtypid = s.type ORDER BY enumsortorder)
      FROM step s CROSS JOIN LATERAL (SELECT typname, typnamespace FROM pg_catalog.pg_type
          WHERE oid = s.type AND typtype <> 'd' AND typcategory <> 'A' LIMIT 1) t
        LEFT JOIN LATERAL (SELECT collname, collisdeterministic FROM pg_catalog.pg_collation
          WHERE oid = split_part(s.shape, ' ', 3)::oid LIMIT 1) o ON true
      UNION ALL
      SELECT 'database', 0, (getdatabaseencoding() = 'UTF8')::int,
        coalesce((SELECT quote_ident(collname) FROM pg_catalog.pg_collation
          WHERE collnamespace = 'pg_catalog'::regnamespace AND collencoding IN (-1, 6)
            AND collname IN ('C.utf8', 'C.UTF-8', 'en_US.utf8', 'en_US.UTF-8', 'pg_c_utf8')
          ORDER BY collname LIMIT 1), ''), NULL, NULL,
        datcollate IN ('C', 'POSIX') AND datctype IN ('C', 'POSIX') AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c', NULL
      FROM pg_catalog.pg_database d WHERE datname = current_database()
      """;

  /**
   * A foreign key to a partitioned table is repeated for each partition, under the same referring
   * table, and those copies are left out.
   */
  private static final String REFERENCES =
      """
      UNION ALL
      SELECT 'reference', f.conrelid::int8, f.conkey[place], f.conname::text, NULL, NULL, NULL,
        ARRAY[place::text, (SELECT nspname::text FROM pg_catalog.pg_namespace WHERE oid = r.relnamespace), r.relname::text,
          (SELECT attname::text FROM pg_catalog.pg_attribute WHERE attrelid = f.confrelid AND attnum = f.confkey[place]),
          f.confupdtype::text, f.confdeltype::text]
      FROM con f, LATERAL (SELECT relname, relnamespace FROM pg_catalog.pg_class WHERE oid = f.confrelid LIMIT 1) r,
        generate_series(1, cardinality(f.conkey)) place
      WHERE f.contype = 'f' AND (f.conparentid = 0
        OR f.conrelid <> (SELECT conrelid FROM pg_catalog.pg_constraint WHERE oid = f.conparentid))
      """;

  private static final String OF_ONE_TABLE =
      DESCRIPTIONS.formatted(
          PostgresCatalog.HAS_FOREIGN_PART, "n.nspname = ?::text AND c.relname = ?::text");

  /** The server would take far longer to compile this query than to run it. */
  private static final String OF_ALL_TABLES =
      "SELECT set_config('jit', 'off', true); "
          + DESCRIPTIONS.formatted(
              PostgresCatalog.HAS_FOREIGN_PART,
              PostgresCatalog.LISTED + " AND c.relname LIKE ?::text")
          + REFERENCES;

  private PostgresListing() {}

  static Optional<Table> describe(Session session, StoreConfig config, TableName name)
      throws SQLException {
    CatalogRows rows = new CatalogRows(config);
    session.query(OF_ONE_TABLE, rows::add, name.schema(), name.name());
    return rows.table(name).map(ListedTable::table);
  }

  static List<ListedTable> read(Session session, StoreConfig config, Listing listing)
      throws SQLException {
    CatalogRows rows = new CatalogRows(config);
    try (PreparedStatement statement = session.jdbc().prepareStatement(OF_ALL_TABLES)) {
      statement.setString(1, listing.like());
      statement.execute();
      statement.getMoreResults();
      try (ResultSet row = statement.getResultSet()) {
        while (row.next()) {
          rows.add(row);
        }
      }
    }
    return listing.each(rows.names(), rows::table);
  }
}
