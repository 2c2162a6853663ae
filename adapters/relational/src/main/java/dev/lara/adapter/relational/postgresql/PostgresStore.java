package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Execution;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.TypeKind;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A PostgreSQL database. */
final class PostgresStore implements Store {
  private final StoreConfig config;

  private final String defaultSchema;
  private final ServerPool pool;
  private final Descriptions descriptions;
  private final PostgresTransactions transactions;
  private final PostgresReads reads;
  private final PostgresDirectReads directReads;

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
    return pool.ask(PostgresCatalog::tables);
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return name.toString().indexOf('\0') >= 0
        ? Optional.empty()
        : pool.ask(session -> descriptions.of(session, qualified(name)));
  }

  @Override
  public boolean isCurrent(Table table, Execution execution) {
    return pool.tryAsking(
            execution, session -> descriptions.of(session, table.name()).equals(Optional.of(table)))
        .orElse(false);
  }

  @Override
  public TableStatistics statistics(Table table) {
    TableStatistics statistics = pool.ask(session -> PostgresStatistics.read(session, table));
    reads.note(table, statistics);
    return statistics;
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
        (statement, execution, inputs) -> reads.open(plan, statement, execution, inputs));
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
    return computesForeignText(plan) ? Optional.empty() : directReads.of(plan);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Header header = rows.header();
    Writes.checkCreatable(config, header, options);
    String table = quote(qualified(name).schema()) + "." + quote(name.name());
    String columns =
        Writes.definition(Header.of(header.columns()), this::quote, PostgresTypes::declaration);
    boolean binary = header.types().stream().noneMatch(type -> type.kind() == TypeKind.ARRAY);
    return write(
        execution,
        session -> {
          session.execute("CREATE TABLE " + table + columns);
          long count =
              new CopyWriter(session, binary)
                  .copy(
                      table, rows, execution, Writes.keyCheck(config, name, header, header.keys()));
          // Building the index at the end is several times faster than growing it.
          if (!header.keys().isEmpty()) {
            session.execute(
                "ALTER TABLE "
                    + table
                    + " ADD PRIMARY KEY "
                    + Writes.columnList(header.keys(), this::quote));
          }
          session.execute("ANALYZE " + table);
          return count;
        });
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
            write(
                execution,
                session -> new PostgresInsert(session, table, rows).run(execution, check)));
  }

  private long write(Execution execution, Session.Question<ServerSession, Long> work) {
    try (ServerSession session = transactions.beginWriting(execution)) {
      long count = session.call(execution, () -> work.ask(session));
      session.commit(execution);
      return count;
    } finally {
      Snapshot.of(transactions, execution).close();
    }
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return SqlTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table) {
    Writes.checkWritable(config);
    pool.ask(session -> PostgresCatalog.drop(session, table));
  }

  /** PostgreSQL would cut a long name short without a word. */
  private String quote(String name) {
    if (name.getBytes(StandardCharsets.UTF_8).length > PostgresCatalog.MAX_NAME_BYTES) {
      throw new LaraException(
          ErrorKind.LIMIT_EXCEEDED,
          "the name \"%s\" is longer than the %s bytes that store %s allows"
              .formatted(name, PostgresCatalog.MAX_NAME_BYTES, name()));
    }
    return Quoting.name(name);
  }

  @Override
  public void close() {
    pool.close();
  }
}
