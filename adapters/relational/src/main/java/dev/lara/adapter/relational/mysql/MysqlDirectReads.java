package dev.lara.adapter.relational.mysql;

import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Table;
import dev.lara.adapter.relational.jdbc.Session;
import dev.lara.adapter.relational.server.ServerAddress;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.PartQuery;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Lets a cluster read ranges of a table's key. These servers cannot share a snapshot, so each range
 * is read as it is at that time.
 */
record MysqlDirectReads(ServerAddress address, ServerPool pool, MysqlProtocol protocol) {
  /** Fewer are read before another connection has started. */
  private static final long FEWEST_ROWS_A_PART = 50_000;

  /**
   * Past max_allowed_packet these give NULL and a warning, which a cluster does not look at. LIKE
   * is written with concat.
   */
  private static final Set<ScalarFunction> ONLY_WARN =
      Set.of(ScalarFunction.CONCAT, ScalarFunction.REPLACE, ScalarFunction.LIKE);

  Optional<DirectRead> of(Plan plan) {
    if (Plans.containsExpr(
        plan, expr -> ONLY_WARN.stream().anyMatch(function -> Exprs.is(expr, function)))) {
      return Optional.empty();
    }
    PartQuery writer =
        new PartQuery(address.store(), MysqlDialect.of(protocol.flavor()), this::output);
    return writer.read(plan, (execution, mostParts) -> open(plan, writer, mostParts));
  }

  private Sql output(Sql column) {
    return switch (column.kind()) {
      case BOOLEAN -> Sql.atom(DataType.BIGINT, "CAST(#0 <> 0 AS SIGNED)", column);
      case SMALLINT, INTEGER, BIGINT, DOUBLE, VARCHAR, BINARY -> column;
      case DECIMAL -> Sql.atom(DataType.VARCHAR, "CAST($0 AS CHAR)", column);
      case DATE -> Sql.atom(DataType.BIGINT, "datediff($0, '1970-01-01')", column);
      case TIMESTAMP, TIMESTAMPTZ ->
          Sql.atom(DataType.BIGINT, "timestampdiff(MICROSECOND, '1970-01-01', $0)", column);
      default -> throw MysqlDialect.of(protocol.flavor()).cannot("hand a cluster " + column.type());
    };
  }

  private DirectRead.Parts open(Plan plan, PartQuery writer, int mostParts) {
    Plan.Scan scan = Plans.find(plan, Plan.Scan.class).get(0);
    List<Plan> parts = new ArrayList<>();
    List<Long> cuts = pool.ask(session -> cuts(session, scan.table(), mostParts));
    for (int i = 0; i <= cuts.size() && !cuts.isEmpty(); i++) {
      Plan range =
          within(scan, i == 0 ? null : cuts.get(i - 1), i == cuts.size() ? null : cuts.get(i));
      parts.add(Plans.rewrite(plan, node -> node instanceof Plan.Scan ? range : node));
    }
    Map<String, String> properties = new HashMap<>();
    address
        .properties(
            Map.of(
                "connectTimeout",
                Long.toString(address.timeout().toMillis()),
                "tinyInt1isBit",
                "false",
                "allowLocalInfile",
                "false"))
        .forEach((name, value) -> properties.put((String) name, (String) value));
    // Spark also sends the query to learn its columns, and its texts rely on these settings.
    properties.put("initSql", protocol.flavor().settings(address.timeZone()));
    // Spark quotes names as these servers do only for this scheme.
    return new DirectRead.Parts(
        "org.mariadb.jdbc.Driver",
        "jdbc:mysql:" + address.location() + "?permitMysqlScheme",
        properties,
        "SET TRANSACTION READ ONLY",
        writer.writeParts(plan, parts));
  }

  /** The values at which to divide the first key column evenly, if that is a whole number. */
  private static List<Long> cuts(Session session, Table table, int mostParts) throws SQLException {
    int key = table.header().keyPositions().stream().findFirst().orElse(-1);
    double rows = MysqlCatalog.statistics(session, table).rows().orElse(0);
    int count = (int) Math.min(mostParts, rows / FEWEST_ROWS_A_PART);
    if (key < 0 || count < 2 || !table.header().types().get(key).kind().isWhole()) {
      return List.of();
    }
    SqlTable stored = SqlTable.of(table);
    String ends =
        "SELECT min(%1$s), max(%1$s) FROM %2$s"
            .formatted(stored.columns().get(key).identifier(), stored.identifier());
    return session
        .query(
            ends,
            row -> {
              long least = row.getLong(1);
              long step = row.getLong(2) / count - least / count;
              return LongStream.range(1, step > 0 ? count : 1)
                  .mapToObj(part -> least + step * part)
                  .toList();
            })
        .get(0);
  }

  private static Plan within(Plan.Scan scan, @Nullable Long from, @Nullable Long below) {
    List<Integer> columns =
        Lists.concat(scan.columns(), scan.table().header().keyPositions().subList(0, 1));
    Plan keyed = new Plan.Scan(scan.table(), columns);
    Expr key = Exprs.refs(keyed.types()).get(scan.columns().size());
    List<Expr> terms = new ArrayList<>();
    if (from != null) {
      terms.add(
          Exprs.test(ScalarFunction.GREATER_OR_EQUAL, key, new Expr.Literal(from, key.type())));
    }
    if (below != null) {
      terms.add(Exprs.test(ScalarFunction.LESS, key, new Expr.Literal(below, key.type())));
    }
    return new Plan.Project(new Plan.Filter(keyed, Exprs.and(terms)), Exprs.refs(scan.types()));
  }
}
