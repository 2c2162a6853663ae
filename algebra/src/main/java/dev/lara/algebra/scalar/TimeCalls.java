package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The functions of dates and times. */
final class TimeCalls extends Calls {
  private static final DataType INT = DataType.INTEGER;
  private static final DataType TEXT = DataType.VARCHAR;

  TimeCalls(Scalars scalars) {
    super(scalars);
  }

  @Override
  void defineAll() {
    defineMakers();
    defineTemplates();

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
    define("date", 1, 1, a -> coercions.cast(a.get(0), DataType.DATE));
    defineIfTypesFit("extract", 2, 2, a -> time.extract(a.get(0), a.get(1)));
    define("date_part", 2, 2, a -> coercions.cast(call("extract", a), DataType.DOUBLE));
    defineIfTypesFit("date_trunc", 2, 2, a -> time.truncate(a.get(0), a.get(1)));
    defineIfTypesFit("timezone", 2, 2, a -> time.atZone(a.get(0), a.get(1)));
  }

  private Expr now(DataType type, List<Expr> digits) {
    Expr now = coercions.cast(Scalars.NOW, type);
    return digits.isEmpty()
            || !(Literals.valueOf(digits.get(0)).orElse("") instanceof Long count)
            || count >= 6
        ? now
        : time.roundSeconds(now, count.intValue());
  }

  private void defineMakers() {
    defineTyped("make_date", a -> coercions.cast(joined(a, "-", 4), DataType.DATE), INT, INT, INT);
    defineTyped(
        "make_time",
        a ->
            call(
                "+",
                coercions.cast(joined(a.subList(0, 2), ":", 2), DataType.TIME),
                seconds(a.get(2))),
        INT,
        INT,
        DataType.DOUBLE);
    define(
        "make_timestamp",
        6,
        6,
        a -> call("+", call("make_date", a.subList(0, 3)), call("make_time", a.subList(3, 6))));
    defineTyped(
        "to_timestamp",
        a ->
            Coercions.atZone(
                call(
                    "+",
                    new Expr.Literal(DataType.TIMESTAMP.zero(), DataType.TIMESTAMP),
                    seconds(a.get(0))),
                ZoneOffset.UTC),
        DataType.DOUBLE);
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

  private void defineTemplates() {
    defineIfTypesFit(
        "to_char",
        2,
        2,
        a ->
            wall(a.get(0))
                .map(wall -> Exprs.call(ScalarFunction.FORMAT_TIME, TEXT, wall, text(a.get(1)))));
    Map.of("to_date", DataType.DATE, "to_timestamp", DataType.TIMESTAMPTZ)
        .forEach(
            (name, type) ->
                defineTyped(
                    name,
                    a ->
                        coercions.cast(
                            new Expr.Call(ScalarFunction.PARSE_TIME, a, DataType.TIMESTAMP), type),
                    TEXT,
                    TEXT));
  }

  private Optional<Expr> wall(Expr moment) {
    return Optional.of(moment)
        .filter(value -> Types.isMoment(value.type().kind()) || Coercions.isUntyped(value))
        .map(value -> coercions.cast(value, DataType.TIMESTAMP));
  }

  private Expr seconds(Expr count) {
    return call("*", new Expr.Literal(new Interval(0, 0, 1_000_000), DataType.INTERVAL), count);
  }

  /** Numbers as the text of a date or a time, so that the cast checks their ranges. */
  private Expr joined(List<Expr> numbers, String separator, int firstWidth) {
    Expr joined = padded(numbers.get(0), firstWidth);
    for (Expr number : numbers.subList(1, numbers.size())) {
      joined = call("||", joined, Literals.text(separator), padded(number, 2));
    }
    return joined;
  }

  private Expr padded(Expr number, int width) {
    Expr digits = text(number);
    return call(
        "lpad",
        digits,
        call("greatest", call("length", digits), Literals.integer(width)),
        Literals.text("0"));
  }
}
