package dev.lara.builtin;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A function with the types of one call. Plans carry values of named types as text, so the call
 * keeps the types that it was bound with in its {@link #key}.
 */
public record Invocation(Builtin function, List<DataType> types, DataType result) {
  private static final int MOST_CACHED = 10_000;
  private static final Map<String, Invocation> BY_KEY = new ConcurrentHashMap<>();
  private static final DataType NUMERIC = NamedType.NUMERIC.type();

  /** What a call computes, if it is of a function that is defined in Java. */
  public static Optional<Invocation> of(Expr.Call call) {
    return call.function() == ScalarFunction.BUILTIN
        ? Optional.of(of(String.valueOf(((Expr.Literal) call.argument(0)).value())))
        : of(call.function(), Exprs.types(call.arguments()), call.type());
  }

  /** The definition of a function that plans have a name for, if there is one for these types. */
  public static Optional<Invocation> of(
      ScalarFunction planned, List<DataType> types, DataType result) {
    return Builtins.planned(planned).stream()
        .filter(form -> widened(form.signature().types()).equals(widened(types)))
        .findFirst()
        .map(form -> new Invocation(form, types, result));
  }

  private static List<DataType> widened(List<DataType> types) {
    return types.stream().map(type -> type.kind().isWhole() ? DataType.BIGINT : type).toList();
  }

  /** The invocation with this {@link #key}. */
  public static Invocation of(String key) {
    if (BY_KEY.size() > MOST_CACHED) {
      BY_KEY.clear();
    }
    return BY_KEY.computeIfAbsent(key, Invocation::parse);
  }

  private static Invocation parse(String key) {
    Signature call = Signature.parse(key);
    int mark = call.name().lastIndexOf('.');
    Builtin function =
        Builtins.named(call.name().substring(0, mark))
            .get(Integer.parseInt(call.name().substring(mark + 1)));
    return new Invocation(function, call.types(), call.result());
  }

  /** The arguments of a call, less the key that leads those of a {@link ScalarFunction#BUILTIN}. */
  public static <T> List<T> operands(ScalarFunction function, List<T> arguments) {
    return arguments.subList(function == ScalarFunction.BUILTIN ? 1 : 0, arguments.size());
  }

  /** A text that stands for this, such as {@code gcd.0(integer, integer) integer}. */
  public String key() {
    return types.stream()
        .map(Signature::spelling)
        .collect(
            joining(", ", name() + "." + function.form() + "(", ") " + Signature.spelling(result)));
  }

  public String name() {
    return function.name();
  }

  /**
   * Computes the function. Arguments and result have the {@linkplain DataType#plain plain} types.
   *
   * @param meter is told of the work as it is done, and may throw to stop it
   */
  public @Nullable Object apply(List<? extends @Nullable Object> values, LongConsumer meter) {
    List<@Nullable Object> own = new ArrayList<>(values.size());
    for (Object value : values) {
      if (value == null && function.strict()) {
        return null;
      }
      own.add(fromPlain(value, types.get(own.size())));
    }
    try {
      return toPlain(function.body().apply(new Arguments(own, types, meter)), result);
    } catch (ArithmeticException | DateTimeException e) {
      throw new LaraException(ErrorKind.BAD_VALUE, "a value of " + name() + " is out of range", e);
    }
  }

  private static @Nullable Object fromPlain(@Nullable Object value, DataType type) {
    if (value instanceof List<?> elements && type.element() != null && type.isNamed()) {
      return elements.stream()
          .map(element -> fromPlain(element, requireNonNull(type.element())))
          .toList();
    }
    try {
      return value instanceof String digits && type.equals(NUMERIC)
          ? new BigDecimal(digits)
          : value;
    } catch (NumberFormatException e) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "Lara cannot compute with the numeric " + value, e);
    }
  }

  private static @Nullable Object toPlain(@Nullable Object value, DataType type) {
    if (value instanceof List<?> elements) {
      return elements.stream()
          .map(element -> toPlain(element, requireNonNull(type.element())))
          .toList();
    } else if (value instanceof BigDecimal number && type.equals(NUMERIC)) {
      return number.toPlainString();
    } else if (value instanceof Number number && type.kind().isExact()) {
      return Casts.cast(number, DataType.BIGINT, type);
    }
    return value == null ? null : Moments.checked(value);
  }
}
