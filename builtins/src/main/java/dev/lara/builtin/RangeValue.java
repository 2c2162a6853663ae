package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.stream.Collectors.joining;

import dev.lara.builtin.json.JsonOrder;
import dev.lara.data.DataType;
import dev.lara.data.Infinities;
import dev.lara.data.LongVector;
import dev.lara.data.NamedType;
import dev.lara.data.ValueOrder;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A value of one of PostgreSQL's range types.
 *
 * @param lower absent in the empty range, like {@code upper}
 */
record RangeValue(DataType element, Optional<Bound> lower, Optional<Bound> upper) {
  private static final Pattern TEXT =
      Pattern.compile("([\\[(])\"?([^,\"]*)\"?,\"?([^,\"]*)\"?([\\])])");
  private static final DataType NUMERIC = NamedType.NUMERIC.type();

  static final Map<String, DataType> ELEMENTS =
      new TreeMap<>(
          Map.of(
              "int4range",
              DataType.INTEGER,
              "int8range",
              DataType.BIGINT,
              "numrange",
              NUMERIC,
              "daterange",
              DataType.DATE,
              "tsrange",
              DataType.TIMESTAMP,
              "tstzrange",
              DataType.TIMESTAMPTZ));

  /**
   * A place among the elements.
   *
   * @param value null beyond all of them, on the side that {@code side} is not
   * @param side 0 at the value, 1 just after it, and -1 just before it
   */
  record Bound(@Nullable Object value, int side) implements Comparable<Bound> {
    @Override
    public int compareTo(Bound other) {
      int order =
          value == null || other.value == null
              ? Integer.compare(beyond(), other.beyond())
              : ValueOrder.compare(value, other.value);
      return order != 0 ? order : Integer.compare(side, other.side);
    }

    Bound shifted(int places) {
      return new Bound(value, side + places);
    }

    private int beyond() {
      return value == null ? -side : 0;
    }
  }

  static RangeValue parse(String text, DataType element, ZoneId zone) {
    Matcher parts = TEXT.matcher(text.strip());
    if (text.strip().equalsIgnoreCase("empty")) {
      return new RangeValue(element, Optional.empty(), Optional.empty());
    } else if (!parts.matches()) {
      throw badValue("\"" + text + "\" is not a valid range");
    }
    Function<String, @Nullable Object> read =
        bound ->
            bound.isEmpty()
                ? null
                : element.equals(NUMERIC)
                    ? NumericFunctions.parse(bound)
                    : Casts.fromText(bound, element, zone);
    return of(
        element,
        read.apply(parts.group(2)),
        read.apply(parts.group(3)),
        parts.group(1) + parts.group(4));
  }

  /** A range of whole numbers or dates holds its start and not its end, however it is written. */
  static RangeValue of(
      DataType element, @Nullable Object first, @Nullable Object last, String brackets) {
    if (!brackets.matches("[\\[(][\\])]")) {
      throw badValue("the bounds of a range are [], [), (] or (), not " + brackets);
    } else if (first != null && last != null && ValueOrder.compare(first, last) > 0) {
      throw badValue("the lower bound of a range cannot be above its upper bound");
    }
    Bound lower =
        first == null || brackets.startsWith("(")
            ? next(first, element).map(next -> new Bound(next, 0)).orElse(new Bound(first, 1))
            : new Bound(first, 0);
    Bound upper =
        last != null && brackets.endsWith("]")
            ? next(last, element).map(next -> new Bound(next, -1)).orElse(new Bound(last, 0))
            : new Bound(last, -1);
    boolean holds = lower.compareTo(upper) <= 0;
    return new RangeValue(
        element,
        Optional.of(lower).filter(unused -> holds),
        Optional.of(upper).filter(unused -> holds));
  }

  private static Optional<Object> next(@Nullable Object value, DataType element) {
    return value instanceof Long whole
        ? Optional.of(Casts.cast(Math.addExact(whole, 1), DataType.BIGINT, element))
        : value instanceof LocalDate date && Infinities.sign(date) == 0
            ? Optional.of(date.plusDays(1))
            : Optional.empty();
  }

