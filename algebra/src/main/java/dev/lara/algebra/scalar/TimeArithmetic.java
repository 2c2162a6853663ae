package dev.lara.algebra.scalar;

import dev.lara.builtin.TimeFields;
import dev.lara.builtin.common.Zones;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.TypeKind;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Operators and functions on dates, times and intervals. */
final class TimeArithmetic {
  private static final List<String> UNITS =
      List.of(
          "millennium",
          "century",
          "decade",
          "year",
          "quarter",
          "month",
          "week",
          "day",
          "hour",
          "minute",
          "second");
  private static final List<String> OTHER_FIELDS =
      List.of("dow", "isodow", "doy", "isoyear", "epoch");
  private static final List<String> CLOCK_FIELDS = List.of("hour", "minute", "second", "epoch");

  private static final List<String> INTERVAL_FIELDS =
      List.of("year", "month", "day", "hour", "minute", "second", "epoch");
  private static final Map<String, Integer> PARTS_OF_A_SECOND =
      Map.of("millisecond", 1000, "microsecond", 1_000_000);

  private final Scalars scalars;
  private final Coercions coercions;

  TimeArithmetic(Scalars scalars) {
    this.scalars = scalars;
    this.coercions = scalars.coercions();
  }

  Optional<Expr> apply(String operator, Expr left, Expr right) {
    if (left.type().kind() == TypeKind.VARCHAR && left.type().isNamed()) {
      return Optional.empty();
    }
    return switch (operator) {
      case "+" -> add(left, right).or(() -> add(right, left));
      case "-" -> subtract(left, right);
      case "*" -> scale(left, right).or(() -> scale(right, left));
      case "/" -> stretch(ScalarFunction.DIVIDE_INTERVAL, left, right);
      default -> Optional.empty();
    };
  }

  private Optional<Expr> add(Expr moment, Expr span) {
    if (moment.type().equals(DataType.DATE) && span.type().kind().isWhole()) {
      return Optional.of(
          call(
              ScalarFunction.ADD_DAYS,
              DataType.DATE,
              moment,
              coercions.cast(span, DataType.INTEGER)));
    }
    if (moment.type().equals(DataType.DATE) && span.type().equals(DataType.TIME)) {
      return add(
          moment, scalars.call("-", span, new Expr.Literal(LocalTime.MIDNIGHT, DataType.TIME)));
    }
    return coercions
        .implicit(span, DataType.INTERVAL)
        .flatMap(
            interval ->
                switch (moment.type().kind()) {
                  case DATE ->
                      Optional.of(plus(coercions.cast(moment, DataType.TIMESTAMP), interval));
                  case TIME, TIMESTAMP, INTERVAL -> Optional.of(plus(moment, interval));
                  case TIMESTAMPTZ -> Optional.of(addToInstant(moment, interval));
                  default -> Optional.empty();
                });
  }

  /** Months and days pass on the wall clock, and hours as they really do. */
  private Expr addToInstant(Expr instant, Expr interval) {
    if (coercions.zone().normalized() instanceof ZoneOffset) {
      return plusInZone(instant, interval, coercions.zone());
    }
    Expr calendar = calendarPart(interval);
    Expr clock = scalars.call("-", interval, calendar);
    Expr noDays = scalars.call("=", calendar, span(0, 0, 0));
    Expr moved = plusInZone(instant, calendar, coercions.zone());
    return plusInZone(
        noDays.equals(Exprs.TRUE)
            ? instant
            : noDays.equals(Exprs.FALSE) ? moved : scalars.call("case", noDays, instant, moved),
        clock,
        ZoneOffset.UTC);
  }

  private Expr calendarPart(Expr interval) {
    if (Literals.valueOf(interval).orElse(0) instanceof Interval known) {
      return span(known.months(), known.days(), 0);
    }
    return Stream.of(
            Map.entry("year", span(12, 0, 0)),
            Map.entry("month", span(1, 0, 0)),
            Map.entry("day", span(0, 1, 0)))
        .map(unit -> scalars.call("*", unit.getValue(), wholeField(unit.getKey(), interval)))
        .reduce(TimeArithmetic::plus)
        .orElseThrow();
  }

  private static Expr span(int months, int days, long micros) {
    return new Expr.Literal(new Interval(months, days, micros), DataType.INTERVAL);
  }

  private static Expr wholeField(String field, Expr source) {
    return call(ScalarFunction.EXTRACT, DataType.BIGINT, Literals.text(field), source);
  }

  Expr roundSeconds(Expr moment, int digits) {
    long unit = BigDecimal.TEN.pow(6 - digits).longValue();
    Expr half = span(0, 0, unit / 2);
    if (!moment.type().kind().isMoment()
        || moment.equals(coercions.cast(Scalars.NOW, moment.type()))) {
      return cutMicros(scalars.call("+", moment, half), unit);
    }
    // PostgreSQL rounds a half away from the start of the year 2000.
    Expr epoch =
        Coercions.plainCast(
            coercions.cast(Literals.text("2000-01-01"), DataType.TIMESTAMP), moment.type());
    Expr added =
        scalars.call("case", scalars.call("<", moment, epoch), span(0, 0, (unit - 1) / 2), half);
    // An infinite timestamp has no microseconds, and stays as it is.
    return scalars.call("coalesce", cutMicros(scalars.call("+", moment, added), unit), moment);
  }

  /** Rounds down to a multiple of so many microseconds, which divide a second. */
  private Expr cutMicros(Expr moment, long unit) {
    Expr micros =
        coercions.cast(
            scalars.call("extract", Literals.text("microsecond"), moment), DataType.BIGINT);
    return scalars.call(
        "-",
        moment,
        scalars.call("*", span(0, 0, 1), scalars.call("%", micros, Literals.bigint(unit))));
  }

