package dev.lara.algebra.scalar;

import static java.util.Objects.requireNonNull;

import dev.lara.builtin.Builtin;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The roots, powers and logarithms of {@code numeric}, as the functions of doubles that stand in
 * for them where they are only shown.
 */
public final class Powers {
  private static final Map<String, ScalarFunction> FUNCTIONS =
      Map.of(
          "sqrt",
          ScalarFunction.SQRT,
          "exp",
          ScalarFunction.EXP,
          "ln",
          ScalarFunction.LN,
          "log",
          ScalarFunction.LOG10,
          "log10",
          ScalarFunction.LOG10,
          "power",
          ScalarFunction.POWER,
          "pow",
          ScalarFunction.POWER,
          "^",
          ScalarFunction.POWER);

  private static final Map<String, ScalarFunction> OPERATORS =
      Map.of("*", ScalarFunction.MULTIPLY, "/", ScalarFunction.DIVIDE);

  private Powers() {}

  static boolean has(String name) {
    return FUNCTIONS.containsKey(name);
  }

  /**
   * A square or a cube that surely fits the 16 places that PostgreSQL gives it, as a product that
   * any site computes.
   */
  static Optional<Expr> asProduct(String name, List<Expr> operands) {
    DataType base = operands.get(0).type();
    if (FUNCTIONS.get(name) != ScalarFunction.POWER
        || !base.kind().isExact()
        || !(Literals.valueOf(operands.get(1)).orElse("") instanceof Long count)
        || count < 2
        || count > 3
        || base.scale() * count > Coercions.ANY_SCALE.scale()
        || Types.wholeDigits(base) * count > Types.wholeDigits(Coercions.ANY_SCALE)
        || Hazard.of(operands.get(0)) == Hazard.VOLATILE) {
      return Optional.empty();
    }
    Expr product =
        Collections.nCopies(count.intValue(), operands.get(0)).stream()
            .reduce((a, b) -> Arithmetic.apply(ScalarFunction.MULTIPLY, a, b))
            .orElseThrow();
    return Optional.of(
        Exprs.cast(
            Coercions.plainCast(
                product,
                Types.decimal(Types.wholeDigits(product.type()), Coercions.ANY_SCALE.scale())),
            Types.NUMERIC));
  }

  /**
   * Whether a {@code numeric} is such a function, or a multiple of one. A difference could cancel
   * all but its error.
   */
  public static boolean isPower(Expr expr) {
    return expr.type().equals(Types.NUMERIC)
        && Overloads.definition(expr)
            .map(Builtin::name)
            .filter(
                name ->
                    has(name)
                        || (OPERATORS.containsKey(name)
                            && expr.children().stream().anyMatch(Powers::isPower)))
            .isPresent();
  }

  /** The double for what {@link #isPower}, given those for its operands. */
  static Expr nearest(Expr expr, List<Expr> operands) {
    String name = Overloads.definition(expr).orElseThrow().name();
    if (name.equals("log") && operands.size() == 2) {
      return Exprs.call(
          ScalarFunction.DIVIDE,
          DataType.DOUBLE,
          Exprs.call(ScalarFunction.LN, DataType.DOUBLE, operands.get(1)),
          Exprs.call(ScalarFunction.LN, DataType.DOUBLE, operands.get(0)));
    }
    return new Expr.Call(
        has(name) ? requireNonNull(FUNCTIONS.get(name)) : requireNonNull(OPERATORS.get(name)),
        operands,
        DataType.DOUBLE);
  }
}
