package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Optional;

/**
 * Computes a condition's whole-number arithmetic in types so wide that it cannot overflow. Such a
 * condition may be tested on rows that the query would have dropped before it.
 */
public final class Widening {
  private Widening() {}

  /** A condition that agrees with this one and fails on no row, if there is one. */
  public static Optional<Expr> infallible(Expr condition) {
    return switch (Hazard.of(condition)) {
      case NONE -> Optional.of(condition);
      case OVERFLOW -> Optional.of(test(condition)).filter(wide -> Hazard.of(wide) == Hazard.NONE);
      case ERROR, VOLATILE -> Optional.empty();
    };
  }

  private static Expr test(Expr expr) {
    if (!(expr instanceof Expr.Call call)) {
      return expr;
    }
    return switch (call.function()) {
      case AND, OR, NOT, IS_TRUE, IS_NOT_TRUE -> call.mapChildren(Widening::test);
      case IS_NULL, IS_NOT_NULL -> call.mapChildren(Widening::number);
      case IN -> inOneType(call);
      default -> call.function().isComparison() ? call.mapChildren(Widening::number) : call;
    };
  }

  private static Expr inOneType(Expr.Call call) {
    Expr.Call wide = (Expr.Call) call.mapChildren(Widening::number);
    return wide.arguments().stream()
        .map(Expr::type)
        .reduce((a, b) -> Types.common(a, b).orElse(a))
        .map(type -> wide.mapChildren(argument -> Coercions.plainCast(argument, type)))
        .orElseThrow();
  }

  /** The same number, perhaps in a wider exact type. */
  private static Expr number(Expr expr) {
    if (!(expr instanceof Expr.Call call) || Hazard.of(expr) == Hazard.NONE) {
      return expr;
    }
    Expr first = number(call.argument(0));
    if (call.function() == ScalarFunction.CAST && first.type().kind().isExact()) {
      return call.type().equals(DataType.DOUBLE)
          ? Exprs.cast(first, call.type())
          : call.type().kind().isExact() && call.type().scale() >= first.type().scale()
              ? first
              : call;
    } else if (!call.type().kind().isExact()) {
      return call.type().equals(DataType.DOUBLE)
          ? call.mapChildren(part -> part.type().equals(DataType.DOUBLE) ? number(part) : part)
          : call;
    }
    return switch (call.function()) {
      case ADD, SUBTRACT, MULTIPLY ->
          Arithmetic.widened(call.function(), first, number(call.argument(1)));
      case MODULO -> Arithmetic.apply(call.function(), first, number(call.argument(1)));
      case NEGATE -> Arithmetic.widened(ScalarFunction.SUBTRACT, Literals.integer(0), first);
      case ABS -> {
        Expr roomy = Coercions.exactDecimal(first);
        yield Exprs.call(ScalarFunction.ABS, roomy.type(), roomy);
      }
      default -> call;
    };
  }
}
