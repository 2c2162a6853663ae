package dev.lara.algebra.scalar;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.List;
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
    defineIfTypesFit("div", 2, 2, this::wholeQuotient);
    define("width_bucket", 4, 4, this::bucket);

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
        .forEach(
            (name, function) ->
                defineIfTypesFit(
                    name,
                    1,
                    2,
                    a -> number(a.get(0)).map(x -> rounded(function, x, a.subList(1, a.size())))));
    define("pi", 0, 0, none -> Literals.floating(Math.PI));
    define("radians", 1, 1, a -> call("*", a.get(0), Literals.floating(Math.PI / 180)));
    define("degrees", 1, 1, a -> call("/", a.get(0), Literals.floating(Math.PI / 180)));
    define("log", 2, 2, a -> call("/", call("ln", a.get(1)), call("ln", a.get(0))));
  }

  private Optional<Expr> number(Expr expr) {
    return Optional.of(coercions.typedLike(expr, DataType.DOUBLE))
        .filter(typed -> typed.type().kind().isNumeric());
  }

  private Optional<Expr> signed(String sign, Expr operand) {
    Expr typed =
        coercions.typedLike(operand, Literals.isNull(operand) ? DataType.INTEGER : DataType.DOUBLE);
    return switch (sign) {
      case "+" -> number(typed);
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
    return Optional.of(
        Arithmetic.apply(
            requireNonNull(ARITHMETIC.get(name)),
            coercions.typedLike(left, known),
            coercions.typedLike(right, known)));
  }

  private Expr toWhole(ScalarFunction function, Expr number) {
    return number.type().kind().isExact()
        ? Exprs.call(
            function,
            Types.decimal(Types.wholeDigits(number.type()) + 1, 0),
            coercions.toDecimal(number))
        : Exprs.call(function, DataType.DOUBLE, coercions.cast(number, DataType.DOUBLE));
  }

  private Expr rounded(ScalarFunction function, Expr number, List<Expr> places) {
    if (places.isEmpty() && number.type().kind().isFloating()) {
      return toWhole(function, number);
    }
    Object count = places.isEmpty() ? 0L : Literals.valueOf(places.get(0)).orElse("");
    if (!(count instanceof Long digits) || Math.abs(digits) > DataType.MAX_PRECISION) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "the number of places to round to must be a literal from -38 to 38");
    }
    Expr decimal = coercions.toDecimal(number);
    DataType type =
        Types.decimal(Types.wholeDigits(decimal.type()) + 1, Math.max(0, digits.intValue()));
    return Exprs.call(function, type, decimal, Literals.integer(digits.intValue()));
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

  /** Scaled to whole numbers, which divide exactly. */
  private Optional<Expr> wholeQuotient(List<Expr> operands) {
    if (!operands.stream().allMatch(operand -> operand.type().kind().isExact())) {
      return Optional.empty();
    }
    int scale = Math.max(operands.get(0).type().scale(), operands.get(1).type().scale());
    Expr factor = Literals.decimal(BigDecimal.TEN.pow(scale));
    List<Expr> whole =
        operands.stream().map(x -> coercions.cast(call("*", x, factor), DataType.BIGINT)).toList();
    return Optional.of(coercions.toDecimal(call("/", whole)));
  }

  /** (value, low, high, count): 0 below the range, and count + 1 from its end on. */
  private Expr bucket(List<Expr> a) {
    Expr offset =
        call("*", call("-", coercions.cast(a.get(0), DataType.DOUBLE), a.get(1)), a.get(3));
    Expr index =
        call(
            "+",
            call("floor", call("/", offset, call("-", a.get(2), a.get(1)))),
            Literals.integer(1));
    Expr beyond = call("+", a.get(3), Literals.integer(1));
    Expr zero = Literals.integer(0);
    return coercions.cast(
        call("case", call("<", index, zero), zero, call(">", index, beyond), beyond, index),
        DataType.INTEGER);
  }
}
