package dev.lara.engine.program;

import dev.lara.algebra.scalar.Folding;
import dev.lara.data.DataType;
import dev.lara.data.ValueOrder;
import dev.lara.plan.Expr;
import dev.lara.plan.ScalarFunction;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The everyday calls, on values for which Java is certain to give what the hub would. */
final class Shortcuts {
  private Shortcuts() {}

  /** The call's result for these arguments, or null if the hub must be asked. */
  static @Nullable Object of(Expr.Call call, @Nullable Object[] values) {
    Object a = values.length > 0 ? values[0] : null;
    Object b = values.length > 1 ? values[1] : a;
    if (a == null || b == null) {
      return null;
    }
    ScalarFunction function = call.function();
    if (function == ScalarFunction.LEAST || function == ScalarFunction.GREATEST) {
      Comparator<Object> order = ValueOrder::compare;
      return Arrays.stream(values)
          .filter(Objects::nonNull)
          .min(function == ScalarFunction.LEAST ? order : order.reversed())
          .orElse(null);
    } else if (values.length > 2) {
      return null;
    } else if (function.isComparison()) {
      return Folding.holds(function, ValueOrder.compare(a, b));
    } else if (call.type().equals(DataType.DOUBLE)
        && a instanceof Double x
        && b instanceof Double y) {
      return ofDoubles(function, x, y);
    } else if (a instanceof Long x && b instanceof Long y) {
      return call.type().equals(DataType.BIGINT)
          ? ofLongs(function, x, y)
          : function == ScalarFunction.CAST && call.type().equals(DataType.DOUBLE)
              ? (Object) x.doubleValue()
              : null;
    } else if (a instanceof String x && b instanceof String y) {
      return function == ScalarFunction.CONCAT
          ? x + y
          : function == ScalarFunction.LENGTH
              ? (Object) (long) x.codePointCount(0, x.length())
              : null;
    }
    return function == ScalarFunction.NOT ? !(Boolean) a : null;
  }

  private static @Nullable Double ofDoubles(ScalarFunction function, double x, double y) {
    double result =
        switch (function) {
          case ADD -> x + y;
          case SUBTRACT -> x - y;
          case MULTIPLY -> x * y;
          case DIVIDE -> y == 0 ? Double.NaN : x / y;
          case NEGATE -> -x;
          case ABS -> Math.abs(x);
          case FLOOR -> Math.floor(x);
          case CEIL -> Math.ceil(x);
          case SQRT -> Math.sqrt(x);
          case EXP -> Math.exp(x);
          case LN -> Math.log(x);
          case POWER -> Math.pow(x, y);
          default -> Double.NaN;
        };
    boolean scales =
        function == ScalarFunction.MULTIPLY
            || function == ScalarFunction.DIVIDE
            || function == ScalarFunction.EXP
            || function == ScalarFunction.POWER;
    boolean underflows = result == 0 && scales && x != 0 && y != 0;
    boolean overflows =
        Double.isInfinite(result)
            && (function == ScalarFunction.POWER || (Double.isFinite(x) && Double.isFinite(y)));
    return Double.isNaN(result) || underflows || overflows ? null : result;
  }

  private static @Nullable Long ofLongs(ScalarFunction function, long x, long y) {
    try {
      return switch (function) {
        case ADD -> Math.addExact(x, y);
        case SUBTRACT -> Math.subtractExact(x, y);
        case MULTIPLY -> Math.multiplyExact(x, y);
        case MODULO -> y == -1 ? null : x % y;
        case NEGATE -> Math.negateExact(x);
        case ABS -> Math.absExact(x);
        case CAST -> x;
        default -> null;
      };
    } catch (ArithmeticException forTheHubToReport) {
      return null;
    }
  }
}
