package dev.lara.sql.named;

import dev.lara.algebra.scalar.Arithmetic;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Erasure;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.algebra.scalar.Types;
import dev.lara.builtin.Invocation;
import dev.lara.builtin.Quotient;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;

/**
 * A {@code numeric} that is made of fixed-scale numbers by choices, sums and products, as {@code
 * coalesce(price, 0)} is. A decimal holds its value, and only the places that it shows vary from
 * row to row. So any site can compare, sort and add it up without a call of Java.
 *
 * @param number the value, in an exact type
 * @param places how many digits it shows after the point, where it is not NULL
 */
record Scaled(Expr number, Expr places) {
  private static final Map<String, ScalarFunction> OPERATORS =
      Map.of("+", ScalarFunction.ADD, "-", ScalarFunction.SUBTRACT, "*", ScalarFunction.MULTIPLY);

  private static final BigDecimal MILLION = BigDecimal.TEN.pow(6);

  static Optional<Scaled> of(Expr numeric) {
    if (!numeric.type().equals(Types.NUMERIC)) {
      return Optional.empty();
    } else if (Erasure.isFixed(numeric)) {
      Expr number = numeric.children().get(0);
      return Optional.of(new Scaled(number, Literals.integer(number.type().scale())));
    } else if (Literals.isNull(numeric)) {
      return Optional.of(new Scaled(Literals.nullOf(DataType.SMALLINT), Literals.integer(0)));
    } else if (!(numeric instanceof Expr.Call) || Hazard.of(numeric) == Hazard.VOLATILE) {
      return Optional.empty();
    }
    Expr.Call call = (Expr.Call) numeric;
    return switch (call.function()) {
      case CASE, COALESCE -> choice(call);
      case BUILTIN -> Ratios.isRatio(call) ? fraction(call) : arithmetic(call);
      default -> Optional.empty();
    };
  }

  int digits() {
    return Types.wholeDigits(number.type()) + number.type().scale();
  }

  private static Optional<List<Scaled>> ofAll(List<Expr> values) {
    List<Scaled> all = values.stream().flatMap(value -> of(value).stream()).toList();
    return all.size() == values.size() ? Optional.of(all) : Optional.empty();
  }

  private static Optional<Scaled> choice(Expr.Call call) {
    return ofAll(call.arguments().stream().filter(part -> part.type().isNamed()).toList())
        .flatMap(branches -> commonType(branches).map(type -> choice(call, branches, type)));
  }

  private static Scaled choice(Expr.Call call, List<Scaled> branches, DataType type) {
    List<Expr> numbers = new ArrayList<>();
    List<Expr> places = new ArrayList<>();
    Iterator<Scaled> next = branches.iterator();
    for (Expr part : call.arguments()) {
      Scaled branch = part.type().isNamed() ? next.next() : new Scaled(part, part);
      numbers.add(part.type().isNamed() ? Coercions.plainCast(branch.number, type) : part);
      places.add(
          call.function() == ScalarFunction.COALESCE
              ? Nulls.unless(Exprs.test(ScalarFunction.IS_NOT_NULL, branch.number), branch.places)
              : branch.places);
    }
    return new Scaled(
        new Expr.Call(call.function(), numbers, type),
        new Expr.Call(call.function(), places, DataType.INTEGER));
  }

  private static Optional<DataType> commonType(List<Scaled> branches) {
    List<DataType> types = branches.stream().map(branch -> branch.number.type()).toList();
    return types.stream()
        .reduce((a, b) -> Types.common(a, b).orElseThrow())
        .filter(common -> types.stream().allMatch(type -> Types.isLossless(type, common)));
  }

  /**
   * Dividing by a constant such as 2 or 100 is multiplying by a decimal, if the quotient has room
   * for all its places.
   */
  private static Optional<Scaled> fraction(Expr.Call call) {
    Expr dividend = Erasure.fixed(call.argument(1));
    BigDecimal divisor =
        Literals.valueOf(Erasure.fixed(call.argument(2)))
            .map(Literals::exact)
            .orElse(BigDecimal.ZERO);
    if (Literals.isConstant(dividend)
        || divisor.compareTo(BigDecimal.ONE) < 0
        || MILLION.remainder(divisor).signum() != 0) {
      return Optional.empty();
    }
    BigDecimal factor = BigDecimal.ONE.divide(divisor, MathContext.DECIMAL64).stripTrailingZeros();
    DataType type = dividend.type();
    NavigableMap<BigDecimal, Integer> steps =
        Quotient.placesFrom(divisor, Types.wholeDigits(type), type.scale());
    if (steps.lastEntry().getValue() < type.scale() + factor.scale()) {
      return Optional.empty();
    }
    DataType decimal = Types.decimal(Types.wholeDigits(type), type.scale());
    Expr size = Exprs.call(ScalarFunction.ABS, decimal, Coercions.plainCast(dividend, decimal));
    List<Expr> cases = new ArrayList<>();
    steps
        .tailMap(BigDecimal.ZERO, false)
        .descendingMap()
        .forEach(
            (least, places) ->
                cases.addAll(
                    List.of(
                        Exprs.test(ScalarFunction.GREATER_OR_EQUAL, size, Literals.decimal(least)),
                        Literals.integer(places))));
    cases.add(Literals.integer(steps.firstEntry().getValue()));
    return Optional.of(
        new Scaled(
            Arithmetic.apply(ScalarFunction.MULTIPLY, dividend, Literals.decimal(factor)),
            new Expr.Call(ScalarFunction.CASE, cases, DataType.INTEGER)));
  }

  private static Optional<Scaled> arithmetic(Expr.Call call) {
    ScalarFunction operator = OPERATORS.get(Invocation.of(call).orElseThrow().name());
    List<Expr> operands = Invocation.operands(call.function(), call.arguments());
    return operator == null || operands.size() != 2
        ? Optional.empty()
        : ofAll(operands).flatMap(sides -> sides.get(0).apply(operator, sides.get(1)));
  }

  private Optional<Scaled> apply(ScalarFunction operator, Scaled other) {
    boolean product = operator == ScalarFunction.MULTIPLY;
    if (digits() + other.digits() > DataType.MAX_PRECISION) {
      return Optional.empty();
    }
    return Optional.of(
        new Scaled(
            Arithmetic.widened(operator, number, other.number),
            Exprs.call(
                product ? ScalarFunction.ADD : ScalarFunction.GREATEST,
                DataType.INTEGER,
                places,
                other.places)));
  }
}
