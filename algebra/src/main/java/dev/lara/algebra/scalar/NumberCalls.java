package dev.lara.algebra.scalar;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Arithmetic, rounding and the operators on bits. */
final class NumberCalls extends Calls {
  private static final Map<String, ScalarFunction> ARITHMETIC =
      Map.of(
          "+",
          ScalarFunction.ADD,
          "-",
          ScalarFunction.SUBTRACT,
          "*",
          ScalarFunction.MULTIPLY,
          "/",
          ScalarFunction.DIVIDE,
          "%",
          ScalarFunction.MODULO,
          "mod",
          ScalarFunction.MODULO);

  NumberCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    defineBits();
    defineFloating();
    defineIfTypesFit("div", 2, 2, this::wholeQuotient);
    define("@", 1, 1, a -> call("abs", a));

    ARITHMETIC
        .keySet()
        .forEach(
            name ->
                defineIfTypesFit(
                    name,
                    1,
                    2,
                    a ->
                        a.size() == 1
                            ? signed(name, a.get(0))
                            : arithmetic(name, a.get(0), a.get(1))));
    defineIfTypesFit(
        "abs", 1, 1, a -> number(a.get(0)).map(x -> Exprs.call(ScalarFunction.ABS, x.type(), x)));
    Map.of(
            "sign",
            ScalarFunction.SIGN,
            "ceil",
            ScalarFunction.CEIL,
            "ceiling",
            ScalarFunction.CEIL,
            "floor",
            ScalarFunction.FLOOR)
        .forEach(
            (name, function) ->
                defineIfTypesFit(name, 1, 1, a -> number(a.get(0)).map(x -> toWhole(function, x))));
    Map.of(
            "round",
            ScalarFunction.ROUND,
            "trunc",
            ScalarFunction.TRUNC,
            "truncate",
            ScalarFunction.TRUNC)
        .forEach((name, function) -> defineIfTypesFit(name, 1, 2, a -> rounded(name, function, a)));
    define("gen_random_uuid", 0, 0, none -> Overloads.exactly("$random_uuid", call("random")));
    define("pi", 0, 0, none -> Literals.floating(Math.PI));
    define("radians", 1, 1, a -> call("*", a.get(0), Literals.floating(Math.PI / 180)));
    define("degrees", 1, 1, a -> call("/", a.get(0), Literals.floating(Math.PI / 180)));
    define(
        "log",
        2,
        2,
        a ->
            ofNumerics("log", a)
                .orElseGet(() -> call("/", call("ln", a.get(1)), call("ln", a.get(0)))));
  }

  /** These are not folded, since the last digit of a constant could then differ from a site's. */
  private void defineFloating() {
    for (String name : "sqrt cbrt exp ln log10 sin cos tan asin acos atan".split(" ", -1)) {
      defineFloating(name, ScalarFunction.valueOf(name.toUpperCase(Locale.ROOT)), 1);
    }
    defineFloating("log", ScalarFunction.LOG10, 1);
    defineFloating("|/", ScalarFunction.SQRT, 1);
    defineFloating("||/", ScalarFunction.CBRT, 1);
    defineFloating("power pow ^", ScalarFunction.POWER, 2);
    defineFloating("atan2", ScalarFunction.ATAN2, 2);
    defineFloating("random rand", ScalarFunction.RANDOM, 0);
  }

  private void defineFloating(String names, ScalarFunction function, int count) {
    for (String name : names.split(" ", -1)) {
      defineIfTypesFit(name, count, count, a -> ofNumerics(name, a));
      defineTyped(
          name,
          a -> new Expr.Call(function, a, DataType.DOUBLE),
          Collections.nCopies(count, DataType.DOUBLE).toArray(DataType[]::new));
    }
  }

  /**
   * In SQL, a root, a power or a logarithm of decimals is a {@code numeric}. Of whole numbers alone
   * it is a double.
   */
  private Optional<Expr> ofNumerics(String name, List<Expr> a) {
    boolean exact =
        a.stream().allMatch(x -> x.type().kind().isExact() || x.type().equals(Types.NUMERIC));
    boolean whole =
        a.stream().allMatch(x -> x.type().kind().isWhole())
            && !(name.equals("log") && a.size() == 2);
    if (!namesTypes() || !exact || whole || !Powers.has(name)) {
      return Optional.empty();
    }
    return Powers.asProduct(name, a)
        .or(
            () ->
                builtin(
                    name,
                    a.stream().map(x -> coercions.cast(x, Types.NUMERIC)).toArray(Expr[]::new)));
  }

  /** A number of a type that plans have. A {@code numeric} has its own forms in Java. */
  private Optional<Expr> number(Expr expr) {
    return Optional.of(coercions.typedLike(expr, DataType.DOUBLE))
        .filter(typed -> typed.type().kind().isNumeric() && !typed.type().isNamed());
  }

  private Optional<Expr> signed(String sign, Expr operand) {
    Expr typed =
        coercions.typedLike(operand, Literals.isNull(operand) ? DataType.INTEGER : DataType.DOUBLE);
    return switch (sign) {
      case "+" -> Optional.of(typed).filter(value -> value.type().kind().isNumeric());
      case "-" ->
          number(typed)
              .<Expr>map(x -> Exprs.call(ScalarFunction.NEGATE, x.type(), x))
              .or(() -> time.scale(typed, Literals.bigint(-1)));
      default -> Optional.empty();
    };
  }

  private Optional<Expr> arithmetic(String name, Expr left, Expr right) {
    List<Expr> typed = Stream.of(left, right).filter(side -> !Coercions.isUntyped(side)).toList();
    if (!typed.stream().allMatch(side -> side.type().kind().isNumeric())) {
      return time.apply(name, left, right);
    }
    DataType known = typed.isEmpty() ? DataType.INTEGER : typed.get(0).type();
    Expr a = coercions.typedLike(left, known);
    Expr b = coercions.typedLike(right, known);
    DataType common = Types.common(a.type(), b.type()).orElseThrow();
    if (common.equals(Types.NUMERIC)
        && (name.equals("+") || name.equals("-"))
        && Stream.of(a, b).allMatch(NumberCalls::isRoomy)) {
      return Optional.of(
          Exprs.cast(
              Arithmetic.apply(
                  requireNonNull(ARITHMETIC.get(name)), Erasure.fixed(a), Erasure.fixed(b)),
              Types.NUMERIC));
    }
    return common.equals(Types.NUMERIC)
            || (namesTypes() && name.equals("/") && common.kind() == TypeKind.DECIMAL)
        ? builtin(name, a, b)
        : Optional.of(Arithmetic.apply(requireNonNull(ARITHMETIC.get(name)), a, b));
  }

  /** Whether a number has a fixed scale, and a sum of two such numbers surely fits a decimal. */
  private static boolean isRoomy(Expr number) {
    DataType type = Erasure.fixed(number).type();
    return type.kind().isExact()
        && type.scale() <= Coercions.ANY_SCALE.scale()
        && Types.wholeDigits(type) < Types.wholeDigits(Coercions.ANY_SCALE);
  }

  private Expr toWhole(ScalarFunction function, Expr number) {
    return number.type().kind().isExact()
        ? Exprs.call(
            function,
            Types.decimal(Types.wholeDigits(number.type()) + 1, 0),
            coercions.toDecimal(number))
        : Exprs.call(function, DataType.DOUBLE, coercions.cast(number, DataType.DOUBLE));
  }

  /** To a constant number of places, which makes the result a decimal of that scale. */
  private Optional<Expr> rounded(String name, ScalarFunction function, List<Expr> a) {
    Expr number = coercions.typedLike(a.get(0), DataType.DOUBLE);
    if (a.size() == 1 && number.type().kind().isFloating()) {
      return number(number).map(real -> toWhole(function, real));
    } else if (!number.type().kind().isNumeric()) {
      return Optional.empty();
    }
    Expr decimal = coercions.toDecimal(number);
    Expr exact = number.type().equals(Types.NUMERIC) ? number : decimal;
    Object count = a.size() == 1 ? 0L : Literals.valueOf(a.get(1)).orElse("");
    if (!(count instanceof Long digits) || Math.abs(digits) > DataType.MAX_PRECISION) {
      return builtin(name, exact, a.get(1));
    }
    Expr places = Literals.integer(digits.intValue());
    int whole =
        number.type().isNamed()
            ? Types.wholeDigits(Coercions.ANY_SCALE)
            : Types.wholeDigits(decimal.type());
    DataType type = Types.decimal(whole + 1, Math.max(0, digits.intValue()));
    return number.type().isNamed()
        ? builtin(name, number, places).map(rounded -> coercions.cast(rounded, type))
        : Optional.of(Exprs.call(function, type, decimal, places));
  }

  private void defineBits() {
    Map.of("&", ScalarFunction.BIT_AND, "|", ScalarFunction.BIT_OR, "#", ScalarFunction.BIT_XOR)
        .forEach(
            (sign, function) ->
                defineIfTypesFit(
                    sign,
                    2,
                    2,
                    a ->
                        Optional.of(coercions.commonType(a, "operator " + sign))
                            .filter(type -> type.kind().isWhole())
                            .map(type -> new Expr.Call(function, coercions.unify(a, sign), type))));
    define("~", 1, 1, a -> call("#", a.get(0), Literals.integer(-1)));
    defineIfTypesFit("<<", 2, 2, a -> shift(ScalarFunction.SHIFT_LEFT, a));
    defineIfTypesFit(">>", 2, 2, a -> shift(ScalarFunction.SHIFT_RIGHT, a));
  }

  /** Plans shift only 64 bits, so fewer are moved to the top, where they overflow alike. */
  private Optional<Expr> shift(ScalarFunction function, List<Expr> operands) {
    DataType type = operands.get(0).type();
    long bits =
        type.equals(DataType.SMALLINT)
            ? Short.SIZE
            : type.equals(DataType.INTEGER) ? Integer.SIZE : Long.SIZE;
    Expr spare = Literals.bigint(Long.SIZE - bits);
    return coercions
        .implicit(operands, List.of(DataType.BIGINT, DataType.BIGINT))
        .filter(wide -> type.kind().isWhole())
        .map(
            wide -> {
              Expr count =
                  call("&", wide.get(1), Literals.bigint(Math.max(bits, Integer.SIZE) - 1));
              Expr shifted = Exprs.call(function, DataType.BIGINT, wide.get(0), count);
              Expr raised = Exprs.call(ScalarFunction.SHIFT_LEFT, DataType.BIGINT, shifted, spare);
              return coercions.cast(
                  Exprs.call(ScalarFunction.SHIFT_RIGHT, DataType.BIGINT, raised, spare), type);
            });
  }

  /** The quotient of two decimals, less its fraction, is a decimal too. */
  private Optional<Expr> wholeQuotient(List<Expr> a) {
    return a.stream().allMatch(operand -> operand.type().kind().isExact())
        ? new Overloads(coercions)
            .choose("div", a, Map.of())
            .map(
                chosen ->
                    coercions.cast(
                        chosen.call(),
                        Types.decimal(
                            Types.wholeDigits(a.get(0).type()) + a.get(1).type().scale(), 0)))
            .map(whole -> namesTypes() ? whole : Erasure.of(whole))
        : Optional.empty();
  }
}
