package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;

import dev.lara.builtin.common.Zones;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.Interval;
import dev.lara.data.LongVector;
import dev.lara.plan.ScalarFunction;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Functions of dates, times and intervals. */
final class TimeFunctions extends Section {
  private static final double MICROS_PER_SECOND = 1e6;

  /** PostgreSQL rounds a moment as its distance from here. */
  private static final Instant YEAR_2000 = Instant.parse("2000-01-01T00:00:00Z");

  @Override
  void defineAll() {
    planned(
        ScalarFunction.AGE,
        "$age(timestamp, timestamp) interval",
        a -> Intervals.age(a.wall(0), a.wall(1)));
    planned(
        ScalarFunction.MULTIPLY_INTERVAL,
        "$multiply(interval, double) interval",
        a -> Intervals.multiply(a.span(0), a.real(1)));
    planned(
        ScalarFunction.DIVIDE_INTERVAL,
        "$divide(interval, double) interval",
        a -> Intervals.divide(a.span(0), a.real(1)));
    strict("justify_days(interval) interval", a -> Intervals.justifyDays(a.span(0)));
    strict("justify_hours(interval) interval", a -> Intervals.justifyHours(a.span(0)));
    strict("justify_interval(interval) interval", a -> Intervals.justify(a.span(0)));
    for (String type : List.of("timestamptz", "timestamp", "date", "interval")) {
      total("isfinite(" + type + ") boolean", a -> !a.isInfinite(0));
    }
    keepingInfinity(
        "date_bin(interval, timestamptz, timestamptz) timestamptz",
        a -> bin(a.span(0), a.instant(1), a.instant(2)));
    keepingInfinity(
        "date_bin(interval, timestamp, timestamp) timestamp",
        a ->
            LocalDateTime.ofInstant(
                bin(
                    a.span(0),
                    a.wall(1).toInstant(ZoneOffset.UTC),
                    a.wall(2).toInstant(ZoneOffset.UTC)),
                ZoneOffset.UTC));
    defineMakers();
    defineFields();
    defineZones();
  }

  /** A function that gives an infinite timestamp for one as its second argument. */
  private void keepingInfinity(String signature, Builtin.Body body) {
    DataType result = Signature.parse(signature).result();
    strict(
        signature,
        a -> a.isInfinite(1) ? Infinities.of(Infinities.sign(a.get(1)), result) : body.apply(a));
  }

  private void extract(String types, Builtin.Body body) {
    strict(
        "extract(text, " + types + ") numeric",
        a -> a.isInfinite(1) && TimeFields.cycles(field(a)) ? null : body.apply(a));
  }

  private void defineMakers() {
    strict("make_date(year int, month int, day int) date", a -> date(a, 0));
    strict(
        "make_time(hour int, min int, sec double) time",
        a -> LocalTime.ofNanoOfDay(clock(a, 0) * 1000));
    String fields = "year int, month int, mday int, hour int, min int, sec double";
    strict("make_timestamp(" + fields + ") timestamp", a -> wall(a, 0));
    strict(
        "make_timestamptz(zone, " + fields + ") timestamptz",
        a -> Zones.instant(wall(a, 1), a.zone()));
    strict(
        "make_timestamptz(" + fields + ", timezone text) timestamptz",
        a -> Zones.instant(wall(a, 0), eastward(a.text(6))));
    strict(
        "make_interval(years int = '0', months int = '0', weeks int = '0', days int = '0', hours int = '0', mins int = '0', secs double = '0') interval",
        a ->
            new Interval(
                Math.toIntExact(a.whole(0) * 12 + a.whole(1)),
                Math.toIntExact(a.whole(2) * 7 + a.whole(3)),
                Math.addExact(
                    Math.multiplyExact(a.whole(4) * 60 + a.whole(5), 60_000_000L),
                    micros(a.real(6)))));
    strict(
        "to_timestamp(double) timestamptz",
        a ->
            YEAR_2000.plus(
                micros(a.real(0) - (double) YEAR_2000.getEpochSecond()), ChronoUnit.MICROS));
  }

