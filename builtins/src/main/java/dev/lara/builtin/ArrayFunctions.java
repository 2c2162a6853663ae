package dev.lara.builtin;

import static dev.lara.builtin.common.Faults.badValue;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.ValueOrder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Functions of arrays, which have one dimension and count from 1. */
final class ArrayFunctions extends Section {
  @Override
  void defineAll() {
    lenient(
        "|| array_cat(anyelement[], anyelement[]) anyelement[]",
        a -> a.isNull(0) && a.isNull(1) ? null : joined(orEmpty(a, 0), orEmpty(a, 1)));
    lenient(
        "|| array_append(anyelement[], anyelement) anyelement[]",
        a -> joined(orEmpty(a, 0), Collections.singletonList(a.get(1))));
    lenient(
        "|| array_prepend(anyelement, anyelement[]) anyelement[]",
        a -> joined(Collections.singletonList(a.get(0)), orEmpty(a, 1)));
    total(
        "@>(anyelement[], anyelement[]) boolean",
        a -> a.list(1).stream().allMatch(among(a.list(0))));
    total(
        "<@(anyelement[], anyelement[]) boolean",
        a -> a.list(0).stream().allMatch(among(a.list(1))));
    total(
        "&&(anyelement[], anyelement[]) boolean",
        a -> a.list(0).stream().anyMatch(among(a.list(1))));
    lenient("array_position(anyelement[], anyelement, int = '1') int", ArrayFunctions::position);
    lenient(
        "array_positions(anyelement[], anyelement) int[]",
        a -> a.isNull(0) ? null : positions(a).boxed().toList());
    lenient(
        "array_remove(anyelement[], anyelement) anyelement[]",
        a ->
            a.isNull(0)
                ? null
                : a.list(0).stream().filter(element -> !same(element, a.get(1))).toList());
    lenient(
        "array_replace(anyelement[], anyelement, anyelement) anyelement[]",
        a ->
            a.isNull(0)
                ? null
                : a.list(0).stream()
                    .map(element -> same(element, a.get(1)) ? a.get(2) : element)
                    .toList());
    total("array_ndims(anyelement[]) int", a -> a.list(0).isEmpty() ? null : (Object) 1L);
    total(
        "array_dims(anyelement[]) text",
        a -> a.list(0).isEmpty() ? null : "[1:" + a.list(0).size() + "]");
    total("array_lower(anyelement[], int) int", a -> hasDimension(a) ? (Object) 1L : null);
    total(
        "array_upper(anyelement[], int) int",
        a -> hasDimension(a) ? (Object) (long) a.list(0).size() : null);
    lenient("array_fill(anyelement, int[]) anyelement[]", ArrayFunctions::fill);
    strict("trim_array(anyelement[], int) anyelement[]", ArrayFunctions::trim);
    total("[:](anyelement[], int, int) anyelement[]", ArrayFunctions::slice);
    lenient("array_to_string(zone, anyelement[], text) text", ArrayFunctions::text);
    lenient("array_to_string(zone, anyelement[], text, text) text", ArrayFunctions::text);
    total(
        "generate_subscripts(anyelement[], int, boolean = 'false') rows(int)",
        ArrayFunctions::subscripts);
    strict("width_bucket(anyelement, anyelement[]) int", ArrayFunctions::bucket);
    lenient("num_nulls(any...) int", a -> a.values().stream().filter(Objects::isNull).count());
    lenient("num_nonnulls(any...) int", a -> a.values().stream().filter(Objects::nonNull).count());
    strict("$elements(any) anyelement[]", a -> elements(a.list(0), dimensions(a.list(0)).size()));
    strict("$dimensions(any) int[]", a -> dimensions(a.list(0)));
    strict("$matrix(any, boolean) anyelement[]", a -> matrix(a.list(0), a.truth(1)));

    total(
        "$dimensions_text(int[]) text",
        a ->
            a.list(0).isEmpty()
                ? null
                : a.list(0).stream().map(length -> "[1:" + length + "]").collect(joining()));
    defineAggregates();
  }

