package dev.lara.adapter.jdbc;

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
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A database behind any JDBC driver, or that database as one transaction sees it. */
final class JdbcStore implements TransactionalStore {
  private final StoreConfig config;
  private final JdbcSessions sessions;
  private final Swaps swaps = new Swaps();
  private volatile @Nullable Database database;

  JdbcStore(StoreConfig config, JdbcAddress address) {
    this(config, JdbcSessions.of(address), null);
  }

  private JdbcStore(StoreConfig config, JdbcSessions sessions, @Nullable Database database) {
    this.config = config;
    this.sessions = sessions;
    this.database = database;
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.SQL_SERVER;
  }

  private Database database() {
    Database known = database;
    if (known == null) {
      known = sessions.ask(Database::of);
      database = known;
    }
    return known;
  }

  private <T> T ask(Session.Question<JdbcCatalog, T> question) {
    Database known = database();
    return sessions.ask(
        connection -> question.ask(new JdbcCatalog(config, known, connection.getMetaData())));
  }

  @Override
  public void ping() {
    sessions.ask(
        connection -> {
          if (!Link.isValid(connection, 0)) {
            throw new SQLException("the connection is broken", "08006");
          }
          return true;
        });
  }

  /** Only the database knows it, so the first call connects. */
  @Override
  public String defaultSchema() {
    return database().schema();
  }

  private TableName qualify(TableName name) {
    return name.schema().isEmpty() ? new TableName(defaultSchema(), name.name()) : name;
  }

  @Override
  public List<TableName> tables() {
    return List.copyOf(ask(JdbcCatalog::tables).keySet());
  }

  @Override
  public Set<TableName> views() {
    return ask(JdbcCatalog::tables).entrySet().stream()
        .filter(Map.Entry::getValue)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return swaps.undisturbed(() -> describeAsStored(qualify(name)));
  }

  Optional<Table> describeAsStored(TableName name) {
    return ask(catalog -> catalog.describe(name));
  }

  Swaps swaps() {
    return swaps;
  }

  /** Whether the database is known to describe a table otherwise by now. */
  boolean hasChanged(Table table, Connection connection) {
    try {
      return new JdbcCatalog(config, database(), connection.getMetaData())
          .describe(table.name())
          .filter(now -> JdbcTable.of(now).columns().equals(JdbcTable.of(table).columns()))
          .isEmpty();
    } catch (SQLException e) {
      return false;
    }
  }

  @Override
  public List<ListedTable> describeAll(Listing listing) {
    return listing.each(
        tables(),
        name ->
            describe(name)
                .map(
                    table ->
                        new ListedTable(
                            table,
                            JdbcTable.of(table).view(),
                            ask(catalog -> catalog.foreignKeys(name)))));
  }

  @Override
  public TableStatistics statistics(Table table) {
    return JdbcTable.of(table).view()
        ? TableStatistics.UNKNOWN
        : new TableStatistics(
            ask(catalog -> catalog.rows(table.name())), Map.of(), JdbcTable.of(table).indexes());
  }

  @Override
  public Translation translate(Plan plan) {
    return JdbcScan.translate(plan, this, sessions);
  }

  private TableMaker maker(Execution execution) {
    Writes.checkWritable(config);
    return new TableMaker(config, this, sessions, database(), execution);
  }

  void checkFree(TableName name) {
    if (describeAsStored(name).isPresent()) {
      throw new LaraException(
          ErrorKind.ALREADY_EXISTS, "table " + name() + "." + name + " already exists");
    }
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Writes.checkCreatable(config, rows.header(), options);
    checkFree(qualify(name));
    return maker(execution).create(qualify(name), rows, options, Optional.empty());
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Writes.checkCreatable(config, rows.header(), options);
    Optional<Table> old = describe(name);
    if (old.isPresent() && JdbcTable.of(old.get()).view()) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, old.get() + " is a view, which a table does not replace");
    } else if (old.isPresent() && ask(catalog -> catalog.isReferenced(old.get().name()))) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "another table has a foreign key to " + old.get())
          .withHint("change its rows with MERGE");
    }
    return maker(execution).create(qualify(name), rows, options, old);
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    return insert(table, rows, table.toString(), execution);
  }

  long insert(Table table, Shipment rows, String shownName, Execution execution) {
    Writes.checkWritable(config);
    try {
      return JdbcWrite.insert(table, rows.header(), shownName, sessions)
          .run(execution, Optional.of(rows), batch -> {});
    } catch (LaraException e) {
      boolean hasTextKey =
          JdbcTable.columns(table, table.header().keys()).stream()
              .anyMatch(key -> key.type().equals(DataType.VARCHAR));
      throw e.kind() == ErrorKind.DUPLICATE_KEY && hasTextKey
          ? e.withDetail(
              "The database may take texts that differ in case or in final blanks for one key")
          : e;
    }
  }

  @Override
  public Set<String> finerColumns(Table table) {
    return JdbcTable.of(table).columns().stream()
        .filter(JdbcColumn::isFiner)
        .map(JdbcColumn::name)
        .collect(Collectors.toSet());
  }

  @Override
  public Optional<Shipment> computed(Header header, Plan rows, Execution execution) {
    return Optional.empty();
  }

  @Override
  public Transaction begin(Execution execution) {
    Writes.checkWritable(config);
    Database known = database();
    JdbcSessions within = sessions.hold(execution);
    return new JdbcTransaction(new JdbcStore(config, within, known), within);
  }

  @Override
  public RowIdentity identify(Table table) {
    return RowIdentity.ofKey(table);
  }

  @Override
  public List<List<String>> uniqueColumns(Table table) {
    return JdbcTable.of(table).unique().stream()
        .filter(columns -> !columns.equals(table.header().keys()))
        .toList();
  }

  @Override
  public Optional<NativeWrite> translate(Write write, Plan rows) {
    Writes.checkWritable(config);
    return rows instanceof Plan.Input
            && !write.numbered()
            && write.clauses().get(0).upsert().isEmpty()
        ? Optional.of(new JdbcWrite(write, write.table().toString(), sessions))
        : Optional.empty();
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    checkFree(qualify(name));
    maker(execution).rename(table.name(), qualify(name));
  }

  /** TRUNCATE is not everywhere, and may commit. */
  @Override
  public void truncate(Table table, Execution execution) {
    Writes.checkWritable(config);
    sessions.write(
        execution,
        link -> JdbcSessions.run(link, "DELETE FROM " + JdbcTable.of(table).identifier()));
  }

  @Override
  public void drop(Table table, Execution execution) {
    Writes.checkWritable(config);
    JdbcTable stored = JdbcTable.of(table);
    sessions.define(
        (stored.view() ? "DROP VIEW " : "DROP TABLE ") + stored.identifier(), execution);
  }

  @Override
  public void close() {
    sessions.pool().close();
  }
}
