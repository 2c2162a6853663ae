package dev.lara.builtin;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** PostgreSQL's built-in range types. */
final class RangeFunctions extends Section {
  @Override
  void defineAll() {
    RangeValue.ELEMENTS.forEach(this::define);
  }

  private void define(String type, DataType element) {
    UnaryOperator<String> typed =
        signature -> signature.replace("RANGE", type).replace("ELEMENT", element.toString());
    strict(
        typed.apply("$RANGE(zone, text) RANGE"),
        a -> RangeValue.parse(a.text(1), element, a.zone()).text(a.zone()));
    lenient(
        typed.apply("RANGE(zone, ELEMENT, ELEMENT, text = '[)') RANGE"),
        a -> RangeValue.of(element, a.get(1), a.get(2), String.valueOf(a.get(3))).text(a.zone()));
    total(typed.apply("$RANGE_order(RANGE) text"), a -> range(a, 0, element).orderKey());
    Map.<String, Function<RangeValue, Optional<RangeValue.Bound>>>of(
            "lower", RangeValue::lower, "upper", RangeValue::upper)
        .forEach(
            (name, side) -> {
              Function<Arguments, Optional<RangeValue.Bound>> bound =
                  a -> side.apply(range(a, 0, element));
              total(
                  typed.apply(name + "(RANGE) ELEMENT"),
                  a -> bound.apply(a).map(RangeValue.Bound::value).orElse(null));
              total(
                  typed.apply(name + "_inc(RANGE) boolean"),
                  a -> bound.apply(a).filter(end -> end.side() == 0).isPresent());
              total(
                  typed.apply(name + "_inf(RANGE) boolean"),
                  a -> bound.apply(a).filter(end -> end.value() == null).isPresent());
            });
    total(typed.apply("isempty(RANGE) boolean"), a -> range(a, 0, element).isEmpty());
    Map.<String, BiPredicate<RangeValue, RangeValue>>of(
            "@>",
            RangeValue::contains,
            "<@",
            (a, b) -> b.contains(a),
            "&&",
            RangeValue::overlaps,
            "-|-",
            RangeValue::adjoins,
            "&<",
            RangeValue::endsNoLater,
            "&>",
            RangeValue::startsNoEarlier,
            "<<",
            RangeValue::precedes,
            ">>",
            (a, b) -> b.precedes(a))
        .forEach(
            (sign, test) ->
                total(
                    typed.apply(sign + "(RANGE, RANGE) boolean"),
                    a -> test.test(range(a, 0, element), range(a, 1, element))));
    Map.<String, BinaryOperator<RangeValue>>of(
            "*",
            RangeValue::intersection,
            "+",
            RangeValue::union,
            "-",
            RangeValue::difference,
            "range_merge",
            RangeValue::merged)
        .forEach(
            (name, operator) ->
                strict(
                    typed.apply(name + "(zone, RANGE, RANGE) RANGE"),
                    a ->
                        operator.apply(range(a, 1, element), range(a, 2, element)).text(a.zone())));
    total(
        typed.apply("@>(RANGE, ELEMENT) boolean"),
        a -> range(a, 0, element).contains(RangeValue.point(requireNonNull(a.get(1)), element)));
    total(
        typed.apply("<@(ELEMENT, RANGE) boolean"),
        a -> range(a, 1, element).contains(RangeValue.point(requireNonNull(a.get(0)), element)));
  }

  private static RangeValue range(Arguments a, int index, DataType element) {
    return RangeValue.parse(a.text(index), element, ZoneOffset.UTC);
  }
}
