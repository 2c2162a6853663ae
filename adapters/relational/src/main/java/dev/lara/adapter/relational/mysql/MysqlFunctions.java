package dev.lara.adapter.relational.mysql;

import static dev.lara.adapter.relational.mysql.MysqlDialect.MYSQL;
import static java.util.Objects.requireNonNull;

import dev.lara.adapter.relational.function.BuiltinCalls;
import dev.lara.adapter.relational.sql.AggregateCall;
import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The functions that MySQL computes exactly. It holds whole numbers in 64 bits and decimals in 65
 * digits, so a result that is too large for its type is caught when it is read.
 */
final class MysqlFunctions {
  /** The server has no way to raise an error in a query but to overflow. */
  private static final String OVERFLOW_IF = "9223372036854775807 + ";

  private static final int MAX_DIGITS = 65;
  private static final int REPEATABLE_LENGTH = 200;
  private static final Set<String> FIELDS =
      Set.of("year", "quarter", "month", "day", "hour", "minute");

  private MysqlFunctions() {}

  static boolean isDivisionByZero(String message) {
    return message.contains("out of range in '") && message.contains(OVERFLOW_IF + "(");
  }

  static Optional<Sql> call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql[] operands = arguments.toArray(Sql[]::new);
    boolean wideEnough = type.kind().isExact() || type.kind() == TypeKind.DOUBLE;
    return Optional.ofNullable(
        switch (function) {
          case CAST -> cast(operands[0], type);
          case ADD, SUBTRACT ->
              wideEnough ? Dialect.operator(function, operands[0], operands[1], type) : null;
          case MULTIPLY ->
              wideEnough
                      && operands[0].type().precision() + operands[1].type().precision()
                          <= MAX_DIGITS
                  ? Dialect.operator(function, operands[0], operands[1], type)
                  : null;
          case DIVIDE, MODULO ->
              wideEnough ? divide(function, operands[0], operands[1], type) : null;
          case NEGATE ->
              type.kind().isExact() ? Sql.of(Precedence.SUM, type, "-#0", operands) : null;
          case ABS -> Sql.call(type, "abs", arguments);
          case SIGN, CEIL, FLOOR, ROUND, TRUNC ->
              type.kind() == TypeKind.DECIMAL ? round(function, arguments, type) : null;
          case EXTRACT ->
              operands[0]
                  .constant(String.class)
                  .filter(FIELDS::contains)
                  .map(field -> Sql.atom(type, field + "($1)", operands))
                  .orElse(null);
          case TIME_DIFFERENCE ->
              operands[0].kind() == TypeKind.DATE ? Sql.call(type, "datediff", arguments) : null;
          default -> text(function, operands, type);
        });
  }

  /** A division by zero would give NULL. */
  private static @Nullable Sql divide(
      ScalarFunction function, Sql dividend, Sql divisor, DataType type) {
    Sql result =
        function == ScalarFunction.DIVIDE && type.kind().isWhole()
            ? Sql.infix(Precedence.PRODUCT, type, dividend, "DIV", divisor)
            : Dialect.operator(function, dividend, divisor, type);
    if (divisor.constant(Number.class).filter(number -> number.doubleValue() != 0).isPresent()) {
      return result;
    }
    return result.text().length() > REPEATABLE_LENGTH
        ? null
        : Sql.atom(
            type,
            "IF(" + OVERFLOW_IF + "(#1 = 0 AND #0 IS NOT NULL), $2, NULL)",
            dividend,
            divisor,
            result);
  }

  /** Some of these give an integer, which could overflow in what follows. */
  private static Sql round(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql digits = arguments.size() > 1 ? arguments.get(1) : Sql.number(DataType.INTEGER, "0");
    Sql rounded =
        switch (function) {
          case ROUND -> Sql.call(type, "round", List.of(widen(arguments.get(0)), digits));
          case TRUNC -> Sql.call(type, "truncate", List.of(arguments.get(0), digits));
          default -> Sql.call(type, function.name().toLowerCase(Locale.ROOT), arguments);
        };
    return widen(rounded);
  }

  private static Sql widen(Sql exact) {
    return Sql.atom(
        exact.type(),
        "CAST($0 AS DECIMAL(" + MAX_DIGITS + "," + exact.type().scale() + "))",
        exact);
  }

  /** The server's own casts clip a value to its type, and take any text for a number. */
  private static @Nullable Sql cast(Sql value, DataType type) {
    DataType from = value.type();
    TypeKind source = from.kind();
    if (from.equals(type)) {
      return value;
    }
    return switch (type.kind()) {
      case SMALLINT, INTEGER, BIGINT ->
          source == TypeKind.DECIMAL
              ? Sql.of(Precedence.PRODUCT, type, "round($0) DIV 1", value)
              : source.isWhole() || source == TypeKind.BOOLEAN ? value.as(type) : null;
      case DECIMAL ->
          !source.isExact() || Decimals.wholeDigits(from) + type.scale() >= MAX_DIGITS
              ? null
              : source == TypeKind.DECIMAL && type.scale() == from.scale()
                  ? value.as(type)
                  : widen(value.as(type));
      case DOUBLE ->
          source == TypeKind.REAL
              ? value.as(type)
              : source.isExact() ? Sql.atom(type, "CAST($0 AS DOUBLE)", value) : null;
      case BOOLEAN -> source.isWhole() ? Sql.test("#0 <> 0", value) : null;
      case VARCHAR -> toText(value);
      case DATE -> source.isMoment() ? Sql.atom(type, "CAST($0 AS DATE)", value) : null;
      case TIMESTAMP, TIMESTAMPTZ ->
          source.isMoment() ? Sql.atom(type, "CAST($0 AS DATETIME(6))", value) : null;
      default -> null;
    };
  }

  private static @Nullable Sql toText(Sql value) {
    DataType from = value.type();
    if (from.kind() == TypeKind.DECIMAL && !from.equals(DataType.NUMERIC)) {
      return Sql.atom(DataType.VARCHAR, "CAST($0 AS CHAR)", widen(value));
    }
    return from.kind().isWhole() || from.kind() == TypeKind.DATE || from.kind() == TypeKind.UUID
        ? Sql.atom(DataType.VARCHAR, "CAST($0 AS CHAR)", value)
        : null;
  }

  private static @Nullable Sql text(ScalarFunction function, Sql[] operands, DataType type) {
    List<Sql> arguments = List.of(operands);
    String name = function.name().toLowerCase(Locale.ROOT);
    return switch (function) {
      case CONCAT, OCTET_LENGTH, REVERSE, MD5 -> Sql.call(type, name, arguments);
      case REPLACE ->
          operands[2].constant(String.class).isPresent() ? Sql.call(type, name, arguments) : null;
      case LENGTH -> Sql.call(type, "char_length", arguments);
      case STRPOS -> Sql.call(type, "instr", arguments);
      case STARTS_WITH -> Sql.test("instr($0, $1) = 1", operands);
      case SUBSTRING ->
          BuiltinCalls.isPlainSubstring(arguments) ? Sql.call(type, name, arguments) : null;
      case LEFT, RIGHT ->
          operands[1].constant(Long.class).orElse(-1L) >= 0
              ? Sql.call(type, name, arguments)
              : null;
      // TRIM removes a text, not any of its characters.
      case BTRIM, LTRIM, RTRIM ->
          operands[1].constant(String.class).orElse("").length() == 1
              ? Sql.atom(type, "TRIM(" + side(function) + " $1 FROM $0)", operands)
              : null;
      // A pattern that ends in its escape must fail. The call keeps the server off the index, where
      // its range for a prefix misses the characters above U+FFFF.
      case LIKE ->
          operands[1].constant(String.class).orElse("\\").replace("\\\\", "").endsWith("\\")
              ? null
              : Sql.test("concat($0) LIKE #1 ESCAPE '\\'", operands);
      default -> null;
    };
  }

  private static String side(ScalarFunction trim) {
    return trim == ScalarFunction.BTRIM
        ? "BOTH"
        : trim == ScalarFunction.LTRIM ? "LEADING" : "TRAILING";
  }

  static Optional<Sql> aggregate(AggregateCall call) {
    return Optional.ofNullable(
        switch (call.function()) {
          case SUM -> cast(sum(call), call.type());
          // The server's own average keeps only four more digits.
          case AVG -> call.mean(requireNonNull(cast(sum(call), DataType.DOUBLE)), "round");
          case MIN, BOOL_AND -> call.apply("min", call.argument(0));
          case MAX, BOOL_OR -> call.apply("max", call.argument(0));
          case ANY_VALUE -> call.order().isEmpty() ? call.apply("min", call.argument(0)) : null;
          default -> null;
        });
  }

  /** A floating sum overflows without an error, until something is done with it. */
  private static Sql sum(AggregateCall call) {
    Sql value = call.argument(0);
    Sql sum = call.apply("sum", value);
    if (!value.kind().isNumeric()) {
      throw MYSQL.cannotCompute(call.function(), List.of(value.type()), call.type());
    }
    return value.kind().isExact()
        ? sum.as(DataType.decimal(DataType.MAX_PRECISION, value.type().scale()))
        : Sql.of(Precedence.PRODUCT, DataType.DOUBLE, "$0 * 1e0", sum);
  }
}
