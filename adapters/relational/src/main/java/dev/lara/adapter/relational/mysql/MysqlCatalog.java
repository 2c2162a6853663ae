package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.ColumnStatistics;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sql.StoredColumn.Fidelity;
import dev.lara.data.DataType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Asks the server about its tables. It may match their names loosely, so they are matched again.
 */
final class MysqlCatalog {
  private static final String TABLES =
      "SELECT table_schema, table_name FROM information_schema.tables WHERE table_type <> 'SEQUENCE' AND ";
  static final String OF_USERS =
      "table_schema NOT IN ('information_schema', 'mysql', 'performance_schema', 'sys')";
  private static final String THIS_TABLE = " WHERE table_schema = ? AND table_name = ?";
  private static final String COLUMNS =
      "SELECT table_schema, table_name, column_name, data_type, column_type, numeric_precision, numeric_scale,"
          + " collation_name, column_comment, is_nullable FROM information_schema.columns"
          + THIS_TABLE
          + " ORDER BY ordinal_position";
  private static final String INDEXES =
      "SELECT index_name, column_name, cardinality, NOT non_unique FROM information_schema.statistics"
          + THIS_TABLE
          + " ORDER BY index_name, seq_in_index";
  private static final String SIZE =
      "SELECT table_type = 'VIEW', table_rows FROM information_schema.tables" + THIS_TABLE;

  private static final String ENGINE =
      "SELECT lower(engine) FROM information_schema.tables" + THIS_TABLE;

  /**
   * Any other, such as MERGE or FEDERATED, may show the rows of tables that its constraints do not
   * bind.
   */
  private static final Set<String> ENFORCING_ENGINES =
      Set.of("innodb", "myisam", "aria", "memory", "archive", "rocksdb", "tokudb", "ndbcluster");

  /** A row of the server's list of columns, from its third value on. */
  record ColumnRow(String name, MysqlTypes.Declared declared, boolean notNull) {
    static ColumnRow read(ResultSet row) throws SQLException {
      return new ColumnRow(
          row.getString(3),
          new MysqlTypes.Declared(
              row.getString(4).toLowerCase(Locale.ROOT),
              row.getString(5).toLowerCase(Locale.ROOT),
              row.getInt(6),
              row.getInt(7),
              Objects.requireNonNullElse(row.getString(8), ""),
              row.getString(9)),
          row.getString(10).equals("NO"));
    }
  }

  record Indexed(String index, String column, double cardinality, boolean unique) {}

  /**
   * What holds for a table's rows.
   *
   * @param falselyUnique the columns of a MERGE table's unique indexes, which hold only within each
   *     of its parts
   */
  private record Constraints(boolean enforced, List<String> keys, List<String> falselyUnique) {}

  private MysqlCatalog() {}

  static String quote(String name) {
    return Quoting.quote('`', name);
  }

  static String identifier(TableName name) {
    return quote(name.schema()) + "." + quote(name.name());
  }

  /** The tables of one database, or of all if none is given. */
  static List<TableName> tables(Session session, String database) throws SQLException {
    return names(session, TABLES, database);
  }

  static List<TableName> views(Session session, String database) throws SQLException {
    return names(session, TABLES + "table_type = 'VIEW' AND ", database);
  }

  private static List<TableName> names(Session session, String query, String database)
      throws SQLException {
    Session.Question<ResultSet, TableName> name =
        row -> new TableName(row.getString(1), row.getString(2));
    return database.isEmpty()
        ? session.query(query + OF_USERS + " ORDER BY 1, 2", name)
        : session.query(query + "table_schema = ? ORDER BY 2", name, database);
  }

  static Optional<Table> describe(
      Session session, StoreConfig config, Flavor flavor, TableName name) throws SQLException {
    // The server's own names cannot hold such characters, and it refuses to compare with them.
    if (name.toString()
        .codePoints()
        .anyMatch(letter -> letter == 0 || !Character.isBmpCodePoint(letter))) {
      return Optional.empty();
    }
    String engine = engine(session, name);
    List<Indexed> indexes = indexes(session, name);
    List<ColumnRow> columns = new ArrayList<>();
    session.query(
        COLUMNS,
        row ->
            name.equals(new TableName(row.getString(1), row.getString(2)))
                && columns.add(ColumnRow.read(row)),
        name.schema(),
        name.name());
    return table(config, flavor, name, engine, indexes, columns);
  }

  /** Puts a table together. One of which the user may see no column is none. */
  static Optional<Table> table(
      StoreConfig config,
      Flavor flavor,
      TableName name,
      String engine,
      List<Indexed> indexes,
      List<ColumnRow> columns) {
    Constraints constraints = constraints(engine, indexes);
    TableBuilder table = new TableBuilder(config, name);
    columns.forEach(column -> addColumn(table, column, constraints, flavor));
    // The server lists only the columns that the user has a right to.
    if (!constraints.keys.stream().allMatch(table::has)) {
      table.forgetKey();
    }
    return table.isEmpty()
        ? Optional.empty()
        : Optional.of(table.build(identifier(name), !engine.equals("innodb")));
  }

