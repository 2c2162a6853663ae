package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Lets;
import dev.lara.algebra.scalar.Literals;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.sql.text.Form;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.fun.SqlBetweenOperator;
import org.apache.calcite.sql.fun.SqlLikeOperator;
import org.apache.calcite.sql.fun.SqlQuantifyOperator;

/** Binds comparisons of values and of rows, with one another and with lists and subqueries. */
record Comparisons(BindContext source, Scope scope, ExprBinder exprs) {

  /** Rows compare field by field, and the first field that differs decides their order. */
  Expr compare(String operator, SqlNode left, SqlNode right) {
    List<Expr> a = exprs.bindAll(Syntax.fields(left));
    if (a.size() > 1 && Syntax.isQuery(right)) {
      return new SubqueryBinder(source, scope)
          .row(a, right, (own, found) -> compare(operator, own, found));
    }
    return compare(operator, a, exprs.bindAll(Syntax.fields(right)));
  }

  private Expr compare(String operator, List<Expr> a, List<Expr> b) {
    SubqueryBinder.requireSameWidth(a.size(), b.size());
    int last = a.size() - 1;
    Expr test = call(operator, a.get(last), b.get(last));
    for (int i = last - 1; i >= 0; i--) {
      test =
          switch (operator) {
            case "=", "is not distinct from" ->
                call("and", call(operator, a.get(i), b.get(i)), test);
            case "<>", "is distinct from" -> call("or", call(operator, a.get(i), b.get(i)), test);
            default ->
                call(
                    "or",
                    call(operator.substring(0, 1), a.get(i), b.get(i)),
                    call("and", call("=", a.get(i), b.get(i)), test));
          };
    }
    return test;
  }

  Expr in(SqlNode left, SqlNode right) {
    if (!(right instanceof SqlNodeList items)) {
      return new SubqueryBinder(source, scope).in(exprs.bindAll(Syntax.fields(left)), right);
    }
    return left.getKind() == SqlKind.ROW
        ? Exprs.or(items.stream().map(item -> compare("=", left, item)).toList())
        : source
            .scalars()
            .call("in", exprs.bindAll(Stream.concat(Stream.of(left), items.stream()).toList()));
  }

  Expr quantified(SqlQuantifyOperator operator, SqlNode left, SqlNode right) {
    String comparison = operator.getName().substring(0, operator.getName().indexOf(' '));
    SqlNode only = right instanceof SqlNodeList items && items.size() == 1 ? items.get(0) : right;
    return quantified(comparison, operator.getKind() == SqlKind.ALL, left, only);
  }

  static boolean isQuantified(SqlNode node) {
    return Form.ANY.is(node) || Form.ALL.is(node);
  }

  /** For an operator that is no comparison, whose right side {@link #isQuantified}. */
  Expr quantified(String operator, SqlNode left, SqlNode right) {
    return quantified(operator, Form.ALL.is(right), left, Syntax.operands(right).get(0));
  }

  private Expr quantified(String comparison, boolean all, SqlNode left, SqlNode only) {
    SubqueryBinder subqueries = new SubqueryBinder(source, scope);
    boolean isIn =
        all ? comparison.equals("<>") || comparison.equals("!=") : comparison.equals("=");
    if (Syntax.isQuery(only)) {
      return isIn
          ? negatedIf(all, in(left, only))
          : subqueries.quantified(exprs.bind(left), comparison, all, only);
    }
    Expr operand = exprs.bind(left);
    Expr written = new Matrices(source).elements(exprs.bind(only));
    // Beside citext the elements of an array of text are text, however much they look like
    // literals.
    Expr value =
        NamedType.CITEXT.equals(operand.type().named())
                && DataType.VARCHAR.equals(written.type().element())
            ? source.coercions().cast(operand, DataType.VARCHAR)
            : operand;
    Expr array =
        Coercions.isUntyped(written)
            ? source
                .coercions()
                .cast(
                    written,
                    DataType.array(
                        value.type().kind() == TypeKind.VARCHAR ? DataType.VARCHAR : value.type()))
            : written;
    List<Expr> elements = elements(array);
    if (elements.isEmpty()) {
      return subqueries.quantifiedOverArray(value, comparison, all, array);
    } else if (isIn) {
      return negatedIf(
          all,
          source.scalars().call("in", Stream.concat(Stream.of(value), elements.stream()).toList()));
    }
    return Lets.with(
        value,
        tested ->
            source
                .scalars()
                .call(
                    all ? "and" : "or",
                    elements.stream().map(item -> call(comparison, tested, item)).toList()));
  }