  private static Expr plusInZone(Expr instant, Expr interval, ZoneId zone) {
    return Coercions.atZone(plus(Coercions.atZone(instant, zone), interval), zone);
  }

  private static Expr plus(Expr moment, Expr interval) {
    return call(ScalarFunction.ADD_INTERVAL, moment.type(), moment, interval);
  }

  private Optional<Expr> subtract(Expr left, Expr subtrahend) {
    Expr right = coercions.typedLike(subtrahend, left.type());
    if (right.type().kind().isWhole()) {
      return add(left, call(ScalarFunction.NEGATE, right.type(), right));
    } else if (right.type().equals(DataType.INTERVAL)) {
      return scale(right, Literals.bigint(-1)).flatMap(negated -> add(left, negated));
    }
    Expr minuend = coercions.typedLike(left, right.type());
    return Types.common(minuend.type(), right.type())
        .filter(type -> type.kind().isMoment() || type.equals(DataType.TIME))
        .map(
            type ->
                call(
                    ScalarFunction.TIME_DIFFERENCE,
                    type.equals(DataType.DATE) ? DataType.INTEGER : DataType.INTERVAL,
                    inUtc(coercions.cast(minuend, type)),
                    inUtc(coercions.cast(right, type))));
  }

  private static Expr inUtc(Expr moment) {
    return moment.type().equals(DataType.TIMESTAMPTZ)
        ? Coercions.atZone(moment, ZoneOffset.UTC)
        : moment;
  }

  Optional<Expr> scale(Expr interval, Expr factor) {
    return interval.type().equals(DataType.INTERVAL) && factor.type().kind().isWhole()
        ? Optional.of(
            call(
                ScalarFunction.SCALE_INTERVAL,
                DataType.INTERVAL,
                interval,
                coercions.cast(factor, DataType.BIGINT)))
        : stretch(ScalarFunction.MULTIPLY_INTERVAL, interval, factor);
  }

  private Optional<Expr> stretch(ScalarFunction function, Expr interval, Expr number) {
    return interval.type().equals(DataType.INTERVAL)
        ? coercions
            .implicit(number, DataType.DOUBLE)
            .map(typed -> call(function, DataType.INTERVAL, interval, typed))
        : Optional.empty();
  }

  Optional<Expr> extract(Expr fieldName, Expr source) {
    TypeKind kind = source.type().kind();
    if (!kind.isMoment() && kind != TypeKind.TIME && kind != TypeKind.INTERVAL) {
      return Optional.empty();
    }
    Integer parts = PARTS_OF_A_SECOND.get(spelling(fieldName));
    if (parts != null) {
      return extract(Literals.text("second"), source)
          .map(seconds -> scalars.call("*", seconds, Literals.integer(parts)))
          .map(count -> coercions.cast(count, DataType.decimal(24, parts == 1000 ? 3 : 0)));
    }
    String field = spelling(fieldName);
    boolean planned =
        kind == TypeKind.TIME
            ? CLOCK_FIELDS.contains(field)
            : kind == TypeKind.INTERVAL
                ? INTERVAL_FIELDS.contains(field)
                : UNITS.contains(field) || OTHER_FIELDS.contains(field);
    if (!planned) {
      return Optional.empty();
    }
    Expr wall = source;
    if (kind == TypeKind.TIMESTAMPTZ && field.equals("epoch")) {
      wall = inUtc(source);
    } else if (kind == TypeKind.TIMESTAMPTZ
        || (kind == TypeKind.DATE && CLOCK_FIELDS.contains(field))) {
      wall = coercions.cast(source, DataType.TIMESTAMP);
    }
    // A field is a decimal in PostgreSQL, so dividing it leaves a fraction.
    return Optional.of(
        field.equals("second") || field.equals("epoch")
            ? coercions.cast(
                call(ScalarFunction.EXTRACT, DataType.decimal(24, 6), Literals.text(field), wall),
                DataType.decimal(24, kind == TypeKind.DATE ? 0 : 6))
            : coercions.toDecimal(wholeField(field, wall)));
  }

  Optional<Expr> truncate(Expr unit, Expr source) {
    String field = spelling(unit);
    // Cutting to an hour keeps the offset, which the way through the wall time would lose.
    boolean keepsOffset =
        CLOCK_FIELDS.contains(field)
            && source.type().equals(DataType.TIMESTAMPTZ)
            && !(coercions.zone().normalized() instanceof ZoneOffset);
    if (!source.type().kind().isMoment() || !UNITS.contains(field) || keepsOffset) {
      return Optional.empty();
    }
    Expr wall =
        call(
            ScalarFunction.DATE_TRUNC,
            DataType.TIMESTAMP,
            Literals.text(field),
            coercions.cast(source, DataType.TIMESTAMP));
    return Optional.of(
        source.type().equals(DataType.TIMESTAMP)
            ? wall
            : coercions.cast(wall, DataType.TIMESTAMPTZ));
  }

  Optional<Expr> atZone(Expr zoneName, Expr moment) {
    if (!(Literals.valueOf(zoneName).orElse(0) instanceof String name)) {
      return Optional.empty();
    }
    Optional<Expr> source =
        moment.type().equals(DataType.TIMESTAMP)
            ? Optional.of(moment)
            : coercions.implicit(moment, DataType.TIMESTAMPTZ);
    return source.map(typed -> Coercions.atZone(typed, Zones.parse(name)));
  }

  /**
   * The name of a field that is a literal. Another is left to the function's definition in Java.
   */
  private static String spelling(Expr field) {
    return Literals.valueOf(field).map(text -> TimeFields.named(text.toString())).orElse("");
  }

  private static Expr call(ScalarFunction function, DataType type, Expr... arguments) {
    return Folding.fold(Exprs.call(function, type, arguments));
  }
}
