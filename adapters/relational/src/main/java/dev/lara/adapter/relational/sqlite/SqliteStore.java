package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.Execution;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.Urgency;
import dev.lara.adapter.relational.jdbc.Alarms;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.RowReader;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.relational.sqlite.SqliteSession.Access;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.VectorBuilder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A SQLite file. */
final class SqliteStore implements Store {

  private final StoreConfig config;
  private final DatabaseFile file;
  private final SqliteCatalog catalog;
  private final Snapshot.Source<SqliteSession> transactions = new Transactions();

  SqliteStore(StoreConfig config) {
    this.config = config;
    this.file = new DatabaseFile(config.name(), config.path());
    this.catalog = new SqliteCatalog(config, file);
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.SQL_EMBEDDED;
  }

  @Override
  public void ping() {
    if (file.exists() || config.readOnly()) {
      catalog.tables();
    }
  }

  @Override
  public List<TableName> tables() {
    return file.exists() ? catalog.tables() : List.of();
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return file.exists() ? catalog.describe(name) : Optional.empty();
  }

  @Override
  public TableStatistics statistics(Table table) {
    return catalog.ask(session -> SqliteStatistics.read(session, table));
  }

  @Override
  public Translation translate(Plan plan) {
    return SqlQuery.translate(plan, name(), catalog.dialect(), this::open);
  }

  private BatchStream open(
      SqlStatement statement, Execution execution, Map<Integer, Shipment> inputs) {
    Map<Integer, Shipment> rows = Shipments.buffer(statement, inputs, execution);
    String sql = statement.bind(input -> "temp." + tableOf(input));
    return Snapshot.of(transactions, execution)
        .open(
            session ->
                new Reader(session, sql, statement.columns(), name())
                    .after(() -> load(session, statement.inputs(), rows, execution))
                    .after(() -> makeWayForWriters(session, execution)));
  }

  /** Without a write-ahead log, nobody can write to a file while it is read. */
  private static void makeWayForWriters(SqliteSession session, Execution execution)
      throws SQLException {
    if (!session.query("PRAGMA journal_mode", row -> row.getString(1)).contains("wal")) {
      Alarms.reclaimWhenUnread(execution, Urgency.WRITERS_LOCKED_OUT);
    }
  }

  private static void load(
      SqliteSession session,
      List<Plan.Input> inputs,
      Map<Integer, Shipment> rows,
      Execution execution)
      throws SQLException {
    for (Plan.Input input : inputs) {
      session.stage(
          tableOf(input),
          Shipments.of(input, rows),
          execution,
          batch -> {},
          (column, value) -> SqliteValues.toWorking(value, input.types().get(column)));
      // Unless it knows better, SQLite plans for a million rows.
      session.execute("ANALYZE temp." + tableOf(input));
    }
  }

  private static String tableOf(Plan.Input input) {
    return "lara_input" + input.id();
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Header header = rows.header();
    Writes.checkCreatable(config, header, options);
    Writes.checkDistinctIgnoringCase(config, header);
    if (!name.schema().isEmpty()) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "store " + name() + " has no schemas");
    }
    String creation =
        "CREATE TABLE "
            + SqliteCatalog.identifier(name)
            + Writes.definition(
                header, Quoting::name, column -> SqliteTypes.declaration(column.type()));
    List<String> declared = Lists.map(header.types(), SqliteTypes::declaration);
    file.makeFolder();
    return new SqliteWriter(config, file, name, header.keys(), declared, Set.of())
        .write(Optional.of(creation), rows, execution, () -> endReads(execution));
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    List<String> declared =
        Lists.map(SqlTable.targets(table, rows.header()), StoredColumn::declaredType);
    SqliteWriter writer =
        new SqliteWriter(
            config, file, table.name(), table.header().keys(), declared, finerColumns(table));
    return Writes.insert(
        table,
        rows.header(),
        () -> writer.write(Optional.empty(), rows, execution, () -> endReads(execution)));
  }

  private void endReads(Execution execution) {
    Snapshot.of(transactions, execution).close();
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return SqlTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table) {
    Writes.checkWritable(config);
    try (SqliteSession session = new SqliteSession(file, Access.WRITE)) {
      String sql =
          "SELECT upper(type) FROM sqlite_schema WHERE name = ? AND type IN ('table', 'view')";
      List<String> kinds =
          session.call(() -> session.query(sql, row -> row.getString(1), table.name().name()));
      session.call(
          () ->
              session.execute(
                  "DROP "
                      + (kinds.isEmpty() ? "TABLE" : kinds.get(0))
                      + " "
                      + SqlTable.of(table).identifier()));
    }
  }

  @Override
  public void close() {
    catalog.close();
  }

  private final class Transactions implements Snapshot.Source<SqliteSession> {
    @Override
    public SqliteSession begin(Execution execution) {
      file.checkExists();
      // Only a connection that may write can roll back what a killed writer left.
      SqliteSession session =
          new SqliteSession(file, config.readOnly() ? Access.READ : Access.WRITE);
      session.call(() -> session.execute("BEGIN"));
      return session;
    }

    @Override
    public void end(SqliteSession session) {
      session.close();
    }
  }

  private static final class Reader extends RowReader {
    private final boolean[] stored;

    Reader(SqliteSession session, String sql, List<Sql> columns, String store) {
      super(session, sql, columns, store);
      stored = new boolean[columns.size()];
      for (int i = 0; i < stored.length; i++) {
        stored[i] = SqliteDialect.asStored(columns.get(i)).isPresent();
      }
    }

    @Override
    protected void append(ResultSet row, int position, Sql column, VectorBuilder out)
        throws SQLException {
      Object value = row.getObject(position);
      if (value == null) {
        out.appendNull();
      } else {
        out.append(
            stored[position - 1]
                ? SqliteValues.fromStored(value, column.type())
                : SqliteValues.fromWorking(value, column.type()));
      }
    }
  }
}
