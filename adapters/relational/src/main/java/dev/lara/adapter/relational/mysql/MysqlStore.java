package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.DirectRead;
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
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.jdbc.SqlQuery;
import dev.lara.adapter.relational.jdbc.Writes;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** A MySQL or MariaDB server, whose databases are Lara's schemas. */
final class MysqlStore implements Store {
  private final StoreConfig config;
  private final MysqlProtocol protocol;
  private final ServerPool pool;
  private final MysqlDirectReads directReads;
  private final Snapshot.Source<ServerSession> transactions = new Transactions();

  MysqlStore(StoreConfig config, ServerAddress address) {
    this.config = config;
    this.protocol = new MysqlProtocol(address);
    this.pool = new ServerPool(address, protocol);
    this.directReads = new MysqlDirectReads(address, pool, protocol);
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
    return pool.ask(session -> MysqlCatalog.tables(session, defaultSchema())).stream()
        .filter(table -> !MysqlWriter.isStage(table))
        .toList();
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return pool.ask(
        session -> MysqlCatalog.describe(session, config, protocol.flavor(), qualify(name)));
  }

  @Override
  public TableStatistics statistics(Table table) {
    return pool.ask(session -> MysqlCatalog.statistics(session, table));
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
    return Snapshot.of(transactions, execution)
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
    return directReads.of(plan);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    Header header = rows.header();
    Writes.checkCreatable(config, header, options);
    Writes.checkDistinctIgnoringCase(config, header);
    Shipments.Sink check = Writes.keyCheck(config, name, header, header.keys());
    return write(execution, rows, check, writer -> writer.create(qualify(name)));
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    Writes.checkWritable(config);
    Shipments.Sink check =
        Writes.keyCheck(config, table.name(), rows.header(), table.header().keys());
    return Writes.insert(
        table, rows.header(), () -> write(execution, rows, check, writer -> writer.insert(table)));
  }

  private long write(
      Execution execution, Shipment rows, Shipments.Sink check, Function<MysqlWriter, Long> work) {
    try (ServerSession session = pool.begin(execution, unused -> true)) {
      return work.apply(new MysqlWriter(protocol, session, rows, check, execution));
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
    pool.ask(session -> MysqlCatalog.drop(session, table));
  }

  @Override
  public void close() {
    pool.close();
  }

  /**
   * These servers cannot share a snapshot, so a statement's queries take turns on one connection.
   */
  private final class Transactions implements Snapshot.Source<ServerSession> {
    @Override
    public ServerSession begin(Execution execution) {
      return pool.begin(
          execution,
          session -> session.execute("START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY"));
    }

    @Override
    public void end(ServerSession session) {
      session.close();
    }
  }
}
