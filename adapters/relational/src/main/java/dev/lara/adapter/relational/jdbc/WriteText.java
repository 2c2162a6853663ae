package dev.lara.adapter.relational.jdbc;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Table;
import dev.lara.adapter.Write;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.RowText;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.relational.sql.SqlStatement;
import dev.lara.adapter.relational.sql.SqlTable;
import dev.lara.adapter.relational.sql.StoredColumn;
import dev.lara.adapter.scan.NamedColumns;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The statements of one write, in the SQL that most stores share. Where rows do not come from the
 * table itself, they lie in a <em>source</em>: a table or a subquery with numbered columns.
 */
public class WriteText {

  protected static final String SOURCE = "source";

  protected final Write write;
  protected final Table table;
  protected final Dialect dialect;

  public WriteText(Write write, Dialect dialect) {
    this.write = write;
    this.table = write.table();
    this.dialect = dialect;
  }

  /** The name of a source's column, which no table is likely to have too. */
  public static String field(int position) {
    return "lara_" + position;
  }

  /** Whether a value that the store has computed goes into a column as it would through Lara. */
  protected boolean fits(Sql value, StoredColumn column) {
    return true;
  }

  /** A value in the form that a column takes. */
  protected String assigned(Sql value, StoredColumn column) {
    return value.text();
  }

  /** The test that a row of the table has a value of its identity. */
  protected String matches(StoredColumn identity, String value) {
    return alias() + "." + identity.identifier() + " = " + value;
  }

  protected String defaultOf(StoredColumn column) {
    return "DEFAULT";
  }

  /**
   * Whether an UPDATE or a DELETE with these expressions reads only rows as they were before it.
   */
  protected boolean readsOldRows(Write.Clause clause, List<Expr> values, Expr condition) {
    return true;
  }

  protected static boolean hasSubquery(List<Expr> values, Expr condition) {
    return Plans.containsExpr(
        new Plan.Project(Plan.Values.UNIT, Lists.concat(values, List.of(condition))),
        Expr.Subquery.class::isInstance);
  }

  protected String update(String assignments, String source, String condition) {
    return "UPDATE " + target() + " SET " + assignments + " FROM " + source + " WHERE " + condition;
  }

  protected String delete(String source, String condition) {
    return "DELETE FROM " + target() + " USING " + source + " WHERE " + condition;
  }

  protected final String deleteWhere(String where) {
    return "DELETE FROM " + target() + where;
  }

  protected String insertDefaults() {
    return "INSERT INTO " + identifier() + " DEFAULT VALUES";
  }

  /** What follows an INSERT to make it an upsert, unless the store has no such thing. */
  protected Optional<String> onConflict(Write.Upsert upsert) {
    return Optional.empty();
  }

  protected final String identifier() {
    return SqlTable.of(table).identifier();
  }

  /** The table's name in expressions. No alias that a query's writer makes is this long. */
  protected String alias() {
    return "target";
  }

  protected final String target() {
    return alias().equals(identifier()) ? identifier() : identifier() + " AS " + alias();
  }

  protected final StoredColumn column(String name) {
    return SqlTable.column(table, name);
  }

  /** The column that each value of a source's row is for. A clause's number has none. */
  public final Map<Integer, StoredColumn> columnsByPosition() {
    Map<Integer, StoredColumn> columns = new TreeMap<>();
    for (int i = 0; i < write.target().columns().size(); i++) {
      columns.put(write.identityPositions().get(i), column(write.target().columns().get(i)));
    }
    for (Write.Clause clause : write.clauses()) {
      for (int i = 0; i < clause.columns().size(); i++) {
        columns.put(clause.positions().get(i), column(clause.columns().get(i)));
      }
    }
    return columns;
  }

  /** Whether the values of a query can go into their columns without leaving the store. */
  final boolean takes(IntFunction<Sql> values) {
    return write.clauses().stream()
        .allMatch(
            clause ->
                IntStream.range(0, clause.columns().size())
                    .allMatch(
                        i -> {
                          Sql value = values.apply(clause.positions().get(i));
                          String name = clause.columns().get(i);
                          return fits(value, column(name))
                              && (ComputedRows.isReadExactly(value)
                                  || SqlTable.of(table).finerColumns().contains(name));
                        }));
  }