  /** The elements of an array that is written out, which stores can take as a list. */
  private static List<Expr> elements(Expr array) {
    if (Literals.valueOf(array).orElse(0) instanceof List<?> values) {
      DataType type = requireNonNull(array.type().element());
      return values.stream().<Expr>map(value -> new Expr.Literal(value, type)).toList();
    }
    return Exprs.is(array, ScalarFunction.ARRAY) ? array.children() : List.of();
  }

  Expr between(SqlBetweenOperator operator, List<SqlNode> nodes) {
    if (nodes.get(0).getKind() == SqlKind.ROW) {
      return between(operator, (sign, end) -> compare(sign, nodes.get(0), nodes.get(end)));
    }
    List<Expr> operands = exprs.bindAll(nodes);
    return Lets.with(
        operands.get(0),
        value -> between(operator, (sign, end) -> call(sign, value, operands.get(end))));
  }

  /** Given the comparison of the value with the operand at a position. */
  private Expr between(SqlBetweenOperator operator, BiFunction<String, Integer, Expr> compared) {
    Expr test = call("and", compared.apply(">=", 1), compared.apply("<=", 2));
    if (operator.flag == SqlBetweenOperator.Flag.SYMMETRIC) {
      test = call("or", test, call("and", compared.apply(">=", 2), compared.apply("<=", 1)));
    }
    return negatedIf(operator.isNegated(), test);
  }

  Expr like(SqlLikeOperator operator, List<SqlNode> nodes) {
    boolean similar = operator.getKind() == SqlKind.SIMILAR;
    String sign =
        (operator.isNegated() ? "!" : "")
            + (similar ? "~" : operator.isCaseSensitive() ? "~~" : "~~*");
    if (!similar && nodes.size() == 2 && isQuantified(nodes.get(1))) {
      return quantified(sign, nodes.get(0), nodes.get(1));
    }
    List<Expr> operands = exprs.bindAll(nodes);
    Expr pattern = operands.get(1);
    if (similar || operands.size() > 2) {
      // Most stores take only a pattern that is a constant.
      List<Expr> known = operands.stream().skip(1).map(source::withParameterValues).toList();
      pattern = source.scalars().call(similar ? "similar_to_escape" : "like_escape", known);
    }
    return call(sign, operands.get(0), pattern);
  }

  /** Two periods, each a start and an end or a length. A period holds its start but not its end. */
  Expr overlaps(SqlNode left, SqlNode right) {
    List<Expr> a = period(left);
    List<Expr> b = period(right);
    // An end that is NULL leaves the answer open, unless the later start lies inside the other
    // period.
    Expr bothEnd = call("or", call("<=", a.get(1), b.get(1)), call(">", a.get(1), b.get(1)));
    return call(
        "case",
        call(">", a.get(0), b.get(0)),
        liesBeforeEnd(a, b),
        call("<", a.get(0), b.get(0)),
        liesBeforeEnd(b, a),
        bothEnd);
  }

  private Expr liesBeforeEnd(List<Expr> later, List<Expr> earlier) {
    return call(
        "or", call("<", later.get(0), earlier.get(1)), call("<", later.get(1), earlier.get(1)));
  }

  private List<Expr> period(SqlNode row) {
    List<Expr> ends = exprs.bindAll(Syntax.fields(row));
    SubqueryBinder.requireSameWidth(2, ends.size());
    Expr start = ends.get(0);
    Expr end =
        ends.get(1).type().equals(DataType.INTERVAL) ? call("+", start, ends.get(1)) : ends.get(1);
    Expr swapped = call("or", call("is null", start), call(">", start, end));
    return List.of(call("case", swapped, end, start), call("case", swapped, start, end));
  }

  private Expr negatedIf(boolean negated, Expr test) {
    return negated ? call("not", test) : test;
  }

  private Expr call(String name, Expr... arguments) {
    return source.scalars().call(name, arguments);
  }
}
