package dev.lara.adapter.relational.duckdb;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.sql.Origin;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Invocation;
import dev.lara.builtin.Quotient;
import dev.lara.data.DataType;
import dev.lara.data.NamedType;
import dev.lara.data.TypeKind;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Spares most rows the call into Java when a {@code numeric} is compared or rounded. DuckDB first
 * computes the number as a double, with a bound on its error. Only where that leaves the answer
 * open, as it does at a tie, does Java compute the digits. This is the floating-point filter of
 * exact geometry.
 */
final class DuckDbQuotients {
  /**
   * An operation of doubles, like a quotient of PostgreSQL's, errs by less than 3e-16 of its size.
   */
  private static final String ERROR = "1e-13";

  /** With so few decimals, the errors stay within that bound and no double underflows. */
  private static final int MOST_TERMS = 8;

  private static final int MOST_PLACES = 12;
  private static final DataType NUMERIC = NamedType.NUMERIC.type();

  private static final Map<String, String> OF_ONE =
      Map.of(
          "sqrt",
          "sqrt(nullif(greatest(%s, 0), 0))",
          "ln",
          "ln(nullif(greatest(%s, 0), 0))",
          "log",
          "log10(nullif(greatest(%s, 0), 0))",
          "log10",
          "log10(nullif(greatest(%s, 0), 0))",
          "exp",
          "exp(nullif(least(%s, 30), 30))");

  private static final Map<String, String> ROUNDINGS =
      Map.of(
          "round", "round", "trunc", "trunc", "floor", "floor", "$below", "floor", "ceil", "ceil",
          "ceiling", "ceil", "$above", "ceil");

  /**
   * The double that is near a number's text.
   *
   * @param size what its error is relative to, which is more than its value if terms may cancel
   */
  private record Estimate(String value, String size, int terms) implements Origin {
    static Estimate of(String value, int terms) {
      return new Estimate(value, "abs(" + value + ")", terms);
    }

    /**
     * How many times greater the error is beside the value than beside the size. It is NULL where
     * even the sign is in doubt.
     */
    String condition() {
      return cancels()
          ? "(%s / nullif(greatest(abs(%s) - 1e-9 * %1$s, 0), 0))".formatted(size, value)
          : "1";
    }

    boolean cancels() {
      return !equals(of(value, terms));
    }
  }

  /** The text of a whole number or a decimal. */
  private record Fixed(Sql number, Estimate estimate) implements Origin {}

  /** The text of the quotient of two such numbers. */
  private record Ratio(DuckDbRatios exact, Estimate estimate) implements Origin {}

  /** A text that is the same as this decimal wherever the condition holds. */
  private record Rounded(String sure, String value, int places, Sql exact) implements Origin {}

  private DuckDbQuotients() {}

  /** Notes which exact number a text was made of. */
  static Sql textOf(Sql number, Sql text) {
    return DuckDbMacros.canRepeat(number)
        ? text.from(
            new Fixed(
                number, Estimate.of(Sql.atom(DataType.DOUBLE, "#0::DOUBLE", number).text(), 1)))
        : text;
  }

  /** A faster way to the value of a call, or else the callback itself. */
  static Sql call(Invocation call, List<Sql> operands, Sql exact) {
    if (!operands.isEmpty() && operands.get(0).origin() instanceof Ratio ratio) {
      Optional<Sql> direct = ratio.exact.call(call.name(), operands, exact);
      if (direct.isPresent()) {
        return direct.get();
      }
    }
    Sql value = filtered(call, operands, exact);
    if ((call.name().equals("/") || call.name().equals("$mean"))
        && value.origin() instanceof Estimate estimate) {
      return fixed(operands.get(0))
          .flatMap(a -> fixed(operands.get(1)).flatMap(b -> DuckDbRatios.of(a, b)))
          .map(ratio -> value.from(new Ratio(ratio, estimate)))
          .orElse(value);
    }
    return value;
  }

  private static Optional<Sql> fixed(Sql text) {
    return text.origin() instanceof Fixed own
        ? Optional.of(own.number)
        : constantNumber(text, Quotient.DIGITS)
            .map(
                number ->
                    DuckDbDialect.INSTANCE.literal(
                        number,
                        DataType.decimal(
                            Math.max(number.precision(), number.scale()), number.scale())));
  }

