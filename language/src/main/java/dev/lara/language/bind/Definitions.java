package dev.lara.language.bind;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.Operator;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.function.JavaFunction;
import dev.lara.function.JavaOperator;
import dev.lara.language.program.Claim;
import dev.lara.language.program.Identifier;
import dev.lara.language.program.Operators;
import dev.lara.language.program.Step;
import dev.lara.plan.Expr;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The operators and functions that a place in a program can name. A later one hides an earlier one.
 */
final class Definitions {
  /** A function that a program defines, with the variables and definitions that it saw there. */
  record Written(Step.Define step, Terms closure) {
    /** A binder for the body, in which the parameters stand for these arguments. */
    RowBinder binder(Optional<Ext> row, List<Expr> arguments) {
      List<String> names = Names.texts(step.parameters());
      requireArguments(step.name().text(), names.size(), arguments);
      Map<String, Expr> parameters = new LinkedHashMap<>();
      IntStream.range(0, names.size()).forEach(i -> parameters.put(names.get(i), arguments.get(i)));
      return new RowBinder(closure, row, parameters);
    }
  }

  private final Context context;
  private final Map<String, Written> functions;
  private final Map<String, UserOperation> operators;
  private final Map<JavaFunction, UserOperation> javaOperators;

  Definitions(Context context) {
    this(context, Map.of(), Map.of(), new HashMap<>());
  }

  private Definitions(
      Context context,
      Map<String, Written> functions,
      Map<String, UserOperation> operators,
      Map<JavaFunction, UserOperation> javaOperators) {
    this.context = context;
    this.functions = new LinkedHashMap<>(functions);
    this.operators = new LinkedHashMap<>(operators);
    this.javaOperators = javaOperators;
  }

  static void requireArguments(String function, int count, List<?> arguments) {
    if (arguments.size() != count) {
      throw new LaraException(
          ErrorKind.ARITY,
          function
              + " takes "
              + count
              + (count == 1 ? " argument" : " arguments")
              + ", not "
              + arguments.size());
    }
  }

  /** These definitions and one more. Any function of two parameters is an operator too. */
  Definitions with(Written function) {
    Step.Define step = function.step;
    Names.requireDistinct(Names.texts(step.parameters()));
    Definitions more = new Definitions(context, functions, operators, javaOperators);
    more.functions.put(step.name().text(), function);
    more.operators.remove(step.name().text());
    if (step.parameters().size() == 2) {
      more.operators.put(
          step.name().text(),
          new UserOperation(
              declaration(function),
              context,
              (left, right) ->
                  context
                      .intermediates()
                      .filled(
                          function
                              .binder(Optional.empty(), List.of(left, right))
                              .bind(step.body())),
              (operation, type) ->
                  step.position()
                      .around(
                          () -> {
                            new Trial(context, operation, type, Trial.samples(type)).run();
                            return operation;
                          })));
    }
    return more;
  }

  private UserOperation.Declaration declaration(Written function) {
    Set<Operator.Property> properties = EnumSet.noneOf(Operator.Property.class);
    Optional<Expr> identity = Optional.empty();
    Optional<Expr> annihilator = Optional.empty();
    List<Operation> sums = new ArrayList<>();
    for (Claim claim : function.step.claims()) {
      if (claim instanceof Claim.Identity it) {
        identity =
            Optional.of(context.intermediates().known(function.closure.constant(it.value())));
      } else if (claim instanceof Claim.Annihilator it) {
        annihilator =
            Optional.of(context.intermediates().known(function.closure.constant(it.value())));
      } else if (claim instanceof Claim.DistributesOver it) {
        sums.add(operator(it.sum()));
      } else {
        properties.add(
            claim instanceof Claim.Associative
                ? Operator.Property.ASSOCIATIVE
                : claim instanceof Claim.Commutative
                    ? Operator.Property.COMMUTATIVE
                    : Operator.Property.IDEMPOTENT);
      }
    }
    return new UserOperation.Declaration(
        function.step.name().text(), properties, identity, annihilator, sums);
  }

  /** Tries the claims of operators that nothing used, on the first type that each one takes. */
  void tryUnused() {
    for (UserOperation operator : operators.values()) {
      if (!operator.wasTried()) {
        Stream.of(DataType.BIGINT, DataType.VARCHAR, DataType.BOOLEAN)
            .filter(type -> takes(operator, type))
            .findFirst()
            .ifPresent(operator::tryOn);
      }
    }
  }

  private boolean takes(UserOperation operator, DataType type) {
    try {
      Expr operand = new Expr.Ref(0, type);
      DataType result =
          context.intermediates().muted(() -> operator.apply(operand, operand)).type();
      return Stream.concat(
              Stream.of(result),
              Stream.of(operator.declared().identity(), operator.declared().annihilator())
                  .flatMap(Optional::stream)
                  .map(Expr::type))
          .allMatch(other -> Types.common(type, other).isPresent());
    } catch (LaraException notOfThisType) {
      return false;
    }
  }

  Optional<Written> function(String name) {
    return Optional.ofNullable(functions.get(name));
  }

  Operation operator(Identifier name) {
    return name.position().around(() -> operator(name.text()));
  }

  private Operation operator(String name) {
    return findOperator(name)
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.UNKNOWN_NAME,
                        "no operator \""
                            + name
                            + "\""
                            + Suggestions.didYouMean(
                                name,
                                Stream.of(
                                        operators.keySet(),
                                        BuiltinOperation.names(),
                                        JavaFunctions.names())
                                    .flatMap(Collection::stream)
                                    .toList()))
                    .withHint(
                        "use one of "
                            + String.join(" ", BuiltinOperation.names())
                            + ", or define it: operator f(a, b) := ..."));
  }

  Optional<Operation> findOperator(String name) {
    return Optional.<Operation>ofNullable(operators.get(name))
        .or(() -> BuiltinOperation.named(name, context.scalars()))
        .or(
            () ->
                JavaFunctions.named(name)
                    .filter(JavaOperator.class::isInstance)
                    .map(java -> javaOperator((JavaOperator<?>) java)));
  }

  private Operation javaOperator(JavaOperator<?> java) {
    if (!javaOperators.containsKey(java)) {
      // Two operators may each distribute over the other. The one met second goes without that.
      javaOperators.put(
          java,
          JavaFunctions.operation(
              context,
              java,
              other -> new BuiltinOperation(BuiltinOperation.Kind.MINUS, context.scalars())));
      javaOperators.put(java, JavaFunctions.operation(context, java, this::operator));
    }
    return requireNonNull(javaOperators.get(java));
  }

  /** The operator that a list names for each of these values. It may name none for some. */
  Map<String, Operation> operators(Operators list, List<String> values) {
    Map<String, Operation> named = new LinkedHashMap<>();
    for (Operators.Entry entry : list.entries()) {
      Operation operator = operator(entry.operator());
      for (String value :
          entry.value() == null ? values : List.of(Names.find(entry.value(), "value", values))) {
        if (named.put(value, operator) != null) {
          throw new LaraException(ErrorKind.NAME_CLASH, "\"" + value + "\" is given two operators")
              .at(entry.operator().position());
        }
      }
    }
    return named;
  }
}
