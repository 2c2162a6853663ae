package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Execution;
import dev.lara.adapter.ListedTable;
import dev.lara.adapter.Listing;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.TransactionalStore;
import dev.lara.adapter.Translation;
import dev.lara.adapter.VersionedStore;
import dev.lara.adapter.Write;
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
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A PostgreSQL database. */
final class PostgresStore implements TransactionalStore, VersionedStore {
  private final StoreConfig config;

  private final String defaultSchema;
  private final ServerPool pool;
  private final Descriptions descriptions;
  private final PostgresTransactions transactions;
  private final PostgresReads reads;
  private final PostgresDirectReads directReads;
  private final PostgresSessions sessions;
  private final Versions versions;

  PostgresStore(StoreConfig config, ServerAddress address) {
    this.config = config;
    this.descriptions = new Descriptions(config);

    this.defaultSchema =
        address
            .parameter("currentSchema")
            .map(path -> path.split(",", 2)[0].strip())
            .map(
                first ->
                    first.startsWith("\"")
                        ? first.replace("\"", "")
                        : first.toLowerCase(Locale.ROOT))
            .orElse("public");
    this.pool = new ServerPool(address, new PostgresProtocol(address));
    this.transactions = new PostgresTransactions(pool, address, descriptions);
    this.reads = new PostgresReads(config, address, pool, transactions);
    this.directReads = new PostgresDirectReads(address, transactions);
    this.versions = new Versions(transactions);
    this.sessions = new PostgresSessions(pool, transactions, Optional.empty());
  }

  /** The store as a transaction sees it. */
  private PostgresStore(PostgresStore store, HeldSession<ServerSession> held) {
    this.config = store.config;
    this.descriptions = store.descriptions;
    this.defaultSchema = store.defaultSchema;
    this.pool = store.pool;
    this.transactions = store.transactions;
    this.reads = store.reads;
    this.directReads = store.directReads;
    this.versions = store.versions;
    this.sessions = store.sessions.within(held);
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
    return defaultSchema;
  }

  @Override
  public void ping() {
    pool.ask(session -> session.execute("SELECT 1"));
  }

  @Override
  public List<TableName> tables() {
    return sessions.ask(PostgresCatalog::tables);
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return name.toString().indexOf('\0') >= 0
        ? Optional.empty()
        : sessions.ask(session -> descriptions.of(session, qualified(name)));
  }

  @Override
  public Set<TableName> views() {
    return Set.copyOf(sessions.ask(PostgresCatalog::views));
  }

  @Override
  public List<ListedTable> describeAll(Listing listing) {
    return sessions.ask(session -> PostgresListing.read(session, config, listing));
  }

  @Override
  public Table query(String text, Execution execution) {
    String query = QueryText.POSTGRESQL.enclose(text);
    Snapshot.Source<ServerSession> source =
        sessions.held().isPresent() ? sessions.held().get() : transactions;
    ServerSession session = source.begin(execution);
    try {
      return session.call(
          execution,
          () -> {
            session.execute(PostgresTransactions.NO_WRITES);
            return PostgresQueries.describe(session, config, query, descriptions);
          });
    } finally {
      source.end(session);
    }
  }

  @Override
  public boolean isCurrent(Table table, Execution execution) {
    return sessions.held().isEmpty()
        && pool.tryAsking(
                execution,
                session -> descriptions.of(session, table.name()).equals(Optional.of(table)))
            .orElse(false);
  }

  @Override
  public Optional<Site> forSoleQuery(Plan plan) {
    return sessions.held().isPresent() || QueryTables.occurIn(plan)
        ? Optional.empty()
        : SmallQuery.of(plan, this, pool, descriptions);
  }

  @Override
  public TableStatistics statistics(Table table) {
    if (QueryTables.is(table)) {
      return TableStatistics.UNKNOWN;
    }
    TableStatistics statistics =
        sessions.ask(
            session -> PostgresStatistics.read(session, table, sessions.held().isPresent()));
    reads.note(table, statistics);
    return statistics;
  }

  @Override
  public boolean hasVersions(Table table) {
    return descriptions.hasVersions(table);
  }

  @Override
  public Optional<Object> version(Table table, Execution execution) {
    return versions.of(table, execution);
  }

