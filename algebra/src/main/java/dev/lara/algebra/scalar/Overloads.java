package dev.lara.algebra.scalar;

import dev.lara.builtin.Builtin;
import dev.lara.builtin.Builtins;
import dev.lara.builtin.Invocation;
import dev.lara.builtin.Signature;
import dev.lara.data.DataType;
import dev.lara.data.ValueText;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Chooses among the forms of a function that is defined in Java, and casts the arguments to fit.
 */
public final class Overloads {
  private static final int NO_FIT = 1000;

  /** These mean something else for text, so they take no text for JSON. */
  private static final Set<String> OF_TEXT_TOO = Set.of("||", "-", "[]");

  /** A form, with an argument and a type for each of its parameters. */
  private record Fit(
      Builtin form, List<Expr> arguments, List<DataType> types, DataType result, int cost) {}

  /** A call, and the form that it is of. */
  public record Chosen(Builtin form, Expr call) {}

  private final Coercions coercions;

  Overloads(Coercions coercions) {
    this.coercions = coercions;
  }

  /** A call of the first form of a function, on arguments that have the types of its parameters. */
  public static Expr.Call exactly(String name, Expr... arguments) {
    Builtin form = Builtins.named(name).get(0);
    return form.call(List.of(arguments), form.signature().result());
  }

  /** Whether an expression is a call of a {@link ScalarFunction#BUILTIN} of this name. */
  public static boolean calls(Expr expr, String name) {
    return definition(expr).filter(form -> form.name().equals(name)).isPresent();
  }

  static Optional<Builtin> definition(Expr expr) {
    return Exprs.is(expr, ScalarFunction.BUILTIN)
        ? Invocation.of((Expr.Call) expr).map(Invocation::function)
        : Optional.empty();
  }

  /** The form that the arguments fit with the least change. */
  Optional<Chosen> choose(String name, List<Expr> positional, Map<String, Expr> named) {

    return Builtins.named(name).stream()
        .flatMap(
            form ->
                arrange(form.signature(), positional, named).map(all -> fit(form, all)).stream())
        .filter(fit -> fit.cost < NO_FIT)
        .min(Comparator.comparingInt(Fit::cost))
        .map(this::cast);
  }

  private Chosen cast(Fit fit) {
    List<Expr> cast = new ArrayList<>();
    fit.arguments.forEach(
        argument -> cast.add(coercions.cast(argument, fit.types.get(cast.size()))));
    return new Chosen(fit.form, fit.form.call(cast, fit.result));
  }

  /** Puts the arguments in the order of the parameters, with the time zone and the defaults. */
  private Optional<List<Expr>> arrange(
      Signature signature, List<Expr> positional, Map<String, Expr> named) {
    List<Signature.Parameter> parameters = signature.parameters();
    Iterator<Expr> given = positional.iterator();
    Map<String, Expr> unused = new HashMap<>(named);
    List<Expr> all = new ArrayList<>();
    for (Signature.Parameter parameter :
        parameters.subList(0, parameters.size() - (signature.variadic() ? 1 : 0))) {
      if (parameter.type().equals(Signature.ZONE)) {
        all.add(new Expr.Literal(coercions.zone().getId(), Signature.ZONE));
      } else if (given.hasNext()) {
        all.add(given.next());
      } else if (unused.containsKey(parameter.name())) {
        all.add(unused.remove(parameter.name()));
      } else if (parameter.fallback().isPresent()) {
        all.add(
            new Expr.Literal(
                ValueText.parse(parameter.fallback().get(), parameter.type()), parameter.type()));
      } else {
        return Optional.empty();
      }
    }
    if (signature.variadic()) {
      given.forEachRemaining(all::add);
    }
    return given.hasNext() || !unused.isEmpty() ? Optional.empty() : Optional.of(all);
  }

  private Fit fit(Builtin form, List<Expr> arguments) {
    Signature signature = form.signature();
    Optional<DataType> element = element(signature, arguments);
    List<DataType> types = new ArrayList<>();
    int cost = element.isEmpty() ? NO_FIT : 0;
    for (Expr argument : arguments) {
      DataType declared = signature.typeAt(types.size());
      DataType type =
          declared.equals(Signature.ANY) ? argument.type() : substitute(declared, element);
      types.add(type);
      cost +=
          Coercions.isUntyped(argument)
              ? untypedCost(type, arguments)
              : cost(argument, type, form.name());
    }
    return new Fit(form, arguments, types, substitute(signature.result(), element), cost);
  }

  private static DataType substitute(DataType declared, Optional<DataType> element) {
    return declared.element() != null
        ? DataType.array(substitute(declared.element(), element))
        : declared.equals(Signature.ELEMENT) ? element.orElse(declared) : declared;
  }

  /** The type that {@code anyelement} stands for, if the arguments agree on one. */
  private Optional<DataType> element(Signature signature, List<Expr> arguments) {
    List<DataType> found = new ArrayList<>();
    boolean wantsArray = false;
    boolean hasArray = false;
    for (int i = 0; i < arguments.size(); i++) {
      DataType own = arguments.get(i).type();
      boolean isArray = Signature.ELEMENT.equals(signature.typeAt(i).element());
      wantsArray |= isArray;
      if (Coercions.isUntyped(arguments.get(i))
          || !(isArray || signature.typeAt(i).equals(Signature.ELEMENT))) {
        continue;
      } else if (isArray != (own.element() != null)) {
        return Optional.empty();
      }
      hasArray |= isArray;
      found.add(Objects.requireNonNullElse(own.element(), own));
    }
    // Quoted literals alone make no operator one of arrays.
    if (wantsArray && !hasArray && !Character.isLetter(signature.name().charAt(0))) {
      return Optional.empty();
    }
    Optional<DataType> common = Optional.of(found.isEmpty() ? DataType.VARCHAR : found.get(0));
    for (DataType type : found) {
      common = common.flatMap(so -> Types.common(so, type));
    }
    if (!Types.innermost(signature.result()).equals(Signature.ELEMENT)) {
      return common;
    }
    List<Expr> elements =
        IntStream.range(0, arguments.size())
            .filter(i -> Types.innermost(signature.typeAt(i)).equals(Signature.ELEMENT))
            .mapToObj(arguments::get)
            .toList();
    return common.map(type -> Padding.beside(elements, type));
  }

  /** A quoted literal is text if it can be, and else of the type of its neighbour. */
  private static int untypedCost(DataType type, List<Expr> arguments) {
    return type.equals(DataType.VARCHAR) ? 0 : Exprs.types(arguments).contains(type) ? 1 : 2;
  }

  private int cost(Expr argument, DataType to, String name) {
    DataType from = argument.type();
    if (from.equals(to)) {
      return 0;
    } else if (Types.isJson(to) && (Types.isJson(from) || from.equals(DataType.VARCHAR))) {
      return OF_TEXT_TOO.contains(name) ? NO_FIT : 3;

    } else if (!coercions.isImplicit(argument, to)) {
      return NO_FIT;
    } else if (from.kind().isWhole() && to.kind().isWhole()) {
      return !Types.isLossless(from, to) ? 8 : to.equals(DataType.BIGINT) ? 2 : 1;
    }
    // A whole number would rather be a double, and a decimal would rather stay exact.
    return from.kind().isWhole()
        ? (to.isNamed() ? 6 : 5)
        : from.kind().isExact() && !to.isNamed() ? 7 : 1;
  }
}
