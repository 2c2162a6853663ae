package dev.lara.adapter.relational.sqlite;

import static dev.lara.adapter.relational.sqlite.SqliteDialect.SQLITE;
import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.function.FloatFunctions;
import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.Casts;
import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic, casts and aggregates in SQLite. Its own operators serve where they cannot overflow.
 */
final class SqliteNumbers {
  private static final int NARROW = LongVector.MAX_DECIMAL_PRECISION;

  /** It would take billions of rows with this many digits to overflow SQLite's own sum. */
  private static final int SUMMABLE_DIGITS = 9;

  private SqliteNumbers() {}

  static Optional<Sql> call(ScalarFunction function, List<Sql> arguments, DataType type) {
    return Optional.ofNullable(
        switch (function) {
          case CAST -> cast(arguments.get(0), type);
          case ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO ->
              type.kind().isFloating()
                  ? FloatFunctions.checked(function, arguments, type).as(type)
                  : exact(function, arguments.get(0), arguments.get(1), type);
          case POWER, EXP -> FloatFunctions.checked(function, arguments, type);
          case NEGATE ->
              type.kind().isNumeric()
                  ? SQLITE.call(
                      ScalarFunction.MULTIPLY, List.of(arguments.get(0), minusOne(type)), type)
                  : null;
          case ABS ->
              type.kind() == TypeKind.DECIMAL && !isWide(arguments.get(0))
                  ? Sql.call(type, "abs", arguments)
                  : null;
          case ROUND -> round(arguments, type);
          default -> null;
        });
  }

  private static Sql minusOne(DataType type) {
    return Sql.number(type.kind().isFloating() ? type : DataType.decimal(1, 0), "-1");
  }

  private static @Nullable Sql round(List<Sql> arguments, DataType type) {
    if (type.kind().isFloating()) {
      return FloatFunctions.ROUND.call(arguments);
    }
    long digits = arguments.size() == 1 ? 0 : arguments.get(1).constant(Long.class).orElse(-1L);
    return digits == type.scale() ? cast(arguments.get(0), type) : null;
  }

  private static @Nullable Sql exact(ScalarFunction function, Sql left, Sql right, DataType type) {
    if (!type.kind().isExact()) {
      return null;
    }
    List<Sql> operands =
        function == ScalarFunction.MULTIPLY ? List.of(left, right) : align(List.of(left, right));
    Sql a = operands.get(0);
    Sql b = operands.get(1);
    int scale =
        function == ScalarFunction.MULTIPLY
            ? a.type().scale() + b.type().scale()
            : a.type().scale();
    boolean divides = function == ScalarFunction.DIVIDE || function == ScalarFunction.MODULO;
    int digits =
        function == ScalarFunction.MULTIPLY
            ? digits(a) + digits(b)
            : Math.max(digits(a), digits(b)) + 1;
    boolean safe =
        divides
            ? type.kind().isWhole() && b.constant(Long.class).orElse(0L) > 0
            : type.kind() == TypeKind.DECIMAL && digits <= Math.min(NARROW, type.precision());
    if (scale != type.scale()) {
      return null;
    }
    return safe
        ? Dialect.operator(function, a, b, type)
        : Sql.call(type, SqliteFunctions.exact(function), List.of(a, b, name(type)));
  }

  private static int digits(Sql exact) {
    return Decimals.typeOf(exact.type()).precision();
  }

  /** Whether the value may be too large for an integer, and so be a text. */
  static boolean isWide(Sql value) {
    return value.type().precision() > NARROW
        && !(value.isConstant() && !value.text().startsWith("'"));
  }

  static Sql sortKey(Sql exact) {
    return Sql.call(DataType.VARCHAR, SqliteFunctions.SORT_KEY, List.of(exact));
  }

  /** Brings exact numbers to one scale, and leaves other values as they are. */
  static List<Sql> align(List<Sql> operands) {
    int scale = operands.stream().mapToInt(operand -> operand.type().scale()).max().orElse(0);
    return Lists.map(
        operands, operand -> operand.type().scale() == scale ? operand : rescale(operand, scale));
  }

