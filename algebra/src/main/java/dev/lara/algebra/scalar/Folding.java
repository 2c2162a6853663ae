package dev.lara.algebra.scalar;

import dev.lara.adapter.scan.Restriction;
import dev.lara.builtin.Casts;
import dev.lara.builtin.Intervals;
import dev.lara.builtin.Invocation;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Computes calls on literals, so that stores see plain bounds and estimates can use them. It knows
 * the functions that are defined in Java, and the exact and common operators. A call that would
 * fail is left alone, since it may never run.
 */
public final class Folding {
  private static final long MOST_STEPS = 100_000;

  /** Most queries fold only these, and so need not wait for the definitions in Java to load. */
  private static final Set<ScalarFunction> OPERATORS =
      EnumSet.range(ScalarFunction.AND, ScalarFunction.NEGATE);

  static {
    OPERATORS.addAll(EnumSet.range(ScalarFunction.ADD_DAYS, ScalarFunction.SCALE_INTERVAL));
  }

  private Folding() {}

  /** Folds the top of an expression whose parts are folded already. */
  public static Expr fold(Expr expr) {
    if (!(expr instanceof Expr.Call call)
        || !call.function().isDeterministic()
        || call.function() == ScalarFunction.BOUND
        || call.type().isNamed()
        || call.arguments().stream().anyMatch(argument -> argument.type().isNamed())) {
      return expr;
    }
    if (Nulls.passesNullOn(call) && call.arguments().stream().anyMatch(Literals::isNull)) {
      return Literals.nullOf(call.type());
    }
    if (!call.arguments().stream().allMatch(Expr.Literal.class::isInstance)) {
      return expr;
    }
    Optional<Invocation> definition =
        OPERATORS.contains(call.function()) ? Optional.empty() : Invocation.of(call);
    if (definition.isPresent()) {
      return defined(call, definition.get());
    }
    try {
      Object value =
          call.function().isStrict()
              ? compute(
                  call,
                  call.arguments().stream()
                      .map(argument -> Literals.valueOf(argument).orElseThrow())
                      .toList())
              : testNull(call);
      return value == null ? expr : new Expr.Literal(value, call.type());
    } catch (ArithmeticException | DateTimeException | LaraException failsWhenRun) {
      return expr;
    }
  }

  /** Planning cannot be cancelled, and its literals are copied often, so long work is left too. */
  private static Expr defined(Expr.Call call, Invocation definition) {
    List<@Nullable Object> values =
        Invocation.operands(call.function(), call.arguments()).stream()
            .map(argument -> ((Expr.Literal) argument).value())
            .toList();
    long[] spent = {0};
    try {
      Object value =
          definition.apply(
              values,
              steps -> {
                spent[0] += steps;
                if (spent[0] > MOST_STEPS) {
                  throw new LaraException(ErrorKind.LIMIT_EXCEEDED, "too long to fold");
                }
              });
      return new Expr.Literal(value, call.type());
    } catch (LaraException failsOrTakesLong) {
      return call;
    }
  }

  private static @Nullable Object testNull(Expr.Call call) {
    return switch (call.function()) {
      case IS_NULL -> Literals.isNull(call.argument(0));
      case IS_NOT_NULL -> !Literals.isNull(call.argument(0));
      case IS_TRUE -> call.argument(0).equals(Exprs.TRUE);
      case IS_NOT_TRUE -> !call.argument(0).equals(Exprs.TRUE);
      default -> null;
    };
  }

