package dev.lara.adapter.relational.postgresql;

import static dev.lara.adapter.relational.postgresql.PostgresDialect.POSTGRES;
import static dev.lara.adapter.relational.postgresql.PostgresDialect.cast;

import dev.lara.adapter.relational.sql.Decimals;
import dev.lara.adapter.relational.sql.Dialect;
import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Scalar functions in PostgreSQL. */
final class PostgresFunctions {
  private static final Pattern FIELD = Pattern.compile("[a-z]+");

  private PostgresFunctions() {}

  static Optional<Sql> call(
      ScalarFunction function, List<Sql> arguments, DataType type, PostgresDialect dialect) {
    if (function.isComparison()) {
      return PostgresBuiltins.comparison(function, arguments, dialect);
    }
    Sql[] operands = arguments.toArray(Sql[]::new);
    String name = function.name().toLowerCase(Locale.ROOT);
    return Optional.ofNullable(
        switch (function) {
          case CAST -> convert(operands[0], type);
          case ADD, SUBTRACT, MULTIPLY, DIVIDE, MODULO ->
              arithmetic(function, operands[0], operands[1], type);
          case NEGATE -> Sql.of(Precedence.SUM, type, "-#0", operands);
          case ABS,
              SIGN,
              CEIL,
              FLOOR,
              ROUND,
              TRUNC,
              POWER,
              SQRT,
              CBRT,
              EXP,
              LN,
              SIN,
              COS,
              TAN,
              ASIN,
              ACOS,
              ATAN,
              ATAN2,
              RANDOM,
              LENGTH,
              OCTET_LENGTH,
              SUBSTRING,
              STRPOS,
              BTRIM,
              LTRIM,
              RTRIM,
              REPLACE,
              LEFT,
              RIGHT,
              REPEAT,
              LPAD,
              RPAD,
              REVERSE,
              STARTS_WITH,
              ASCII,
              CHR,
              MD5,
              DATE_TRUNC,
              CARDINALITY ->
              Sql.call(type, name, arguments);
          case LOG10 -> Sql.call(type, "log", arguments);
          case BUILTIN -> PostgresBuiltins.call(arguments, type, dialect).orElse(null);
          case UPPER, LOWER, INITCAP ->
              dialect.withLetters(arguments, texts -> Sql.call(type, name, texts));
          case GREATEST, LEAST -> Sql.call(type, name, Lists.map(arguments, POSTGRES::sortable));
          // Servers before version 14 cannot count fields from the end.
          case SPLIT_PART ->
              operands[2].constant(Long.class).orElse(0L) > 0
                  ? Sql.call(type, name, arguments)
                  : null;
          case CONCAT -> Sql.infix(Precedence.CONCATENATION, type, operands[0], "||", operands[1]);
          case LIKE -> Sql.compare(operands[0], "LIKE", POSTGRES.untyped(operands[1]));
          case ILIKE ->
              dialect.withLetters(
                  arguments, texts -> Sql.compare(texts.get(0), "ILIKE", texts.get(1)));
          case REGEXP_LIKE ->
              dialect.withLetters(
                  arguments, texts -> Sql.test("#0 ~ #1", texts.toArray(Sql[]::new)));
          case WORDS ->
              Sql.atom(
                  type,
                  "array_remove(regexp_split_to_array($0, E'[ \\\\t-\\\\r]+'), '')",
                  operands);
          case EXTRACT -> extract(operands[0], operands[1], type);
          case ADD_DAYS, ADD_INTERVAL ->
              Dialect.operator(ScalarFunction.ADD, operands[0], operands[1], type);
          case SCALE_INTERVAL ->
              Dialect.operator(ScalarFunction.MULTIPLY, operands[0], operands[1], type);
          case TIME_DIFFERENCE ->
              Dialect.operator(ScalarFunction.SUBTRACT, operands[0], operands[1], type);
          case AT_TIME_ZONE ->
              isRegion(operands[1]) ? Sql.atom(type, "timezone($1, $0)", operands) : null;
          case ARRAY -> cast(Sql.verbatim(type, "ARRAY[" + Sql.list(arguments) + "]"), type);
          case ELEMENT_AT -> Sql.atom(type, "($0)[$1]", operands);
          default -> null;
        });
  }