  /** The number that a constant text of at most so many characters spells out. */
  private static Optional<BigDecimal> constantNumber(Sql text, int longest) {
    return text.constant(String.class)
        .filter(digits -> digits.length() <= longest && digits.matches("-?\\d+(\\.\\d+)?"))
        .map(BigDecimal::new);
  }

  private static Optional<Estimate> known(Sql text) {
    return Optional.ofNullable(
        text.origin() instanceof Fixed own
            ? own.estimate
            : text.origin() instanceof Ratio ratio
                ? ratio.estimate
                : text.origin() instanceof Estimate estimate ? estimate : null);
  }

  private static Sql filtered(Invocation call, List<Sql> operands, Sql exact) {
    if (operands.isEmpty() || !call.types().get(0).equals(NUMERIC)) {
      return exact;
    } else if (call.name().equals("trim_scale")
        && operands.get(0).origin() instanceof Rounded whole
        && whole.places == 0) {
      return operands.get(0);
    }
    if (call.name().equals("$digits") || call.name().equals("scale")) {
      return ofText(call, operands, exact);
    }
    if (call.name().equals("$deviation") || call.name().equals("$variance")) {
      List<Estimate> parts =
          Stream.concat(
                  operands.subList(0, 3).stream().flatMap(operand -> estimate(operand).stream()),
                  Stream.of(Estimate.of(operands.get(3).text(), 1)))
              .filter(part -> !part.cancels())
              .toList();
      return parts.size() == operands.size()
          ? exact.from(spread(call.name().equals("$deviation"), parts))
          : exact;
    }
    Optional<Estimate> first = estimate(operands.get(0));
    if (operands.size() == 1 && (call.name().equals("abs") || call.name().equals("-"))) {
      return first
          .map(
              x ->
                  exact.from(
                      new Estimate("(" + call.name() + "(" + x.value + "))", x.size, x.terms)))
          .orElse(exact);
    } else if (operands.size() == 1 && OF_ONE.containsKey(call.name())) {
      return first
          .filter(x -> x.terms < MOST_TERMS)
          .map(x -> exact.from(ofOne(call.name(), x)))
          .orElse(exact);
    }
    if (call.name().equals("round")
        && operands.get(0).origin() instanceof Fixed own
        && own.number.type().scale() > 0
        && !operands.get(1).isConstant()
        && DuckDbMacros.isStable(operands.get(1))) {
      // Rounding to more places than a decimal has only adds zeros.
      return Sql.atom(
              exact.type(),
              "CASE WHEN #1 BETWEEN %d AND 1000 THEN #0 || repeat('0', #1 - %1$d) ELSE $2 END"
                  .formatted(own.number.type().scale()),
              operands.get(0),
              operands.get(1),
              exact)
          .from(
              Estimate.of(
                  "CASE WHEN %s >= %d THEN %s END"
                      .formatted(
                          operands.get(1).within(Precedence.ATOM),
                          own.number.type().scale(),
                          own.estimate.value),
                  1));
    }
    String rounding = ROUNDINGS.get(call.name());
    if (rounding != null) {
      long places = operands.size() == 1 ? 0 : operands.get(1).constant(Long.class).orElse(-1L);
      return first
          .flatMap(number -> rounded(number, rounding, places, exact))
          .map(
              rounded ->
                  choose(rounded, exact.type())
                      .from(call.result().equals(NUMERIC) ? rounded : Origin.COMPUTED))
          .orElse(exact);
    }
    return first
        .filter(unused -> call.types().equals(List.of(NUMERIC, NUMERIC)))
        .flatMap(
            a ->
                estimate(operands.get(1))
                    .filter(b -> a.terms + b.terms <= MOST_TERMS)
                    .map(b -> ofTwo(call.name(), a, b, exact)))
        .orElse(exact);
  }

