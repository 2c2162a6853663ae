package dev.lara.algebra.scalar;

import static java.util.stream.Collectors.joining;

import dev.lara.builtin.Builtins;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds typed calls from the names of SQL's operators and functions, as PostgreSQL resolves them.
 */
public final class Scalars {
  /** When the transaction began. It is a parameter so that a prepared plan stays right. */
  public static final Expr.Parameter NOW = new Expr.Parameter(-1, DataType.TIMESTAMPTZ);

  /**
   * It has the index of {@link #NOW}, since whatever must not keep the one must not keep the other.
   */
  public static final Expr.Parameter STATEMENT_START =
      new Expr.Parameter(NOW.index(), DataType.TIMESTAMPTZ, "statement_timestamp");

  /**
   * A function whose type depends on its arguments. It gives nothing for arguments that do not fit.
   */
  private record Generic(int fewest, int most, Function<List<Expr>, Optional<Expr>> build) {}

  private final Coercions coercions;
  private final Map<String, List<Generic>> generics = new HashMap<>();

  private final Overloads overloads;
  private final CitextCalls citext = new CitextCalls(this);
  private final boolean namesTypes;
  private volatile @Nullable Scalars forSql;

  /** For Lara's programs, whose expressions have only plain types. */
  public Scalars(ZoneId zone) {
    this(zone, false);
  }

  private Scalars(ZoneId zone, boolean namesTypes) {
    this.coercions = new Coercions(zone);
    this.overloads = new Overloads(coercions);
    this.namesTypes = namesTypes;
    Stream.of(
            new LogicCalls(this),
            new NumberCalls(this),
            new TextCalls(this),
            new PatternCalls(this),
            new ArrayCalls(this),
            new EnumCalls(this),
            new TimeCalls(this))
        .forEach(Calls::defineAll);
  }

  /** The same for SQL, where JSON and exact quotients have a {@link NamedType}. */
  public Scalars forSql() {
    Scalars known = forSql;
    if (known == null) {
      known = new Scalars(coercions.zone(), true);
      forSql = known;
    }
    return known;
  }

  boolean namesTypes() {
    return namesTypes;
  }

  public Coercions coercions() {
    return coercions;
  }

  /** Whether there is an operator or a function of this name. */
  public boolean has(String name) {
    return generics.containsKey(name) || !Builtins.named(name).isEmpty();
  }

  public Expr call(String name, Expr... arguments) {
    return call(name, List.of(arguments));
  }

  /**
   * Applies an operator, such as {@code +}, {@code in} or {@code is not null}, or a function. The
   * name is in lower case. {@code case} takes conditions and values in turn, then the last resort.
   */
  public Expr call(String name, List<Expr> written) {
    List<Expr> arguments = new Padding(this).arguments(name, written);
    return new RowValues(this).call(name, arguments).orElseGet(() -> resolve(name, arguments));
  }

  private Expr resolve(String name, List<Expr> arguments) {
    if (!has(name)) {
      Set<String> known = new TreeSet<>(generics.keySet());
      known.addAll(Builtins.names());
      known.removeIf(operator -> !operator.matches("\\w+"));
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME,
          "no function \"" + name + "\"" + Suggestions.didYouMean(name, known));
    }
    Supplier<Optional<Expr>> generic =
        () ->
            generics.getOrDefault(name, List.of()).stream()
                .filter(form -> arguments.size() >= form.fewest && arguments.size() <= form.most)
                .flatMap(form -> form.build.apply(arguments).stream())
                .findFirst();
    Supplier<Optional<Expr>> builtin =
        () ->
            citext
                .call(name, arguments)
                .or(() -> builtin(name, citext.flagged(name, arguments), Map.of()));
    // The forms for JSON and addresses come before those that would take them for text.
    boolean named =
        arguments.stream()
            .anyMatch(
                argument ->
                    argument.type().isNamed() && argument.type().kind() == TypeKind.VARCHAR);
    return Folding.fold(
        (named ? builtin.get().or(generic) : generic.get().or(builtin))
            .orElseThrow(() -> mismatch(name, arguments)));
  }

  /** Applies a function to arguments of which the last are passed by name. */
  public Expr call(String name, List<Expr> positional, Map<String, Expr> named) {
    return named.isEmpty()
        ? call(name, positional)
        : Folding.fold(
            builtin(name, positional, named)
                .orElseThrow(
                    () ->
                        mismatch(name, positional)
                            .withDetail(
                                "The named arguments are "
                                    + String.join(", ", named.keySet())
                                    + ".")));
  }

  /** Whether a function that is defined in Java gives rows. */
  public static boolean givesRows(String name) {
    return Builtins.named(name).stream().anyMatch(form -> !form.signature().columns().isEmpty());
  }

  /** A call of such a function, whose value is the array of its rows. */
  public Overloads.Chosen rows(String name, List<Expr> arguments) {
    return overloads
        .choose(name, citext.flagged(name, arguments), Map.of())
        .orElseThrow(() -> mismatch(name, arguments));
  }

  Optional<Expr> builtin(String name, List<Expr> positional, Map<String, Expr> named) {
    return overloads
        .choose(name, positional, named)
        .map(Overloads.Chosen::call)
        .map(
            call ->
                namesTypes
                    ? call
                    : Coercions.plainCast(Erasure.of(call), Erasure.shown(call.type())));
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

  /** Adds a form of a function. Forms are tried in this order, before those of {@link Builtins}. */
  void define(String name, int fewest, int most, Function<List<Expr>, Optional<Expr>> build) {
    generics
        .computeIfAbsent(name, unused -> new ArrayList<>())
        .add(new Generic(fewest, most, build));
  }
}
