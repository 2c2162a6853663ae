package dev.lara.adapter.relational.duckdb;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks DuckDB about its tables. */
record DuckDbCatalog(StoreConfig config, DuckDbSession session) {
  private static final String TABLES =
      """
      SELECT schema_name, table_name FROM duckdb_tables() WHERE database_name = current_database()
      UNION ALL
      SELECT schema_name, view_name FROM duckdb_views() WHERE database_name = current_database() AND NOT internal
      ORDER BY 1, 2
      """;
  private static final String VIEWS =
      "SELECT schema_name, view_name FROM duckdb_views() WHERE database_name = current_database() AND NOT internal";
  private static final String THIS_TABLE =
      " WHERE database_name = current_database() AND schema_name = ? AND table_name = ?";

  /** A table's definition, its key and its size; for a view, nothing. */
  private static final String DEFINITION =
      "SELECT sql, estimated_size FROM duckdb_tables()" + THIS_TABLE;

  private static final String KEY =
      "SELECT unnest(constraint_column_names) FROM duckdb_constraints()"
          + THIS_TABLE
          + " AND constraint_type = 'PRIMARY KEY'";

  private static final Pattern DISTINCT_COUNT = Pattern.compile("\\{'approx_unique': ([1-9]\\d*)");

  record Described(String name, String type, boolean nullable) {}

  List<TableName> tables() throws SQLException {
    return session.query(TABLES, row -> new TableName(row.getString(1), row.getString(2)));
  }

  List<TableName> views() throws SQLException {
    return session.query(VIEWS, row -> new TableName(row.getString(1), row.getString(2)));
  }

  Optional<Table> describe(TableName name) throws SQLException {
    List<String> definition =
        session.query(DEFINITION, row -> row.getString(1), name.schema(), name.name());
    if (definition.isEmpty() && !tables().contains(name)) {
      return Optional.empty();
    }
    // DuckDB does not list collations, so any mention of one makes all text suspect.
    boolean collated = definition.isEmpty() || definition.get(0).contains("COLLATE");
    List<String> keys =
        definition.isEmpty() || !definition.get(0).contains("PRIMARY KEY")
            ? List.of()
            : session.query(KEY, row -> row.getString(1), name.schema(), name.name());
    return Optional.of(
        table(
            name,
            identifier(name),
            definition.isEmpty(),
            collated,
            keys,
            columns(identifier(name))));
  }

  /** The columns of a table or a query. */
  List<Described> columns(String source) throws SQLException {
    return session.query(
        "DESCRIBE " + source,
        row -> new Described(row.getString(1), row.getString(2), !"NO".equals(row.getString(3))));
  }

  Table table(
      TableName name,
      String identifier,
      boolean view,
      boolean collated,
      List<String> keys,
      List<Described> columns) {
    TableBuilder table = new TableBuilder(config, name);
    boolean merged = false;
    for (Described column : columns) {
      DataType type = table.retyped(column.name).orElseGet(() -> DuckDbTypes.read(column.type));
      table.add(
          DuckDbTypes.column(column.name, Quoting.name(column.name), column.type, type, collated),
          type,
          column.nullable || view,
          keys.indexOf(column.name) + 1);
      if (DuckDbTypes.isFiner(column.type, type)) {
        table.markFiner(column.name);
      }
      // Nanoseconds are read as microseconds, which may be equal.
      merged |=
          keys.contains(column.name)
              && column.type.endsWith("_NS")
              && type.kind() != TypeKind.VARCHAR;
    }
    if (merged) {
      table.forgetKey();
    }
    return table.build(identifier);
  }

  /**
   * Without its database, a schema could be taken for a database, and a table for one of Lara's
   * temporary ones.
   */
  String identifier(TableName name) throws SQLException {
    return identifier(name, session.jdbc().getCatalog());
  }

  static String identifier(TableName name, String database) {
    String table = Quoting.name(name.schema()) + "." + Quoting.name(name.name());
    return name.schema().equals("main")
            && !name.name().toLowerCase(Locale.ROOT).startsWith("lara_")
            && !database.equals("main")
        ? table
        : Quoting.name(database) + "." + table;
  }

  TableStatistics statistics(Table table) throws SQLException {
    TableName name = table.name();
    List<Long> sizes = session.query(DEFINITION, row -> row.getLong(2), name.schema(), name.name());
    if (sizes.isEmpty()) {
      return TableStatistics.UNKNOWN;
    }
    List<String> keys = table.header().keys();
    return new TableStatistics(
        OptionalDouble.of(sizes.get(0)),
        distinctValues(table),
        keys.isEmpty() ? List.of() : List.of(keys));
  }

  /** DuckDB keeps a sketch of each plain column as it writes, so this reads one row and no more. */
  private Map<String, ColumnStatistics> distinctValues(Table table) throws SQLException {
    List<String> names = table.header().names();
    String sketches =
        names.stream()
            .map(name -> "stats(" + Quoting.name(name) + ")::VARCHAR")
            .collect(joining(", ", "SELECT ", " FROM " + identifier(table.name()) + " LIMIT 1"));
    Map<String, ColumnStatistics> columns = new HashMap<>();
    session.query(
        sketches,
        row -> {
          for (int i = 0; i < names.size(); i++) {
            Matcher count = DISTINCT_COUNT.matcher(String.valueOf(row.getString(i + 1)));
            if (count.lookingAt()) {
              columns.put(
                  names.get(i),
                  ColumnStatistics.UNKNOWN.withDistinct(Double.parseDouble(count.group(1))));
            }
          }
          return true;
        });
    return columns;
  }

  List<List<String>> uniqueColumns(TableName name) throws SQLException {
    return Writes.constraints(
        session,
        "SELECT constraint_index, unnest(constraint_column_names) FROM duckdb_constraints()"
            + THIS_TABLE
            + " AND constraint_type = 'UNIQUE'",
        name.schema(),
        name.name());
  }

  boolean isView(TableName name) throws SQLException {
    return session.query(DEFINITION, row -> true, name.schema(), name.name()).isEmpty();
  }
}
