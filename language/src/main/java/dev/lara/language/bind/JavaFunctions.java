package dev.lara.language.bind;

import com.google.common.base.Suppliers;
import dev.lara.algebra.Operator;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.function.FunctionLibrary;
import dev.lara.function.JavaFunction;
import dev.lara.function.JavaOperator;
import dev.lara.function.ValueType;
import dev.lara.plan.Expr;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The functions that libraries on the class path bring. */
final class JavaFunctions {
  private static final Supplier<Map<String, JavaFunction>> BY_NAME =
      Suppliers.memoize(JavaFunctions::load);

  private JavaFunctions() {}

  static Optional<JavaFunction> named(String name) {
    return Optional.ofNullable(BY_NAME.get().get(name.toLowerCase(Locale.ROOT)));
  }

  static Set<String> names() {
    return BY_NAME.get().keySet();
  }

  private static Map<String, JavaFunction> load() {
    Map<String, JavaFunction> functions = new TreeMap<>();
    try {
      for (FunctionLibrary library : ServiceLoader.load(FunctionLibrary.class)) {
        for (JavaFunction function : library.functions()) {
          if (functions.put(function.name().toLowerCase(Locale.ROOT), function) != null) {
            throw new LaraException(
                ErrorKind.AMBIGUOUS_NAME,
                "two Java functions on the class path are named \"" + function.name() + "\"");
          }
        }
      }
    } catch (ServiceConfigurationError e) {
      throw new LaraException(
          ErrorKind.BAD_CATALOG,
          "a library of Java functions cannot be loaded: " + e.getMessage(),
          e);
    }
    return functions;
  }

  static Expr call(Context context, JavaFunction function, List<Expr> arguments) {
    List<DataType> types = function.parameters().stream().map(ValueType::storedAs).toList();
    Definitions.requireArguments(function.name(), types.size(), arguments);
    return new Expr.JavaCall(
        function,
        IntStream.range(0, types.size())
            .mapToObj(
                i ->
                    context
                        .coercions()
                        .implicit(arguments.get(i), types.get(i))
                        .orElseThrow(
                            () ->
                                new LaraException(
                                    ErrorKind.TYPE_MISMATCH,
                                    "argument "
                                        + (i + 1)
                                        + " of "
                                        + function.name()
                                        + " must be "
                                        + types.get(i)
                                        + ", not "
                                        + arguments.get(i).type())))
            .toList());
  }

  static UserOperation operation(
      Context context, JavaOperator<?> operator, Function<String, Operation> others) {
    Set<Operator.Property> properties = EnumSet.noneOf(Operator.Property.class);
    Map.of(
            Operator.Property.ASSOCIATIVE,
            operator.isAssociative(),
            Operator.Property.COMMUTATIVE,
            operator.isCommutative(),
            Operator.Property.IDEMPOTENT,
            operator.isIdempotent())
        .forEach(
            (property, holds) -> {
              if (holds) {
                properties.add(property);
              }
            });
    ValueType<?> type = operator.type();
    Function<Object, Expr> literal = value -> new Expr.Literal(type.encode(value), type.storedAs());
    return new UserOperation(
        new UserOperation.Declaration(
            operator.name(),
            properties,
            operator.identity().map(literal),
            operator.annihilator().map(literal),
            operator.distributesOver().stream().sorted().map(others).toList()),
        context,
        (left, right) -> call(context, operator, List.of(left, right)),
        (operation, unused) ->
            new Trial(context, operation, type.storedAs(), type.samples()).run());
  }
}
