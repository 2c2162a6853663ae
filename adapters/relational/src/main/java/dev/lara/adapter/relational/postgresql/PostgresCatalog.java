package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.DataType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Asks PostgreSQL about its tables. One table, or all, are described in one round trip. */
final class PostgresCatalog {
  static final int MAX_NAME_BYTES = 63;

  /** Whether the tables of the schema {@code n} are listed. */
  static final String LISTED =
      "n.nspname <> 'information_schema' AND left(n.nspname, 3) <> 'pg_' AND has_schema_privilege(n.oid, 'USAGE')";

  private static final String TABLES =
      """
      SELECT n.nspname, c.relname
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
      WHERE c.relkind IN (%s) AND %s
      ORDER BY 1, 2
      """;

  /**
   * Whether a foreign table is among the partitions of the table {@code c}, at any depth. It takes
   * no lock.
   */
  static final String HAS_FOREIGN_PART =
      """
      EXISTS (WITH RECURSIVE above(member) AS (
          SELECT ftrelid FROM pg_catalog.pg_foreign_table
          UNION SELECT inhparent FROM pg_catalog.pg_inherits JOIN above ON inhrelid = member)
        SELECT FROM above WHERE member = c.oid)
      """;

  /**
   * The recursion unwraps domains and arrays. Constraints say nothing about a foreign table's rows,
   * nor about those that a table inherits. A partitioned table's key holds only once every
   * partition has its index, and from version 18 a NOT NULL may be unchecked. The joins are written
   * as look-ups, since the statistics of the server's own catalog are often stale.
   */
  private static final String COLUMNS =
      """
      WITH RECURSIVE step AS (
        SELECT rel.*, a.attnum, a.attname, a.attnotnull, a.attcollation, a.atttypid AS type,
          a.atttypmod AS typmod, 0 AS dimensions
        FROM (
          SELECT c.oid, n.nspname, c.relname, c.relkind IN ('v', 'm') AS is_view, c.relhassubclass,
            quote_ident(n.nspname) || '.' || quote_ident(c.relname) AS identifier,
            (c.relkind = 'p' AND NOT %s) OR (c.relkind = 'r' AND NOT c.relhassubclass) AS constrained,
            (SELECT p.conkey FROM pg_catalog.pg_constraint p WHERE p.conrelid = c.oid AND p.contype = 'p'
              AND (SELECT indisvalid FROM pg_catalog.pg_index WHERE indexrelid = p.conindid)) AS key,
            ARRAY(SELECT unnest(p.conkey) FROM pg_catalog.pg_constraint p
              WHERE p.conrelid = c.oid AND p.contype = 'n' AND NOT p.convalidated) AS unchecked,
            ARRAY(SELECT unnest(p.conkey) FROM pg_catalog.pg_constraint p
              WHERE p.conrelid = c.oid AND p.contype = 'f') AS referring
          FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
          WHERE %s AND c.relkind IN ('r', 'p', 'v', 'm', 'f') OFFSET 0
        ) rel LEFT JOIN LATERAL (
          SELECT attnum, attname, attnotnull, attcollation, atttypid, atttypmod FROM pg_catalog.pg_attribute
          WHERE attrelid = rel.oid AND attnum > 0 AND NOT attisdropped OFFSET 0) a ON true
        UNION ALL
        SELECT s.oid, s.nspname, s.relname, s.is_view, s.relhassubclass, s.identifier, s.constrained, s.key, s.unchecked, s.referring,
          s.attnum, s.attname, s.attnotnull, s.attcollation, t.inner_type,
          CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE s.typmod END,
          s.dimensions + (t.typtype <> 'd')::int
        FROM step s, LATERAL (
          SELECT typtype, typtypmod, CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END AS inner_type
          FROM pg_catalog.pg_type WHERE oid = s.type AND (typtype = 'd' OR typcategory = 'A') LIMIT 1) t
      )
      SELECT s.identifier, s.attname, quote_ident(s.attname),
        CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN t.typname::text ELSE 'the type ' || t.typname END,
        s.typmod, s.dimensions,
        s.attnotnull AND s.constrained AND s.attnum <> ALL (s.unchecked),
        CASE WHEN s.constrained THEN array_position(s.key, s.attnum) END,
        coalesce(o.collname, 'default'), coalesce(o.collisdeterministic, true),
        (SELECT datcollate IN ('C', 'POSIX') AND datctype IN ('C', 'POSIX')
            AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
          FROM pg_catalog.pg_database d WHERE datname = current_database()),
        (SELECT getdatabaseencoding() = 'UTF8'),
        CASE WHEN t.typtype = 'e' THEN
          ARRAY(SELECT enumlabel::text FROM pg_catalog.pg_enum WHERE enumtypid = s.type ORDER BY enumsortorder) END,
        coalesce((SELECT quote_ident(collname) FROM pg_catalog.pg_collation
          WHERE collnamespace = 'pg_catalog'::regnamespace AND collencoding IN (-1, 6)
            AND collname IN ('C.utf8', 'C.UTF-8', 'en_US.utf8', 'en_US.UTF-8', 'pg_c_utf8')
          ORDER BY collname LIMIT 1), ''), s.relhassubclass%s
      FROM step s LEFT JOIN LATERAL (
          SELECT typname, typnamespace, typtype, typcategory FROM pg_catalog.pg_type WHERE oid = s.type LIMIT 1) t ON true
        LEFT JOIN LATERAL (SELECT collname, collisdeterministic FROM pg_catalog.pg_collation
          WHERE oid = s.attcollation LIMIT 1) o ON true
      WHERE s.attnum IS NULL OR (t.typtype <> 'd' AND t.typcategory <> 'A')
      ORDER BY s.oid, s.attnum
      """;

