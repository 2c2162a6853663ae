package dev.lara.sql.named;

import dev.lara.algebra.scalar.Arithmetic;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Folding;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Overloads;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Spares the digits of a quotient of two decimals where they are not needed. */
final class Ratios {
  /** The digits of a whole number that a double surely holds. */
  private static final int DIGITS = 15;

  private Ratios() {}

  /**
   * The comparison as one of doubles, which every store can do, if those decide it as the digits
   * do. Both sides of the division are counted as whole numbers, so that only the division rounds:
   * 1.15 / 0.01 is 115 / 1.
   */
  static Optional<Expr> compare(ScalarFunction comparison, Expr left, Expr right) {
    return comparesExactly(left, right) || comparesExactly(right, left)
        ? Optional.of(Exprs.test(comparison, nearest(left), nearest(right)))
        : Optional.empty();
  }

  /**
   * Sorts the sides of each quotient, so that only the rows which a limit leaves need its digits.
   */
  static Plan afterSort(Plan node) {
    if (!(node instanceof Plan.Sort sort
        && sort.input() instanceof Plan.Project project
        && sort.limit() != Plan.Sort.NO_LIMIT
        && project.exprs().stream().anyMatch(Ratios::isRatio))) {
      return node;
    }
    List<Expr> below = new ArrayList<>();
    UnaryOperator<Expr> passed =
        value -> {
          below.add(value);
          return new Expr.Ref(below.size() - 1, value.type());
        };
    List<Expr> above =
        project.exprs().stream()
            .map(
                column ->
                    isRatio(column)
                        ? column.mapChildren(
                            side ->
                                Erasure.isFixed(side) && !Literals.isConstant(Erasure.fixed(side))
                                    ? side.mapChildren(passed)
                                    : side)
                        : passed.apply(column))
            .toList();
    Plan sorted =
        sort.withInput(new Plan.Project(project.input(), below))
            .mapExprs(key -> Exprs.substitute(key, above::get));
    return new Plan.Project(sorted, above);
  }

  /** Whether a {@code numeric} is one whole number or decimal divided by another. */
  static boolean isRatio(Expr number) {
    return Overloads.calls(number, "/")
        && number.children().stream().skip(1).allMatch(Erasure::isFixed);
  }

  /**
   * Unless d / q equals c, d and c * q differ by a unit of the last place, and that shows in a
   * double if d has few enough digits.
   */
  private static boolean comparesExactly(Expr quotient, Expr bound) {
    if (!isRatio(quotient) || !Erasure.isFixed(bound)) {
      return false;
    }
    DataType dividend = side(quotient, 1).type();
    DataType divisor = side(quotient, 2).type();
    int places = Math.max(dividend.scale(), divisor.scale() + Erasure.fixed(bound).type().scale());
    return Math.max(Types.wholeDigits(dividend), Types.wholeDigits(divisor)) + places <= DIGITS;
  }

  private static Expr side(Expr quotient, int position) {
    return Erasure.fixed(quotient.children().get(position));
  }

  private static Expr nearest(Expr number) {
    if (Erasure.isFixed(number)) {
      return Coercions.plainCast(Erasure.fixed(number), DataType.DOUBLE);
    }
    int places = Math.max(side(number, 1).type().scale(), side(number, 2).type().scale());
    return Folding.fold(
        Exprs.call(
            ScalarFunction.DIVIDE,
            DataType.DOUBLE,
            counted(side(number, 1), places),
            counted(side(number, 2), places)));
  }

  private static Expr counted(Expr number, int places) {
    if (places == 0) {
      return Coercions.plainCast(number, DataType.DOUBLE);
    }
    Expr exact =
        Arithmetic.apply(
            ScalarFunction.MULTIPLY, number, Literals.decimal(BigDecimal.TEN.pow(places)));
    return Coercions.plainCast(Coercions.plainCast(exact, DataType.BIGINT), DataType.DOUBLE);
  }
}