  static RangeValue point(Object value, DataType element) {
    return new RangeValue(
        element, Optional.of(new Bound(value, 0)), Optional.of(new Bound(value, 0)));
  }

  boolean isEmpty() {
    return lower.isEmpty();
  }

  boolean contains(RangeValue other) {
    return other.isEmpty()
        || (!isEmpty()
            && lower.orElseThrow().compareTo(other.lower.orElseThrow()) <= 0
            && upper.orElseThrow().compareTo(other.upper.orElseThrow()) >= 0);
  }

  boolean precedes(RangeValue other) {
    return !isEmpty()
        && !other.isEmpty()
        && upper.orElseThrow().compareTo(other.lower.orElseThrow()) < 0;
  }

  boolean overlaps(RangeValue other) {
    return !isEmpty() && !other.isEmpty() && !precedes(other) && !other.precedes(this);
  }

  boolean endsNoLater(RangeValue other) {
    return !isEmpty()
        && !other.isEmpty()
        && upper.orElseThrow().compareTo(other.upper.orElseThrow()) <= 0;
  }

  boolean startsNoEarlier(RangeValue other) {
    return !isEmpty()
        && !other.isEmpty()
        && lower.orElseThrow().compareTo(other.lower.orElseThrow()) >= 0;
  }

  boolean adjoins(RangeValue other) {
    return meets(other) || other.meets(this);
  }

  private boolean meets(RangeValue next) {
    return precedes(next)
        && upper.orElseThrow().shifted(1).compareTo(next.lower.orElseThrow()) == 0;
  }

  RangeValue intersection(RangeValue other) {
    return overlaps(other)
        ? new RangeValue(
            element,
            startsNoEarlier(other) ? lower : other.lower,
            endsNoLater(other) ? upper : other.upper)
        : new RangeValue(element, Optional.empty(), Optional.empty());
  }

  /** The least range that holds both. */
  RangeValue merged(RangeValue other) {
    return isEmpty() || other.isEmpty()
        ? (isEmpty() ? other : this)
        : new RangeValue(
            element,
            startsNoEarlier(other) ? other.lower : lower,
            endsNoLater(other) ? other.upper : upper);
  }

  RangeValue union(RangeValue other) {
    if (!isEmpty() && !other.isEmpty() && !overlaps(other) && !adjoins(other)) {
      throw badValue("result of range union would not be contiguous");
    }
    return merged(other);
  }

  RangeValue difference(RangeValue other) {
    if (!overlaps(other)) {
      return this;
    } else if (other.contains(this)) {
      return new RangeValue(element, Optional.empty(), Optional.empty());
    } else if (startsNoEarlier(other)) {
      return new RangeValue(element, other.upper.map(end -> end.shifted(1)), upper);
    } else if (endsNoLater(other)) {
      return new RangeValue(element, lower, other.lower.map(start -> start.shifted(-1)));
    }
    throw badValue("result of range difference would not be contiguous");
  }

  String text(ZoneId zone) {
    if (isEmpty()) {
      return "empty";
    }
    Function<Optional<Bound>, String> text =
        bound ->
            bound
                .map(Bound::value)
                .map(value -> QuotingFunctions.field(Casts.toText(value, element, zone)))
                .orElse("");
    return (lower.orElseThrow().side == 0 ? "[" : "(")
        + text.apply(lower)
        + ","
        + text.apply(upper)
        + (upper.orElseThrow().side == 0 ? "]" : ")");
  }

  /** A text that is equal for equal ranges, and sorts as they do. */
  String orderKey() {
    return Stream.concat(lower.stream(), upper.stream())
        .map(
            bound ->
                (bound.beyond() + 1)
                    + (bound.value == null
                        ? ""
                        : JsonOrder.numberKey(
                            bound.value instanceof BigDecimal number
                                ? number
                                : BigDecimal.valueOf(LongVector.encode(bound.value, element))))
                    + " "
                    + (bound.side + 1))
        .collect(joining());
  }
}