  private static final String OF_ONE_TABLE =
      columns("n.nspname = ?::text AND c.relname = ?::text", "");

  /** The number of the first column that {@link #columns} adds to each row. */
  static final int FIRST_ADDED = 16;

  private static final String KIND =
      """
      SELECT CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW'
        WHEN 'f' THEN 'FOREIGN TABLE' ELSE 'TABLE' END
      FROM pg_catalog.pg_class WHERE oid = ?::regclass
      """;

  private PostgresCatalog() {}

  /** The query for the columns of the tables {@code c} that meet a condition, with more values. */
  static String columns(String condition, String added) {
    return COLUMNS.formatted(HAS_FOREIGN_PART, condition, added);
  }

  static List<TableName> tables(Session session) throws SQLException {
    return names(session, "'r', 'p', 'v', 'm', 'f'");
  }

  static List<TableName> views(Session session) throws SQLException {
    return names(session, "'v', 'm'");
  }

  private static List<TableName> names(Session session, String kinds) throws SQLException {
    return session.query(
        TABLES.formatted(kinds, LISTED), row -> new TableName(row.getString(1), row.getString(2)));
  }

  static Optional<Table> describe(Session session, StoreConfig config, TableName name)
      throws SQLException {
    List<ColumnRow> rows = session.query(OF_ONE_TABLE, ColumnRow::read, name.schema(), name.name());
    return rows.isEmpty() ? Optional.empty() : Optional.of(table(config, name, rows));
  }

  /** A row of {@link #columns}. A table without columns has one, without a name. */
  record ColumnRow(
      String table,
      @Nullable String name,
      String identifier,
      PostgresTypes.Declared declared,
      PostgresTypes.Collation collation,
      boolean notNull,
      int keyPosition,
      boolean hasChildren) {
    static ColumnRow read(ResultSet row) throws SQLException {
      return new ColumnRow(
          row.getString(1),
          row.getString(2),
          row.getString(3),
          new PostgresTypes.Declared(
              row.getString(4),
              row.getInt(5),
              row.getInt(6),
              PostgresStatistics.texts(row.getArray(13))),
          new PostgresTypes.Collation(
              row.getString(9),
              row.getBoolean(10),
              row.getBoolean(11),
              row.getBoolean(12),
              row.getString(14)),
          row.getBoolean(7),
          row.getInt(8),
          row.getBoolean(15));
    }
  }

  static Table table(StoreConfig config, TableName name, List<ColumnRow> rows) {
    TableBuilder table = new TableBuilder(config, name);
    for (ColumnRow row : rows) {
      String column = row.name;
      if (column != null) {
        DataType type = table.retyped(column).orElseGet(row.declared::type);
        table.add(
            PostgresTypes.column(column, row.identifier, row.declared, row.collation, type),
            type,
            !row.notNull,
            row.keyPosition);
        if (row.declared.isFinerThan(type)) {
          table.markFiner(column);
        }
      }
    }
    if (rows.get(0).hasChildren) {
      table.markParent();
    }
    return table.build(rows.get(0).table);
  }

  /** The word by which DROP knows a table. */
  static String kind(Session session, Table table) throws SQLException {
    return session.query(KIND, row -> row.getString(1), SqlTable.of(table).identifier()).get(0);
  }

  static boolean hasForeignPart(Session session, Table table) throws SQLException {
    String sql =
        "SELECT " + HAS_FOREIGN_PART + " FROM pg_catalog.pg_class c WHERE oid = ?::regclass";
    return session.query(sql, row -> row.getBoolean(1), SqlTable.of(table).identifier()).get(0);
  }

  static List<List<String>> uniqueColumns(Session session, Table table) throws SQLException {
    return Writes.constraints(
        session,
        """
        SELECT i.indexrelid, a.attname FROM pg_catalog.pg_index i
        CROSS JOIN unnest(i.indkey) WITH ORDINALITY k(attnum, place)
        LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = k.attnum
        WHERE i.indrelid = ?::regclass AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND k.place <= i.indnkeyatts
        """,
        SqlTable.of(table).identifier());
  }
}
