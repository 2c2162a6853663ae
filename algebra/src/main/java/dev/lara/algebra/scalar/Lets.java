package dev.lara.algebra.scalar;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Uses a value several times without writing it several times. NULLIF, BETWEEN and CASE repeat
 * their operand, so each level of a nest of them would otherwise double the expression.
 */
public final class Lets {
  /** A value with fewer parts is simply repeated, since only DuckDB takes a LET. */
  private static final int MOST_PARTS_REPEATED = 1000;

  private Lets() {}

  /** What {@code body} makes of the value. */
  public static Expr with(Expr value, UnaryOperator<Expr> body) {
    int[] parts = {0};
    Exprs.visit(value, part -> parts[0]++);
    if (parts[0] <= MOST_PARTS_REPEATED) {
      return body.apply(value);
    }
    Expr shared = body.apply(Exprs.call(ScalarFunction.BOUND, value.type()));
    // The hub takes no subquery inside a function of a value.
    return Exprs.contains(shared, Expr.Subquery.class::isInstance)
        ? bind(shared, value)
        : Exprs.call(ScalarFunction.LET, shared.type(), value, shared);
  }

  /** The body of a LET with the value in its place. */
  public static Expr bind(Expr body, Expr value) {
    if (Exprs.is(body, ScalarFunction.LET)) {
      List<Expr> inner = body.children();
      return Exprs.call(ScalarFunction.LET, body.type(), bind(inner.get(0), value), inner.get(1));
    }
    return Exprs.is(body, ScalarFunction.BOUND)
        ? value
        : body.mapChildren(child -> bind(child, value));
  }
}