  /** For a field that is not a constant, and for those that plans have no name for. */
  private void defineFields() {
    extract("timestamptz, zone", a -> TimeFields.of(field(a), a.instant(1), a.zone()));
    extract("timestamp", a -> TimeFields.of(field(a), a.wall(1)));
    extract("date", a -> TimeFields.of(field(a), a.as(1, LocalDate.class)));
    strict(
        "extract(text, time) numeric",
        a -> TimeFields.ofClock(field(a), a.as(1, LocalTime.class).toNanoOfDay() / 1000));
    strict("extract(text, interval) numeric", a -> TimeFields.of(field(a), a.span(1)));
    keepingInfinity(
        "date_trunc(text, timestamptz, zone) timestamptz",
        a -> TimeFields.truncate(field(a), a.instant(1), a.zone()));
    keepingInfinity(
        "date_trunc(text, timestamptz, text) timestamptz",
        a -> TimeFields.truncate(field(a), a.instant(1), Zones.parse(a.text(2))));
    keepingInfinity(
        "date_trunc(text, timestamp) timestamp", a -> TimeFields.truncate(field(a), a.wall(1)));
    strict("date_trunc(text, interval) interval", a -> TimeFields.truncate(field(a), a.span(1)));
  }

  private void defineZones() {
    keepingInfinity(
        "timezone(text, timestamptz) timestamp",
        a -> LocalDateTime.ofInstant(a.instant(1), Zones.parse(a.text(0))));
    keepingInfinity(
        "timezone(text, timestamp) timestamptz",
        a -> Zones.instant(a.wall(1), Zones.parse(a.text(0))));
    keepingInfinity(
        "timezone(interval, timestamptz) timestamp",
        a -> LocalDateTime.ofInstant(a.instant(1).plus(offset(a.span(0))), ZoneOffset.UTC));
    keepingInfinity(
        "timezone(interval, timestamp) timestamptz",
        a -> a.wall(1).toInstant(ZoneOffset.UTC).minus(offset(a.span(0))));
    // The casts of plans work in UTC. These two take the id of another zone first.
    strict(
        "$read_instant(text, text) timestamptz",
        a -> Casts.fromText(a.text(1), DataType.TIMESTAMPTZ, ZoneId.of(a.text(0))));
    total(
        "$write_instant(text, timestamptz) text",
        a -> Casts.toText(requireNonNull(a.get(1)), DataType.TIMESTAMPTZ, ZoneId.of(a.text(0))));
  }

  private static String field(Arguments a) {
    return TimeFields.named(a.text(0));
  }

  private static Duration offset(Interval span) {
    if (span.months() != 0 || span.days() != 0) {
      throw badValue("an interval that stands for a time zone cannot have months or days");
    }
    return Duration.ofSeconds(span.micros() / 1_000_000);
  }

  /** Here alone a bare offset counts hours to the east. */
  private static ZoneId eastward(String name) {
    if (name.matches("\\d.*")) {
      throw badValue("the time zone \"" + name + "\" must start with + or -");
    }
    return Zones.parse(
        name.startsWith("+") ? "-" + name.substring(1) : name.replaceFirst("^-", "+"));
  }

  private static long micros(double seconds) {
    double micros = Math.rint(seconds * MICROS_PER_SECOND);
    if (!(Math.abs(micros) < 0x1p63)) {
      throw badValue(seconds + " seconds are out of range");
    }
    return (long) micros;
  }

  /** A negative year is one before Christ. */
  private static LocalDate date(Arguments a, int first) {
    int year = a.integer(first);
    if (year == 0) {
      throw badValue("there is no year 0");
    }
    return LocalDate.of(year < 0 ? year + 1 : year, a.integer(first + 1), a.integer(first + 2));
  }

  private static long clock(Arguments a, int first) {
    long hour = a.whole(first);
    long minute = a.whole(first + 1);
    long rest = micros(a.real(first + 2));
    long micros = (hour * 60 + minute) * 60_000_000 + rest;
    if (hour < 0
        || hour > 24
        || minute < 0
        || minute > 59
        || rest < 0
        || rest > 60_000_000
        || micros > Intervals.MICROS_PER_DAY) {
      throw badValue(hour + ":" + minute + ":" + a.real(first + 2) + " is no time of day");
    }
    return micros;
  }

  private static LocalDateTime wall(Arguments a, int first) {
    return date(a, first).atStartOfDay().plus(clock(a, first + 3), ChronoUnit.MICROS);
  }

  private static Instant bin(Interval stride, Instant moment, Instant origin) {
    long width =
        Math.addExact(Math.multiplyExact(stride.days(), Intervals.MICROS_PER_DAY), stride.micros());
    if (stride.months() != 0 || width <= 0) {
      throw badValue("the stride of date_bin must be above zero, and cannot have months");
    }
    long distance =
        Math.subtractExact(
            LongVector.encode(moment, DataType.TIMESTAMPTZ),
            LongVector.encode(origin, DataType.TIMESTAMPTZ));
    return moment.minus(Math.floorMod(distance, width), ChronoUnit.MICROS);
  }
}