  /** Rows of one shape. Only an aggregate refuses rows that are all empty or NULL. */
  private static List<?> matrix(List<?> rows, boolean accumulated) {
    if (!dimensions(rows).isEmpty() && rows.get(0) != null) {
      return rows;
    } else if (accumulated && !rows.isEmpty()) {
      throw badValue("cannot accumulate empty or NULL arrays");
    }
    return List.of();
  }

  /** The lengths of an array of arrays, which has none if it has no elements. */
  private static List<Long> dimensions(List<?> array) {
    if (array.stream().noneMatch(List.class::isInstance)) {
      return array.isEmpty() ? List.of() : List.of((long) array.size());
    }
    Set<List<Long>> inner =
        array.stream()
            .map(row -> row instanceof List<?> own ? dimensions(own) : List.<Long>of())
            .collect(Collectors.toSet());
    if (inner.size() > 1) {
      throw badValue("multidimensional arrays must have sub-arrays with matching dimensions");
    }
    List<Long> rest = inner.iterator().next();
    return rest.isEmpty()
        ? rest
        : Stream.concat(Stream.of((long) array.size()), rest.stream()).toList();
  }

  private static List<?> elements(List<?> array, int dimensions) {
    return switch (dimensions) {
      case 0 -> List.of();
      case 1 -> array;
      default ->
          array.stream().flatMap(row -> elements((List<?>) row, dimensions - 1).stream()).toList();
    };
  }

  /** The last steps of aggregates that start from a group's values, in order and without NULLs. */
  private void defineAggregates() {
    total("$mode(anyelement[]) anyelement", a -> mode(a.list(0)));
    strict("$percentile_disc(anyelement[], double) anyelement", a -> discrete(a.list(0), a.get(1)));
    strict(
        "$percentile_disc(anyelement[], double[]) anyelement[]",
        a -> a.list(1).stream().map(fraction -> discrete(a.list(0), fraction)).toList());
    strict(
        "$percentile_cont(anyelement[], double) anyelement", a -> continuous(a.list(0), a.get(1)));
    strict(
        "$percentile_cont(anyelement[], double[]) anyelement[]",
        a -> a.list(1).stream().map(fraction -> continuous(a.list(0), fraction)).toList());
    strict("$sum_of_reals(real[]) real", a -> sumOfReals(a.list(0)));
    strict("$frame_sums(text, text, text, boolean, text) text", FrameSums::of);
    total("$bit_and(bigint[]) bigint", a -> wholes(a).reduce(-1, (x, y) -> x & y));
    total("$bit_or(bigint[]) bigint", a -> wholes(a).reduce(0, (x, y) -> x | y));
    total("$bit_xor(bigint[]) bigint", a -> wholes(a).reduce(0, (x, y) -> x ^ y));
    total("$string_agg(text[][]) text", ArrayFunctions::separated);
  }

  private static List<?> orEmpty(Arguments a, int index) {
    return a.isNull(index) ? List.of() : a.list(index);
  }