  /** A view has none. */
  private static String engine(Session session, TableName name) throws SQLException {
    return session
        .query(
            ENGINE,
            row -> Objects.requireNonNullElse(row.getString(1), ""),
            name.schema(),
            name.name())
        .stream()
        .findFirst()
        .orElse("");
  }

  private static Constraints constraints(String engine, List<Indexed> parts) {
    if (engine.isEmpty() || ENFORCING_ENGINES.contains(engine)) {
      return new Constraints(true, columns(parts, part -> part.index.equals("PRIMARY")), List.of());
    }
    return new Constraints(
        false, List.of(), columns(parts, part -> part.unique && engine.equals("mrg_myisam")));
  }

  private static List<String> columns(List<Indexed> parts, Predicate<Indexed> wanted) {
    return parts.stream().filter(wanted).map(Indexed::column).toList();
  }

  private static void addColumn(
      TableBuilder table, ColumnRow row, Constraints constraints, Flavor flavor) {
    List<String> keys = constraints.keys;
    String name = row.name;
    MysqlTypes.Declared declared = row.declared;
    DataType type = table.retyped(name).orElseGet(declared::type);
    boolean key = keys.contains(name);
    boolean nullable = !constraints.enforced || !row.notNull || (declared.mayBeZeroDate() && !key);
    StoredColumn column = MysqlTypes.column(name, declared, type, key, flavor);
    table.add(
        constraints.falselyUnique.contains(name) ? hiddenFromIndexes(column) : column,
        type,
        nullable,
        keys.indexOf(name) + 1);
    if (declared.name().equals("decimal") && Decimals.losesPlaces(declared.scale(), type)) {
      table.markFiner(name);
    }
  }

  /** The server would believe the index, and so skip a grouping or stop at the first match. */
  private static StoredColumn hiddenFromIndexes(StoredColumn column) {
    return new StoredColumn(
        column.name(),
        column.identifier(),
        column.declaredType(),
        "coalesce(" + column.reading() + ")",
        column.fidelity() == Fidelity.OPAQUE ? Fidelity.OPAQUE : Fidelity.READING);
  }

  static List<List<String>> uniqueColumns(Session session, TableName name) throws SQLException {
    return Writes.constraints(
        session,
        INDEXES.replace(" ORDER BY", " AND NOT non_unique ORDER BY"),
        name.schema(),
        name.name());
  }

  static boolean isReferenced(Session session, TableName name) throws SQLException {
    return !session
        .query(
            "SELECT 1 FROM information_schema.referential_constraints WHERE unique_constraint_schema = ? AND referenced_table_name = ?"
                + " AND NOT (constraint_schema = unique_constraint_schema AND table_name = referenced_table_name)",
            row -> true,
            name.schema(),
            name.name())
        .isEmpty();
  }

  static boolean isView(Session session, TableName name) throws SQLException {
    return session.query(SIZE, row -> row.getBoolean(1), name.schema(), name.name()).contains(true);
  }

  private static List<Indexed> indexes(Session session, TableName name) throws SQLException {
    return session.query(
        INDEXES,
        row ->
            new Indexed(
                row.getString(1),
                Objects.requireNonNullElse(row.getString(2), ""),
                row.getDouble(3),
                row.getBoolean(4)),
        name.schema(),
        name.name());
  }

  static TableStatistics statistics(Session session, Table table) throws SQLException {
    TableName name = table.name();
    OptionalDouble rows =
        session
            .query(
                SIZE, row -> row.getBoolean(1) ? -1 : row.getDouble(2), name.schema(), name.name())
            .stream()
            .mapToDouble(Double::doubleValue)
            .filter(count -> count >= 0)
            .findFirst();
    Map<String, List<String>> indexes = new LinkedHashMap<>();
    Map<String, ColumnStatistics> columns = new LinkedHashMap<>();
    for (Indexed part : indexes(session, name)) {
      if (!indexes.containsKey(part.index) && part.cardinality > 0) {
        columns.put(part.column, ColumnStatistics.UNKNOWN.withDistinct(part.cardinality));
      }
      indexes.computeIfAbsent(part.index, unused -> new ArrayList<>()).add(part.column);
    }
    // An index serves only up to its first expression, which has no name.
    return new TableStatistics(
        rows,
        columns,
        indexes.values().stream()
            .map(index -> index.stream().takeWhile(column -> !column.isEmpty()).toList())
            .filter(index -> !index.isEmpty())
            .toList());
  }
}