  /** A plain UPDATE or DELETE, if the plan only filters the table and computes from each row. */
  final Optional<String> direct(Plan plan) {
    Write.Clause clause = write.clauses().get(0);
    if (write.numbered()
        || clause.kind() == Write.Kind.INSERT
        || !(plan instanceof Plan.Project project)) {
      return Optional.empty();
    }
    Plan rows = project.input() instanceof Plan.Filter filter ? filter.input() : project.input();
    Expr condition =
        project.input() instanceof Plan.Filter filter ? filter.condition() : Exprs.TRUE;
    List<Expr> values = Lists.map(clause.positions(), project.exprs()::get);
    if (!rows.equals(Plan.Scan.of(table)) || !readsOldRows(clause, values, condition)) {
      return Optional.empty();
    }
    return RowText.write(table, List.of(alias()), values, condition, dialect)
        .filter(row -> takes(position -> row.values().get(clause.positions().indexOf(position))))
        .map(
            row ->
                clause.kind() == Write.Kind.DELETE
                    ? deleteWhere(row.where())
                    : "UPDATE "
                        + target()
                        + " SET "
                        + assignments(clause.columns(), row.values(), clause.defaulted())
                        + row.where());
  }

  /** An INSERT of a query's own rows, in their order. */
  final String insert(SqlStatement query) {
    Write.Clause clause = write.clauses().get(0);
    return insert(
        clause, query.select((i, value) -> assigned(value, column(clause.columns().get(i)))));
  }

  private String insert(Write.Clause clause, String query) {
    Optional<String> upsert = clause.upsert().flatMap(this::onConflict);
    return "INSERT INTO "
        + (upsert.isPresent() ? target() : identifier())
        + Writes.columnList(clause.columns(), name -> column(name).identifier())
        + " "
        + query
        + upsert.orElse("");
  }

  /**
   * The statement of one clause.
   *
   * @param fields stand for the columns of the source, with their types and origins
   */
  public final String of(int number, String source, List<Sql> fields) {
    Write.Clause clause = write.clauses().get(number);
    String named = source + " AS " + SOURCE;
    List<Sql> values = Lists.map(clause.positions(), fields::get);
    String chosen = write.numbered() ? fields.get(0).text() + " = " + number : "";
    if (clause.kind() == Write.Kind.INSERT) {
      String list =
          IntStream.range(0, values.size())
              .mapToObj(i -> assigned(values.get(i), column(clause.columns().get(i))))
              .collect(joining(", "));
      return values.isEmpty()
          ? insertDefaults()
          : insert(
              clause,
              "SELECT " + list + " FROM " + named + (chosen.isEmpty() ? "" : " WHERE " + chosen));
    }
    String condition =
        identifies(Lists.map(write.identityPositions(), fields::get))
            + (chosen.isEmpty() ? "" : " AND " + chosen);
    return clause.kind() == Write.Kind.DELETE
        ? delete(named, condition)
        : update(assignments(clause.columns(), values, clause.defaulted()), named, condition);
  }

  protected final String identifies(List<Sql> identity) {
    return IntStream.range(0, identity.size())
        .mapToObj(i -> matches(column(write.target().columns().get(i)), identity.get(i).text()))
        .collect(joining(" AND "));
  }

  protected final String assignments(
      List<String> columns, List<Sql> values, List<String> defaulted) {
    return Stream.concat(
            IntStream.range(0, columns.size())
                .mapToObj(
                    i ->
                        column(columns.get(i)).identifier()
                            + " = "
                            + assigned(values.get(i), column(columns.get(i)))),
            defaulted.stream()
                .map(this::column)
                .map(column -> column.identifier() + " = " + defaultOf(column)))
        .collect(joining(", "));
  }

  /** The columns of a source whose rows have these types. */
  public static List<Sql> fields(List<DataType> types, Origin origin) {
    return IntStream.range(0, types.size())
        .mapToObj(i -> Sql.verbatim(types.get(i), SOURCE + "." + field(i)).from(origin))
        .toList();
  }

  /** A statement that gives the wanted columns of each row, between these two parts. */
  public final SqlStatement returning(String before, String after) {
    return SqlStatement.giving(
        before,
        RowText.columns(NamedColumns.ownDigitsOf(table), write.returning(), ""),
        after,
        dialect);
  }
}
