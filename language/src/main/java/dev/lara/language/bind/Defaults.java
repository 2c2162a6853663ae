package dev.lara.language.bind;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Computes the default of a map: its expression at the old defaults. The keys are unknown there, so
 * each must be cancelled, as in {@code v * k} or {@code if v = 0 then 0 else k}.
 */
final class Defaults {
  private final Intermediates intermediates;

  private Defaults(Intermediates intermediates) {
    this.intermediates = intermediates;
  }

  /**
   * The expression with all that can be computed done. Columns are left where it depends on them.
   */
  static Expr reduce(Context context, Expr expr) {
    return new Defaults(context.intermediates()).reduce(context.intermediates().filled(expr));
  }

  /** A scalar has its row whatever its default, so one that cannot be computed may be any. */
  static Expr orZero(Context context, Expr constant) {
    try {
      Expr value = isOpen(constant) ? Literals.NULL : context.intermediates().known(constant);
      return Literals.isNull(value) ? Values.zero(constant.type()) : value;
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.BAD_VALUE) {
        throw e;
      }
      return Values.zero(constant.type());
    }
  }

  /** Whether the expression can have another value at another key. */
  static boolean isOpen(Expr expr) {
    return Exprs.contains(
        expr, part -> part instanceof Expr.Ref || Exprs.is(part, ScalarFunction.RANDOM));
  }

  private Expr reduce(Expr expr) {
    if (!isOpen(expr) && !intermediates.isUnknown(expr)) {
      return intermediates.known(expr);
    } else if (Exprs.is(expr, ScalarFunction.CASE)) {
      return choice(expr);
    }
    List<Expr> parts = new ArrayList<>();
    for (Expr child : expr.children()) {
      parts.add(reduce(child));
      if (expr instanceof Expr.Call call
          && decides(call.function(), parts.size() - 1, parts.get(parts.size() - 1))) {
        return Coercions.plainCast(parts.get(parts.size() - 1), expr.type());
      }
    }
    if (Exprs.is(expr, ScalarFunction.SUBTRACT) && Values.isInfinite(parts.get(1))) {
      return intermediates.known(Exprs.call(ScalarFunction.NEGATE, expr.type(), parts.get(1)));
    }
    Iterator<Expr> next = parts.iterator();
    Expr rebuilt = expr.mapChildren(child -> next.next());
    return isOpen(rebuilt) ? rebuilt : intermediates.known(rebuilt);
  }

  /** Whether this argument is the function's result whatever the others are. */
  private static boolean decides(ScalarFunction function, int index, Expr argument) {
    return switch (function) {
      case MULTIPLY -> Literals.isNumber(argument, 0);
      case DIVIDE, MODULO -> index == 0 && Literals.isNumber(argument, 0);
      case ADD -> Values.isInfinite(argument);
      case SUBTRACT -> index == 0 && Values.isInfinite(argument);
      case LEAST -> Values.same(argument, Literals.floating(Double.NEGATIVE_INFINITY));
      case GREATEST -> Values.same(argument, Literals.floating(Double.POSITIVE_INFINITY));
      case AND -> argument.equals(Exprs.FALSE);
      case OR -> argument.equals(Exprs.TRUE);
      case COALESCE -> index == 0 && Literals.valueOf(argument).isPresent();
      default -> false;
    };
  }

  /** Only the branches that some key can reach are computed. */
  private Expr choice(Expr choice) {
    List<Expr> arguments = choice.children();
    List<Expr> kept = new ArrayList<>();
    Set<Expr> outcomes = new HashSet<>();
    int last = arguments.size() - 1;
    for (int i = 0; i < last; i += 2) {
      Expr test = reduce(arguments.get(i));
      if (test.equals(Exprs.TRUE)) {
        last = i + 1;
        break;
      } else if (!isOpen(test) && intermediates.isUnknown(test)) {
        return intermediates.scalar(
            "what " + Values.text(test) + " decides", choice.type(), Optional.empty());
      } else if (!(test instanceof Expr.Literal)) {
        kept.addAll(List.of(test, reduce(arguments.get(i + 1))));
        outcomes.add(kept.get(kept.size() - 1));
      }
    }
    Expr otherwise = reduce(arguments.get(last));
    kept.add(otherwise);
    return outcomes.stream().allMatch(outcome -> Values.same(outcome, otherwise))
        ? otherwise
        : new Expr.Call(ScalarFunction.CASE, kept, choice.type());
  }
}
