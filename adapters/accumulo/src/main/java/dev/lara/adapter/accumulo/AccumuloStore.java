package dev.lara.adapter.accumulo;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeWrite;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.client.Settings;
import dev.lara.adapter.accumulo.client.TableNames;
import dev.lara.adapter.accumulo.layout.Declaration;
import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.ForeignLayout;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.layout.TableCombiner;
import dev.lara.adapter.accumulo.write.CombinedWrite;
import dev.lara.adapter.accumulo.write.Inserts;
import dev.lara.adapter.accumulo.write.NewTable;
import dev.lara.adapter.accumulo.write.TableEdit;
import dev.lara.adapter.keyvalue.encoding.RowAddress;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.scan.OrderedPlans;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.TableNotFoundException;

/** An Accumulo instance, or one namespace of it. */
final class AccumuloStore implements AtomicStore {
  private final StoreConfig config;
  private final Link link;
  private final TableNames names;
  private final AccumuloReads reads;

  AccumuloStore(StoreConfig config) {
    this.config = config;
    Settings settings = new Settings(config);
    config.tables().forEach((name, entry) -> new Declaration(config.name() + "." + name, entry));
    this.link = new Link(settings);
    this.names = new TableNames(settings);
    this.reads = new AccumuloReads(link);
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.KEY_VALUE_SERVER;
  }

  @Override
  public void ping() {
    link.run("store " + name(), AccumuloStore::signIn);
  }

  /** The names of tables come from ZooKeeper, which would give them for any password. */
  private static void signIn(AccumuloClient client)
      throws AccumuloException, AccumuloSecurityException {
    client.securityOperations().getUserAuthorizations(client.whoami());
  }

  @Override
  public String defaultSchema() {
    return names.defaultSchema();
  }

  @Override
  public List<TableName> tables() {
    return link.call(
        "store " + name(),
        client -> {
          signIn(client);
          return names.list(client);
        });
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return link.call(
        "table " + name() + "." + name,
        client -> {
          for (Optional<TableNames.Found> found = names.find(client, name); found.isPresent(); ) {
            Optional<TableNames.Found> asked = found;
            try {
              Table table = describe(client, name, found.get());
              found = names.find(client, name);
              if (found.equals(asked)) {
                return Optional.of(table);
              }
            } catch (TableNotFoundException
                | AccumuloException
                | AccumuloSecurityException
                | RuntimeException e) {
              // A table that is replaced meanwhile fails in any of several ways.
              found = names.find(client, name);
              if (found.equals(asked)) {
                throw e;
              }
            }
          }
          return Optional.empty();
        });
  }

  private Table describe(AccumuloClient client, TableName name, TableNames.Found found)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    Optional<Description> own = Description.read(client, found.name(), name(), name);
    if (own.isPresent()) {
      if (!config.table(name).options().isEmpty()) {
        throw new LaraException(
            ErrorKind.BAD_CATALOG,
            "Lara made table "
                + name()
                + "."
                + name
                + ", so its entry cannot have the option "
                + config.table(name).options().keySet().iterator().next());
      }
      return own.get().table(name(), name, found.name(), found.id());
    }
    Declaration declaration = new Declaration(name() + "." + name, config.table(name));
    List<TableCombiner> combiners =
        properties(client, found.name())
            .map(TableCombiner::in)
            .orElseGet(declaration::declaredCombiners);
    ForeignLayout layout = declaration.layout(combiners);
    return new Table(
        name(),
        name,
        layout.header(),
        new StoredTable(found.name(), found.id(), layout, combiners));
  }

  /** Accumulo shows them only to a user who may alter the table. */
  private static Optional<Map<String, String>> properties(AccumuloClient client, String table)
      throws AccumuloException, TableNotFoundException {
    try {
      return Optional.of(client.tableOperations().getConfiguration(table));
    } catch (AccumuloException e) {
      if (e.getCause() instanceof AccumuloSecurityException) {
        return Optional.empty();
      }
      throw e;
    }
  }

  @Override
  public TableStatistics statistics(Table table) {
    return link.call(StoredTable.subject(table), client -> Estimates.of(client, table));
  }

  @Override
  public Translation translate(Plan plan) {
    return OrderedPlans.translate(plan, reads);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Writes.checkWritable(config);
    return new NewTable(link, names, name, execution).create(rows, options, false);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Writes.checkWritable(config);
    return new NewTable(link, names, name, execution).create(rows, options, true);
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    return Inserts.run(link, table, rows, execution);
  }

  @Override
  public Optional<NativeWrite> fold(Table table, Map<String, AggregateFunction> operators) {
    Writes.checkWritable(config);
    return CombinedWrite.of(link, table, operators);
  }

  @Override
  public RowIdentity identify(Table table) {
    requireOwn(table);
    return table.header().keys().isEmpty()
        ? RowAddress.withColumn(table, table.handle())
        : RowIdentity.ofKey(table);
  }

  private static void requireOwn(Table table) {
    if (!StoredTable.of(table).isOwn()) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "Lara does not change the cells of table "
                  + table
                  + ", since it cannot keep the program that owns it from changing them meanwhile")
          .withHint("it takes INSERT, and MERGE ... UNION by the operator of the table's combiner");
    }
  }

  @Override
  public Edit edit(Table table, Execution execution) {
    Writes.checkWritable(config);
    requireOwn(table);
    return new TableEdit(link, table, execution);
  }

  @Override
  public void truncate(Table table, Execution execution) {
    Writes.checkWritable(config);
    if (StoredTable.of(table).isOwn()) {
      try (TableEdit edit = new TableEdit(link, table, execution)) {
        edit.truncate();
      }
    } else {
      administer(
          table,
          client -> client.tableOperations().deleteRows(StoredTable.of(table).name(), null, null));
    }
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    administer(table, client -> names.publish(client, StoredTable.of(table).name(), name, false));
  }

  @Override
  public void drop(Table table) {
    administer(table, client -> client.tableOperations().delete(StoredTable.of(table).name()));
  }

  /** Has the manager do something to a whole table, which cannot be cancelled. */
  private void administer(Table table, Link.Task task) {
    Writes.checkWritable(config);
    StoredTable stored = StoredTable.of(table);
    link.run(
        StoredTable.subject(table),
        client -> {
          stored.requireCurrent(client);
          TableNames.dropPredecessor(client, stored.name());
          task.with(client);
        });
  }

  @Override
  public void close() {
    link.close();
  }
}