  /**
   * Beside a wider operand a constant needs no cast, unless the result is to overflow a smallint.
   */
  private static Sql arithmetic(ScalarFunction function, Sql left, Sql right, DataType type) {
    if (type.kind() == TypeKind.SMALLINT) {
      return Dialect.operator(function, left, right, type);
    } else if (!left.isConstant() && left.kind() == type.kind()) {
      return Dialect.operator(function, left, POSTGRES.untyped(right), type);
    } else if (!right.isConstant() && right.kind() == type.kind()) {
      return Dialect.operator(function, POSTGRES.untyped(left), right, type);
    }
    return Dialect.operator(
        function, left.kind() == type.kind() ? left : cast(left, type), right, type);
  }

  static Sql convert(Sql value, DataType type) {
    DataType from = value.type();
    if (from.equals(type)) {
      return value;
    } else if (UtcCasts.holdsInstants(from) || UtcCasts.holdsInstants(type)) {
      return convertInUtc(value, type);
    } else if (from.kind().isExact()
        && type.kind() == TypeKind.DECIMAL
        && Decimals.widens(from, type)
        && !from.equals(DataType.NUMERIC)) {
      return from.kind() == TypeKind.DECIMAL ? value.as(type) : cast(value, type);
    } else if (from.kind().isExact() && type.kind() == TypeKind.VARCHAR) {
      return PostgresBuiltins.textOf(from.kind().isWhole() ? value : withOwnScale(value));
    } else if ((type.kind() == TypeKind.DOUBLE || type.kind() == TypeKind.DECIMAL)
        && PostgresBuiltins.numberOf(value).isPresent()) {
      return Sql.atom(
          type, "#0::" + PostgresTypes.exactName(type), PostgresBuiltins.numberOf(value).get());
    } else if (from.kind() == TypeKind.BOOLEAN && type.kind().isWhole()) {
      return convert(cast(value, DataType.INTEGER), type);
    } else if (from.kind().isWhole() && type.kind() == TypeKind.BOOLEAN) {
      return Sql.test("#0 <> 0", value);
    } else if (from.element() != null
        && from.element().kind() == TypeKind.DECIMAL
        && PostgresTypes.isText(type)) {
      throw POSTGRES.cannotCompute(ScalarFunction.CAST, List.of(from), type);
    }
    return Sql.atom(type, "#0::" + PostgresTypes.exactName(type), value);
  }

  private static Sql convertInUtc(Sql value, DataType type) {
    DataType from = value.type();
    if (from.kind() == TypeKind.TIMESTAMPTZ) {
      return Sql.atom(type, UtcCasts.fromInstant(type), value);
    } else if (from.kind() == TypeKind.DATE
        || from.kind() == TypeKind.TIMESTAMP
        || (type.kind() == TypeKind.TIMESTAMPTZ && value.stored().isPresent())) {
      return Sql.atom(type, UtcCasts.toInstant(from), value);
    }
    throw POSTGRES.cannotCompute(ScalarFunction.CAST, List.of(from), type);
  }

  /** PostgreSQL's scale belongs to the value, and Lara's to the type. */
  private static Sql withOwnScale(Sql decimal) {
    DataType type = decimal.type();
    return Sql.atom(
        type,
        type.equals(DataType.NUMERIC) ? "trim_scale($0)" : "round($0, " + type.scale() + ")",
        decimal);
  }

  private static @Nullable Sql extract(Sql field, Sql value, DataType type) {
    return field
        .constant(String.class)
        .filter(name -> FIELD.matcher(name).matches())
        .map(
            name ->
                Sql.atom(
                    type, "extract(" + name + " FROM $0)::" + PostgresTypes.exactName(type), value))
        .orElse(null);
  }

  /** PostgreSQL reads a name such as CET as a fixed offset, and an offset with the other sign. */
  private static boolean isRegion(Sql zone) {
    return zone.constant(String.class)
        .filter(id -> id.contains("/") || id.equals("UTC"))
        .isPresent();
  }
}
