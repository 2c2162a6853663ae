package dev.lara.adapter.gremlin.read;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.gremlin.schema.Field;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.Range;
import dev.lara.data.Infinities;
import dev.lara.data.TypeKind;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.tinkerpop.gremlin.process.traversal.P;
import org.apache.tinkerpop.gremlin.process.traversal.util.OrP;

/** Writes a set of values as a Gremlin predicate that passes exactly those. */
final class Predicates {
  /** A server tries the values of {@code within} one by one, so longer lists are halved first. */
  private static final int LONGEST_LIST = 16;

  private Predicates() {}

  /**
   * The predicate for a comparable column, unless the server would order the bounds otherwise. It
   * never passes NaN, which Gremlin does not compare with anything.
   */
  static Optional<P<Object>> of(Field field, Domain domain) {
    List<Range> ranges = new ArrayList<>();
    for (Range range : domain.ranges()) {
      if (!isOrderedAlike(field, range)) {
        return Optional.empty();
      }
      onServer(field, range).ifPresent(ranges::add);
    }
    if (field.type().kind() == TypeKind.VARCHAR || field.type().kind() == TypeKind.UUID) {
      ranges.sort(Comparator.comparing(Range::low, Comparator.nullsFirst(Predicates::inJavaOrder)));
    }
    return Optional.of(search(ranges));
  }

  private static int inJavaOrder(Object a, Object b) {
    return a instanceof UUID id ? id.compareTo((UUID) b) : ((String) a).compareTo((String) b);
  }

  /**
   * Java orders text by UTF-16, which differs from the order of code points only from the first
   * surrogate on, and UUIDs by signed halves.
   */
  private static boolean isOrderedAlike(Field field, Range range) {
    Stream<Object> bounds = Stream.of(range.low(), range.high()).filter(Objects::nonNull);
    return switch (field.type().kind()) {
      case VARCHAR ->
          range.isPoint()
              || bounds.allMatch(
                  text -> ((String) text).chars().allMatch(c -> c < Character.MIN_SURROGATE));
      case UUID -> range.isPoint();
      case TIMESTAMP, TIMESTAMPTZ -> bounds.allMatch(moment -> Infinities.sign(moment) == 0);
      default -> true;
    };
  }

  private static Optional<Range> onServer(Field field, Range range) {
    TypeKind kind = field.type().kind();
    if (kind.isFloating()) {
      return ofDoubles(range);
    } else if (kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ) {
      // A stored time may have nanoseconds, which are cut off when it is read.
      return Optional.of(
          new Range(
              range.low() == null ? null : firstMoment(range.low(), !range.lowIncluded(), field),
                  true,
              range.high() == null ? null : firstMoment(range.high(), range.highIncluded(), field),
                  false));
    }
    return Optional.of(range);
  }

  /** The first stored value that reads as this moment or later, or only as later. */
  private static Object firstMoment(Object moment, boolean later, Field field) {
    Duration step = later ? ChronoUnit.MICROS.getDuration() : Duration.ZERO;
    if (moment instanceof LocalDateTime wall) {
      return wall.plus(step);
    }
    Instant first = ((Instant) moment).plus(step);
    return field.stored() == Date.class
        ? Date.from(first.plusNanos(999_999).truncatedTo(ChronoUnit.MILLIS))
        : first;
  }

  /** A server puts -0.0 before 0.0. */
  private static Optional<Range> ofDoubles(Range range) {
    double low =
        range.low() instanceof Number bound ? bound.doubleValue() : Double.NEGATIVE_INFINITY;
    double high = range.high() instanceof Number bound ? bound.doubleValue() : Double.NaN;
    boolean fromLow = range.low() == null || range.lowIncluded();
    boolean toHigh = Double.isNaN(high) || range.highIncluded();
    return Double.isNaN(low)
        ? Optional.empty()
        : Optional.of(
            new Range(
                low == 0 ? (fromLow ? -0.0 : 0.0) : low, fromLow,
                Double.isNaN(high) ? null : high == 0 ? (toHigh ? 0.0 : -0.0) : (Object) high,
                    toHigh));
  }

  /**
   * A binary search through ascending ranges. GraphBinary silently drops the third operand of an
   * {@code and} or an {@code or}, and TinkerPop merges two such in a row, so they must alternate.
   */
  private static P<Object> search(List<Range> ranges) {
    if (ranges.size() <= LONGEST_LIST && ranges.stream().allMatch(Predicates::isPoint)) {
      List<Object> points = ranges.stream().map(range -> requireNonNull(range.low())).toList();
      // Only eq uses an index. TinkerGraph's would not find the Integer 1 under the Long 1.
      return points.size() == 1 && !(points.get(0) instanceof Number)
          ? P.eq(points.get(0))
          : P.within(points);
    } else if (ranges.size() == 1) {
      return between(ranges.get(0));
    }
    int half = ranges.size() / 2;
    Object pivot = requireNonNull(ranges.get(half).low());
    boolean goesRight = ranges.get(half).lowIncluded();
    return guarded(goesRight ? P.lt(pivot) : P.lte(pivot), ranges.subList(0, half))
        .or(guarded(goesRight ? P.gte(pivot) : P.gt(pivot), ranges.subList(half, ranges.size())));
  }

  private static P<Object> guarded(P<Object> guard, List<Range> ranges) {
    P<Object> found = search(ranges);
    return found instanceof OrP<?> ? guard.and(found) : found;
  }

  private static boolean isPoint(Range range) {
    return range.low() != null
        && range.lowIncluded()
        && range.highIncluded()
        && range.low().equals(range.high());
  }

  private static P<Object> between(Range range) {
    Object low = range.low();
    Object high = range.high();
    P<Object> from = low == null ? null : range.lowIncluded() ? P.gte(low) : P.gt(low);
    P<Object> to = high == null ? null : range.highIncluded() ? P.lte(high) : P.lt(high);
    return from == null ? requireNonNull(to) : to == null ? from : from.and(to);
  }
}
