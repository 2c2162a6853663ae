package dev.lara.sql;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Scalars;
import dev.lara.algebra.scalar.Series;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlNode;

/**
 * A call of a function that gives rows.
 *
 * @param array has an element for each row
 * @param value makes a row's value from its element
 */
record RowSource(String name, Expr array, UnaryOperator<Expr> value) {
  static boolean isCall(SqlNode node) {
    return node instanceof SqlCall call
        && Set.of("unnest", "generate_series").contains(Syntax.operatorName(call));
  }

  static RowSource bind(SqlCall call, ExprBinder exprs, Scalars scalars) {
    String name = Syntax.operatorName(call);
    if (!isCall(call)) {
      throw new LaraException(
              ErrorKind.UNKNOWN_NAME, "no function \"" + name + "\" that gives rows")
          .withDetail("There are unnest and generate_series.");
    }
    List<Expr> arguments = exprs.bindAll(call.getOperandList());
    if (name.equals("generate_series")) {
      Series series = Series.of(arguments, scalars.coercions());
      return new RowSource(name, series.array(), series.value());
    } else if (arguments.size() != 1) {
      throw Syntax.unsupported("unnest of other than one array");
    } else if (arguments.get(0).type().element() == null) {
      throw new LaraException(
          ErrorKind.TYPE_MISMATCH, "unnest takes an array, not " + arguments.get(0).type());
    }
    return new RowSource(name, arguments.get(0), UnaryOperator.identity());
  }

  DataType elementType() {
    return requireNonNull(array.type().element());
  }

  BoundQuery rows() {
    Plan elements = new Plan.Unnest(Plan.Values.UNIT, array);
    Expr element = new Expr.Ref(0, elementType());
    Expr shown = value.apply(element);
    return new BoundQuery(
        shown.equals(element) ? elements : new Plan.Project(elements, List.of(shown)),
        List.of(name));
  }

  /** The rows, each with its number from 1. */
  BoundQuery numberedRows(Scalars scalars) {
    Expr held = new Expr.Ref(0, array.type());
    Series numbers =
        Series.of(
            List.of(Literals.bigint(1), scalars.call("cardinality", held)), scalars.coercions());
    Plan numbered =
        new Plan.Unnest(new Plan.Project(Plan.Values.UNIT, List.of(array)), numbers.array());
    Expr number = new Expr.Ref(1, DataType.BIGINT);
    return new BoundQuery(
        new Plan.Project(numbered, List.of(value.apply(scalars.call("[]", held, number)), number)),
        List.of(name, "ordinality"));
  }
}
