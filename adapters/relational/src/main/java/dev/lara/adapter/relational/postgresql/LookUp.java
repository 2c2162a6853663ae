package dev.lara.adapter.relational.postgresql;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.Translation;
import dev.lara.adapter.relational.server.ServerPool;
import dev.lara.adapter.relational.server.ServerSession;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one row by its key in one round trip: a prepared query outside any transaction, which also
 * gives the version of the table's description. It reads only what no setting of the session
 * affects.
 */
final class LookUp implements Site {
  /** A comparison of a column with a constant. */
  private record Equality(int column, Expr value) {}

  private record Answer(@Nullable String version, Optional<byte[]> row) {}

  private final Store store;
  private final ServerPool pool;
  private final Descriptions descriptions;
  private final Plan.Filter planned;
  private final Table table;
  private final List<Integer> compared;
  private final List<Sql> columns;
  private final String sql;

  private LookUp(
      Store store,
      ServerPool pool,
      Descriptions descriptions,
      Plan.Filter planned,
      List<Equality> terms,
      SqlStatement select) {
    Plan.Scan scan = (Plan.Scan) planned.input();
    this.store = store;
    this.pool = pool;
    this.descriptions = descriptions;
    this.planned = planned;
    this.table = scan.table();
    this.compared = Lists.map(terms, Equality::column);
    this.columns = select.columns();
    this.sql =
        "SELECT (%s), (SELECT record_send(q) FROM (%s WHERE %s) q)"
            .formatted(
                Descriptions.writersOf(table),
                select.bind(input -> "", PostgresDialect.POSTGRES::output),
                compared.stream()
                    .map(i -> stored(scan, i).identifier() + " = ?")
                    .collect(joining(" AND ")));
  }

  /** Empty unless the plan picks columns of the row that equalities find by the whole key. */
  static Optional<Site> of(Plan plan, Store store, ServerPool pool, Descriptions descriptions) {
    if (!(filterOf(plan) instanceof Plan.Filter filter)
        || !(filter.input() instanceof Plan.Scan scan)
        || !descriptions.hasVersions(scan.table())
        || !descriptions.isUnicode()
        || !descriptions.isKnown(scan.table())
        || !plan.exprs().stream()
            .allMatch(expr -> plan instanceof Plan.Filter || expr instanceof Expr.Ref)
        || !IntStream.range(0, scan.columns().size())
            .allMatch(i -> stored(scan, i).reading().equals(StoredColumn.AS_STORED))) {
      return Optional.empty();
    }
    List<String> key = scan.table().header().keys();
    Plan select = plan instanceof Plan.Project project ? project.withInput(scan) : scan;
    return equalities(filter)
        .filter(
            terms ->
                !key.isEmpty()
                    && Lists.map(terms, term -> scan.column(term.column).name()).containsAll(key))
        .filter(
            terms ->
                terms.stream()
                    .allMatch(
                        term ->
                            stored(scan, term.column)
                                .fidelity()
                                .atLeast(StoredColumn.Fidelity.EQUALITY)))
        .flatMap(
            terms ->
                SqlStatement.write(select, store.name(), PostgresDialect.of(select))
                    .map(
                        statement ->
                            new LookUp(store, pool, descriptions, filter, terms, statement)));
  }

  private static Plan filterOf(Plan plan) {
    return plan instanceof Plan.Project project ? project.input() : plan;
  }

  private static StoredColumn stored(Plan.Scan scan, int position) {
    return SqlTable.of(scan.table()).columns().get(scan.columns().get(position));
  }

  private static Optional<List<Equality>> equalities(Plan.Filter filter) {
    List<Equality> terms = new ArrayList<>();
    for (Expr term : Exprs.conjuncts(filter.condition())) {
      if (!Exprs.is(term, ScalarFunction.EQUAL)) {
        return Optional.empty();
      }
      Expr value = term.children().get(1);
      Expr left = term.children().get(0);
      boolean whole = value.type().kind().isWhole();
      Expr column =
          whole && value.type().equals(DataType.BIGINT) && Exprs.is(left, ScalarFunction.CAST)
              ? left.children().get(0)
              : left;
      boolean comparable =
          whole
              ? column.type().kind().isWhole()
              : column.type().equals(value.type())
                  && (value.type().equals(DataType.VARCHAR) || value.type().equals(DataType.UUID));
      if (!(column instanceof Expr.Ref ref
          && comparable
          && (value instanceof Expr.Literal || value instanceof Expr.Parameter))) {
        return Optional.empty();
      }
      terms.add(new Equality(ref.index(), value));
    }
    return Optional.of(terms);
  }

  @Override
  public String name() {
    return store.name();
  }

  @Override
  public SiteKind kind() {
    return store.kind();
  }

  @Override
  public Translation translate(Plan plan) {
    // A value such as NULL has made another plan of it, or is one that the server cannot hold.
    Optional<List<Object>> values =
        Optional.of(filterOf(plan))
            .filter(
                node ->
                    node instanceof Plan.Filter filter && filter.input().equals(planned.input()))
            .flatMap(filter -> equalities((Plan.Filter) filter))
            .filter(terms -> Lists.map(terms, Equality::column).equals(compared))
            .map(terms -> terms.stream().flatMap(term -> sendable(term.value).stream()).toList())
            .filter(known -> known.size() == compared.size());
    if (values.isEmpty()) {
      check(store.describe(table.name()).equals(Optional.of(table)));
      return store.translate(plan);
    }
    return new NativeQuery() {
      @Override
      public String text() {
        return store.translate(plan) instanceof NativeQuery query ? query.text() : sql;
      }

      @Override
      public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
        Answer answer = pool.askFor(execution, session -> ask(session, values.get()));
        check(descriptions.isDescribedBy(table, answer.version));
        return BatchStream.of(
            answer.row.stream().map(new CopyDecoder(columns, name())::decodeRecord).toList());
      }
    };
  }

  private static Optional<Object> sendable(Expr value) {
    return Optional.ofNullable(value instanceof Expr.Literal literal ? literal.value() : null)
        .filter(known -> !(known instanceof String text && text.indexOf('\0') >= 0));
  }

  private Answer ask(ServerSession session, List<Object> values) throws SQLException {
    try (PreparedStatement statement = session.jdbc().prepareStatement(sql)) {
      for (int i = 0; i < values.size(); i++) {
        statement.setObject(i + 1, values.get(i));
      }
      try (ResultSet result = statement.executeQuery()) {
        result.next();
        return new Answer(result.getString(1), Optional.ofNullable(result.getBytes(2)));
      }
    }
  }

  private void check(boolean unchanged) {
    if (!unchanged) {
      // Describing it again keeps the next attempt from meeting the same version.
      var unused = store.describe(table.name());
      throw new LaraException(
          ErrorKind.CONFLICT, "the table " + table + " was changed during the statement");
    }
  }
}
