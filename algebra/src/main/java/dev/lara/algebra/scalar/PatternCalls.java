package dev.lara.algebra.scalar;

import static dev.lara.algebra.scalar.CitextCalls.isCitext;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Regular expressions, and the operators that stand for LIKE. */
final class PatternCalls extends Calls {
  private static final DataType TEXT = DataType.VARCHAR;

  PatternCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    Map.<String, Function<List<Expr>, Expr>>of(
            "~",
                a ->
                    call(
                        "regexp_like",
                        a.get(0),
                        isCitext(a.get(0))
                            ? call("$with_flags", a.get(1), Literals.text("i"))
                            : a.get(1)),
            "~*", a -> call("regexp_like", a.get(0), a.get(1), Literals.text("i")),
            "~~", a -> call("like", a),
            "~~*", a -> call("ilike", a))
        .forEach(
            (sign, test) -> {
              define(sign, 2, 2, test);
              define("!" + sign, 2, 2, a -> call("not", test.apply(a)));
            });
    defineIfTypesFit(
        "like",
        2,
        2,
        a -> like(isCitext(a.get(0)) ? ScalarFunction.ILIKE : ScalarFunction.LIKE, a));
    defineIfTypesFit("ilike", 2, 2, a -> like(ScalarFunction.ILIKE, a));
    define(
        "regexp_like",
        3,
        3,
        a -> call("regexp_like", a.get(0), call("$with_flags", a.get(1), a.get(2))));
    // A parameter that has no value yet is a start or a count, not a pattern.
    defineIfTypesFit(
        "substring",
        2,
        3,
        a ->
            builtin(
                "substring",
                IntStream.range(0, a.size())
                    .mapToObj(
                        i ->
                            i > 0 && a.get(i) instanceof Expr.Parameter
                                ? coercions.typedLike(a.get(i), DataType.INTEGER)
                                : a.get(i))
                    .toArray(Expr[]::new)));
  }

  private Optional<Expr> like(ScalarFunction function, List<Expr> sides) {
    return coercions
        .implicit(sides, List.of(TEXT, TEXT))
        .map(texts -> new Expr.Call(function, texts, DataType.BOOLEAN));
  }
}
