package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The roots, powers and logarithms that give a {@code numeric}. */
final class Powers {
  private static final Set<String> OF_POWERS = Set.of("power", "pow", "^");
  private static final Set<String> OTHERS = Set.of("sqrt", "exp", "ln", "log", "log10");

  private Powers() {}

  static boolean has(String name) {
    return OF_POWERS.contains(name) || OTHERS.contains(name);
  }

  /**
   * A square or a cube that surely fits the 16 places that PostgreSQL gives it, as a product that
   * any site computes.
   */
  static Optional<Expr> asProduct(String name, List<Expr> operands) {
    DataType base = operands.get(0).type();
    if (!OF_POWERS.contains(name)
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
}
