package dev.lara.algebra.scalar;

import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The rows of {@code generate_series}.
 *
 * @param array has an element for each row
 * @param value makes a row's value from its element
 */
public record Series(Expr array, UnaryOperator<Expr> value) {
  public static Series of(List<Expr> arguments, Coercions coercions) {
    if (arguments.size() == 2 || arguments.size() == 3) {
      DataType type = coercions.commonType(arguments.subList(0, 2), "generate_series");
      Expr step = arguments.size() == 3 ? arguments.get(2) : Literals.integer(1);
      if (type.kind().isWhole() && step.type().kind().isWhole()) {
        DataType whole = Types.common(type, step.type()).orElseThrow();
        return new Series(
            array(arguments, coercions.cast(step, whole), whole, coercions),
            UnaryOperator.identity());
      }
      if (type.kind().isExact() && step.type().kind().isExact()) {
        return decimals(arguments.get(0), arguments.get(1), step, coercions);
      }
      Optional<Expr> span = coercions.implicit(step, DataType.INTERVAL);
      if (span.isPresent() && (type.kind().isMoment() || type.equals(DataType.VARCHAR))) {
        return moments(arguments, span.get(), type, coercions);
      }
    }
    throw Scalars.mismatch("generate_series", arguments);
  }

  /**
   * Numbers with digits of their own, by counting steps. That repeats the arguments, so a series of
   * random ones is built whole.
   */
  public static Series ofNumerics(Expr first, Expr last, Expr step, Scalars scalars) {
    Coercions coercions = scalars.coercions();
    Expr start = coercions.cast(first, Types.NUMERIC);
    Expr stride = coercions.cast(step, Types.NUMERIC);
    if (Hazard.of(List.of(first, last, step)) == Hazard.VOLATILE) {
      return new Series(
          Overloads.exactly("$series", start, coercions.cast(last, Types.NUMERIC), stride),
          UnaryOperator.identity());
    }
    // One step is added first, since div cuts towards zero and an empty series has less than none.
    Expr span =
        scalars.call("+", scalars.call("-", coercions.cast(last, Types.NUMERIC), start), stride);
    Expr one = Literals.bigint(1);
    return new Series(
        array(List.of(one, scalars.call("div", span, stride)), one, DataType.BIGINT, coercions),
        number ->
            scalars.call(
                "case",
                scalars.call("=", number, one),
                start,
                scalars.call(
                    "+", start, scalars.call("*", scalars.call("-", number, one), stride))));
  }

  /** Decimals are counted in whole units of the last place. */
  private static Series decimals(Expr first, Expr last, Expr step, Coercions coercions) {
    int places =
        Stream.of(first, last, step).mapToInt(number -> number.type().scale()).max().orElseThrow();
    List<Expr> counts =
        Stream.of(first, last, step)
            .map(
                number ->
                    coercions.cast(
                        Arithmetic.apply(
                            ScalarFunction.MULTIPLY,
                            number,
                            Literals.decimal(BigDecimal.TEN.pow(places))),
                        DataType.BIGINT))
            .toList();
    DataType type =
        Types.decimal(
            Types.wholeDigits(DataType.BIGINT),
            Math.max(first.type().scale(), step.type().scale()));
    return new Series(
        array(counts, counts.get(2), DataType.BIGINT, coercions),
        count ->
            coercions.cast(
                Arithmetic.apply(
                    ScalarFunction.MULTIPLY,
                    count,
                    Literals.decimal(BigDecimal.ONE.movePointLeft(places))),
                type));
  }

  /** Between instants, days pass on the wall clock, and hours as they really do. */
  private static Series moments(List<Expr> ends, Expr step, DataType type, Coercions coercions) {
    if (type.equals(DataType.TIMESTAMP)) {
      return new Series(array(ends, step, type, coercions), UnaryOperator.identity());
    }
    boolean clockOnly =
        Literals.valueOf(step).orElse(0) instanceof Interval span
            && span.months() == 0
            && span.days() == 0;
    ZoneId zone = clockOnly ? ZoneOffset.UTC : coercions.zone();
    List<Expr> walls =
        ends.stream()
            .limit(2)
            .map(end -> Coercions.atZone(coercions.cast(end, DataType.TIMESTAMPTZ), zone))
            .toList();
    return new Series(
        array(walls, step, DataType.TIMESTAMP, coercions), wall -> Coercions.atZone(wall, zone));
  }

  private static Expr array(List<Expr> ends, Expr step, DataType type, Coercions coercions) {
    return Exprs.call(
        ScalarFunction.SERIES,
        DataType.array(type),
        coercions.cast(ends.get(0), type),
        coercions.cast(ends.get(1), type),
        step);
  }
}
