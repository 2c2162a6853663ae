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

/** Asks PostgreSQL about its tables. A table is described in one round trip. */
final class PostgresCatalog {
  static final int MAX_NAME_BYTES = 63;

  private static final String TABLES =
      """
      SELECT n.nspname, c.relname
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
      WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
        AND n.nspname <> 'information_schema' AND left(n.nspname, 3) <> 'pg_'
        AND has_schema_privilege(n.oid, 'USAGE')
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
   * partition has its index, and from version 18 a NOT NULL may be unchecked.
   */
  private static final String COLUMNS =
      """
      WITH RECURSIVE rel AS (
        SELECT c.oid, quote_ident(n.nspname) || '.' || quote_ident(c.relname) AS identifier,
          (c.relkind = 'p' AND NOT %s) OR (c.relkind = 'r' AND NOT c.relhassubclass) AS constrained
        FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE n.nspname = ?::text AND c.relname = ?::text AND c.relkind IN ('r', 'p', 'v', 'm', 'f')
      ), step AS (
        SELECT a.attnum, a.attname, a.attnotnull, a.attcollation, a.atttypid AS type,
          a.atttypmod AS typmod, 0 AS dimensions
        FROM pg_catalog.pg_attribute a
        WHERE a.attrelid = (SELECT oid FROM rel) AND a.attnum > 0 AND NOT a.attisdropped
        UNION ALL
        SELECT s.attnum, s.attname, s.attnotnull, s.attcollation, t.inner_type,
          CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE s.typmod END,
          s.dimensions + (t.typtype <> 'd')::int
        FROM step s, LATERAL (
          SELECT typtype, typtypmod, CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END AS inner_type
          FROM pg_catalog.pg_type WHERE oid = s.type AND (typtype = 'd' OR typcategory = 'A') LIMIT 1) t
      )
      SELECT rel.identifier, s.attname, quote_ident(s.attname), t.name, s.typmod, s.dimensions,
        s.attnotnull AND rel.constrained AND NOT EXISTS (SELECT FROM pg_catalog.pg_constraint p
          WHERE p.conrelid = rel.oid AND p.contype = 'n' AND NOT p.convalidated
            AND s.attnum = ANY (p.conkey)),
        (SELECT k.place FROM pg_catalog.pg_constraint p, unnest(p.conkey) WITH ORDINALITY k(attnum, place)
          WHERE p.conrelid = rel.oid AND p.contype = 'p' AND rel.constrained AND k.attnum = s.attnum
            AND (SELECT indisvalid FROM pg_catalog.pg_index WHERE indexrelid = p.conindid)),
        coalesce(o.collname, 'default'), coalesce(o.collisdeterministic, true),
        (SELECT datcollate IN ('C', 'POSIX') AND datctype IN ('C', 'POSIX')
            AND coalesce(to_jsonb(d) ->> 'datlocprovider', 'c') = 'c'
          FROM pg_catalog.pg_database d WHERE datname = current_database()),
        getdatabaseencoding() = 'UTF8',
        ARRAY(SELECT enumlabel::text FROM pg_catalog.pg_enum WHERE enumtypid = s.type ORDER BY enumsortorder) AS labels,
        coalesce((SELECT quote_ident(collname) FROM pg_catalog.pg_collation
          WHERE collnamespace = 'pg_catalog'::regnamespace AND collencoding IN (-1, 6)
            AND collname IN ('C.utf8', 'C.UTF-8', 'en_US.utf8', 'en_US.UTF-8', 'pg_c_utf8')
          ORDER BY collname LIMIT 1), '') AS letters
      FROM rel LEFT JOIN (step s JOIN LATERAL (
          SELECT CASE WHEN typnamespace = 'pg_catalog'::regnamespace THEN typname::text
            ELSE 'the type ' || typname END AS name
          FROM pg_catalog.pg_type WHERE oid = s.type AND typtype <> 'd' AND typcategory <> 'A' LIMIT 1
        ) t ON true) ON true
        LEFT JOIN pg_catalog.pg_collation o ON o.oid = s.attcollation
      ORDER BY s.attnum
      """
          .formatted(HAS_FOREIGN_PART);

  private static final String KIND =
      """
      SELECT CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW'
        WHEN 'f' THEN 'FOREIGN TABLE' ELSE 'TABLE' END
      FROM pg_catalog.pg_class WHERE oid = ?::regclass
      """;

  private PostgresCatalog() {}

  static List<TableName> tables(Session session) throws SQLException {
    return session.query(TABLES, row -> new TableName(row.getString(1), row.getString(2)));
  }

  static Optional<Table> describe(Session session, StoreConfig config, TableName name)
      throws SQLException {
    TableBuilder table = new TableBuilder(config, name);
    return session.query(COLUMNS, row -> addColumn(table, row), name.schema(), name.name()).stream()
        .findFirst()
        .map(table::build);
  }

  /** Returns the table's identifier. A table without columns has one row, without a name. */
  private static String addColumn(TableBuilder table, ResultSet row) throws SQLException {
    String name = row.getString(2);
    if (name != null) {
      PostgresTypes.Declared declared =
          new PostgresTypes.Declared(
              row.getString(4),
              row.getInt(5),
              row.getInt(6),
              List.of((String[]) row.getArray("labels").getArray()));
      PostgresTypes.Collation collation =
          new PostgresTypes.Collation(
              row.getString(9),
              row.getBoolean(10),
              row.getBoolean(11),
              row.getBoolean(12),
              row.getString("letters"));
      DataType type = table.retyped(name).orElseGet(declared::type);
      table.add(
          PostgresTypes.column(name, row.getString(3), declared, collation, type),
          type,
          !row.getBoolean(7),
          row.getInt(8));
      if (declared.isFinerThan(type)) {
        table.markFiner(name);
      }
    }
    return row.getString(1);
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