  private static List<?> joined(List<?> first, List<?> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static boolean same(@Nullable Object a, @Nullable Object b) {
    return ValueOrder.compare(a, b) == 0;
  }

  private static Predicate<@Nullable Object> among(List<?> elements) {
    Set<Object> set = new TreeSet<>(ValueOrder::compare);
    elements.stream().filter(Objects::nonNull).forEach(set::add);
    return element -> element != null && set.contains(element);
  }

  private static LongStream positions(Arguments a) {
    return LongStream.rangeClosed(1, a.list(0).size())
        .filter(i -> same(a.list(0).get((int) i - 1), a.get(1)));
  }

  private static @Nullable Long position(Arguments a) {
    if (orEmpty(a, 0).isEmpty() || (a.isNull(1) && a.list(0).stream().noneMatch(Objects::isNull))) {
      return null;
    } else if (a.isNull(2)) {
      throw badValue("the position at which array_position starts cannot be NULL");
    }
    return positions(a).filter(i -> i >= a.whole(2)).boxed().findFirst().orElse(null);
  }

  private static boolean hasDimension(Arguments a) {
    return a.whole(1) == 1 && !a.list(0).isEmpty();
  }

  private static List<?> fill(Arguments a) {
    if (a.isNull(1) || a.list(1).stream().anyMatch(size -> size == null || (Long) size < 0)) {
      throw badValue("the size of an array cannot be NULL or negative");
    } else if (a.list(1).size() > 1) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED, "array_fill makes arrays of one dimension only");
    }
    return Collections.nCopies(a.list(1).isEmpty() ? 0 : a.room((Long) a.list(1).get(0)), a.get(0));
  }

  private static List<?> trim(Arguments a) {
    if (a.whole(1) < 0 || a.whole(1) > a.list(0).size()) {
      throw badValue("the number of elements to trim must be from 0 to " + a.list(0).size());
    }
    return a.list(0).subList(0, a.list(0).size() - a.integer(1));
  }

  private static List<?> slice(Arguments a) {
    int from = Math.max(1, a.integer(1));
    int to = Math.min(a.list(0).size(), a.integer(2));
    return from > to ? List.of() : a.list(0).subList(from - 1, to);
  }

  private static @Nullable String text(Arguments a) {
    if (a.isNull(1) || a.isNull(2)) {
      return null;
    }
    DataType type = requireNonNull(a.types().get(1).element());
    ZoneId zone = a.zone();
    String forNull = a.size() > 3 ? (String) a.get(3) : null;
    return a.list(1).stream()
        .map(element -> element == null ? forNull : Casts.output(element, type, zone))
        .filter(Objects::nonNull)
        .collect(joining(a.text(2)));
  }

  private static List<Long> subscripts(Arguments a) {
    long size = hasDimension(a) ? a.list(0).size() : 0;
    return LongStream.rangeClosed(1, size).map(i -> a.truth(2) ? size + 1 - i : i).boxed().toList();
  }

  /** A binary search, which also decides the answer for thresholds that are not in order. */
  private static long bucket(Arguments a) {
    List<?> thresholds = a.list(1);
    if (thresholds.stream().anyMatch(Objects::isNull)) {
      throw badValue("the thresholds of width_bucket cannot be NULL");
    }
    int low = 0;
    for (int high = thresholds.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (ValueOrder.compare(a.get(0), thresholds.get(middle)) < 0) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  static @Nullable Object mode(List<?> sorted) {
    int best = 0;
    int bestLength = 0;
    for (int start = 0, end = 0; start < sorted.size(); start = end) {
      while (end < sorted.size() && same(sorted.get(start), sorted.get(end))) {
        end++;
      }
      if (end - start > bestLength) {
        best = start;
        bestLength = end - start;
      }
    }
    return sorted.get(best);
  }

  private static double fraction(Object value) {
    double fraction = (Double) value;
    if (!(fraction >= 0 && fraction <= 1)) {
      throw badValue("the percentile " + fraction + " is not from 0 to 1");
    }
    return fraction;
  }

  private static @Nullable Object discrete(List<?> sorted, @Nullable Object fraction) {
    return fraction == null
        ? null
        : sorted.get(Math.max(0, (int) Math.ceil(fraction(fraction) * sorted.size()) - 1));
  }

  private static @Nullable Object continuous(List<?> sorted, @Nullable Object fraction) {
    if (fraction == null) {
      return null;
    }
    double place = fraction(fraction) * (sorted.size() - 1);
    Object low = sorted.get((int) place);
    Object high = sorted.get((int) Math.ceil(place));
    if (place % 1 == 0) {
      return low;
    } else if (low instanceof Interval from && high instanceof Interval to) {
      return Intervals.add(
          from, Intervals.multiply(Intervals.add(to, Intervals.negate(from)), place % 1));
    }
    return (Double) low + place % 1 * ((Double) high - (Double) low);
  }

  private static double sumOfReals(List<?> values) {
    float sum = -0f;
    for (Object value : values) {
      sum = FrameSums.add(sum, ((Double) value).floatValue());
    }
    return sum;
  }

  private static LongStream wholes(Arguments a) {
    return a.list(0).stream().mapToLong(Long.class::cast);
  }

  /** Of pairs of a text and a separator. Each text but the first stands after its own separator. */
  private static String separated(Arguments a) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < a.list(0).size(); i++) {
      List<?> pair = (List<?>) a.list(0).get(i);
      text.append(i == 0 || pair.get(1) == null ? "" : pair.get(1)).append(pair.get(0));
    }
    return text.toString();
  }
}
