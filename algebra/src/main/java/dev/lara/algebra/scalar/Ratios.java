package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Means;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.Optional;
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

  /** The most digits that the sides of a ratio have as whole numbers. */
  private record Size(int dividend, int divisor) {}

  private Ratios() {}

  /**
   * Whether a {@code numeric} is a quotient of two such numbers, times or over others, and doubles
   * surely hold both its sides.
   */
  public static boolean isRatio(Expr expr) {
    return size(expr).filter(size -> Math.max(size.dividend, size.divisor) <= DIGITS).isPresent();
  }

  private static Optional<Size> size(Expr expr) {
    boolean divides = Overloads.calls(expr, "/");
    if (!divides && !(Overloads.calls(expr, "*") && expr.type().equals(Types.NUMERIC))) {
      return Optional.empty();
    }
    Expr left = expr.children().get(1);
    Expr right = expr.children().get(2);
    if (Erasure.isFixed(left) && Erasure.isFixed(right)) {
      DataType a = narrowest(Erasure.fixed(left));
      DataType b = narrowest(Erasure.fixed(right));
      int places = Math.max(a.scale(), b.scale());
      return Optional.of(new Size(Types.wholeDigits(a) + places, Types.wholeDigits(b) + places))
          .filter(size -> divides);
    } else if (!Erasure.isFixed(right) && (divides || !Erasure.isFixed(left))) {
      return Optional.empty();
    }
    DataType factor = narrowest(Erasure.fixed(Erasure.isFixed(left) ? left : right));
    int whole = Types.wholeDigits(factor);
    return size(Erasure.isFixed(left) ? right : left)
        .map(
            inner ->
                new Size(
                    inner.dividend + factor.scale() + (divides ? 0 : whole),
                    inner.divisor + factor.scale() + (divides ? whole : 0)));
  }

  /** A literal's type is that of its own digits. */
  private static DataType narrowest(Expr number) {
    return Literals.valueOf(number)
        .map(value -> Literals.decimal(Literals.exact(value).stripTrailingZeros()).type())
        .orElse(number.type());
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
    return Means.unitsOf(narrowest(number));
  }

  private static Expr counted(Expr number, double units) {
    if (units == 1) {
      return Coercions.plainCast(number, DataType.DOUBLE);
    }
    Expr exact =
        Arithmetic.apply(
            ScalarFunction.MULTIPLY, number, Literals.decimal(BigDecimal.valueOf((long) units)));
    return Coercions.plainCast(Coercions.plainCast(exact, DataType.BIGINT), DataType.DOUBLE);
  }
}
