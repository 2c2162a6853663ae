package dev.lara.adapter.relational.sqlite;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.TableBuilder;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Asks SQLite about its tables. Describing one may read some of its rows, so descriptions are kept
 * for as long as no connection has changed the file.
 */
final class SqliteCatalog implements AutoCloseable {
  private static final String TABLES =
      "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type <> 'shadow'"
          + " AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name";

  /** The values of a {@link Shape}, for the table {@code l} and its definition {@code s}. */
  static final String SHAPE =
      """
      l.type, l.wr, l.strict, instr(upper(s.sql), 'COLLATE'), (SELECT encoding = 'UTF-8' FROM pragma_encoding),
        EXISTS (SELECT 1 FROM pragma_index_list(l.name) WHERE origin = 'pk')
      """;

  private static final String TABLE =
      "SELECT "
          + SHAPE
          + """
      FROM pragma_table_list l JOIN sqlite_schema s ON s.name = l.name AND s.type IN ('table', 'view')
      WHERE l.schema = 'main' AND l.name = ?
      """;
  private static final String COLUMNS =
      "SELECT name, type, \"notnull\", pk FROM pragma_table_xinfo(?) WHERE hidden <> 1";
  private static final int SAMPLED_ROWS = 1000;

  record Shape(
      String type,
      boolean withoutRowid,
      boolean strict,
      boolean collated,
      boolean utf8,
      boolean keyIndexed) {
    static Shape read(ResultSet row) throws SQLException {
      return new Shape(
          row.getString(1),
          row.getBoolean(2),
          row.getBoolean(3),
          row.getBoolean(4),
          row.getBoolean(5),
          row.getBoolean(6));
    }
  }

  record Declared(String name, String type, boolean notNull, int keyPosition) {
    static Declared read(ResultSet row, int first) throws SQLException {
      return new Declared(
          row.getString(first),
          row.getString(first + 1),
          row.getBoolean(first + 2),
          row.getInt(first + 3));
    }
  }

  private final StoreConfig config;
  private final DatabaseFile file;
  private final Map<TableName, Optional<Table>> described = new HashMap<>();
  private final Optional<HeldSession<SqliteSession>> held;
  private @Nullable SqliteSession session;
  private @Nullable Object fileIdentity;
  private long version;
  private volatile boolean utf8 = true;

  SqliteCatalog(StoreConfig config, DatabaseFile file, Optional<HeldSession<SqliteSession>> held) {
    this.held = held;
    this.config = config;
    this.file = file;
  }

  /** The dialect for the file's encoding, as of the latest table that was described. */
  SqliteDialect dialect() {
    return utf8 ? SqliteDialect.SQLITE : SqliteDialect.UTF16;
  }

  List<TableName> tables() {
    return ask(open -> open.query(TABLES, row -> TableName.of(row.getString(1))));
  }

  Set<TableName> views() {
    return Set.copyOf(
        ask(
            open ->
                open.query(
                    "SELECT name FROM main.sqlite_schema WHERE type = 'view'",
                    row -> TableName.of(row.getString(1)))));
  }

  /**
   * A query in parentheses as a table, with the types that a view of it would have. SQLite has no
   * query that writes.
   */
  Table describeQuery(Session open, String query) throws SQLException {
    if (query.toLowerCase(Locale.ROOT).contains("pragma_database_list")) {
      throw new LaraException(
          ErrorKind.DENIED, "pragma_database_list would show where the store lies");
    }
    List<Declared> columns;
    open.execute("CREATE TEMP VIEW lara_query AS SELECT * FROM " + query);
    try {
      columns = open.query(COLUMNS, row -> Declared.read(row, 1), "lara_query");
    } finally {
      open.execute("DROP VIEW temp.lara_query");
    }
    utf8 = open.query("PRAGMA encoding", row -> row.getString(1)).contains("UTF-8");
    List<String> untyped =
        columns.stream()
            .filter(column -> statedType(column).isEmpty())
            .map(Declared::name)
            .toList();
    List<String[]> sample = untyped.isEmpty() ? List.of() : storageClasses(open, query, untyped);
    TableBuilder table = QueryTables.builder(config, query);
    for (Declared column : columns) {
      DataType type =
          statedType(column)
              .orElseGet(() -> typeOf(Lists.map(sample, row -> row[untyped.indexOf(column.name)])));
      SqliteTypes.Facts facts = new SqliteTypes.Facts(false, true, true, utf8);
      QueryTables.add(
          table, SqliteTypes.column("query", column.name, column.type, type, facts), type);
    }
    return table.build(query);
  }

  /**
   * A view calls a column BLOB also if it has no type at all, as those of a text index have not.
   */
  private static Optional<DataType> statedType(Declared column) {
    return SqliteTypes.read(column.type).filter(type -> !type.equals(DataType.BINARY));
  }

  /** Samples all columns at once, since each look may run the whole query. */
  private static List<String[]> storageClasses(Session open, String query, List<String> columns)
      throws SQLException {
    return open.query(
        columns.stream()
            .map(name -> "typeof(" + Quoting.name(name) + ")")
            .collect(
                joining(" || ',' || ", "SELECT ", " FROM " + query + " LIMIT " + SAMPLED_ROWS)),
        row -> row.getString(1).split(",", -1));
  }

