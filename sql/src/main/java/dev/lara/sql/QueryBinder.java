package dev.lara.sql;

import dev.lara.algebra.scalar.Padding;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOrderBy;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlSetOperator;
import org.apache.calcite.sql.SqlWith;
import org.apache.calcite.sql.SqlWithItem;

/** Binds whole queries: WITH, set operations, VALUES, and ORDER BY and LIMIT around them. */
final class QueryBinder {
  private final BindContext source;

  QueryBinder(BindContext source) {
    this.source = source;
  }

  BoundQuery bind(SqlNode node, Scope scope) {
    return bind(node, scope, Tail.NONE);
  }

  private BoundQuery bind(SqlNode node, Scope scope, Tail tail) {
    return Syntax.at(
        node,
        () ->
            switch (node.getKind()) {
              case SELECT -> new SelectBinder(source, (SqlSelect) node, scope, tail).bind();
              case WITH -> bind(((SqlWith) node).body, withTables((SqlWith) node, scope), tail);
              case ORDER_BY ->
                  ordered(
                      bind(((SqlOrderBy) node).query, scope, Tail.of((SqlOrderBy) node, source)),
                      scope,
                      tail);
              case UNION, INTERSECT, EXCEPT ->
                  ordered(setOperation((SqlCall) node, scope), scope, tail);
              case VALUES -> ordered(values((SqlCall) node, scope, List.of()), scope, tail);
              case EXPLICIT_TABLE ->
                  ordered(
                      new FromBinder(source).table(((SqlCall) node).operand(0), scope).query(),
                      scope,
                      tail);
              default ->
                  throw new LaraException(
                      ErrorKind.SYNTAX, "a query starts with SELECT, WITH, VALUES or LARA");
            });
  }

  private Scope withTables(SqlWith with, Scope outer) {
    Scope scope = outer;
    Set<String> names = new HashSet<>();
    for (SqlNode node : with.withList) {
      SqlWithItem item = (SqlWithItem) node;
      if (!names.add(Syntax.name(item.name).preferred())) {
        throw new LaraException(
                ErrorKind.AMBIGUOUS_NAME, "WITH defines \"" + item.name + "\" twice")
            .at(Syntax.position(item.name));
      }
      String name = Syntax.name(item.name).preferred();
      List<SqlNode> columns = Syntax.list(item.columnList);
      scope =
          scope.withTable(
              name,
              Syntax.position(item.name),
              item.recursive.booleanValue() && item.query.getKind() == SqlKind.UNION
                  ? new RecursionBinder(source, scope).bind(name, (SqlCall) item.query, columns)
                  : renamed(new QueryBinder(source).bind(item.query, scope), columns));
    }
    return scope;
  }

  /** Gives the first columns other names. */
  static BoundQuery renamed(BoundQuery query, List<SqlNode> aliases) {
    if (aliases.size() > query.names().size()) {
      throw new LaraException(
          ErrorKind.SYNTAX,
          aliases.size() + " names are given for " + query.names().size() + " columns");
    }
    return new BoundQuery(
        query.plan(),
        Stream.concat(
                aliases.stream().map(alias -> Syntax.name(alias).preferred()),
                query.names().stream().skip(aliases.size()))
            .toList());
  }

  /** A run of one operator becomes one node, so that thousands of UNIONs make no deep plan. */
  private BoundQuery setOperation(SqlCall call, Scope scope) {
    List<SqlNode> terms =
        Syntax.chain(
            call,
            node -> node instanceof SqlCall link && link.getOperator().equals(call.getOperator()));
    List<BoundQuery> sides = terms.stream().map(term -> bind(term, scope)).toList();
    String word = call.getKind().name();
    List<DataType> types = commonTypes(sides, word, source);
    List<Plan> inputs = sides.stream().map(side -> side.castTo(types, source.coercions())).toList();
    return new BoundQuery(
        new Plan.SetOperation(
            Plan.SetKind.valueOf(word), ((SqlSetOperator) call.getOperator()).isAll(), inputs),
        sides.get(0).names());
  }

  static List<DataType> commonTypes(List<BoundQuery> sides, String word, BindContext source) {
    int width = sides.get(0).names().size();
    for (BoundQuery side : sides) {
      if (side.names().size() != width) {
        throw new LaraException(
            ErrorKind.TYPE_MISMATCH,
            "the sides of " + word + " have " + width + " and " + side.names().size() + " columns");
      }
    }
    return IntStream.range(0, width)
        .mapToObj(i -> sides.stream().map(side -> side.outputs().get(i)).toList())
        .map(values -> source.coercions().combinedType(source.beside(values), word))
        .toList();
  }

  /** Binds VALUES, with the types of the target columns if there are any. */
  BoundQuery values(SqlCall call, Scope scope, List<Column> target) {
    ExprBinder exprs = new ExprBinder(source, scope, "VALUES");
    List<List<Expr>> rows =
        call.getOperandList().stream().map(row -> exprs.bindAll(Syntax.fields(row))).toList();
    List<Column> columns = target.isEmpty() ? columnsOf(rows) : target;
    List<DataType> types =
        columns.stream()
            .map(column -> target.isEmpty() ? column.type() : column.type().plain())
            .toList();
    List<List<Expr.Literal>> literalRows = new ArrayList<>();
    List<Plan> parts = new ArrayList<>();
    for (int r = 0; r < rows.size(); r++) {
      List<Expr> row = rows.get(r);
      List<Expr> typed =
          Syntax.at(
              call.operand(r),
              () -> {
                BoundQuery.requireWidth(row.size(), columns);
                return IntStream.range(0, row.size())
                    .mapToObj(
                        i ->
                            target.isEmpty() && Padding.carriesBlanks(types.get(i))
                                ? source.coercions().cast(row.get(i), types.get(i))
                                : source.coercions().assign(row.get(i), columns.get(i)))
                    .toList();
              });
      if (parts.isEmpty() && typed.stream().allMatch(Expr.Literal.class::isInstance)) {
        literalRows.add(typed.stream().map(Expr.Literal.class::cast).toList());
      } else {
        parts.add(new Plan.Project(Plan.Values.UNIT, typed));
      }
    }
    if (!literalRows.isEmpty()) {
      parts.add(0, new Plan.Values(types, literalRows));
    }
    return new BoundQuery(
        parts.size() == 1 ? parts.get(0) : new Plan.SetOperation(Plan.SetKind.UNION, true, parts),
        columns.stream().map(Column::name).toList());
  }

  private List<Column> columnsOf(List<List<Expr>> rows) {
    return IntStream.range(0, rows.get(0).size())
        .mapToObj(
            i -> {
              List<Expr> values =
                  rows.stream().filter(row -> i < row.size()).map(row -> row.get(i)).toList();
              return new Column(
                  "column" + (i + 1),
                  source.coercions().commonType(source.beside(values), "VALUES"));
            })
        .toList();
  }

  private BoundQuery ordered(BoundQuery query, Scope scope, Tail tail) {
    if (tail.equals(Tail.NONE)) {
      return query;
    }
    List<Scope.Field> fields = FromBinder.Rows.of(query, List.of()).fields();
    ExprBinder exprs = new ExprBinder(source, scope.withFields(fields), "this ORDER BY");
    List<SortKey> keys =
        tail.order().stream()
            .map(
                term ->
                    Tail.sortKey(
                        term, node -> Tail.output(node, fields).orElseGet(() -> exprs.bind(node))))
            .toList();
    return new BoundQuery(tail.apply(query.plan(), keys), query.names());
  }
}