  /** The value, or null if it is not for this class to compute. */
  private static @Nullable Object compute(Expr.Call call, List<Object> values) {
    if (call.function().isComparison()) {
      return holds(call.function(), ValueOrder.compare(values.get(0), values.get(1)));
    }
    return switch (call.function()) {
      case NOT -> !(Boolean) values.get(0);
      case CAST ->
          values.get(0) instanceof BigDecimal number && call.type().equals(DataType.VARCHAR)
              ? Casts.toText(number, call.argument(0).type())
              : cast(values.get(0), call.type());
      case NEGATE ->
          values.get(0) instanceof Double x
              ? Double.valueOf(-x)
              : fit(Literals.exact(values.get(0)).negate(), call.type());
      case ADD, SUBTRACT, MULTIPLY, DIVIDE -> arithmetic(call, values.get(0), values.get(1));
      case CONCAT -> values.get(0) instanceof String text ? text + values.get(1) : null;
      case ADD_DAYS ->
          ordinary(((LocalDate) values.get(0)).plusDays((Long) values.get(1)).atStartOfDay())
              .toLocalDate();
      case ADD_INTERVAL ->
          values.get(0) instanceof Interval first && values.get(1) instanceof Interval second
              ? Intervals.add(first, second)
              : values.get(0) instanceof LocalDateTime wall
                      && values.get(1) instanceof Interval span
                  ? ordinary(
                      wall.plusMonths(span.months())
                          .plusDays(span.days())
                          .plus(span.micros(), ChronoUnit.MICROS))
                  : null;
      case SCALE_INTERVAL -> scale((Interval) values.get(0), (Long) values.get(1));
      default -> null;
    };
  }

  /** Whether a comparison holds of two values that compare so. */
  public static boolean holds(ScalarFunction comparison, int order) {
    return switch (comparison) {
      case EQUAL -> order == 0;
      case NOT_EQUAL -> order != 0;
      case LESS -> order < 0;
      case LESS_OR_EQUAL -> order <= 0;
      case GREATER -> order > 0;
      default -> order >= 0;
    };
  }

  private static @Nullable Object cast(Object value, DataType type) {
    if (Infinities.sign(value) != 0) {
      return Infinities.of(Infinities.sign(value), type);
    } else if (value instanceof String text) {
      return type.kind().isNumeric() ? ValueText.parse(text, type) : null;
    } else if (value instanceof Long || value instanceof BigDecimal) {
      BigDecimal number = Literals.exact(value);
      return switch (type.kind()) {
        case SMALLINT, INTEGER, BIGINT, DECIMAL ->
            fit(number.setScale(type.scale(), RoundingMode.HALF_UP), type);
        // BigDecimal.doubleValue does not round correctly before Java 21.
        case DOUBLE -> Double.parseDouble(number.toString());
        case REAL -> (double) Float.parseFloat(number.toString());
        case VARCHAR -> number.toPlainString();
        default -> null;
      };
    }
    LocalDateTime wall =
        value instanceof LocalDate date
            ? date.atStartOfDay()
            : value instanceof Instant instant
                ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC)
                : value instanceof LocalDateTime same ? same : null;
    if (wall == null) {
      return value instanceof Double && type.equals(DataType.DOUBLE) ? value : null;
    }
    return switch (type.kind()) {
      case DATE -> wall.toLocalDate();
      case TIMESTAMP -> wall;
      case TIMESTAMPTZ -> wall.toInstant(ZoneOffset.UTC);
      default -> null;
    };
  }

  private static @Nullable Object arithmetic(Expr.Call call, Object left, Object right) {
    if (left instanceof Double a && right instanceof Double b) {
      double result =
          switch (call.function()) {
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            default -> a / b;
          };
      boolean unremarkable = Double.isFinite(result) && (result != 0 || a == 0);
      return unremarkable && call.type().equals(DataType.DOUBLE) ? result : null;
    }
    BigDecimal a = Literals.exact(left);
    BigDecimal b = Literals.exact(right);
    return fit(
        switch (call.function()) {
          case ADD -> a.add(b);
          case SUBTRACT -> a.subtract(b);
          case MULTIPLY -> a.multiply(b);
          default -> a.divideToIntegralValue(b);
        },
        call.type());
  }

  private static @Nullable Object fit(BigDecimal number, DataType type) {
    return Restriction.asType(number, type).orElse(null);
  }

  private static Interval scale(Interval span, long factor) {
    int times = Math.toIntExact(factor);
    return new Interval(
        Math.multiplyExact(span.months(), times),
        Math.multiplyExact(span.days(), times),
        Math.multiplyExact(span.micros(), factor));
  }

  private static LocalDateTime ordinary(LocalDateTime wall) {
    if (wall.getYear() < 1 || wall.getYear() > 9999) {
      throw new DateTimeException("stores differ in their range of years");
    }
    return wall;
  }
}
