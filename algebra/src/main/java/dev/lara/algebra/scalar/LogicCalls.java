package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Comparisons, connectives and choices. */
final class LogicCalls extends Calls {

  LogicCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {

    Map.of(
            "=",
            ScalarFunction.EQUAL,
            "<>",
            ScalarFunction.NOT_EQUAL,
            "!=",
            ScalarFunction.NOT_EQUAL,
            "<",
            ScalarFunction.LESS,
            "<=",
            ScalarFunction.LESS_OR_EQUAL,
            ">",
            ScalarFunction.GREATER,
            ">=",
            ScalarFunction.GREATER_OR_EQUAL,
            "is distinct from",
            ScalarFunction.IS_DISTINCT,
            "is not distinct from",
            ScalarFunction.IS_NOT_DISTINCT)
        .forEach(
            (name, function) ->
                define(
                    name,
                    2,
                    2,
                    sides ->
                        new Expr.Call(
                            function, coercions.comparable(sides, name), DataType.BOOLEAN)));
    define(
        "in",
        2,
        ANY_COUNT,
        items ->
            new Expr.Call(
                ScalarFunction.IN, coercions.comparable(asListed(items), "IN"), DataType.BOOLEAN));
    define(
        "and",
        1,
        ANY_COUNT,
        terms -> Exprs.and(terms.stream().map(term -> coercions.condition(term, "AND")).toList()));
    define(
        "or",
        1,
        ANY_COUNT,
        terms -> Exprs.or(terms.stream().map(term -> coercions.condition(term, "OR")).toList()));
    Map.of(
            "not",
            ScalarFunction.NOT,
            "is true",
            ScalarFunction.IS_TRUE,
            "is not true",
            ScalarFunction.IS_NOT_TRUE)
        .forEach(
            (name, function) ->
                define(
                    name,
                    1,
                    1,
                    a ->
                        Exprs.test(
                            function,
                            coercions.condition(a.get(0), name.toUpperCase(Locale.ROOT)))));
    define("is false", 1, 1, a -> call("is true", call("not", a)));
    define("is not false", 1, 1, a -> call("is not true", call("not", a)));
    for (String word : List.of("null", "unknown")) {
      define("is " + word, 1, 1, a -> Exprs.test(ScalarFunction.IS_NULL, a.get(0)));
      define("is not " + word, 1, 1, a -> Exprs.test(ScalarFunction.IS_NOT_NULL, a.get(0)));
    }
    for (ScalarFunction function :
        List.of(ScalarFunction.COALESCE, ScalarFunction.GREATEST, ScalarFunction.LEAST)) {
      define(
          function.name().toLowerCase(Locale.ROOT),
          1,
          ANY_COUNT,
          values -> {
            boolean ordersNamed =
                function != ScalarFunction.COALESCE
                    && Exprs.types(values).stream()
                        .anyMatch(
                            type -> type.isNamed() && !Padding.applies(Types.innermost(type)));
            List<Expr> unified =
                ordersNamed
                    ? coercions.comparable(values, function.name())
                    : coercions.unify(values, function.name());
            return unified.size() == 1
                ? unified.get(0)
                : new Expr.Call(function, unified, unified.get(0).type());
          });
    }
    define("case", 3, ANY_COUNT, this::choice);
    define(
        "nullif",
        2,
        2,
        a ->
            Lets.with(
                a.get(0),
                value ->
                    call(
                        "case",
                        call("=", value, a.get(1)),
                        Literals.NULL,
                        coercions.typedLike(value, a.get(1).type()))));
  }

  /** A real is compared with one number as a double, but with a list of constants as a real. */
  private List<Expr> asListed(List<Expr> items) {
    List<Expr> constants = items.stream().skip(1).filter(Literals::isConstant).toList();
    boolean reals =
        items.get(0).type().equals(DataType.REAL)
            && constants.size() > 1
            && !Exprs.types(constants).contains(DataType.DOUBLE);
    return items.stream()
        .map(item -> reals && constants.contains(item) ? coercions.cast(item, DataType.REAL) : item)
        .toList();
  }

  private Expr choice(List<Expr> arguments) {
    IntPredicate isValue = i -> i % 2 == 1 || i == arguments.size() - 1;
    List<Expr> results =
        new ArrayList<>(
            IntStream.range(0, arguments.size()).filter(isValue).mapToObj(arguments::get).toList());
    // PostgreSQL looks at ELSE first when it chooses the type.
    Collections.rotate(results, 1);
    List<Expr> unified = new ArrayList<>(coercions.unify(results, "CASE"));
    Collections.rotate(unified, -1);
    Iterator<Expr> values = unified.iterator();
    List<Expr> typed =
        IntStream.range(0, arguments.size())
            .mapToObj(
                i ->
                    isValue.test(i) ? values.next() : coercions.condition(arguments.get(i), "WHEN"))
            .toList();
    DataType type = typed.get(typed.size() - 1).type();
    return new Expr.Call(ScalarFunction.CASE, typed, type);
  }
}