  private static Sql rescale(Sql exact, int scale) {
    int shift = scale - exact.type().scale();
    DataType type =
        DataType.decimal(Math.min(DataType.MAX_PRECISION, digits(exact) + shift), scale);
    Optional<BigDecimal> constant =
        exact
            .constant(Number.class)
            .map(number -> new BigDecimal(number.toString()).setScale(scale));
    if (constant.isPresent() && constant.get().precision() <= DataType.MAX_PRECISION) {
      return SQLITE.literal(
          constant.get(), DataType.decimal(Math.max(scale, constant.get().precision()), scale));
    }
    return type.precision() <= NARROW
        ? Sql.of(Precedence.PRODUCT, type, "#0 * 1" + "0".repeat(shift), exact)
        : Sql.atom(type, SqliteFunctions.SHIFT + "($0, " + shift + ")", exact);
  }

  private static @Nullable Sql cast(Sql value, DataType type) {
    DataType from = value.type();
    if (from.equals(type)) {
      return value;
    } else if (from.kind().isExact() && type.kind().isExact() && Decimals.widens(from, type)) {
      return (from.scale() == type.scale() ? value : rescale(value, type.scale())).as(type);
    } else if ((from.kind() == TypeKind.BOOLEAN && type.kind().isWhole())
        || (from.kind() == TypeKind.REAL && type.kind() == TypeKind.DOUBLE)) {
      return value.as(type);
    } else if (from.kind().isWhole() && type.kind() == TypeKind.DOUBLE) {
      return Sql.of(Precedence.PRODUCT, type, "#0 * 1.0", value);
    }
    return Casts.supports(from, type)
        ? Sql.call(type, SqliteFunctions.CAST, List.of(value, name(from), name(type)))
        : null;
  }

  private static Sql name(DataType type) {
    return SQLITE.literal(type.toString(), DataType.VARCHAR);
  }

  static Optional<Sql> aggregate(AggregateCall call) {
    return Optional.ofNullable(
        switch (call.function()) {
          case SUM -> sum(call).map(sum -> cast(sum, call.type())).orElse(null);
          case AVG -> sum(call).map(sum -> average(call, sum)).orElse(null);
          case MIN, BOOL_AND -> extreme(call, "min");
          case MAX, BOOL_OR -> extreme(call, "max");
          case ANY_VALUE -> call.order().isEmpty() ? extreme(call, "min") : null;
          case STRING_AGG ->
              call.distinct()
                      || call.isWindowed()
                      || call.argument(1).constant(String.class).isEmpty()
                  ? null
                  : call.plain();
          case PERCENT_RANK, CUME_DIST, FIRST_VALUE, LAST_VALUE -> call.plain();
          case NTILE -> call.argument(0).constant(Long.class).orElse(0L) > 0 ? call.plain() : null;
          case LAG, LEAD, NTH_VALUE ->
              call.arguments().size() == 1 || call.argument(1).constant(Long.class).orElse(0L) > 0
                  ? call.plain()
                  : null;
          default -> null;
        });
  }

  /** The Java aggregates cannot serve as window functions. */
  private static Optional<Sql> sum(AggregateCall call) {
    Sql value = call.argument(0);
    if (value.kind().isExact() && digits(value) <= SUMMABLE_DIGITS) {
      return Optional.of(
          call.apply("sum", value).as(DataType.decimal(NARROW, value.type().scale())));
    } else if (call.isWindowed() || !value.kind().isNumeric()) {
      return Optional.empty();
    }
    return Optional.of(
        value.kind().isExact()
            ? call.apply(SqliteFunctions.EXACT_SUM, value)
                .as(DataType.decimal(DataType.MAX_PRECISION, value.type().scale()))
            : call.apply(SqliteFunctions.FLOAT_SUM, value).as(DataType.DOUBLE));
  }

  private static Sql average(AggregateCall call, Sql sum) {
    Sql total = requireNonNull(cast(sum, DataType.DOUBLE));
    if (call.argument(0).kind() == TypeKind.DECIMAL) {
      return call.mean(total, "round");
    }
    return FloatFunctions.checked(
        ScalarFunction.DIVIDE,
        List.of(total, call.apply("count", call.argument(0))),
        DataType.DOUBLE);
  }

  private static Sql extreme(AggregateCall call, String name) {
    Sql value = call.argument(0);
    return isWide(value)
        ? Sql.call(
            call.type(), SqliteFunctions.FROM_SORT_KEY, List.of(call.apply(name, sortKey(value))))
        : call.apply(name, value);
  }
}
