package dev.lara.engine.program;

import com.google.common.cache.CacheBuilder;
import dev.lara.adapter.Execution;
import dev.lara.algebra.scalar.Lets;
import dev.lara.engine.exec.Executor;
import dev.lara.language.bind.Formula;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Computes scalar expressions a value at a time, for defaults, trials and folds. The hub defines
 * every function: it is asked for all that {@link Shortcuts} is not sure of, errors included.
 */
final class Calculator {
  private static final int MOST_REMEMBERED = 1024;

  private final Executor executor;
  private final Execution execution;
  private final Map<Expr, Expr.Literal> answers =
      CacheBuilder.newBuilder().maximumSize(MOST_REMEMBERED).<Expr, Expr.Literal>build().asMap();

  Calculator(Executor executor, Execution execution) {
    this.executor = executor;
    this.execution = execution;
  }

  /** The formula may be used by several threads at once. */
  Formula compile(Expr expr) {
    if (expr instanceof Expr.Literal literal) {
      return row -> literal.value();
    } else if (expr instanceof Expr.Ref column) {
      return row -> row[column.index()];
    } else if (Exprs.is(expr, ScalarFunction.LET)) {
      Expr value = expr.children().get(0);
      Formula first = compile(value);
      return row ->
          compile(
                  Lets.bind(
                      expr.children().get(1), new Expr.Literal(first.apply(row), value.type())))
              .apply(row);
    }
    Formula[] arguments = expr.children().stream().map(this::compile).toArray(Formula[]::new);
    if (expr instanceof Expr.JavaCall java) {
      return row -> JavaInvocation.value(java.function(), valuesOf(arguments, row));
    }
    Expr.Call call = (Expr.Call) expr;
    return switch (call.function()) {
      case CASE -> row -> choose(arguments, row);
      case AND, OR -> row -> connect(call.function() == ScalarFunction.OR, arguments, row);
      case COALESCE ->
          row ->
              Arrays.stream(arguments)
                  .map(argument -> argument.apply(row))
                  .filter(Objects::nonNull)
                  .findFirst()
                  .orElse(null);
      case RANDOM -> row -> ThreadLocalRandom.current().nextDouble();
      default -> row -> apply(call, valuesOf(arguments, row));
    };
  }

  private static @Nullable Object[] valuesOf(Formula[] arguments, @Nullable Object[] row) {
    @Nullable Object[] values = new Object[arguments.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = arguments[i].apply(row);
    }
    return values;
  }

  private static @Nullable Object choose(Formula[] arguments, @Nullable Object[] row) {
    for (int i = 0; i + 1 < arguments.length; i += 2) {
      if (arguments[i].apply(row) instanceof Boolean holds && holds) {
        return arguments[i + 1].apply(row);
      }
    }
    return arguments[arguments.length - 1].apply(row);
  }

  private static @Nullable Object connect(
      boolean decisive, Formula[] terms, @Nullable Object[] row) {
    boolean unknown = false;
    for (Formula term : terms) {
      Object value = term.apply(row);
      if (value instanceof Boolean truth && truth == decisive) {
        return decisive;
      }
      unknown |= value == null;
    }
    return unknown ? null : !decisive;
  }

  private @Nullable Object apply(Expr.Call call, @Nullable Object[] values) {
    Object quick = Shortcuts.of(call, values);
    if (quick != null) {
      return quick;
    }
    Expr question =
        new Expr.Call(
            call.function(),
            IntStream.range(0, values.length)
                .<Expr>mapToObj(i -> new Expr.Literal(values[i], call.argument(i).type()))
                .toList(),
            call.type());
    Expr.Literal answer = answers.get(question);
    if (answer == null) {
      answer = executor.evaluate(List.of(question), execution).get(0);
      answers.put(question, answer);
    }
    return answer.value();
  }
}
