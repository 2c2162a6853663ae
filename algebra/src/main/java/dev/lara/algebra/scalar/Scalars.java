package dev.lara.algebra.scalar;

import static java.util.stream.Collectors.joining;

import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plan.Expr;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Builds typed calls from the names of SQL's operators and functions, as PostgreSQL resolves them.
 */
public final class Scalars {
  /** When the statement began. It is a parameter so that a prepared plan stays right. */
  public static final Expr.Parameter NOW = new Expr.Parameter(-1, DataType.TIMESTAMPTZ);

  /**
   * A function whose type depends on its arguments. It gives nothing for arguments that do not fit.
   */
  private record Generic(int fewest, int most, Function<List<Expr>, Optional<Expr>> build) {}

  private final Coercions coercions;
  private final Map<String, List<Generic>> generics = new HashMap<>();

  public Scalars(ZoneId zone) {
    coercions = new Coercions(zone);
    Stream.of(
            new LogicCalls(this),
            new NumberCalls(this),
            new TextCalls(this),
            new PatternCalls(this),
            new ArrayCalls(this),
            new TimeCalls(this))
        .forEach(Calls::defineAll);
  }

  public Coercions coercions() {
    return coercions;
  }

  /** Whether there is an operator or a function of this name. */
  public boolean has(String name) {
    return generics.containsKey(name) || !Signatures.of(name).isEmpty();
  }

  public Expr call(String name, Expr... arguments) {
    return call(name, List.of(arguments));
  }

  /**
   * Applies an operator, such as {@code +}, {@code in} or {@code is not null}, or a function. The
   * name is in lower case. {@code case} takes conditions and values in turn, then the last resort.
   */
  public Expr call(String name, List<Expr> arguments) {
    if (!has(name)) {
      Set<String> known = new TreeSet<>(generics.keySet());
      known.addAll(Signatures.names());
      known.removeIf(operator -> !operator.matches("\\w+"));
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no function \"" + name + "\"" + Suggestions.didYouMean(name, known));
    }
    Optional<Expr> call =
        generics.getOrDefault(name, List.of()).stream()
            .filter(form -> arguments.size() >= form.fewest && arguments.size() <= form.most)
            .flatMap(form -> form.build.apply(arguments).stream())
            .findFirst()
            .or(
                () ->
                    Signatures.of(name).stream()
                        .flatMap(signature -> apply(signature, arguments).stream())
                        .findFirst());
    return Folding.fold(call.orElseThrow(() -> mismatch(name, arguments)));
  }

  /** A time or a timestamp, rounded to so many digits after the seconds. */
  public Expr roundSeconds(Expr moment, int digits) {
    return new TimeArithmetic(this).roundSeconds(moment, digits);
  }

  static LaraException mismatch(String name, List<Expr> arguments) {
    String types =
        arguments.stream()
            .map(argument -> argument.type().toString())
            .collect(joining(", ", "(", ")"));
    return new LaraException(
        ErrorKind.TYPE_MISMATCH,
        (Character.isLetter(name.charAt(0)) ? name : "operator " + name)
            + " does not take "
            + types);
  }

  private Optional<Expr> apply(Signatures.Signature signature, List<Expr> arguments) {
    return coercions
        .implicit(arguments, signature.parameters())
        .map(cast -> Stream.concat(cast.stream(), signature.omitted().stream()).toList())
        .map(all -> new Expr.Call(signature.function(), all, signature.result()));
  }

  /** Adds a form of a function. Forms are tried in this order, before those with fixed types. */
  void define(String name, int fewest, int most, Function<List<Expr>, Optional<Expr>> build) {
    generics
        .computeIfAbsent(name, unused -> new ArrayList<>())
        .add(new Generic(fewest, most, build));
  }
}