  Optional<Table> describe(TableName name) {
    return ask(
        open -> {
          long now = open.query("PRAGMA data_version", row -> row.getLong(1)).get(0);
          // The version does not count a connection's own changes.
          if (now != version || held.isPresent()) {
            described.clear();
            version = now;
          }
          Optional<Table> table =
              described.containsKey(name) ? described.get(name) : read(open, name);
          table.ifPresent(found -> described.put(name, table));
          return table;
        });
  }

  synchronized <T> T ask(Session.Question<SqliteSession, T> question) {
    if (held.isPresent()) {
      return held.get().ask(question);
    }
    Object identity = identity();
    if (session == null || !Objects.equals(identity, fileIdentity)) {
      close();
      session =
          new SqliteSession(
              file, config.readOnly() ? SqliteSession.Access.READ : SqliteSession.Access.WRITE);
      fileIdentity = identity;
    }
    SqliteSession open = session;
    return open.call(() -> question.ask(open));
  }

  /** Changes when another program puts a new file in the old one's place. */
  private @Nullable Object identity() {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file.path(), BasicFileAttributes.class);
      return Arrays.asList(attributes.fileKey(), attributes.lastModifiedTime());
    } catch (IOException e) {
      file.checkExists();
      return null;
    }
  }

  private Optional<Table> read(Session open, TableName name) throws SQLException {
    List<Shape> shapes = open.query(TABLE, Shape::read, name.name());
    if (shapes.isEmpty() || !name.schema().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        table(
            open,
            name,
            shapes.get(0),
            open.query(COLUMNS, row -> Declared.read(row, 1), name.name())));
  }

  Table table(Session open, TableName name, Shape shape, List<Declared> columns)
      throws SQLException {
    utf8 = shape.utf8;
    boolean view = !shape.type.equals("table");
    String identifier = identifier(name);
    TableBuilder table = new TableBuilder(config, name);
    for (Declared column : columns) {
      Optional<DataType> stated =
          table.retyped(column.name).or(() -> SqliteTypes.read(column.type));
      DataType type = stated.isPresent() ? stated.get() : guessType(open, identifier, column);
      boolean key = column.keyPosition > 0 && !view;
      boolean rowid = key && !shape.keyIndexed && !shape.withoutRowid;
      // An old fault that SQLite keeps lets a primary key hold NULL.
      boolean notNull =
          !view && (column.notNull || rowid || (key && !holdsNull(open, identifier, column.name)));
      SqliteTypes.Facts facts =
          new SqliteTypes.Facts(rowid || shape.strict, view, view || shape.collated, shape.utf8);
      table.add(
          SqliteTypes.column(name.name(), column.name, column.type, type, facts),
          type,
          !notNull,
          key ? column.keyPosition : 0);
      if (SqliteTypes.isAnyScale(column.type) && type.kind() == TypeKind.DECIMAL) {
        table.markFiner(column.name);
      }
    }
    return table.build(identifier);
  }

  /** With its schema, so that no temporary table hides it. */
  static String identifier(TableName name) {
    return "main." + Quoting.name(name.name());
  }

  private static boolean holdsNull(Session open, String table, String column) throws SQLException {
    return !open.query(
            "SELECT 1 FROM " + table + " WHERE " + Quoting.name(column) + " IS NULL LIMIT 1",
            row -> true)
        .isEmpty();
  }

  /** The type of a column without one, such as a view's expression, from its first values. */
  private static DataType guessType(Session open, String table, Declared column)
      throws SQLException {
    String sql =
        "SELECT typeof(%1$s), %1$s NOT BETWEEN -%2$d AND %2$d FROM %3$s LIMIT %4$d"
            .formatted(
                Quoting.name(column.name), SqliteValues.GREATEST_WHOLE_DOUBLE, table, SAMPLED_ROWS);
    List<String> classes =
        open.query(
            sql,
            row ->
                row.getString(1).equals("integer") && row.getBoolean(2)
                    ? "large"
                    : row.getString(1));
    DataType type = typeOf(Lists.map(classes, own -> own.equals("large") ? "integer" : own));
    if (classes.contains("large")) {
      return type.equals(DataType.DOUBLE) ? DataType.NUMERIC : type;
    }
    // CREATE TABLE AS declares decimals so, and those that are whole may all come first.
    return column.type.equalsIgnoreCase("NUM")
            && !classes.contains("text")
            && !classes.contains("blob")
        ? DataType.DOUBLE
        : type;
  }

  /** The type that holds values of these storage classes. */
  private static DataType typeOf(Collection<String> sample) {
    Set<String> classes = new HashSet<>(sample);
    classes.remove("null");
    if (classes.equals(Set.of("integer"))) {
      return DataType.BIGINT;
    } else if (classes.contains("real") && Set.of("integer", "real").containsAll(classes)) {
      return DataType.DOUBLE;
    }
    return classes.contains("blob") ? DataType.BINARY : DataType.VARCHAR;
  }

  @Override
  public synchronized void close() {
    if (session != null) {
      session.close();
    }
    session = null;
    described.clear();
  }
}
