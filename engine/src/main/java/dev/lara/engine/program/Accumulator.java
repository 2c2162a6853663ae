package dev.lara.engine.program;

import static java.util.Objects.requireNonNull;

import dev.lara.function.JavaOperator;
import dev.lara.language.bind.Formula;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/**
 * How one value is folded. A Java type is decoded once for each entry, and encoded once for each
 * group.
 *
 * @param start turns an entry into a partial result
 * @param finish turns a partial result into a value as a table holds it
 */
record Accumulator(
    UnaryOperator<Object> start, BinaryOperator<Object> combine, UnaryOperator<Object> finish) {
  static Accumulator of(Combiner combiner, Calculator calculator) {
    if (combiner.body() instanceof Expr.JavaCall call
        && call.function() instanceof JavaOperator<?> operator
        && call.arguments().equals(Exprs.refs(List.of(call.type(), call.type())))) {
      return new Accumulator(
          stored -> JavaInvocation.guarded(operator, () -> operator.type().decode(stored)),
          (left, right) ->
              JavaInvocation.guarded(operator, () -> JavaInvocation.combine(operator, left, right)),
          value -> JavaInvocation.guarded(operator, () -> operator.type().encode(value)));
    }
    Formula body = calculator.compile(combiner.body());
    return new Accumulator(
        value -> value, (left, right) -> requireNonNull(body.apply(left, right)), value -> value);
  }
}
