package dev.lara.algebra.scalar;

import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Rewrites expressions to simpler ones with the same value for every row, NULL included. */
public final class Simplifier {
  private static final Map<ScalarFunction, ScalarFunction> OPPOSITES =
      new EnumMap<>(ScalarFunction.class);

  static {
    opposites(ScalarFunction.EQUAL, ScalarFunction.NOT_EQUAL);
    // These hold for NaN too, which has a place in the order.
    opposites(ScalarFunction.LESS, ScalarFunction.GREATER_OR_EQUAL);
    opposites(ScalarFunction.GREATER, ScalarFunction.LESS_OR_EQUAL);
    opposites(ScalarFunction.IS_NULL, ScalarFunction.IS_NOT_NULL);
    opposites(ScalarFunction.IS_TRUE, ScalarFunction.IS_NOT_TRUE);
    opposites(ScalarFunction.IS_DISTINCT, ScalarFunction.IS_NOT_DISTINCT);
  }

  private final BitSet notNull;

  private Simplifier(BitSet notNull) {
    this.notNull = notNull;
  }

  private static void opposites(ScalarFunction a, ScalarFunction b) {
    OPPOSITES.put(a, b);
    OPPOSITES.put(b, a);
  }

  /** Simplifies, given the columns that hold no NULL. */
  public static Expr simplify(Expr expr, BitSet notNull) {
    return Exprs.rewrite(expr, new Simplifier(notNull)::top);
  }

  /** Simplifies an expression of which it only matters whether it is true. */
  public static Expr condition(Expr condition, BitSet notNull) {
    return new Simplifier(notNull).truth(simplify(condition, notNull));
  }

  private Expr truth(Expr expr) {
    if (Literals.isNull(expr)) {
      return Exprs.FALSE;
    } else if (Exprs.is(expr, ScalarFunction.IS_TRUE)) {
      return truth(expr.children().get(0));
    } else if (Exprs.is(expr, ScalarFunction.AND) || Exprs.is(expr, ScalarFunction.OR)) {
      return top(expr.mapChildren(this::truth));
    }
    return withoutCoalesce(expr);
  }

  /** Where {@code coalesce(x, 0) > 0} is true, so is {@code x > 0}, which a store can seek. */
  private Expr withoutCoalesce(Expr expr) {
    if (expr instanceof Expr.Call call
        && call.function().isComparison()
        && call.argument(0) instanceof Expr.Call left
        && left.function() == ScalarFunction.COALESCE
        && left.arguments().size() == 2
        && Folding.fold(Exprs.test(call.function(), left.argument(1), call.argument(1)))
            .equals(Exprs.FALSE)) {
      return top(Exprs.test(call.function(), left.argument(0), call.argument(1)));
    }
    return expr;
  }

  private Expr top(Expr expr) {
    Expr folded = Folding.fold(expr);
    if (!(folded instanceof Expr.Call call)) {
      return folded;
    }
    return switch (call.function()) {
      case AND -> conjunction(Exprs.conjuncts(call));
      case OR -> disjunction(Exprs.disjuncts(call));
      case NOT -> negation(call.argument(0));
      case IS_NULL, IS_NOT_NULL ->
          neverNull(call.argument(0))
              ? Literals.bool(call.function() == ScalarFunction.IS_NOT_NULL)
              : call;
      case IS_NOT_DISTINCT ->
          call.arguments().stream().allMatch(this::neverNull)
              ? top(new Expr.Call(ScalarFunction.EQUAL, call.arguments(), call.type()))
              : call;
      case IS_DISTINCT ->
          call.arguments().stream().allMatch(this::neverNull)
              ? top(new Expr.Call(ScalarFunction.NOT_EQUAL, call.arguments(), call.type()))
              : call;
      case IN ->
          call.arguments().size() == 2
              ? top(new Expr.Call(ScalarFunction.EQUAL, call.arguments(), call.type()))
              : call;
      case CASE -> choice(call);
      case COALESCE -> coalesce(call);
      case CAST -> cast(call);
      case MULTIPLY -> product(call);
      default -> call.function().isComparison() ? comparison(call) : call;
    };
  }

  private boolean neverNull(Expr expr) {
    return Nulls.neverNull(expr, notNull) && Hazard.of(expr) != Hazard.VOLATILE;
  }

  /** The terms under AND, each only once. */
  public static Expr conjunction(List<Expr> terms) {
    return terms.contains(Exprs.FALSE) ? Exprs.FALSE : Exprs.and(distinct(terms));
  }

