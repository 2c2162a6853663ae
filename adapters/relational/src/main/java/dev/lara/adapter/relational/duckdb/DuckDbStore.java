package dev.lara.adapter.relational.duckdb;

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
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.jdbc.ComputedRows;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.QueryText;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;

/** A DuckDB database, in a file or in memory. */
final class DuckDbStore implements TransactionalStore {
  private static final String STAGE = "lara_stage";

  /** Its planning cannot be interrupted. The hub runs a larger query, in stages. */
  private static final int MOST_TABLES = 32;

  private final StoreConfig config;
  private final Optional<DatabaseFile> file;
  private final DuckDbDatabase database;
  private final DuckDbTransactions transactions;

  DuckDbStore(StoreConfig config, Optional<Path> path, OptionalLong sizeLimit) {
    String label = "store " + config.name();
    this.config = config;
    this.file = path.map(location -> new DatabaseFile(config.name(), location));
    this.database =
        path.map(location -> DuckDbDatabase.inFile(label, location, config.readOnly()))
            .orElseGet(() -> DuckDbDatabase.scratch(label, sizeLimit));
    this.transactions =
        new DuckDbTransactions(database, () -> file.ifPresent(DatabaseFile::checkExists));
  }

  /** The store as a transaction sees it. */
  private DuckDbStore(DuckDbStore store, DuckDbTransactions held) {
    this.config = store.config;
    this.file = store.file;
    this.database = store.database;
    this.transactions = held;
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.COLUMNAR;
  }

  @Override
  public String defaultSchema() {
    return "main";
  }

  @Override
  public void ping() {
    if (exists()) {
      database.session().close();
    } else if (config.readOnly()) {
      file.ifPresent(DatabaseFile::checkExists);
    }
  }

  /** Whether there can be any table. Asking does not start DuckDB or create the file. */
  private boolean exists() {
    return database.isStarted() || file.filter(DatabaseFile::exists).isPresent();
  }

  @Override
  public List<TableName> tables() {
    return exists() ? ask(DuckDbCatalog::tables) : List.of();
  }

  @Override
  public Optional<Table> describe(TableName name) {
    Supplier<Optional<Table>> asking =
        () -> exists() ? ask(catalog -> catalog.describe(qualified(name))) : Optional.empty();
    return seesEveryChange() ? transactions.changes().describe(name, asking) : asking.get();
  }

  /** A file may have views, and another program may write to it while no statement has it open. */
  private boolean seesEveryChange() {
    return file.isEmpty() && !transactions.isHeld();
  }

  @Override
  public Set<TableName> views() {
    return exists() ? Set.copyOf(ask(DuckDbCatalog::views)) : Set.of();
  }

  @Override
  public List<ListedTable> describeAll(Listing listing) {
    return exists() ? ask(catalog -> DuckDbListing.read(catalog, listing)) : List.of();
  }

  @Override
  public Table query(String text, Execution execution) {
    String query = QueryText.POSTGRESQL.enclose(text);
    if (transactions.isHeld()) {
      throw QueryTables.refusedInTransaction(name());
    }
    DuckDbSession session = transactions.begin(execution);
    try {
      return session.call(
          execution,
          () ->
              DeepStack.call(
                  query, () -> DuckDbQueries.describe(new DuckDbCatalog(config, session), query)));
    } finally {
      transactions.end(session);
    }
  }

  @Override
  public TableStatistics statistics(Table table) {
    return QueryTables.is(table)
        ? TableStatistics.UNKNOWN
        : ask(catalog -> catalog.statistics(table));
  }

  @Override
  public Optional<CompletionStage<?>> nextChange(Table table, Execution execution) {
    return !seesEveryChange() || QueryTables.is(table)
        ? Optional.empty()
        : transactions.changes().next(table.name(), execution);
  }

  private <T> T ask(Session.Question<DuckDbCatalog, T> question) {
    return transactions.ask(session -> question.ask(new DuckDbCatalog(config, session)));
  }

  private TableName qualified(TableName name) {
    return name.schema().isEmpty() ? new TableName(defaultSchema(), name.name()) : name;
  }