  /** Notes the estimate of a CASE among numerics, which is the same choice among theirs. */
  static Sql choice(List<Sql> arguments, Sql exact) {
    List<Sql> branches =
        IntStream.range(0, arguments.size())
            .filter(i -> i % 2 == 1 || i == arguments.size() - 1)
            .mapToObj(arguments::get)
            .toList();
    if (branches.stream()
            .noneMatch(
                branch -> branch.origin() instanceof Estimate || branch.origin() instanceof Ratio)
        || !DuckDbMacros.isStable(exact)) {
      return exact;
    }
    List<Estimate> estimates =
        branches.stream().flatMap(branch -> estimate(branch).stream()).toList();
    if (estimates.size() < branches.size()) {
      return exact;
    }
    Function<Function<Estimate, String>, String> among =
        part -> {
          StringBuilder text = new StringBuilder("CASE");
          for (int i = 0; i < estimates.size() - 1; i++) {
            text.append(
                " WHEN " + arguments.get(2 * i).text() + " THEN " + part.apply(estimates.get(i)));
          }
          return text + " ELSE " + part.apply(estimates.get(estimates.size() - 1)) + " END";
        };
    int terms = estimates.stream().mapToInt(Estimate::terms).max().orElseThrow();
    String value = among.apply(Estimate::value);
    return exact.from(
        estimates.stream().anyMatch(Estimate::cancels)
            ? new Estimate(value, among.apply(Estimate::size), terms)
            : Estimate.of(value, terms));
  }

  /**
   * Of a count, a sum, a sum of squares and the degrees of freedom that are lost. PostgreSQL gives
   * a deviation only the places of its variance, so its error grows with that.
   */
  private static Estimate spread(boolean root, List<Estimate> parts) {
    Object[] values = parts.stream().map(Estimate::value).toArray();
    String pairs = "nullif(%1$s * (%1$s - %4$s), 0)".formatted(values);
    Estimate variance =
        new Estimate(
            "((%1$s * %3$s - %2$s * %2$s) / ".formatted(values) + pairs + ")",
            "(2 * %1$s * %3$s / ".formatted(values) + pairs + ")",
            2);
    Estimate deviation = ofOne("sqrt", variance);
    return root
        ? new Estimate(deviation.value, "(" + deviation.size + " + " + variance.size + ")", 2)
        : variance;
  }

  /** The cast of a text to a number, if the text is known to be that of a number. */
  static Optional<Sql> cast(Sql text, DataType type) {
    if (text.origin() instanceof DuckDbBuiltins.Wired wired
        && wired.isNumber()
        && type.kind() == TypeKind.DECIMAL) {
      return Optional.of(DuckDbTypes.cast(text, type));
    } else if (text.origin() instanceof Ratio ratio && type.kind() == TypeKind.DOUBLE) {
      return Optional.of(ratio.exact.nearest(DuckDbTypes.cast(text, type)));
    } else if (text.origin() instanceof DuckDbBuiltins.Wired wired
        && wired.isNumber()
        && type.kind() == TypeKind.DOUBLE) {
      return Optional.of(DuckDbTypes.cast(text, type));
    } else if (known(text).isEmpty() && !(text.origin() instanceof Rounded)) {
      return Optional.empty();
    } else if (type.kind() != TypeKind.DECIMAL) {
      return type.kind() == TypeKind.DOUBLE
          ? Optional.of(DuckDbTypes.cast(text, type))
          : Optional.empty();
    }
    return (text.origin() instanceof Rounded own
            ? Optional.of(own)
            : rounded(known(text).orElseThrow(), "round", type.scale(), text))
        .filter(rounded -> rounded.places <= type.scale())
        .map(rounded -> choose(rounded, type));
  }

  /**
   * The parts of a sum are cut from the text. DuckDB computes that once for all of them, so each
   * row takes one callback.
   */
  private static Sql ofText(Invocation call, List<Sql> operands, Sql exact) {
    Sql text = operands.get(0);
    if (!DuckDbMacros.isStable(text)) {
      return exact;
    }
    String places = "split_part($0, '.', 2)";
    String template =
        call.name().equals("scale")
            ? "length(" + places + ")"
            : switch (operands.get(1).constant(Long.class).orElseThrow().intValue()) {
              case 0 -> "split_part($0, '.', 1)";
              case 1 ->
                  "(repeat('-', starts_with($0, '-')::INTEGER) || rpad(" + places + ", 28, '0'))";
              default -> "CASE WHEN length(" + places + ") <= 28 THEN '0' ELSE $1 END";
            };
    return DuckDbTypes.cast(
        Sql.atom(DataType.VARCHAR, template, text, DuckDbTypes.cast(exact, DataType.VARCHAR)),
        exact.type());
  }

