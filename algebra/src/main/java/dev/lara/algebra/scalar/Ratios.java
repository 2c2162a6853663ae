package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Quotients of numbers of fixed scale, as doubles. Both sides are counted as whole numbers, which a
 * double holds exactly, so that only the division rounds: 1.15 / 0.01 is 115 / 1.
 */
public final class Ratios {
  /** The digits of a whole number that a double surely holds. */
  private static final int DIGITS = 15;

  private record Ratio(Expr dividend, Expr divisor) {}

  private Ratios() {}

  /** Whether a {@code numeric} is a quotient of two such numbers, times or over others. */
  public static boolean isRatio(Expr expr) {
    boolean divides = Overloads.calls(expr, "/");
    if (!divides && !(Overloads.calls(expr, "*") && expr.type().equals(Types.NUMERIC))) {
      return false;
    }
    Expr left = expr.children().get(1);
    Expr right = expr.children().get(2);
    return Erasure.isFixed(right)
        ? isRatio(left) || (divides && Erasure.isFixed(left))
        : !divides && Erasure.isFixed(left) && isRatio(right);
  }

  /**
   * Whether doubles decide a comparison of d / q with c as the digits do. Unless d equals c * q,
   * they differ by a unit of the last place, and that shows in a double if d has few enough digits.
   */
  public static boolean comparesExactly(Expr quotient, Expr bound) {
    if (!Overloads.calls(quotient, "/")
        || !Stream.of(quotient.children().get(1), quotient.children().get(2), bound)
            .allMatch(Erasure::isFixed)) {
      return false;
    }
    DataType dividend = Erasure.fixed(quotient.children().get(1)).type();
    DataType divisor = Erasure.fixed(quotient.children().get(2)).type();
    int places = Math.max(dividend.scale(), divisor.scale() + Erasure.fixed(bound).type().scale());
    return Math.max(Types.wholeDigits(dividend), Types.wholeDigits(divisor)) + places <= DIGITS;
  }

  /** The double for what {@link #isRatio}, given the way to make the numbers' own types plain. */
  static Expr nearest(Expr expr, UnaryOperator<Expr> plain) {
    Ratio ratio = ratio(expr, plain);
    return Folding.fold(
        Exprs.call(ScalarFunction.DIVIDE, DataType.DOUBLE, ratio.dividend, ratio.divisor));
  }

  private static Ratio ratio(Expr expr, UnaryOperator<Expr> plain) {
    Expr left = expr.children().get(1);
    Expr right = expr.children().get(2);
    if (Erasure.isFixed(left) && Erasure.isFixed(right)) {
      Expr dividend = plain.apply(Erasure.fixed(left));
      Expr divisor = plain.apply(Erasure.fixed(right));
      double units = Math.max(units(dividend), units(divisor));
      return new Ratio(counted(dividend, units), counted(divisor, units));
    }
    Ratio inner = ratio(Erasure.isFixed(left) ? right : left, plain);
    Expr factor = plain.apply(Erasure.fixed(Erasure.isFixed(left) ? left : right));
    Expr count = counted(factor, units(factor));
    Expr unit = Literals.floating(units(factor));
    boolean divides = Overloads.calls(expr, "/");
    return new Ratio(
        times(inner.dividend, divides ? unit : count),
        times(inner.divisor, divides ? count : unit));
  }

  private static Expr times(Expr value, Expr factor) {
    return factor.equals(Literals.floating(1))
        ? value
        : Folding.fold(Exprs.call(ScalarFunction.MULTIPLY, DataType.DOUBLE, value, factor));
  }

  private static double units(Expr number) {
    return Means.unitsOf(
        Literals.valueOf(number)
            .map(value -> Literals.decimal(Literals.exact(value).stripTrailingZeros()).type())
            .orElse(number.type()));
  }

  private static Expr counted(Expr number, double units) {
    Expr real = Coercions.plainCast(number, DataType.DOUBLE);
    if (units == 1) {
      return real;
    }
    Expr exact =
        Arithmetic.apply(
            ScalarFunction.MULTIPLY, number, Literals.decimal(BigDecimal.valueOf((long) units)));
    boolean whole =
        Means.unitsOf(number.type()) <= units
            && (number.type().scale() == 0 || Means.unitsOf(number.type()) > 1);
    if (exact instanceof Expr.Literal) {
      return Coercions.plainCast(exact, DataType.DOUBLE);
    } else if (whole && Types.wholeDigits(exact.type()) < Types.wholeDigits(DataType.BIGINT)) {
      return Exprs.cast(Exprs.cast(exact, DataType.BIGINT), DataType.DOUBLE);
    }
    Expr scaled =
        Folding.fold(
            Exprs.call(ScalarFunction.MULTIPLY, DataType.DOUBLE, real, Literals.floating(units)));
    return whole ? Exprs.call(ScalarFunction.ROUND, DataType.DOUBLE, scaled) : scaled;
  }
}
