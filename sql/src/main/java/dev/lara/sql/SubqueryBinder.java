package dev.lara.sql;

import dev.lara.algebra.scalar.Aggregates;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.calcite.sql.SqlNode;

/** Binds a query that stands inside an expression. */
final class SubqueryBinder {
  private final BindContext source;
  private final Scope.Correlation correlation;

  SubqueryBinder(BindContext source, Scope scope) {
    this.source = source;
    this.correlation = new Scope.Correlation(scope, source.environment().newScope());
  }

  static void requireSameWidth(int left, int right) {
    if (left != right) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH, "there are " + right + " columns where " + left + " must be");
    }
  }

  Expr exists(SqlNode query) {
    return subquery(Expr.SubqueryKind.EXISTS, List.of(), bind(query).plan());
  }

  Expr scalar(SqlNode query) {
    return subquery(Expr.SubqueryKind.SCALAR, List.of(), oneColumn(query));
  }

  /** Compares a row with the one row of a query. If there is none, it is a row of NULLs. */
  Expr row(List<Expr> fields, SqlNode query, BiFunction<List<Expr>, List<Expr>, Expr> compare) {
    Plan found = bind(query).plan();
    Plan padded = new Plan.Join(JoinKind.LEFT, Plan.Values.UNIT, found, Exprs.TRUE);
    List<Expr> own =
        fields.stream()
            .map(field -> Literals.isConstant(field) ? field : correlation.pass(field))
            .toList();
    return subquery(
        Expr.SubqueryKind.SCALAR,
        List.of(),
        new Plan.Project(padded, List.of(compare.apply(own, Exprs.refs(found.types())))));
  }

  /** {@code ARRAY(query)}, whose elements keep the query's order. */
  Expr array(SqlNode query) {
    Plan rows = oneColumn(query);
    Expr element = Exprs.refs(rows.types()).get(0);
    if (rows instanceof Plan.Project project && project.input() instanceof Plan.Sort sort) {
      rows = sort;
      element = project.exprs().get(0);
    }
    List<SortKey> order = rows instanceof Plan.Sort sort ? sort.keys() : List.of();
    Aggregation all =
        new Aggregates(source.coercions())
            .call(AggregateFunction.ARRAY_AGG, List.of(element), order);
    Expr array =
        subquery(
            Expr.SubqueryKind.SCALAR, List.of(), new Plan.Aggregate(rows, List.of(), List.of(all)));
    return source.scalars().call("coalesce", array, new Expr.Literal(List.of(), all.type()));
  }

  Expr in(List<Expr> operands, SqlNode query) {
    BoundQuery rows = bind(query);
    requireSameWidth(operands.size(), rows.names().size());
    List<Expr> typed = new ArrayList<>();
    Plan plan =
        rows.mapOutputs(
                (i, column) -> {
                  List<Expr> sides =
                      source.coercions().comparable(List.of(operands.get(i), column), "IN");
                  typed.add(sides.get(0));
                  return sides.get(1);
                })
            .plan();
    return subquery(Expr.SubqueryKind.IN, List.copyOf(typed), plan);
  }

  /** {@code left < ALL (query)} and its kin. */
  Expr quantified(Expr left, String comparison, boolean all, SqlNode query) {
    return quantified(left, comparison, all, oneColumn(query));
  }

  Expr quantifiedOverArray(Expr left, String comparison, boolean all, Expr array) {
    if (array.type().element() == null) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH, "ANY and ALL take a subquery or an array, not " + array.type());
    }
    Expr test =
        quantified(
            left, comparison, all, new Plan.Unnest(Plan.Values.UNIT, correlation.pass(array)));
    return source
        .scalars()
        .call("case", source.scalars().call("is not null", array), test, Literals.NULL);
  }

  /**
   * One row that decides settles it. Failing that, one unknown comparison makes the whole unknown.
   */
  private Expr quantified(Expr left, String comparison, boolean all, Plan rows) {
    Scalars scalars = source.scalars();
    Expr test =
        scalars.call(
            comparison,
            Literals.isConstant(left) ? left : correlation.pass(left),
            Exprs.refs(rows.types()).get(0));
    Expr decided =
        subquery(
            Expr.SubqueryKind.EXISTS,
            List.of(),
            new Plan.Filter(rows, all ? scalars.call("not", test) : test));
    Expr unknown =
        subquery(
            Expr.SubqueryKind.EXISTS,
            List.of(),
            new Plan.Filter(rows, scalars.call("is null", test)));
    return scalars.call(
        "case", decided, Literals.bool(!all), unknown, Literals.NULL, Literals.bool(all));
  }

  private BoundQuery bind(SqlNode query) {
    return new QueryBinder(source).bind(query, correlation.inside());
  }

  private Plan oneColumn(SqlNode query) {
    BoundQuery rows = bind(query);
    requireSameWidth(1, rows.names().size());
    return rows.plan();
  }

  private Expr subquery(Expr.SubqueryKind kind, List<Expr> operands, Plan plan) {
    return new Expr.Subquery(kind, operands, plan, correlation.id, correlation.arguments());
  }
}
