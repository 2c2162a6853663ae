package dev.lara.builtin;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Frame;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The sums of {@code real} values over the frames of one partition, each rounded after every row as
 * in PostgreSQL. The frames reach the partition's first row, or else its last.
 *
 * <p>Those of the first kind share one running sum, so they take linear time. The others share
 * nothing, here as in PostgreSQL. Values come and go as lists with commas, since boxing millions of
 * them would take many times the memory.
 */
final class FrameSums {
  /** The values in the window's order. A NULL is -0, which changes no sum. */
  private final float[] values;

  /** How many values before each position are not NULL. */
  private final int[] present;

  private final LongConsumer meter;

  private FrameSums(String list, LongConsumer meter) {
    this.meter = meter;
    this.values = new float[(int) list.chars().filter(c -> c == ',').count() + 1];
    this.present = new int[values.length + 1];
    Iterator<String> items = items(list).iterator();
    for (int row = 0; row < values.length; row++) {
      String item = items.next();
      boolean isNull = item.equals("null");
      values[row] =
          isNull ? -0f : Float.parseFloat(item.replace("inf", "Infinity").replace("nan", "NaN"));
      present[row + 1] = present[row] + (isNull ? 0 : 1);
    }
  }

  /**
   * Takes the values in order; the sizes of the frames before EXCLUDE, and the ranks if it needs
   * peers, both in any order; whether frames start at the first row; and the exclusion's name.
   */
  static String of(Arguments a) {
    Frame.Exclusion exclusion = Frame.Exclusion.valueOf(a.text(4));
    return new FrameSums(a.text(0), a.meter())
        .sums(sorted(a.text(1)), sorted(a.text(2)), a.truth(3), exclusion);
  }

  private static Stream<String> items(String list) {
    return list.isEmpty() ? Stream.empty() : Pattern.compile(",").splitAsStream(list);
  }

  private static int[] sorted(String list) {
    int[] numbers = items(list).mapToInt(Integer::parseInt).toArray();
    Arrays.sort(numbers);
    return numbers;
  }

  /** A run of positions for each row. Neither of its ends goes back from one row to the next. */
  private record Runs(IntUnaryOperator start, IntUnaryOperator end) {
    int from(int row) {
      return start.applyAsInt(row);
    }

    int to(int row) {
      return end.applyAsInt(row);
    }

    Runs within(Runs frames) {
      IntBinaryOperator clamp =
          (row, at) -> Math.max(frames.from(row), Math.min(frames.to(row), at));
      return new Runs(
          row -> clamp.applyAsInt(row, from(row)), row -> clamp.applyAsInt(row, to(row)));
    }

    boolean changesAt(int row) {
      return row == 0 || from(row) != from(row - 1) || to(row) != to(row - 1);
    }
  }

  private String sums(int[] sizes, int[] ranks, boolean fromFirst, Frame.Exclusion exclusion) {
    int rows = values.length;
    Runs frames =
        fromFirst
            ? new Runs(row -> 0, row -> sizes[row])
            : new Runs(row -> rows - sizes[rows - 1 - row], row -> rows);
    List<Runs> parts = parts(frames, ranks, exclusion);
    // Peers often have the same frame, which is then added up once.
    int[] firsts =
        IntStream.range(0, rows)
            .filter(row -> parts.stream().anyMatch(part -> part.changesAt(row)))
            .toArray();
    float[] sums = new float[firsts.length];
    Arrays.fill(sums, -0f);
    for (int i = 0; i < parts.size(); i++) {
      if (i == 0 && fromFirst) {
        runningSums(sums, firsts, parts.get(i));
      } else {
        addAll(sums, firsts, parts.get(i));
      }
    }
    StringBuilder list = new StringBuilder();
    for (int i = 0; i < firsts.length; i++) {
      int row = firsts[i];
      boolean any =
          parts.stream().anyMatch(part -> present[part.to(row)] > present[part.from(row)]);
      int sharing = (i + 1 < firsts.length ? firsts[i + 1] : rows) - row;
      list.append(((any ? Float.toString(sums[i]) : "") + ",").repeat(sharing));
      meter.accept(sharing);
    }
    return list.substring(0, list.length() - 1);
  }

  /** What EXCLUDE leaves of the frames, in order. */
  private static List<Runs> parts(Runs frames, int[] ranks, Frame.Exclusion exclusion) {
    if (exclusion == Frame.Exclusion.NO_OTHERS) {
      return List.of(frames);
    }
    Runs own = new Runs(row -> row, row -> row + 1);
    Runs gap = (exclusion == Frame.Exclusion.CURRENT_ROW ? own : peers(ranks)).within(frames);
    Runs before = new Runs(frames.start, gap.start);
    Runs after = new Runs(gap.end, frames.end);
    return exclusion == Frame.Exclusion.TIES
        ? List.of(before, own.within(frames), after)
        : List.of(before, after);
  }

  private static Runs peers(int[] ranks) {
    int[] ends = new int[ranks.length];
    for (int row = ranks.length - 1; row >= 0; row--) {
      ends[row] = row + 1 < ranks.length && ranks[row + 1] == ranks[row] ? ends[row + 1] : row + 1;
    }
    return new Runs(row -> ranks[row] - 1, row -> ends[row]);
  }

  private void runningSums(float[] sums, int[] rows, Runs runs) {
    float sum = -0f;
    for (int i = 0, next = 0; i < sums.length; i++) {
      while (next < runs.to(rows[i])) {
        sum = add(sum, values[next++]);
      }
      sums[i] = sum;
    }
  }

  /** Adds each value to all the sums that take it. They are neighbours, so the loop vectorizes. */
  private void addAll(float[] sums, int[] rows, Runs runs) {
    // Rounding adds no more than the term itself does.
    boolean mayOverflow =
        IntStream.range(0, values.length)
                .mapToDouble(row -> Math.abs(values[row]))
                .filter(Double::isFinite)
                .sum()
            > Float.MAX_VALUE / 2;
    for (int at = 0, low = 0, high = 0; at < values.length; at++) {
      while (high < sums.length && runs.from(rows[high]) <= at) {
        high++;
      }
      while (low < high && runs.to(rows[low]) <= at) {
        low++;
      }
      for (int i = low; mayOverflow && i < high; i++) {
        var unused = add(sums[i], values[at]);
      }
      addTo(sums, low, high, values[at]);
      meter.accept(high - low);
    }
  }

  private static void addTo(float[] sums, int low, int high, float term) {
    for (int i = low; i < high; i++) {
      sums[i] += term;
    }
  }

  /** One step of a sum, which fails on an overflow. */
  static float add(float sum, float term) {
    if (Float.isInfinite(sum + term) && Float.isFinite(sum) && Float.isFinite(term)) {
      throw new LaraException(ErrorKind.BAD_VALUE, "a sum is out of range for real");
    }
    return sum + term;
  }
}
