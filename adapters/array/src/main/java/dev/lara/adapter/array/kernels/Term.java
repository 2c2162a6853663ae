package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Exact;
import dev.lara.adapter.array.matrix.Semiring;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate over a join, read as a semiring's fold of left factors times right factors.
 *
 * @param times the operator between the factors
 * @param left with {@code right}, each side's factors, over that side's own columns
 * @param limit the greatest product, unscaled, that neither overflows nor rounds a whole number
 * @param guarded whether a CASE lets an annihilator win over NULL, NaN and infinity, which it need
 *     not do for any other values
 */
record Term(
    Aggregation call,
    Semiring semiring,
    ScalarFunction times,
    List<Expr> left,
    List<Expr> right,
    double limit,
    boolean guarded) {

  private static final double MAX_FLOATING = Double.MAX_VALUE / 2;

  /** How a join's columns are divided between its sides. */
  interface Sides {
    boolean readsRight(Expr expr);

    boolean readsBoth(Expr expr);

    /** An expression of the right side's columns, as one over that side alone. */
    Expr onRight(Expr expr);
  }

  static Optional<Term> of(Aggregation call, Sides sides) {
    if (!call.filter().equals(Exprs.TRUE)
        || call.arguments().size() > 1
        || !call.order().isEmpty()) {
      return Optional.empty();
    }
    if (call.function() == AggregateFunction.COUNT) {
      return counting(call, sides);
    }
    Expr argument = call.arguments().get(0);
    Expr product = unguarded(argument);
    ScalarFunction times =
        sides.readsBoth(product) ? operatorOf(product) : soleFactorOperator(call.function());
    Semiring semiring = semiring(call.function(), times);
    Factors factors = new Factors(times, sides);
    if (semiring == null || !factors.add(product) || !isSameNumber(argument.type(), call.type())) {
      return Optional.empty();
    }
    double limit = Math.min(factors.limit, limitOf(argument.type()));
    return Optional.of(
        new Term(
            call, semiring, times, factors.left, factors.right, limit, !product.equals(argument)));
  }

  /** A count is a sum of ones, and of zeros where a factor is NULL. */
  private static Optional<Term> counting(Aggregation call, Sides sides) {
    Factors factors = new Factors(ScalarFunction.MULTIPLY, sides);
    boolean separable =
        call.arguments().stream()
            .flatMap(Term::operands)
            .map(Term::presence)
            .allMatch(factors::add);
    return separable
        ? Optional.of(
            new Term(
                call,
                Semiring.PLUS_TIMES,
                factors.times,
                factors.left,
                factors.right,
                Exact.MAX_IN_DOUBLE,
                false))
        : Optional.empty();
  }

  /** The parts of an expression of which it is NULL exactly when one is. */
  private static Stream<Expr> operands(Expr expr) {
    return expr instanceof Expr.Call call && call.function().isStrict()
        ? call.arguments().stream().flatMap(Term::operands)
        : Stream.of(expr);
  }

  private static Expr presence(Expr operand) {
    Expr zero = new Expr.Literal(0L, DataType.BIGINT);
    Expr one = new Expr.Literal(1L, DataType.BIGINT);
    return Exprs.call(
        ScalarFunction.CASE,
        DataType.BIGINT,
        Exprs.test(ScalarFunction.IS_NULL, operand),
        zero,
        one);
  }

  /** The greatest fold, unscaled, that the kernels give as the general path would. */
  double foldLimit() {
    return limitOf(call.type());
  }

  private static double limitOf(DataType type) {
    return type.kind().isFloating()
        ? MAX_FLOATING
        : Math.min(Exact.MAX_IN_DOUBLE, (double) Exact.limit(type));
  }

  private static boolean isSameNumber(DataType from, DataType to) {
    return from.equals(to)
        || (from.kind().isExact() && to.kind().isExact() && from.scale() == to.scale());
  }

  private static ScalarFunction operatorOf(Expr product) {
    Expr.Call call = (Expr.Call) product;
    return call.function() == ScalarFunction.CAST ? operatorOf(call.argument(0)) : call.function();
  }

  private static ScalarFunction soleFactorOperator(AggregateFunction fold) {
    return switch (fold) {
      case MIN, MAX -> ScalarFunction.ADD;
      case BOOL_OR -> ScalarFunction.AND;
      default -> ScalarFunction.MULTIPLY;
    };
  }

  private static @Nullable Semiring semiring(AggregateFunction fold, ScalarFunction times) {
    boolean least = fold == AggregateFunction.MIN;
    if (least || fold == AggregateFunction.MAX) {
      return switch (times) {
        case ADD -> least ? Semiring.MIN_PLUS : Semiring.MAX_PLUS;
        case MULTIPLY -> least ? Semiring.MIN_TIMES : Semiring.MAX_TIMES;
        case GREATEST -> least ? Semiring.MIN_MAX : null;
        case LEAST -> least ? null : Semiring.MAX_MIN;
        case AND -> least ? null : Semiring.OR_AND;
        default -> null;
      };
    } else if (fold == AggregateFunction.BOOL_OR) {
      return times == ScalarFunction.AND ? Semiring.OR_AND : null;
    }
    return fold == AggregateFunction.SUM && times == ScalarFunction.MULTIPLY
        ? Semiring.PLUS_TIMES
        : null;
  }

  /** The product in {@code CASE WHEN a = z OR b = z THEN z ELSE a ⊗ b END}, if z annihilates. */
  private static Expr unguarded(Expr argument) {
    List<Expr> parts = Exprs.is(argument, ScalarFunction.CASE) ? argument.children() : List.of();
    if (parts.size() != 3
        || !(parts.get(1) instanceof Expr.Literal zero && zero.value() instanceof Double value)) {
      return argument;
    }
    Expr product = parts.get(2);
    boolean annihilates =
        Exprs.is(product, ScalarFunction.MULTIPLY)
            ? value == 0
            : Exprs.is(product, ScalarFunction.ADD) && value.isInfinite();
    List<Expr> tests =
        factorsOf(product)
            .<Expr>map(factor -> Exprs.test(ScalarFunction.EQUAL, factor, zero))
            .toList();
    return annihilates && tests.containsAll(Exprs.disjuncts(parts.get(0))) ? product : argument;
  }

  /** The operands of a product, and those of the products among them. */
  private static Stream<Expr> factorsOf(Expr product) {
    return product.children().stream()
        .flatMap(
            factor ->
                Exprs.is(product, ScalarFunction.MULTIPLY)
                        && Exprs.is(factor, ScalarFunction.MULTIPLY)
                    ? Stream.concat(Stream.of(factor), factorsOf(factor))
                    : Stream.of(factor));
  }

  /** Takes a product apart into the factors that read one side each. */
  private static final class Factors {
    final ScalarFunction times;
    final Sides sides;
    final List<Expr> left = new ArrayList<>();
    final List<Expr> right = new ArrayList<>();
    double limit = MAX_FLOATING;

    Factors(ScalarFunction times, Sides sides) {
      this.times = times;
      this.sides = sides;
    }

    boolean add(Expr expr) {
      DataType type = expr.type();
      if (!sides.readsBoth(expr)) {
        boolean onRight = sides.readsRight(expr);
        (onRight ? right : left).add(onRight ? sides.onRight(expr) : expr);
        return type.kind().isNumeric() || type.equals(DataType.BOOLEAN);
      }
      limit = Math.min(limit, limitOf(type));
      List<Expr> parts = expr.children();
      // A product of REALs is rounded to single precision, which the kernels do not do.
      return type.kind() != TypeKind.REAL
          && (Exprs.is(expr, times) || Exprs.is(expr, ScalarFunction.CAST))
          && keepsDigits(expr, parts.stream().map(part -> part.type().scale()).toList())
          && parts.stream().allMatch(this::add);
    }

    /** Whether the operator gives the right result on unscaled values. */
    private static boolean keepsDigits(Expr expr, List<Integer> scales) {
      int scale = expr.type().scale();
      return Exprs.is(expr, ScalarFunction.MULTIPLY)
          ? scales.stream().mapToInt(Integer::intValue).sum() == scale
          : scales.stream().allMatch(each -> each == scale);
    }
  }
}
