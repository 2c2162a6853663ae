package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.data.ValueOrder;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import java.util.List;

/**
 * What can go wrong if an expression is computed for rows that the query would not compute it for.
 */
public enum Hazard {
  NONE,
  /** Whole numbers may overflow. PostgreSQL itself moves such a filter past a join. */
  OVERFLOW,
  /** Ordinary values may give an error, as a zero divisor does. */
  ERROR,
  /** The value depends on when, or among which rows, it is computed. */
  VOLATILE;

  /** Whether a filter with this hazard may be applied earlier than it was written. */
  public boolean isMovable() {
    return compareTo(OVERFLOW) <= 0;
  }

  public static Hazard of(List<? extends Expr> exprs) {
    Hazard worst = NONE;
    for (Expr expr : exprs) {
      worst = worst.or(of(expr));
    }
    return worst;
  }

  public static Hazard of(Expr expr) {
    return own(expr).or(of(expr.children()));
  }

  /** The worst hazard in any expression of a plan. */
  public static Hazard of(Plan plan) {
    // A window's value depends on its own plan's rows, which is no concern outside that plan.
    Hazard here =
        of(
            plan.exprs().stream()
                .map(
                    expr ->
                        Exprs.rewrite(
                            expr,
                            part ->
                                part instanceof Expr.Over ? Literals.nullOf(part.type()) : part))
                .toList());
    return plan.inputs().stream().map(Hazard::of).reduce(here, Hazard::or);
  }

  private Hazard or(Hazard other) {
    return compareTo(other) >= 0 ? this : other;
  }

  private static Hazard own(Expr expr) {
    if (expr instanceof Expr.Subquery subquery) {
      boolean mayGiveSeveral =
          subquery.kind() == Expr.SubqueryKind.SCALAR && !Facts.hasAtMostOneRow(subquery.plan());
      return of(subquery.plan()).or(mayGiveSeveral ? ERROR : NONE);
    } else if (expr instanceof Expr.Call call) {
      return !call.function().isDeterministic()
          ? VOLATILE
          : call.function().mayFail() ? ofFallible(call) : NONE;
    }
    return expr instanceof Expr.Over ? VOLATILE : expr.children().isEmpty() ? NONE : ERROR;
  }

  private static Hazard ofFallible(Expr.Call call) {
    Expr last = call.argument(call.arguments().size() - 1);
    return switch (call.function()) {
      case ADD, SUBTRACT, MULTIPLY, NEGATE, ABS ->
          call.type().kind().isWhole() && !isWidened(call) ? OVERFLOW : NONE;
      case ADD_DAYS, ADD_INTERVAL, SCALE_INTERVAL -> Literals.isConstant(last) ? NONE : OVERFLOW;
      case DIVIDE, MODULO, SUBSTRING, SPLIT_PART ->
          Literals.valueOf(last).filter(value -> ValueOrder.compare(value, 0L) > 0).isPresent()
              ? NONE
              : ERROR;
      case LIKE, ILIKE ->
          last instanceof Expr.Parameter
                  || Literals.valueOf(last)
                      .filter(pattern -> !pattern.toString().endsWith("\\"))
                      .isPresent()
              ? NONE
              : ERROR;
      case BUILTIN ->
          Overloads.definition(call).orElseThrow().mayFail() && !dividesByConstant(call)
              ? ERROR
              : NONE;
      case CAST -> ofCast(last.type(), call.type());
      default -> ERROR;
    };
  }

  /** In plans, a {@code numeric} divisor is its digits. */
  private static boolean dividesByConstant(Expr.Call call) {
    return Overloads.calls(call, "/")
        && Literals.valueOf(call.argument(2))
            .filter(digits -> digits.toString().matches(".*[1-9].*"))
            .isPresent();
  }

  private static boolean isWidened(Expr.Call call) {
    return call.type().equals(DataType.BIGINT)
        && call.arguments().stream()
            .map(Simplifier::withoutWidening)
            .allMatch(
                argument ->
                    argument.type().equals(DataType.INTEGER)
                        || argument.type().equals(DataType.SMALLINT)
                        || (argument instanceof Expr.Literal literal
                            && literal.value() instanceof Long value
                            && value == value.intValue()));
  }

  private static Hazard ofCast(DataType from, DataType to) {
    if (Types.isLossless(from, to)
        || to.equals(DataType.VARCHAR)
        || from.kind().isMoment()
        || from.equals(DataType.BOOLEAN)
        || (from.kind() == TypeKind.DECIMAL
            && to.equals(DataType.BIGINT)
            && Types.wholeDigits(from) < Types.wholeDigits(to))
        || (from.kind().isNumeric() && to.equals(DataType.DOUBLE))) {
      return NONE;
    }
    return from.kind().isExact() && to.precision() == DataType.MAX_PRECISION ? OVERFLOW : ERROR;
  }
}
