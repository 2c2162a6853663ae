package dev.lara.adapter.spark.sql;

import static dev.lara.adapter.spark.sql.SparkDialect.SPARK;
import static dev.lara.adapter.spark.sql.SparkDialect.text;
import static dev.lara.adapter.spark.sql.SparkTypes.cast;

import dev.lara.adapter.relational.sql.Lists;
import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.adapter.spark.connect.SparkErrors;
import dev.lara.builtin.common.Letters;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Scalar functions of texts, times and arrays in Spark. There is no {@code random()}, since a task
 * that is run again after a fault must give the same rows.
 */
final class SparkFunctions {
  /** Spark's own functions change case by context, and may change a text's length. */
  private static final String SMALL = Letters.changedBy(Character::toUpperCase);

  private static final String CAPITAL = Letters.changedBy(Character::toLowerCase);
  private static final Set<TypeKind> MOMENTS =
      Set.of(TypeKind.DATE, TypeKind.TIMESTAMP, TypeKind.TIMESTAMPTZ);

  /** Spark looks a value up in a longer list by its bits, which tells the two zeros apart. */
  private static final int LONGEST_FLOATING_LIST = 10;

  private SparkFunctions() {}

  static Optional<Sql> call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql[] operands = arguments.toArray(Sql[]::new);
    String name = function.name().toLowerCase(Locale.ROOT);
    return Optional.ofNullable(
        switch (function) {
          case IN -> {
            if (operands[0].kind().isFloating() && operands.length > LONGEST_FLOATING_LIST) {
              throw SPARK.cannot("look a floating number up in a long list");
            }
            yield null;
          }
          case CAST -> convert(operands[0], type);
          case GREATEST, LEAST ->
              operands.length == 1
                  ? operands[0]
                  : Sql.call(type, name, Lists.map(arguments, SPARK::sortable));
          case CONCAT, LENGTH, OCTET_LENGTH, REPLACE, REVERSE, MD5, BTRIM ->
              Sql.call(type, name, arguments);
          case LTRIM -> Sql.atom(type, "trim(LEADING #1 FROM #0)", operands);
          case RTRIM -> Sql.atom(type, "trim(TRAILING #1 FROM #0)", operands);
          case UPPER ->
              Sql.atom(
                  type,
                  "translate($0, $1, $2)",
                  operands[0],
                  text(SMALL),
                  text(Letters.upper(SMALL)));
          case LOWER -> lower(operands[0]);
          case STRPOS -> Sql.call(type, "instr", arguments);
          case STARTS_WITH -> Sql.call(type, "startswith", arguments);
          case LEFT, RIGHT -> isAtLeast(operands[1], 0) ? Sql.call(type, name, arguments) : null;
          case SUBSTRING ->
              isAtLeast(operands[1], 1) && (operands.length == 2 || isAtLeast(operands[2], 0))
                  ? Sql.call(type, name, arguments)
                  : null;
          case LIKE -> like(operands[0], operands[1], UnaryOperator.identity());
          case ILIKE -> like(operands[0], operands[1], SparkFunctions::lower);
          case WORDS ->
              Sql.atom(type, "array_remove(split($0, $1), '')", operands[0], text("[ \\t-\\r]+"));
          case EXTRACT -> extract(operands[0].constant(String.class).orElse(""), operands[1], type);
          case DATE_TRUNC ->
              operands[0]
                      .constant(String.class)
                      .orElse("")
                      .matches("year|quarter|month|week|day|hour|minute|second")
                  ? cast(Sql.call(type, name, arguments), type)
                  : null;
          case ADD_DAYS -> addDays(operands[0], operands[1]);
          case ADD_INTERVAL ->
              operands[1].constant(Interval.class).map(span -> add(operands[0], span)).orElse(null);
          case TIME_DIFFERENCE ->
              operands[0].kind() == TypeKind.DATE ? Sql.call(type, "datediff", arguments) : null;
          case ARRAY -> cast(Sql.call(type, name, arguments), type);
          case CARDINALITY ->
              operands[0].type().element() == null ? null : Sql.call(type, "array_size", arguments);
          case ELEMENT_AT -> Sql.atom(type, "get($0, greatest(#1, 0) - 1)", operands);
          case RAISE ->
              operands[0]
                  .constant(String.class)
                  .map(kind -> raise(kind, operands[1], type))
                  .orElse(null);
          default -> null;
        });
  }

  private static boolean isAtLeast(Sql operand, long least) {
    return operand.constant(Long.class).filter(value -> value >= least).isPresent();
  }

  private static Sql lower(Sql value) {
    return Sql.atom(
        DataType.VARCHAR,
        "translate($0, $1, $2)",
        value,
        text(CAPITAL),
        text(Letters.lower(CAPITAL)));
  }

  private static Sql raise(String kind, Sql message, DataType type) {
    Sql opening = text(SparkErrors.opening(kind));
    return cast(
        Sql.atom(
            type,
            "raise_error(concat_ws('', $0, $1, $2))",
            opening,
            message,
            text(SparkErrors.closing())),
        type);
  }

  private static @Nullable Sql convert(Sql value, DataType type) {
    TypeKind from = value.kind();
    if (value.type().equals(type) || (from == TypeKind.UUID && type.kind() == TypeKind.VARCHAR)) {
      return value.as(type);
    }
    boolean agrees =
        switch (type.kind()) {
          // The reference writes a NUMERIC without the zeros at its end.
          case VARCHAR ->
              from == TypeKind.BOOLEAN
                  || (from.isExact() && !value.type().equals(DataType.NUMERIC));
          case BOOLEAN -> from.isWhole();
          case SMALLINT, INTEGER, BIGINT -> from == TypeKind.BOOLEAN;
          default -> MOMENTS.contains(from) && MOMENTS.contains(type.kind());
        };
    return agrees ? cast(value, type) : null;
  }

  /**
   * Spark rejects an escape before an ordinary character. It also takes {@code a%b} apart, and then
   * counts a character beyond U+FFFF twice.
   */
  private static @Nullable Sql like(Sql value, Sql pattern, UnaryOperator<Sql> fold) {
    return pattern
        .constant(String.class)
        .filter(constant -> !constant.replaceAll("\\\\[\\\\%_]", "").contains("\\"))
        .filter(
            constant ->
                !constant.matches("(?s)[^%]+%[^%]+")
                    || constant.codePoints().allMatch(Character::isBmpCodePoint))
        .map(constant -> Sql.compare(fold.apply(value), "LIKE", fold.apply(pattern)))
        .orElse(null);
  }

  private static @Nullable Sql extract(String field, Sql moment, DataType type) {
    String template =
        switch (field) {
          // The reference has no year zero.
          case "year" -> "year($0) - if(year($0) < 1, 1, 0)";
          case "quarter", "month", "day", "hour", "minute" -> field + "($0)";
          case "week" -> "weekofyear($0)";
          case "doy" -> "dayofyear($0)";
          case "dow" -> "dayofweek($0) - 1";
          case "isodow" -> "weekday($0) + 1";
          default -> null;
        };
    return template == null || !MOMENTS.contains(moment.kind())
        ? null
        : cast(Sql.atom(type, template, moment), type);
  }

  /** Spark's own {@code date_add} wraps around, and its dates go further than the reference's. */
  private static Sql addDays(Sql date, Sql days) {
    Sql sum = Sql.atom(DataType.INTEGER, "(unix_date($0) + #1)", date, days);
    return SparkDialect.unless(
        Sql.test("$0 NOT BETWEEN -2440588 AND 2145042905", sum),
        "date out of range",
        SparkTypes.decode(sum, DataType.DATE));
  }

  private static @Nullable Sql add(Sql moment, Interval span) {
    if (moment.kind() != TypeKind.TIMESTAMP) {
      return null;
    }
    String seconds = BigDecimal.valueOf(span.micros(), 6).toPlainString();
    String interval =
        "make_interval(0, " + span.months() + ", 0, " + span.days() + ", 0, 0, " + seconds + ")";
    return Math.abs(span.micros() / 1_000_000) > Integer.MAX_VALUE
        ? null
        : Sql.of(Precedence.SUM, moment.type(), "#0 + " + interval, moment);
  }
}
