package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.postgresql.core.Oid;
import org.postgresql.jdbc.PgResultSet;

/** Finds the columns of a query in PostgreSQL's own SQL, without running it. */
final class PostgresQueries {
  /** The server reports a domain as its base type, but not an array's elements. */
  private static final String TYPES =
      """
      WITH RECURSIVE step AS (
        SELECT place, type, -1 AS typmod, 0 AS dimensions FROM unnest(?::text::oid[]) WITH ORDINALITY given(type, place)
        UNION ALL
        SELECT s.place, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END,
          CASE WHEN t.typtype = 'd' THEN t.typtypmod ELSE s.typmod END, s.dimensions + (t.typtype <> 'd')::int
        FROM step s, LATERAL (SELECT * FROM pg_catalog.pg_type
          WHERE oid = s.type AND (typtype = 'd' OR typcategory = 'A') LIMIT 1) t
      )
      SELECT CASE WHEN t.typnamespace = 'pg_catalog'::regnamespace THEN t.typname::text ELSE 'the type ' || t.typname END,
        s.typmod, s.dimensions,
        ARRAY(SELECT enumlabel::text FROM pg_catalog.pg_enum WHERE enumtypid = s.type ORDER BY enumsortorder),
        getdatabaseencoding() = 'UTF8'
      FROM step s, LATERAL (SELECT * FROM pg_catalog.pg_type
        WHERE oid = s.type AND typtype <> 'd' AND typcategory <> 'A' LIMIT 1) t
      ORDER BY s.place
      """;

  private static final Pattern SESSION_LOCK =
      Pattern.compile("(?i)pg_(try_)?advisory_lock(_shared)?\"?\\s*\\(");

  private record Field(String name, long type, int typmod) {}

  private record Typed(PostgresTypes.Declared declared, boolean utf8) {}

  private PostgresQueries() {}

  /**
   * The query as a table.
   *
   * @param session in a read-only transaction, since even planning may call a function
   * @param query in parentheses
   */
  static Table describe(
      Session session, StoreConfig config, String query, Descriptions descriptions)
      throws SQLException {
    if (SESSION_LOCK.matcher(query).find()) {
      throw new LaraException(
          ErrorKind.DENIED,
          "an advisory lock would outlive the query, on a connection that others share");
    }
    List<Field> fields = fields(session, query);
    List<Typed> types =
        session.query(
            TYPES,
            row ->
                new Typed(
                    new PostgresTypes.Declared(
                        row.getString(1),
                        row.getInt(2),
                        row.getInt(3),
                        PostgresStatistics.texts(row.getArray(4))),
                    row.getBoolean(5)),
            fields.stream()
                .map(field -> String.valueOf(field.type))
                .collect(joining(",", "{", "}")));
    TableBuilder table = QueryTables.builder(config, query);
    for (int i = 0; i < fields.size(); i++) {
      Field field = fields.get(i);
      PostgresTypes.Declared found = types.get(i).declared;
      PostgresTypes.Declared declared =
          new PostgresTypes.Declared(
              found.name(),
              Math.max(found.typmod(), field.typmod),
              found.dimensions(),
              found.labels());
      descriptions.noteEncoding(types.get(i).utf8);
      // The server does not say which collation a result has, so none is trusted.
      PostgresTypes.Collation collation =
          new PostgresTypes.Collation("unknown", false, false, types.get(i).utf8, "");
      DataType type = declared.type();
      QueryTables.add(
          table,
          PostgresTypes.column(field.name, Quoting.name(field.name), declared, collation, type),
          type);
      if (declared.isFinerThan(type)) {
        table.markFiner(field.name);
      }
    }
    return table.build(query);
  }

  private static List<Field> fields(Session session, String query) throws SQLException {
    try (Statement statement = session.jdbc().createStatement()) {
      statement.setEscapeProcessing(false);
      try (ResultSet rows = statement.executeQuery("SELECT * FROM " + query + " AS q LIMIT 0")) {
        ResultSetMetaData columns = rows.getMetaData();
        List<Field> fields = new ArrayList<>();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
          int type = rows.unwrap(PgResultSet.class).getColumnOID(i);
          boolean sized =
              (type == Oid.NUMERIC || type == Oid.NUMERIC_ARRAY) && columns.getPrecision(i) > 0;
          fields.add(
              new Field(
                  columns.getColumnLabel(i),
                  Integer.toUnsignedLong(type),
                  sized
                      ? (columns.getPrecision(i) << 16 | (columns.getScale(i) & 0x7ff))
                          + Integer.BYTES
                      : -1));
        }
        return fields;
      }
    }
  }
}
