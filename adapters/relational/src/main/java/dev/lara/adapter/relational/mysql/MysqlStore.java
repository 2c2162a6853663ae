package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.DirectRead;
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
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.Alarms;
import dev.lara.adapter.relational.jdbc.ComputedRows;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.QueryText;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A MySQL or MariaDB server, whose databases are Lara's schemas. */
final class MysqlStore implements TransactionalStore {
  static final String PARTIAL_WRITES = "partialWrites";
  private final StoreConfig config;
  private final MysqlProtocol protocol;
  private final ServerPool pool;
  private final MysqlDirectReads directReads;
  private final MysqlSessions sessions;

  MysqlStore(StoreConfig config, ServerAddress address) {
    this.config = config;
    this.protocol = new MysqlProtocol(address);
    this.pool = new ServerPool(address, protocol);
    this.directReads = new MysqlDirectReads(address, pool, protocol);
    this.sessions = new MysqlSessions(pool, protocol, Optional.empty());
  }

  /** The store as a transaction sees it. */
  private MysqlStore(MysqlStore store, MysqlSessions held) {
    this.config = store.config;
    this.protocol = store.protocol;
    this.pool = store.pool;
    this.directReads = store.directReads;
    this.sessions = held;
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.SQL_SERVER;
  }

  @Override
  public String defaultSchema() {
    return protocol.database();
  }

  @Override
  public void ping() {
    pool.ask(session -> session.execute("SELECT 1"));
  }

  @Override
  public List<TableName> tables() {
    return sessions.ask(session -> MysqlCatalog.tables(session, defaultSchema())).stream()
        .filter(table -> !MysqlWriter.isStage(table))
        .toList();
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return sessions.ask(
        session -> MysqlCatalog.describe(session, config, protocol.flavor(), qualify(name)));
  }

  @Override
  public Set<TableName> views() {
    return Set.copyOf(sessions.ask(session -> MysqlCatalog.views(session, defaultSchema())));
  }

  @Override
  public List<ListedTable> describeAll(Listing listing) {
    return sessions.ask(
        session -> MysqlListing.read(session, config, protocol.flavor(), defaultSchema(), listing));
  }

  @Override
  public Table query(String text, Execution execution) {
    String query = QueryText.MYSQL.enclose(text);
    if (sessions.held().isPresent()) {
      throw QueryTables.refusedInTransaction(name());
    }
    try (ServerSession session = sessions.begin(execution)) {
      return session.call(
          execution, () -> MysqlQueries.describe(session, config, protocol.flavor(), query));
    }
  }

  @Override
  public TableStatistics statistics(Table table) {
    return QueryTables.is(table)
        ? TableStatistics.UNKNOWN
        : sessions.ask(session -> MysqlCatalog.statistics(session, table));
  }

  private TableName qualify(TableName name) {
    return name.schema().isEmpty() ? new TableName(defaultSchema(), name.name()) : name;
  }

  @Override
  public Translation translate(Plan plan) {
    return SqlQuery.translate(
        plan,
        name(),
        MysqlDialect.of(protocol.flavor()),
        (statement, execution, inputs) -> {
          if (Plans.find(plan, Plan.Scan.class).stream()
              .anyMatch(scan -> SqlTable.of(scan.table()).locksOutWriters())) {
            Alarms.reclaimWhenUnread(execution, Urgency.WRITERS_LOCKED_OUT);
          }
          return open(statement, execution, inputs);
        });
  }

  private BatchStream open(
      SqlStatement statement, Execution execution, Map<Integer, Shipment> inputs) {
    Map<Integer, Shipment> rows = Shipments.buffer(statement, inputs, execution);
    return Snapshot.of(sessions, execution)
        .open(
            session -> {
              MysqlInputs written = new MysqlInputs(rows, protocol.flavor());
              String sql = statement.bind(written::table, written::list, MysqlReader::output);
              return new MysqlReader(session, sql, statement.columns(), name())
                  .after(() -> protocol.checkFits(sql));
            });
  }

