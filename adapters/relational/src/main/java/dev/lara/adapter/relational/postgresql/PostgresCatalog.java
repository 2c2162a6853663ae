package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.SqlTable;
import java.sql.SQLException;
import java.util.List;

/** Asks PostgreSQL about its tables. */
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

  private static final String KIND =
      """
      SELECT CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW'
        WHEN 'f' THEN 'FOREIGN TABLE' ELSE 'TABLE' END
      FROM pg_catalog.pg_class WHERE oid = ?::regclass
      """;

  private PostgresCatalog() {}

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
