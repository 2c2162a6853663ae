package dev.lara.builtin;

import dev.lara.builtin.template.NumberTemplate;
import dev.lara.builtin.template.TimeReader;
import dev.lara.builtin.template.TimeWriter;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import java.math.BigDecimal;
import java.time.LocalTime;

/** {@code to_char} and its reverses. */
final class FormattingFunctions extends Section {
  @Override
  void defineAll() {
    strict(
        "to_char(timestamptz, text, zone) text",
        a -> a.isInfinite(0) ? null : TimeWriter.write(a.instant(0).atZone(a.zone()), a.text(1)));
    strict(
        "to_char(double, text) text",
        a -> NumberTemplate.of(a.text(1)).format(a.real(0), Casts.digits(DataType.DOUBLE)));
    strict(
        "to_char(real, text) text",
        a -> NumberTemplate.of(a.text(1)).format(a.real(0), Casts.digits(DataType.REAL)));
    strict(
        "to_char(bigint, text) text",
        a -> NumberTemplate.of(a.text(1)).format(BigDecimal.valueOf(a.whole(0))));
    strict("to_char(numeric, text) text", a -> NumberTemplate.of(a.text(1)).format(a.number(0)));
    strict(
        "to_number(text, text) numeric",
        a -> a.text(1).isEmpty() ? null : NumberTemplate.of(a.text(1)).parse(a.text(0)));
    strict(
        "to_char(timestamp, text) text",
        a -> a.isInfinite(0) ? null : TimeWriter.write(a.wall(0), a.text(1)));
    strict("to_char(interval, text) text", a -> TimeWriter.write(a.span(0), a.text(1)));
    strict(
        "to_char(time, text) text",
        a ->
            TimeWriter.write(
                new Interval(0, 0, a.as(0, LocalTime.class).toNanoOfDay() / 1000), a.text(1)));
    strict(
        "to_date(text, text) date", a -> new TimeReader(a.text(0), a.text(1)).wall().toLocalDate());
    strict(
        "to_timestamp(text, text, zone) timestamptz",
        a -> new TimeReader(a.text(0), a.text(1)).instant(a.zone()));
  }
}
