package dev.lara.adapter.relational.duckdb;

import static dev.lara.adapter.relational.duckdb.DuckDbTypes.cast;

import dev.lara.adapter.relational.sql.Precedence;
import dev.lara.adapter.relational.sql.Sql;
import dev.lara.builtin.TimeFields;
import dev.lara.data.DataType;
import dev.lara.data.TypeKind;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Functions of dates, times and intervals in DuckDB. */
final class DuckDbTimes {
  private DuckDbTimes() {}

  static Optional<Sql> call(ScalarFunction function, List<Sql> arguments, DataType type) {
    Sql[] operands = arguments.toArray(Sql[]::new);
    return Optional.ofNullable(
        switch (function) {
          case EXTRACT -> cast(extract(operands[0], operands[1]), type);
          case DATE_TRUNC -> cast(truncate(operands[0], operands[1]), type);
          case ADD_DAYS, ADD_INTERVAL ->
              Sql.infix(Precedence.SUM, type, operands[0], "+", operands[1]);
          case SCALE_INTERVAL -> Sql.infix(Precedence.PRODUCT, type, operands[0], "*", operands[1]);
          case TIME_DIFFERENCE ->
              operands[0].kind() == TypeKind.TIME
                  ? Sql.atom(type, "to_microseconds(epoch_us($0) - epoch_us($1))", operands)
                  : cast(
                      Sql.infix(
                          Precedence.SUM, type, finite(operands[0]), "-", finite(operands[1])),
                      type);
          case AT_TIME_ZONE -> Sql.atom(type, "timezone($1, $0)", operands);
          default -> null;
        });
  }

  private static Sql extract(Sql field, Sql value) {
    String name = field.constant(String.class).orElseThrow();
    if (value.kind().isMoment() && Set.of("year", "isoyear", "decade").contains(name)) {
      return DuckDbMacros.call(DataType.BIGINT, "lara_" + name, finite(value));
    }
    String template =
        switch (name) {
          case "second" -> "microsecond($1) * 0.000001";
          case "millisecond", "milliseconds" -> "microsecond($1) * 0.001";
          case "epoch" ->
              value.kind() == TypeKind.INTERVAL
                  // PostgreSQL gives a year 365.25 days, and a month 30.
                  ? "year($1) * 31557600 + month($1) * 2592000 + day($1) * 86400"
                      + " + lara_interval_micros($1) * 0.000001"
                  : "epoch_us($1) * 0.000001";
          default -> "date_part($0, $1)";
        };
    return Sql.of(
        template.startsWith("date_part") ? Precedence.ATOM : Precedence.SUM,
        DataType.BIGINT,
        template,
        field,
        TimeFields.cycles(TimeFields.named(field.constant(String.class).orElseThrow()))
            ? value
            : finite(value));
  }

  /** For an infinite value DuckDB would give NULL, or count with the number that stands for it. */
  private static Sql finite(Sql value) {
    return value.kind().isMoment() ? DuckDbMacros.call(value.type(), "lara_finite", value) : value;
  }

  /** PostgreSQL's centuries begin with the year 1, and DuckDB's with the year 0. */
  private static Sql truncate(Sql field, Sql value) {
    String template =
        switch (field.constant(String.class).orElseThrow()) {
          case "decade" -> "coalesce(make_date(lara_decade($1) * 10, 1, 1), $1)";
          case "century" -> "coalesce(make_date(lara_first_year(century($1), 100), 1, 1), $1)";
          case "millennium" ->
              "coalesce(make_date(lara_first_year(millennium($1), 1000), 1, 1), $1)";
          default -> "date_trunc($0, $1)";
        };
    return Sql.atom(value.type(), template, field, value);
  }
}
