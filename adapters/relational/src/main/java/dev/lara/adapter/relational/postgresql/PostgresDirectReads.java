package dev.lara.adapter.relational.postgresql;

import static dev.lara.adapter.relational.postgresql.PostgresDialect.POSTGRES;
import static dev.lara.adapter.relational.postgresql.PostgresDialect.cast;

import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.Snapshot;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.PartQuery;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Lets a cluster read ranges of a table's pages, each under the statement's own snapshot. */
record PostgresDirectReads(ServerAddress address, PostgresTransactions transactions) {
  private static final String DAYS = "(#0::date - date '1970-01-01')";
  private static final String MICROS = "(extract(epoch FROM #0::time) * 1000000)::int8";

  Optional<DirectRead> of(Plan plan) {
    PartQuery writer =
        new PartQuery(address.store(), PostgresDialect.of(plan), PostgresDirectReads::output);
    return writer.read(plan, (execution, mostParts) -> open(plan, writer, execution, mostParts));
  }

  private static Sql output(Sql column) {
    return switch (column.kind()) {
      case DECIMAL, UUID -> cast(column, DataType.VARCHAR);
      case DATE -> Sql.atom(DataType.INTEGER, DAYS, column);
      case TIME -> Sql.atom(DataType.BIGINT, MICROS, column);
      case TIMESTAMPTZ -> output(PostgresFunctions.convert(column, DataType.TIMESTAMP));
      case TIMESTAMP ->
          Sql.atom(DataType.BIGINT, "(" + DAYS + " * 86400000000 + " + MICROS + ")", column);
      case INTERVAL, ARRAY -> throw POSTGRES.cannot("hand a cluster " + column.type());
      default -> POSTGRES.output(column);
    };
  }

  private DirectRead.Parts open(Plan plan, PartQuery writer, Execution execution, int mostParts) {
    Snapshot<ServerSession> snapshot = Snapshot.of(transactions, execution);
    Plan.Scan scan = Plans.find(plan, Plan.Scan.class).get(0);
    List<Table> tables = List.of(scan.table());
    List<Plan> parts =
        Lists.map(
            snapshot
                .ask(tables, session -> Heap.of(session, scan.table()))
                .parts(scan, false, mostParts),
            read -> Plans.rewrite(plan, node -> node instanceof Plan.Scan ? read : node));
    Map<String, String> properties = new HashMap<>();
    address
        .properties(
            Map.of(
                "ApplicationName",
                "Lara",
                "connectTimeout",
                Long.toString(address.timeout().toSeconds())))
        .forEach((name, value) -> properties.put((String) name, (String) value));
    return new DirectRead.Parts(
        "org.postgresql.Driver",
        PostgresProtocol.url(address),
        properties,
        snapshot.ask(tables, transactions::adoption),
        writer.writeParts(plan, parts));
  }
}