  private static Optional<Estimate> estimate(Sql operand) {
    if (operand.isConstant() && operand.constant(Object.class).isEmpty()) {
      return Optional.of(Estimate.of("NULL::DOUBLE", 1));
    }
    return known(operand)
        .or(
            () ->
                constantNumber(operand, DataType.MAX_PRECISION)
                    .map(number -> Estimate.of("'" + number + "'::DOUBLE", 1)))
        .or(
            () ->
                Optional.of(operand)
                    .filter(text -> !text.isConstant() && !text.text().contains("("))
                    .map(column -> Estimate.of("TRY_CAST(" + column.text() + " AS DOUBLE)", 1)));
  }

  /**
   * Outside its domain a function is NULL here, so Java reports that. PostgreSQL's own last digit
   * counts as an error too.
   */
  private static Estimate ofOne(String name, Estimate x) {
    String value = requireNonNull(OF_ONE.get(name)).formatted(x.value);
    return new Estimate(
        value,
        "((abs("
            + value
            + ") + 1) * "
            + (name.equals("exp") ? "(1 + " + x.size + ")" : x.condition())
            + ")",
        x.terms + 1);
  }

  private static Sql ofTwo(String name, Estimate a, Estimate b, Sql exact) {
    int terms = a.terms + b.terms;
    String sizes = "(" + a.size + " + " + b.size + ")";
    String difference = "(" + a.value + " - " + b.value + ")";
    return switch (name) {
      case "+" -> exact.from(new Estimate("(" + a.value + " + " + b.value + ")", sizes, terms));
      case "-" -> exact.from(new Estimate(difference, sizes, terms));
      case "*" -> exact.from(scaled("(%s * %s)", a, b));
      // The NULL of a division by zero leaves the answer open, so Java reports it.
      case "/", "$mean" -> exact.from(quotient(a, b));
      case "power", "pow", "^" ->
          exact.from(
              b.value.matches("'[2-4](\\.0*)?'::DOUBLE")
                  ? new Estimate(
                      "pow(%s, %s)".formatted(a.value, b.value),
                      "(pow(%s, %s) + 1)".formatted(a.size, b.value),
                      terms)
                  : ofOne("exp", scaled("(%s * %s)", ofOne("ln", a), b)));
      case "$compare" ->
          Sql.verbatim(
              exact.type(),
              "CASE WHEN abs(%1$s) > %2$s * %3$s THEN sign(%1$s)::INTEGER ELSE %4$s END"
                  .formatted(difference, ERROR, sizes, exact.text()));
      default -> exact;
    };
  }

  private static Estimate quotient(Estimate a, Estimate b) {
    Estimate plain = scaled("(%s / nullif(%s, 0))", a, Estimate.of(b.value, b.terms));
    return b.cancels()
        ? new Estimate(plain.value, "(" + plain.size + " * " + b.condition() + ")", plain.terms)
        : plain;
  }

  private static Estimate scaled(String operation, Estimate a, Estimate b) {
    String value = operation.formatted(a.value, b.value);
    return a.cancels() || b.cancels()
        ? new Estimate(value, operation.formatted(a.size, b.size), a.terms + b.terms)
        : Estimate.of(value, a.terms + b.terms);
  }

  private static Optional<Rounded> rounded(
      Estimate number, String rounding, long places, Sql exact) {
    if (places < 0 || places > MOST_PLACES) {
      return Optional.empty();
    }
    String units = "(" + number.value + " * 1e" + places + ")";
    String margin =
        (rounding.equals("round") ? "abs(%1$s - floor(%1$s) - 0.5)" : "abs(%1$s - round(%1$s))")
            .formatted(units);
    return Optional.of(
        new Rounded(
            "%s > %s * 1e%d * %s".formatted(margin, ERROR, places, number.size),
            "(%s(%s)::BIGINT::DECIMAL(13,0) * %s)"
                .formatted(
                    rounding, units, BigDecimal.ONE.movePointLeft((int) places).toPlainString()),
            (int) places,
            exact));
  }

  private static Sql choose(Rounded rounded, DataType type) {
    String name = DuckDbTypes.name(type);
    return Sql.verbatim(
        type,
        "CASE WHEN %s THEN %s::%s ELSE %s::%3$s END"
            .formatted(rounded.sure, rounded.value, name, rounded.exact.within(Precedence.ATOM)));
  }
}
