package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The functions of dates and times. */
final class TimeCalls extends Calls {

  TimeCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    defineAge();

    Map.of(
            "now",
            DataType.TIMESTAMPTZ,
            "current_timestamp",
            DataType.TIMESTAMPTZ,
            "localtimestamp",
            DataType.TIMESTAMP,
            "current_date",
            DataType.DATE,
            "localtime",
            DataType.TIME)
        .forEach((name, type) -> define(name, 0, 1, digits -> now(type, digits)));
    define("transaction_timestamp", 0, 0, none -> Scalars.NOW);
    define("statement_timestamp", 0, 0, none -> Scalars.STATEMENT_START);
    define("clock_timestamp", 0, 0, none -> Overloads.exactly("$clock_timestamp", call("random")));
    define(
        "timeofday",
        0,
        0,
        none ->
            call(
                "to_char",
                call("clock_timestamp"),
                Literals.text("Dy Mon DD HH24:MI:SS.US YYYY TZ")));
    define("date", 1, 1, a -> coercions.cast(a.get(0), DataType.DATE));
    defineIfTypesFit("extract", 2, 2, a -> time.extract(a.get(0), a.get(1)));
    define(
        "date_part",
        2,
        2,
        a ->
            coercions.cast(
                call("extract", a.get(0), withClock(a.get(0), a.get(1))), DataType.DOUBLE));
    defineIfTypesFit("date_trunc", 2, 2, a -> time.truncate(a.get(0), a.get(1)));
    defineIfTypesFit("timezone", 2, 2, a -> time.atZone(a.get(0), a.get(1)));
  }

  /** To date_part a date has a time of day too, which a field that is no constant might ask for. */
  private Expr withClock(Expr field, Expr value) {
    return value.type().equals(DataType.DATE) && !(field instanceof Expr.Literal)
        ? coercions.cast(value, DataType.TIMESTAMP)
        : value;
  }

  private Expr now(DataType type, List<Expr> digits) {
    Expr now = coercions.cast(Scalars.NOW, type);
    return digits.isEmpty()
            || !(Literals.valueOf(digits.get(0)).orElse("") instanceof Long count)
            || count >= 6
        ? now
        : time.roundSeconds(now, count.intValue());
  }

  private void defineAge() {
    define("age", 1, 1, a -> call("age", call("current_date"), a.get(0)));
    defineIfTypesFit(
        "age",
        2,
        2,
        a ->
            wall(a.get(0))
                .flatMap(
                    now ->
                        wall(a.get(1))
                            .map(
                                birth ->
                                    Exprs.call(
                                        ScalarFunction.AGE, DataType.INTERVAL, now, birth))));
  }

  private Optional<Expr> wall(Expr moment) {
    return Optional.of(moment)
        .filter(value -> value.type().kind().isMoment() || Coercions.isUntyped(value))
        .map(value -> coercions.cast(value, DataType.TIMESTAMP));
  }
}