  @Override
  public Translation translate(Plan plan) {
    if ((Plans.find(plan, Plan.Scan.class).size() > MOST_TABLES
            && Plans.containsExpr(plan, Expr.Subquery.class::isInstance))
        || Plans.find(plan, Plan.Join.class).size() > MOST_TABLES) {
      return new Translation.Declined("DuckDB would plan so many joins for too long");
    }
    return SqlQuery.translate(plan, name(), DuckDbDialect.INSTANCE, transactions::open);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(name, rows, options, "CREATE TABLE ", execution);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(name, rows, options, "CREATE OR REPLACE TABLE ", execution);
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
      String verb,
      Execution execution) {
    Header header = rows.header();
    Writes.checkCreatable(config, header, options);
    Writes.checkDistinctIgnoringCase(config, header);
    header.keyPositions().forEach(key -> DuckDbTypes.checkKey(header.columns().get(key)));
    file.ifPresent(DatabaseFile::makeFolder);
    String identifier = ask(catalog -> catalog.identifier(qualified(name)));
    String definition =
        Writes.definition(
            header,
            Quoting::name,
            column ->
                DuckDbTypes.name(column.type())
                    + Writes.computedDefault(column, options, value -> spell(value, column)));
    return Writes.namingNullKeys(
        header.keys(),
        name() + "." + name,
        () ->
            write(
                Optional.of(verb + identifier + definition),
                identifier,
                name,
                header.keys(),
                rows,
                execution));
  }

  /** Without its ICU extension, DuckDB turns an instant into a wall time only through a number. */
  private static String spell(ComputedDefault value, Column column) {
    return value == ComputedDefault.RANDOM_UUID
        ? "gen_random_uuid()"
        : column.type().equals(DataType.TIMESTAMPTZ) ? "now()" : "make_timestamp(epoch_us(now()))";
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    return Writes.insert(
        table,
        rows.header(),
        () ->
            write(
                Optional.empty(),
                SqlTable.of(table).identifier(),
                table.name(),
                table.header().keys(),
                rows,
                execution));
  }

  /** The rows pass through a temporary table, so that SQL fills in defaults and converts types. */
  private long write(
      Optional<String> creation,
      String identifier,
      TableName name,
      List<String> keys,
      Shipment rows,
      Execution execution) {
    Header header = rows.header();
    return transactions.write(
        Optional.of(name),
        execution,
        session -> {
          // The rows come first, since their query may read a table that is replaced.
          if (rows instanceof ComputedRows computed) {
            session.execute(
                "CREATE TEMP TABLE "
                    + STAGE
                    + " AS "
                    + computed.query().select((i, value) -> value.text() + " AS c" + i));
          } else {
            Loader.load(
                session,
                "temp",
                STAGE,
                rows,
                execution,
                Writes.keyCheck(config, name, header, keys));
          }
          if (creation.isPresent()) {
            session.execute(creation.get());
          }
          long count =
              session.execute(
                  "INSERT INTO "
                      + identifier
                      + Writes.columnList(header.names(), Quoting::name)
                      + " FROM temp.main."
                      + STAGE);
          session.execute("DROP TABLE temp.main." + STAGE);
          return count;
        });
  }

  @Override
  public Transaction begin(Execution execution) {
    Writes.checkWritable(config);
    file.ifPresent(DatabaseFile::makeFolder);
    return transactions.hold(execution, held -> new DuckDbStore(this, held));
  }

  @Override
  public RowIdentity identify(Table table) {
    if (ask(catalog -> catalog.isView(table.name()))) {
      throw Writes.unidentified(table, "a view");
    }
    return DuckDbWrite.identify(table);
  }

  @Override
  public List<List<String>> uniqueColumns(Table table) {
    return ask(catalog -> catalog.uniqueColumns(table.name()));
  }

  @Override
  public Optional<NativeWrite> translate(Write write, Plan rows) {
    Writes.checkWritable(config);
    return QueryTables.occurIn(rows)
        ? Optional.empty()
        : new DuckDbWrite(write, transactions).translate(rows);
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    alter(
        table,
        "ALTER TABLE "
            + SqlTable.of(table).identifier()
            + " RENAME TO "
            + Quoting.name(name.name()),
        execution);
  }

  @Override
  public void truncate(Table table, Execution execution) {
    alter(table, "TRUNCATE " + SqlTable.of(table).identifier(), execution);
  }

  private void alter(Table table, String sql, Execution execution) {
    Writes.checkWritable(config);
    transactions.writeAlone(Optional.of(table.name()), execution, session -> session.execute(sql));
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return SqlTable.of(table).finerColumns();
  }

  @Override
  public void drop(Table table, Execution execution) {
    alter(
        table,
        (ask(catalog -> catalog.isView(table.name())) ? "DROP VIEW " : "DROP TABLE ")
            + SqlTable.of(table).identifier(),
        execution);
  }

  @Override
  public void close() {
    transactions.changes().noteWrite(Optional.empty());
    database.close();
  }
}