  /** Also takes out what all branches share, which is often a join's condition. */
  private static Expr disjunction(List<Expr> branches) {
    if (branches.contains(Exprs.TRUE) || branches.size() < 2) {
      return branches.contains(Exprs.TRUE) ? Exprs.TRUE : Exprs.or(branches);
    }
    List<Expr> shared = new ArrayList<>(Exprs.conjuncts(branches.get(0)));
    branches.forEach(branch -> shared.retainAll(Exprs.conjuncts(branch)));
    shared.removeIf(term -> !Hazard.of(term).isMovable());
    if (shared.isEmpty()) {
      return Exprs.or(distinct(branches));
    }
    List<Expr> rests =
        branches.stream()
            .map(
                branch ->
                    Exprs.and(
                        Exprs.conjuncts(branch).stream()
                            .filter(term -> !shared.contains(term))
                            .toList()))
            .toList();
    shared.add(disjunction(rests));
    return conjunction(shared);
  }

  private static List<Expr> distinct(List<Expr> terms) {
    Set<Expr> seen = new HashSet<>();
    return terms.stream()
        .filter(term -> seen.add(term) || Hazard.of(term) == Hazard.VOLATILE)
        .toList();
  }

  private Expr negation(Expr operand) {
    if (!(operand instanceof Expr.Call call)) {
      return Folding.fold(Exprs.test(ScalarFunction.NOT, operand));
    }
    ScalarFunction opposite = OPPOSITES.get(call.function());
    return switch (call.function()) {
      case NOT -> call.argument(0);
      case AND -> top(Exprs.or(call.arguments().stream().map(this::negation).toList()));
      case OR -> top(Exprs.and(call.arguments().stream().map(this::negation).toList()));
      default ->
          opposite == null
              ? Exprs.test(ScalarFunction.NOT, call)
              : new Expr.Call(opposite, call.arguments(), call.type());
    };
  }

  private static Expr choice(Expr.Call call) {
    List<Expr> kept = new ArrayList<>();
    Expr otherwise = call.argument(call.arguments().size() - 1);
    for (int i = 0; i + 1 < call.arguments().size(); i += 2) {
      if (call.argument(i).equals(Exprs.TRUE)) {
        otherwise = call.argument(i + 1);
        break;
      } else if (!(call.argument(i) instanceof Expr.Literal)) {
        kept.addAll(call.arguments().subList(i, i + 2));
      }
    }
    kept.add(otherwise);
    return kept.size() == 1 ? otherwise : new Expr.Call(ScalarFunction.CASE, kept, call.type());
  }

  private Expr coalesce(Expr.Call call) {
    List<Expr> kept = new ArrayList<>();
    for (Expr argument : call.arguments()) {
      if (!Literals.isNull(argument) && (kept.isEmpty() || !neverNull(kept.get(kept.size() - 1)))) {
        kept.add(argument);
      }
    }
    return kept.size() < 2
        ? kept.stream().findFirst().orElse(Literals.nullOf(call.type()))
        : new Expr.Call(ScalarFunction.COALESCE, kept, call.type());
  }

  private static Expr cast(Expr.Call call) {
    Expr source = withoutWidening(call.argument(0));
    return Exprs.cast(
        source.type().kind().isExact()
                && call.argument(0).type().kind().isExact()
                && call.type().kind().isExact()
            ? source
            : call.argument(0),
        call.type());
  }

  private static Expr product(Expr.Call call) {
    for (int side = 0; side < 2; side++) {
      if (Literals.isNumber(call.argument(side), 1)) {
        return Exprs.cast(call.argument(1 - side), call.type());
      }
    }
    return call;
  }

  /** Puts a constant on the right, and compares a column in its own type where that is exact. */
  private static Expr comparison(Expr.Call call) {
    if (Literals.isConstant(call.argument(0)) && !Literals.isConstant(call.argument(1))) {
      return comparison(Exprs.test(call.function().mirrored(), call.argument(1), call.argument(0)));
    }
    Expr left = withoutWidening(call.argument(0));
    Expr right = withoutWidening(call.argument(1));
    if (right instanceof Expr.Literal) {
      Expr narrowed = Coercions.plainCast(right, left.type());
      if (narrowed instanceof Expr.Literal
          && Coercions.plainCast(narrowed, right.type()).equals(right)) {
        right = narrowed;
      }
    }
    boolean comparable =
        left.type().equals(right.type())
            || (left.type().kind().isExact() && right.type().kind().isExact());
    return comparable ? Exprs.test(call.function(), left, right) : call;
  }

  /** The operand of a cast that loses nothing, or else the expression itself. */
  public static Expr withoutWidening(Expr expr) {
    return expr instanceof Expr.Call call
            && call.function() == ScalarFunction.CAST
            && Types.isLossless(call.argument(0).type(), call.type())
        ? withoutWidening(call.argument(0))
        : expr;
  }
}
