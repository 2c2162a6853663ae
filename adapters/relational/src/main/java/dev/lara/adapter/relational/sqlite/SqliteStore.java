package dev.lara.adapter.relational.sqlite;

import dev.lara.adapter.Execution;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.Translation;
import dev.lara.adapter.Urgency;
import dev.lara.adapter.VersionedStore;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Alarms;
import dev.lara.adapter.relational.jdbc.ComputedRows;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.QueryText;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A SQLite file. */
final class SqliteStore implements TransactionalStore, VersionedStore {
  private static final String UNIQUE_COLUMNS =
      "SELECT l.name, i.name FROM pragma_index_list(?) l, pragma_index_info(l.name) i WHERE l.\"unique\" AND NOT l.partial";

  /** A uuid of version 4. */
  private static final String RANDOM_UUID =
      "lower(hex(randomblob(4)) || '-' || hex(randomblob(2)) || '-4' || substr(hex(randomblob(2)), 2) || '-'"
          + " || substr('89ab', 1 + (random() & 3), 1) || substr(hex(randomblob(2)), 2) || '-' || hex(randomblob(6)))";

  private final StoreConfig config;
  private final DatabaseFile file;
  private final SqliteCatalog catalog;
  private final SqliteSessions sessions;
  private final SqliteVersions versions;

  SqliteStore(StoreConfig config) {
    this(
        config,
        new SqliteSessions(
            new DatabaseFile(config.name(), config.path()), config.readOnly(), Optional.empty()));
  }

  private SqliteStore(StoreConfig config, SqliteSessions sessions) {
    this.config = config;
    this.file = sessions.file();
    this.sessions = sessions;
    this.catalog = new SqliteCatalog(config, file, sessions.held());
    this.versions = new SqliteVersions(catalog);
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
  public Set<TableName> views() {
    return file.exists() ? catalog.views() : Set.of();
  }

  @Override
  public List<ListedTable> describeAll(Listing listing) {
    return file.exists()
        ? catalog.ask(session -> SqliteListing.read(catalog, session, listing))
        : List.of();
  }

  @Override
  public Table query(String text, Execution execution) {
    String query = QueryText.SQLITE.enclose(text);
    SqliteSession session = sessions.begin(execution);
    try {
      return session.call(execution, () -> catalog.describeQuery(session, query));
    } finally {
      sessions.end(session);
    }
  }

  @Override
  public TableStatistics statistics(Table table) {
    return QueryTables.is(table)
        ? TableStatistics.UNKNOWN
        : catalog.ask(session -> SqliteStatistics.read(session, table));
  }

  @Override
  public boolean hasVersions(Table table) {
    return versions.areKept(table);
  }

  @Override
  public Optional<Object> version(Table table, Execution execution) {
    return versions.noteRead(execution);
  }

  @Override
  public Translation translate(Plan plan) {
    return SqlQuery.translate(plan, name(), catalog.dialect(), this::open);
  }

  private BatchStream open(
      SqlStatement statement, Execution execution, Map<Integer, Shipment> inputs) {
    Map<Integer, Shipment> rows = Shipments.buffer(statement, inputs, execution);
    String sql = statement.bind(input -> "temp." + tableOf(input));
    versions.noteRead(execution);
    return Snapshot.of(sessions, execution)
        .open(
            session ->
                new SqliteReader(session, sql, statement.columns(), name())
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
    return create(name, rows, options, false, execution);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(name, rows, options, true, execution);
  }

  @Override
  public Optional<Shipment> computed(Header header, Plan rows, Execution execution) {
    return ComputedRows.of(
        header,
        translate(rows),
        value -> SqliteWriteText.keeps(value.type(), SqliteTypes.declaration(value.type())),
        execution);
  }

  private long create(
      TableName name,
      Shipment rows,
      Map<String, String> options,
      boolean replaces,
      Execution execution) {
    Header header = rows.header();
    Writes.checkCreatable(config, header, options);
    Writes.checkDistinctIgnoringCase(config, header);
    if (!name.schema().isEmpty()) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "store " + name() + " has no schemas");
    }
    String table = SqliteCatalog.identifier(name);
    String definition =
        Writes.definition(
            header,
            Quoting::name,
            column ->
                SqliteTypes.declaration(column.type())
                    + Writes.computedDefault(column, options, SqliteStore::spell));
    SqliteWriter writer =
        new SqliteWriter(
            config,
            name,
            header.keys(),
            Lists.map(header.types(), SqliteTypes::declaration),
            Set.of());
    file.makeFolder();
    return Writes.namingNullKeys(
        header.keys(),
        name() + "." + name,
        () ->
            sessions.write(
                execution,
                SqliteSession.Access.CREATE,
                session ->
                    rows instanceof ComputedRows ? 0 : writer.stage(session, rows, 0, execution),
                session -> {
                  // The query may read the table that is replaced.
                  if (rows instanceof ComputedRows computed) {
                    session.stage(
                        SqliteWriter.STAGE,
                        Shipment.of(header, List.of()),
                        execution,
                        batch -> {},
                        (i, value) -> value);
                    session.execute(
                        computed.insertInto("temp." + SqliteWriter.STAGE, SqliteWriteText::stored));
                  }
                  if (replaces) {
                    session.execute("DROP TABLE IF EXISTS " + table);
                  }
                  session.execute("CREATE TABLE " + table + definition);
                  return writer.insertStaged(session, header.names());
                }));
  }

