package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * A family of functions, which it defines for {@link Scalars} in terms of those that plans have.
 */
abstract class Calls {
  static final int ANY_COUNT = Integer.MAX_VALUE;

  final Coercions coercions;
  final TimeArithmetic time;
  private final Scalars scalars;

  Calls(Scalars scalars) {
    this.scalars = scalars;
    this.coercions = scalars.coercions();
    this.time = new TimeArithmetic(scalars);
  }

  abstract void defineAll();

  final void define(String name, int fewest, int most, Function<List<Expr>, Expr> build) {
    defineIfTypesFit(name, fewest, most, build.andThen(Optional::of));
  }

  final void defineIfTypesFit(
      String name, int fewest, int most, Function<List<Expr>, Optional<Expr>> build) {
    scalars.define(name, fewest, most, build);
  }

  /** Defines a function whose arguments have these types, or convert to them by themselves. */
  final void defineTyped(String name, Function<List<Expr>, Expr> build, DataType... types) {
    defineIfTypesFit(
        name,
        types.length,
        types.length,
        arguments -> coercions.implicit(arguments, List.of(types)).map(build));
  }

  final Expr call(String name, Expr... arguments) {
    return scalars.call(name, arguments);
  }

  final Expr call(String name, List<Expr> arguments) {
    return scalars.call(name, arguments);
  }

  /**
   * A call of a function's definition in Java, even where a form that is defined here would fit.
   */
  final Optional<Expr> builtin(String name, Expr... arguments) {
    return scalars.builtin(name, List.of(arguments), Map.of());
  }

  final boolean namesTypes() {
    return scalars.namesTypes();
  }

  final Expr text(Expr value) {
    return coercions.cast(value, DataType.VARCHAR);
  }
}
