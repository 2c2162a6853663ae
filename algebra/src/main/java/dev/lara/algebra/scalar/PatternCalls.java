package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Regular expressions, and the operators that stand for LIKE. */
final class PatternCalls extends Calls {
  private static final DataType TEXT = DataType.VARCHAR;

  /** Finds a bracket that captures: one that is not escaped, in a class, or followed by "?". */
  private static final Pattern GROUP = Pattern.compile("\\\\.|\\[\\^?]?[^]]*]|(\\((?!\\?))");

  PatternCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    Map.<String, Function<List<Expr>, Expr>>of(
            "~", a -> call("regexp_like", a),
            "~*", a -> call("regexp_like", a.get(0), withFlags(a.get(1), "i")),
            "~~", a -> call("like", a),
            "~~*", a -> call("ilike", a))
        .forEach(
            (sign, test) -> {
              defineTyped(sign, test, TEXT, TEXT);
              defineTyped("!" + sign, a -> call("not", test.apply(a)), TEXT, TEXT);
            });
    defineTyped(
        "regexp_like",
        a -> call("regexp_like", a.get(0), withFlags(a.get(1), flags(a.get(2), "i"))),
        TEXT,
        TEXT,
        TEXT);
    defineTyped("regexp_replace", a -> replace(a, ""), TEXT, TEXT, TEXT);
    defineTyped("regexp_replace", a -> replace(a, flags(a.get(3), "gi")), TEXT, TEXT, TEXT, TEXT);
    // A parameter that has no value yet is a start, not a pattern.
    defineIfTypesFit(
        "substring",
        2,
        2,
        a ->
            coercions
                .implicit(a, List.of(TEXT, TEXT))
                .filter(texts -> !(a.get(1) instanceof Expr.Parameter))
                .map(texts -> firstMatch(texts.get(0), texts.get(1))));
  }

  private static String flags(Expr argument, String known) {
    String flags = constant(argument, "the flags of a regular expression");
    if (!flags.chars().allMatch(flag -> known.indexOf(flag) >= 0)) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "of the flags \"" + flags + "\", only \"" + known + "\" are supported here");
    }
    return flags;
  }

  private Expr withFlags(Expr pattern, String flags) {
    return flags.contains("i") ? call("||", Literals.text("(?i)"), pattern) : pattern;
  }

  private Expr replace(List<Expr> a, String flags) {
    return Exprs.call(
        ScalarFunction.REGEXP_REPLACE,
        TEXT,
        a.get(0),
        withFlags(a.get(1), flags),
        a.get(2),
        Literals.bool(flags.contains("g")));
  }

  /** The first group of the first match, or the whole match if the pattern has no group. */
  private Expr firstMatch(Expr text, Expr pattern) {
    if (Literals.isNull(pattern)) {
      return pattern;
    }
    boolean grouped =
        GROUP
            .matcher(constant(pattern, "the pattern of substring"))
            .results()
            .anyMatch(part -> part.group(1) != null);
    Expr match =
        Exprs.call(
            ScalarFunction.REGEXP_EXTRACT, TEXT, text, pattern, Literals.integer(grouped ? 1 : 0));
    return call("case", call("~", text, pattern), match, Literals.NULL);
  }
}
