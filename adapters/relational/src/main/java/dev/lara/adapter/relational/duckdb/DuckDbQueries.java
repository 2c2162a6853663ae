package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.DataType;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Set;

/**
 * Checks a query in DuckDB's own SQL, and finds its columns. DuckDB runs inside Lara, where its
 * functions could read and write any of the server's files, so a query may read only its database.
 */
final class DuckDbQueries {
  /** What a query reads from or calls, as DuckDB's own parser sees it. */
  private static final String SOURCES =
      """
      SELECT coalesce(value ->> 'type', 'ERROR'),
        coalesce(value ->> 'error_message', value ->> '$.function.function_name', value ->> 'function_name', value ->> 'table_name', ''),
        coalesce(value ->> 'schema_name', ''), coalesce(value ->> 'catalog_name', '')
      FROM json_tree(json_serialize_sql(?::VARCHAR))
      WHERE type = 'OBJECT' AND ((value ->> 'type') IN ('BASE_TABLE', 'TABLE_FUNCTION', 'SHOW_REF', 'FUNCTION')
        OR (value ->> 'error') = 'true')
      """;

  private static final String OWN_TABLE_MACROS =
      """
      SELECT lower(function_name) FROM duckdb_functions() GROUP BY 1
      HAVING bool_and(NOT internal AND function_type = 'table_macro')
      """;

  /** These show the paths of the server, and need no schema before their names. */
  private static final String SYSTEM_VIEWS =
      "SELECT lower(view_name) FROM duckdb_views() WHERE internal AND schema_name <> 'information_schema' EXCEPT SELECT lower(table_name) FROM duckdb_tables()";

  private static final Set<String> HARMLESS_TABLE_FUNCTIONS =
      Set.of("range", "generate_series", "unnest", "repeat", "json_each", "json_tree");

  /** The first binds a query that is given as text. */
  private static final Set<String> REFUSED_FUNCTIONS =
      Set.of("json_serialize_plan", "write_log", "getenv", "current_setting");

  private record Source(String kind, String name, String schema, String database) {}

  private DuckDbQueries() {}

  /**
   * The query as a table.
   *
   * @param query in parentheses
   */
  static Table describe(DuckDbCatalog catalog, String query) throws SQLException {
    String all = "SELECT * FROM " + query + " AS q";
    for (Source source :
        catalog
            .session()
            .query(
                SOURCES,
                row ->
                    new Source(
                        row.getString(1), row.getString(2), row.getString(3), row.getString(4)),
                all)) {
      check(catalog, source);
    }
    TableBuilder table = QueryTables.builder(catalog.config(), query);
    for (DuckDbCatalog.Described column : catalog.columns(all)) {
      DataType type = DuckDbTypes.read(column.type());
      QueryTables.add(
          table,
          DuckDbTypes.column(column.name(), Quoting.name(column.name()), column.type(), type, true),
          type);
      if (DuckDbTypes.isFiner(column.type(), type)) {
        table.markFiner(column.name());
      }
    }
    return table.build(query);
  }

  private static void check(DuckDbCatalog catalog, Source source) throws SQLException {
    String store = catalog.config().name();
    String name = source.name.toLowerCase(Locale.ROOT);
    boolean allowed =
        switch (source.kind) {
          case "ERROR" ->
              throw new LaraException(ErrorKind.SYNTAX, "store " + store + ": " + source.name);
          case "FUNCTION" -> !REFUSED_FUNCTIONS.contains(name);
          case "TABLE_FUNCTION" ->
              HARMLESS_TABLE_FUNCTIONS.contains(name)
                  || catalog
                      .session()
                      .query(OWN_TABLE_MACROS, row -> row.getString(1))
                      .contains(name);
          case "BASE_TABLE" ->
              namesNoFile(catalog, source)
                  && !catalog.session().query(SYSTEM_VIEWS, row -> row.getString(1)).contains(name);
          default -> false;
        };
    if (!allowed) {
      String what = source.name.isEmpty() ? "DESCRIBE, SHOW or SUMMARIZE" : Name.quote(source.name);
      throw new LaraException(
          ErrorKind.DENIED,
          store
              + ".query(...) can read only the tables, views and macros of its database, and not "
              + what);
    }
  }

  /** DuckDB takes a name that it does not know for a file's, if it has a dot in it. */
  private static boolean namesNoFile(DuckDbCatalog catalog, Source table) throws SQLException {
    if (table.schema.isEmpty() && !table.name.contains(".")) {
      return true;
    }
    String schema = table.schema.isEmpty() ? "main" : table.schema;
    return table.database.isEmpty()
        && catalog.tables().stream()
            .anyMatch(
                own ->
                    own.schema().equalsIgnoreCase(schema)
                        && own.name().equalsIgnoreCase(table.name));
  }
}
