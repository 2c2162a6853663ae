package dev.lara.adapter.relational.postgresql;

import dev.lara.adapter.Execution;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.relational.jdbc.HeldSession;
import dev.lara.adapter.relational.jdbc.QueryTables;
import dev.lara.adapter.relational.jdbc.Shipments;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.scan.Restriction;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.sql.SQLException;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Runs a store's queries, and knows which of them may be large. */
final class PostgresReads {
  static final String SCAN_CONNECTIONS = "scanConnections";

  private static final double FEWEST_ROWS_OF_A_LARGE_TABLE = 100_000;

  private final String store;
  private final ServerPool pool;
  private final PostgresTransactions transactions;
  private final OptionalInt scanConnections;
  private final int cores;
  private final Set<TableName> largeTables = ConcurrentHashMap.newKeySet();

  PostgresReads(
      StoreConfig config,
      ServerAddress address,
      ServerPool pool,
      PostgresTransactions transactions) {
    this.store = config.name();
    this.pool = pool;
    this.transactions = transactions;
    this.scanConnections =
        config.option(SCAN_CONNECTIONS).isPresent()
            ? OptionalInt.of(address.positive(config, SCAN_CONNECTIONS, 1))
            : OptionalInt.empty();
    this.cores = Capacity.sharedCores(address);
  }

  /** Planning asks for statistics anyway, so a small query costs no question of its own. */
  void note(Table table, TableStatistics statistics) {
    if (statistics.rows().orElse(0) >= FEWEST_ROWS_OF_A_LARGE_TABLE) {
      largeTables.add(table.name());
    } else {
      largeTables.remove(table.name());
    }
  }

  BatchStream open(
      Plan plan, SqlStatement statement, Execution execution, Map<Integer, Shipment> inputs) {
    Read read =
        new Read(
            store, transactions, execution, plan, Shipments.buffer(statement, inputs, execution));
    // Each part would run a query of the store's own again.
    return scansLargeTable(plan) && !QueryTables.occurIn(plan)
        ? read.large(statement, this::capacity)
        : read.whole(statement);
  }

  /** Runs a query in a transaction that has only one connection, so it is never split. */
  BatchStream open(
      HeldSession<ServerSession> held,
      Plan plan,
      SqlStatement statement,
      Execution execution,
      Map<Integer, Shipment> inputs) {
    Map<Integer, Shipment> rows = Shipments.buffer(statement, inputs, execution);
    String sql =
        statement.bind(
            input -> PostgresDialect.inputQuery(input, Shipments.of(input, rows)),
            input -> PostgresDialect.keyArray(input, Shipments.of(input, rows)),
            PostgresDialect.POSTGRES::output);
    return Snapshot.of(held, execution)
        .open(
            session ->
                new CopyReader(
                        session,
                        sql,
                        new CopyDecoder(statement.columns(), store),
                        () -> new Rewrites().check(session, store))
                    .after(
                        () -> {
                          if (QueryTables.occurIn(plan)) {
                            session.execute(PostgresTransactions.NO_WRITES);
                          }
                        }));
  }

  private Capacity capacity(ServerSession session) throws SQLException {
    Capacity capacity = Capacity.of(session, cores, Math.max(0, pool.inUse() - 1));
    return capacity.withParts(scanConnections.orElse(capacity.parts()));
  }

  private boolean scansLargeTable(Plan plan) {
    return plan instanceof Plan.Scan scan
        ? largeTables.contains(scan.table().name())
        : !isLookUp(plan) && Plans.children(plan).stream().anyMatch(this::scansLargeTable);
  }

  private static boolean isLookUp(Plan plan) {
    return plan instanceof Plan.Filter filter
        && filter.input() instanceof Plan.Scan scan
        && Exprs.conjuncts(filter.condition()).stream()
            .flatMap(term -> Restriction.of(term).stream())
            .anyMatch(
                found ->
                    found.domain().isPoints()
                        && scan.table().header().keys().indexOf(scan.column(found.column()).name())
                            == 0);
  }
}
