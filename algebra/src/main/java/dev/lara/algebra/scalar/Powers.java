package dev.lara.algebra.scalar;

import static java.util.Objects.requireNonNull;

import dev.lara.builtin.Builtin;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;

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
      Map.of(
          "+",
          ScalarFunction.ADD,
          "-",
          ScalarFunction.SUBTRACT,
          "*",
          ScalarFunction.MULTIPLY,
          "/",
          ScalarFunction.DIVIDE);

  private Powers() {}

  static boolean has(String name) {
    return FUNCTIONS.containsKey(name);
  }

  /** Whether a {@code numeric} is such a function, or arithmetic on one. */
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
        has(name)
            ? requireNonNull(FUNCTIONS.get(name))
            : operands.size() == 1 ? ScalarFunction.NEGATE : requireNonNull(OPERATORS.get(name)),
        operands,
        DataType.DOUBLE);
  }
}
