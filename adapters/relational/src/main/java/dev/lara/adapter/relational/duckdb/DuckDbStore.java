package dev.lara.adapter.relational.duckdb;

import dev.lara.adapter.Execution;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.jdbc.DatabaseFile;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.sql.Quoting;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/** A DuckDB database, in a file or in memory. */
final class DuckDbStore implements Store {
  private static final String STAGE = "lara_stage";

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
    return exists() ? ask(catalog -> catalog.describe(qualified(name))) : Optional.empty();
  }

  @Override
  public TableStatistics statistics(Table table) {
    return ask(catalog -> catalog.statistics(table));
  }

  private <T> T ask(Session.Question<DuckDbCatalog, T> question) {
    try (DuckDbSession session = database.session()) {
      return session.call(() -> question.ask(new DuckDbCatalog(config, session)));
    }
  }

  private TableName qualified(TableName name) {
    return name.schema().isEmpty() ? new TableName(defaultSchema(), name.name()) : name;
  }

  @Override
  public Translation translate(Plan plan) {
    return SqlQuery.translate(plan, name(), DuckDbDialect.INSTANCE, transactions::open);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Header header = rows.header();
    Writes.checkCreatable(config, header, options);
    Writes.checkDistinctIgnoringCase(config, header);
    header.keyPositions().forEach(key -> DuckDbTypes.checkKey(header.columns().get(key)));
    file.ifPresent(DatabaseFile::makeFolder);
    String identifier = ask(catalog -> catalog.identifier(qualified(name)));
    String definition =
        Writes.definition(header, Quoting::name, column -> DuckDbTypes.name(column.type()));
    return write(
        Optional.of("CREATE TABLE " + identifier + definition),
        identifier,
        name,
        header.keys(),
        rows,
        execution);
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
    try (DuckDbSession session = database.session()) {
      return session.transact(
          execution,
          "BEGIN",
          () -> {
            if (creation.isPresent()) {
              session.execute(creation.get());
            }
            long count =
                Loader.load(
                    session,
                    "temp",
                    STAGE,
                    rows,
                    execution,
                    Writes.keyCheck(config, name, header, keys));
            session.execute(
                "INSERT INTO "
                    + identifier
                    + Writes.columnList(header.names(), Quoting::name)
                    + " FROM temp.main."
                    + STAGE);
            session.execute("DROP TABLE temp.main." + STAGE);
            return count;
          });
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
    ask(
        catalog ->
            catalog
                .session()
                .execute(
                    (catalog.isView(table.name()) ? "DROP VIEW " : "DROP TABLE ")
                        + SqlTable.of(table).identifier()));
  }

  @Override
  public void close() {
    database.close();
  }
}