  @Override
  public Optional<DirectRead> directRead(Plan plan) {
    return sessions.held().isPresent() || QueryTables.occurIn(plan)
        ? Optional.empty()
        : directReads.of(plan);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(qualify(name), rows, options, false, execution);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    if (sessions.ask(session -> MysqlCatalog.isView(session, qualify(name)))) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          name() + "." + name + " is a view, which a table does not replace");
    }
    if (sessions.ask(session -> MysqlCatalog.isReferenced(session, qualify(name)))) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "another table has a foreign key to "
                  + name()
                  + "."
                  + name
                  + ", which would follow the old table")
          .withHint("change its rows with MERGE");
    }
    return create(qualify(name), rows, options, describe(name).isPresent(), execution);
  }

  @Override
  public Optional<Shipment> computed(Header header, Plan rows, Execution execution) {
    return QueryTables.occurIn(rows)
        ? Optional.empty()
        : ComputedRows.of(header, translate(rows), value -> true, execution);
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
    Shipments.Sink check = Writes.keyCheck(config, name, header, header.keys());
    return Writes.namingNullKeys(
        header.keys(),
        name() + "." + name,
        () ->
            sessions.define(
                name(),
                execution,
                session ->
                    new MysqlWriter(protocol, session, rows, check, execution)
                        .create(name, options, replaces)));
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    if (sessions.held().isPresent()) {
      checkUndoable(table);
    }
    Shipments.Sink check =
        Writes.keyCheck(config, table.name(), rows.header(), table.header().keys());
    try {
      return Writes.insert(
          table,
          rows.header(),
          () ->
              sessions.write(
                  execution,
                  Flavor.SERVERS_MODES,
                  session ->
                      new MysqlWriter(protocol, session, rows, check, execution).insert(table)));
    } catch (LaraException e) {
      // A conflict is retried, which would repeat the rows that could not be taken back.
      throw e.kind() == ErrorKind.CONFLICT && SqlTable.of(table).locksOutWriters()
          ? new LaraException(ErrorKind.STORE_ERROR, e.reason())
          : e;
    }
  }

  @Override
  public Transaction begin(Execution execution) {
    Writes.checkWritable(config);
    MysqlSessions within = sessions.hold(execution);
    HeldSession<ServerSession> held = within.held().orElseThrow();
    return held.as(new MysqlStore(this, within), held.session()::commit, held.session()::close);
  }

  @Override
  public RowIdentity identify(Table table) {
    if (SqlTable.of(table).locksOutWriters()) {
      throw Writes.unidentified(table, "not a table of InnoDB, whose rows can be locked");
    }
    Header header = table.header();
    Optional<List<String>> unique =
        header.keys().isEmpty()
            ? uniqueColumns(table).stream()
                .filter(
                    names ->
                        names.stream()
                            .allMatch(
                                name ->
                                    header.indexOf(name) >= 0
                                        && !header.columns().get(header.indexOf(name)).nullable()
                                        && !config.table(table.name()).columns().containsKey(name)))
                .findFirst()
            : Optional.empty();
    return unique
        .map(names -> new RowIdentity(table, names))
        .orElseGet(() -> RowIdentity.ofKey(table));
  }

  @Override
  public List<List<String>> uniqueColumns(Table table) {
    return sessions.ask(session -> MysqlCatalog.uniqueColumns(session, table.name()));
  }

  @Override
  public Optional<NativeWrite> translate(Write write, Plan rows) {
    Writes.checkWritable(config);
    boolean onlyAdds = !write.numbered() && write.clauses().get(0).kind() == Write.Kind.INSERT;
    if (!onlyAdds || sessions.held().isPresent()) {
      checkUndoable(write.table());
    }
    return QueryTables.occurIn(rows)
        ? Optional.empty()
        : MysqlWrite.of(write, sessions).translate(rows);
  }

  private void checkUndoable(Table table) {
    if (SqlTable.of(table).locksOutWriters()
        && !config
            .option(PARTIAL_WRITES)
            .map(text -> (Boolean) ValueText.parse(text, DataType.BOOLEAN))
            .orElse(false)) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              table
                  + " is not a table of InnoDB, so a statement that failed might leave it half changed")
          .withHint(
              "to allow that: ALTER STORE " + name() + " OPTIONS (" + PARTIAL_WRITES + " true)");
    }
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    alter(
        "RENAME TABLE "
            + SqlTable.of(table).identifier()
            + " TO "
            + MysqlCatalog.identifier(qualify(name)),
        execution);
  }

  /** MySQL's TRUNCATE would commit an open transaction. */
  @Override
  public void truncate(Table table, Execution execution) {
    if (sessions.held().isEmpty()) {
      alter("TRUNCATE " + SqlTable.of(table).identifier(), execution);
    } else {
      checkUndoable(table);
      sessions.write(
          execution,
          Flavor.OWN_MODES,
          session -> session.execute("DELETE FROM " + SqlTable.of(table).identifier()));
    }
  }

  private void alter(String sql, Execution execution) {
    Writes.checkWritable(config);
    sessions.define(
        name(), execution, session -> session.call(execution, () -> session.execute(sql)));
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return SqlTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table, Execution execution) {
    boolean view = sessions.ask(session -> MysqlCatalog.isView(session, table.name()));
    alter((view ? "DROP VIEW " : "DROP TABLE ") + SqlTable.of(table).identifier(), execution);
  }

  @Override
  public void close() {
    pool.close();
  }
}