  @Override
  public boolean isUnchangedSince(Table table, Object version, long rows, Execution execution) {
    return versions.isUnchangedSince(table, version, rows, execution);
  }

  private TableName qualified(TableName name) {
    return name.schema().isEmpty() ? new TableName(defaultSchema, name.name()) : name;
  }

  @Override
  public Translation translate(Plan plan) {
    if (computesForeignText(plan)) {
      return new Translation.Declined(
          "store " + name() + " only fetches text, since its encoding is not UTF-8");
    }
    return SqlQuery.translate(
        plan,
        name(),
        PostgresDialect.of(plan),
        (statement, execution, inputs) ->
            sessions.held().isPresent()
                ? reads.open(sessions.held().get(), plan, statement, execution, inputs)
                : reads.open(plan, statement, execution, inputs));
  }

  /** Another encoding has another order, and lacks characters. Its columns are opaque already. */
  private boolean computesForeignText(Plan plan) {
    return !descriptions.isUnicode()
        && (Plans.containsExpr(
                plan, expr -> !(expr instanceof Expr.Ref) && PostgresTypes.isText(expr.type()))
            || Plans.find(plan, Plan.class).stream()
                .filter(node -> node instanceof Plan.Input || node instanceof Plan.Values)
                .anyMatch(node -> node.types().stream().anyMatch(PostgresTypes::isText)));
  }

  @Override
  public Optional<DirectRead> directRead(Plan plan) {
    return computesForeignText(plan) || QueryTables.occurIn(plan) || sessions.held().isPresent()
        ? Optional.empty()
        : directReads.of(plan);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return new PostgresTables(config, sessions).create(qualified(name), rows, options, execution);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return new PostgresTables(config, sessions).replace(qualified(name), rows, options, execution);
  }

  @Override
  public Optional<Shipment> computed(Header header, Plan rows, Execution execution) {
    return QueryTables.occurIn(rows)
        ? Optional.empty()
        : ComputedRows.of(header, translate(rows), value -> true, execution);
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    Header header = rows.header();

    Shipments.Sink check = Writes.keyCheck(config, table.name(), header, table.header().keys());
    return Writes.insert(
        table,
        header,
        () ->
            sessions.write(
                execution,
                false,
                session -> new PostgresInsert(session, table, rows).run(execution, check)));
  }

  @Override
  public Transaction begin(Execution execution) {
    Writes.checkWritable(config);
    HeldSession<ServerSession> held = transactions.hold(execution);
    return held.as(new PostgresStore(this, held), held.session()::commit, held.session()::close);
  }

  @Override
  public RowIdentity identify(Table table) {
    String kind = sessions.ask(session -> PostgresCatalog.kind(session, table));
    if (!kind.equals("TABLE")) {
      throw Writes.unidentified(table, "a " + kind.toLowerCase(Locale.ROOT));
    } else if (descriptions.isParent(table)
        && sessions.ask(session -> PostgresCatalog.hasForeignPart(session, table))) {
      throw Writes.unidentified(table, "partly a foreign table");
    }
    return PostgresWriteText.identify(table, descriptions.isParent(table));
  }

  @Override
  public List<List<String>> uniqueColumns(Table table) {
    return sessions.ask(session -> PostgresCatalog.uniqueColumns(session, table));
  }

  @Override
  public Optional<NativeWrite> translate(Write write, Plan rows) {
    Writes.checkWritable(config);
    return QueryTables.occurIn(rows) || (!(rows instanceof Plan.Input) && computesForeignText(rows))
        ? Optional.empty()
        : new PostgresWrite(write, sessions).translate(rows);
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    new PostgresTables(config, sessions).rename(table, name, execution);
  }

  @Override
  public void truncate(Table table, Execution execution) {
    truncate(List.of(table), execution);
  }

  @Override
  public void truncate(List<Table> tables, Execution execution) {
    new PostgresTables(config, sessions).truncate(tables, execution);
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return SqlTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table, Execution execution) {
    new PostgresTables(config, sessions).drop(table, execution);
  }

  @Override
  public void close() {
    pool.close();
  }

  @Override
  public boolean keepsTypes() {
    return true;
  }
}