  private static String spell(ComputedDefault value) {
    return switch (value) {
      case NOW -> "strftime('%Y-%m-%d %H:%M:%f', 'now')";
      case TODAY -> "date('now')";
      case RANDOM_UUID -> RANDOM_UUID;
    };
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    List<String> declared =
        Lists.map(SqlTable.targets(table, rows.header()), StoredColumn::declaredType);
    SqliteWriter writer =
        new SqliteWriter(
            config, table.name(), table.header().keys(), declared, finerColumns(table));
    return Writes.insert(
        table,
        rows.header(),
        () ->
            sessions.write(
                execution,
                SqliteSession.Access.WRITE,
                session -> writer.stage(session, rows, 0, execution),
                session -> writer.insertStaged(session, rows.header().names())));
  }

  @Override
  public Transaction begin(Execution execution) {
    Writes.checkWritable(config);
    SqliteSessions within = sessions.hold(execution);
    HeldSession<SqliteSession> held = within.held().orElseThrow();
    return held.as(
        new SqliteStore(config, within),
        unused -> {
          held.ask(session -> session.execute("COMMIT"));
          held.session().checkpoint();
        },
        held.session()::close);
  }

  @Override
  public RowIdentity identify(Table table) {
    return SqliteWriteText.identify(table, catalog);
  }

  @Override
  public List<List<String>> uniqueColumns(Table table) {
    return catalog.ask(session -> Writes.constraints(session, UNIQUE_COLUMNS, table.name().name()));
  }

  /** Only {@link #insert} keeps a table's own ON CONFLICT from dropping rows without a word. */
  @Override
  public Optional<NativeWrite> translate(Write write, Plan rows) {
    Writes.checkWritable(config);
    boolean inserts =
        write.clauses().stream().anyMatch(clause -> clause.kind() == Write.Kind.INSERT);
    return inserts
            && !(rows instanceof Plan.Input)
            && catalog.ask(session -> SqliteWriter.resolvesConflicts(session, write.table().name()))
        ? Optional.empty()
        : new SqliteWrite(write, config, sessions, catalog).translate(rows);
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    alter(
        execution,
        session ->
            "ALTER TABLE "
                + SqlTable.of(table).identifier()
                + " RENAME TO "
                + Quoting.name(name.name()));
  }

  @Override
  public void truncate(Table table, Execution execution) {
    alter(execution, session -> "DELETE FROM " + SqlTable.of(table).identifier());
  }

  private void alter(Execution execution, Session.Question<SqliteSession, String> statement) {
    Writes.checkWritable(config);
    sessions.write(
        execution,
        SqliteSession.Access.WRITE,
        session -> true,
        session -> session.execute(statement.ask(session)));
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return SqlTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table, Execution execution) {
    String sql =
        "SELECT upper(type) FROM sqlite_schema WHERE name = ? AND type IN ('table', 'view')";
    alter(
        execution,
        session ->
            "DROP "
                + session.query(sql, row -> row.getString(1), table.name().name()).stream()
                    .findFirst()
                    .orElse("TABLE")
                + " "
                + SqlTable.of(table).identifier());
  }

  @Override
  public void close() {
    catalog.close();
  }
}
