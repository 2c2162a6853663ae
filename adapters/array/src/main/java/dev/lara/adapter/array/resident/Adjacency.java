package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Dictionary;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.LongVector;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * A table as a sparse matrix. Its entries lead from a source, the key that a vector is joined on,
 * to a target, the key of the result. They are sorted by either only when that is first needed.
 */
final class Adjacency {
  /** The entries by one of their ends: those of {@code i} lie from {@code start[i]} on. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Lists(int[] start, int[] others) {}

  /**
   * A value for each entry.
   *
   * @param bySource whether all entries of a source have one value, which is then held once
   * @param greatest of their magnitudes; infinite if one is NULL or not finite
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Weights(double[] values, boolean bySource, double greatest) {}

  /** A vector's values for this many neighbouring targets stay in the processor's first cache. */
  private static final int TARGETS_PER_BAND = 1024;

  final Dictionary sources;
  final Block targets;
  final int[] degrees;
  private final Fixed table;
  private final int[] from;
  private final int[] to;
  private final Map<List<Object>, Object> derived = new HashMap<>();

  Adjacency(Fixed table, List<Expr> source, List<Expr> target) {
    this.table = table;
    table.room().reserve(2L * table.size() * Integer.BYTES);
    this.from = new int[table.size()];
    this.to = new int[table.size()];
    this.sources = number(source, from);
    this.targets = byDegree(number(target, to).keys(), to);
    this.degrees = new int[sources.size()];
    for (int code : from) {
      degrees[code]++;
    }
  }

  /**
   * Gives each entry the code of its key. Numbers get theirs in ascending order, so that vectors
   * with such keys are read and written in sequence, whichever matrix they come from.
   */
  private Dictionary number(List<Expr> key, int[] codes) {
    Dictionary asMet = new Dictionary(Exprs.types(key));
    int[] met = Index.encode(asMet, Formulas.project(key, table.all()), table.room());
    Block keys = asMet.keys();
    if (key.size() > 1
        || !(keys.vectors().get(0) instanceof LongVector numbers)
        || numbers.mayHaveNulls()) {
      System.arraycopy(met, 0, codes, 0, met.length);
      return asMet;
    }
    long[] sorted = Arrays.copyOf(numbers.values(), keys.rows());
    Arrays.sort(sorted);
    Dictionary ascending = new Dictionary(Exprs.types(key));
    ascending.add(
        new Block(sorted.length, List.of(Lane.of(new LongVector(numbers.type(), sorted, null)))));
    int[] recoded = ascending.find(keys);
    for (int entry = 0; entry < codes.length; entry++) {
      codes[entry] = recoded[met[entry]];
    }
    return ascending;
  }

  /**
   * Numbers the targets of each band anew, by their numbers of entries. The processor then foresees
   * where the loop over a target's entries ends, which saves a quarter of the time of pulling.
   */
  private static Block byDegree(Block keys, int[] codes) {
    if (keys.rows() <= TARGETS_PER_BAND) {
      return keys;
    }
    long[] degreeAndCode = LongStream.range(0, keys.rows()).toArray();
    for (int code : codes) {
      degreeAndCode[code] += 1L << Integer.SIZE;
    }
    for (int first = 0; first < keys.rows(); first += TARGETS_PER_BAND) {
      Arrays.sort(degreeAndCode, first, Math.min(keys.rows(), first + TARGETS_PER_BAND));
    }
    int[] order = Arrays.stream(degreeAndCode).mapToInt(it -> (int) it).toArray();
    int[] recoded = new int[order.length];
    for (int code = 0; code < order.length; code++) {
      recoded[order[code]] = code;
    }
    for (int entry = 0; entry < codes.length; entry++) {
      codes[entry] = recoded[codes[entry]];
    }
    return keys.gather(order);
  }

  /** The code of every target. */
  int[] allTargets() {
    return derive(int[].class, () -> Index.range(0, targets.rows()));
  }

  int entries() {
    return from.length;
  }

  private synchronized <T> T derive(Class<T> type, Supplier<T> maker, Object... what) {
    Object known = derived.get(List.of(what));
    if (known == null) {
      known = maker.get();
      derived.put(List.of(what), known);
    }
    return type.cast(known);
  }

  Lists lists(boolean byTarget) {
    return derive(Lists.class, () -> sort(byTarget), byTarget);
  }

  private Lists sort(boolean byTarget) {
    int[] own = byTarget ? to : from;
    int[] other = byTarget ? from : to;
    int[] start = new int[(byTarget ? targets.rows() : sources.size()) + 1];
    table.room().reserve(((long) own.length + start.length) * Integer.BYTES);
    for (int code : own) {
      start[code + 1]++;
    }
    Arrays.parallelPrefix(start, Integer::sum);
    int[] next = start.clone();
    int[] others = new int[own.length];
    for (int entry = 0; entry < own.length; entry++) {
      others[next[own[entry]]++] = other[entry];
    }
    return new Lists(start, others);
  }

  /** The weights, in the order of {@link #lists} unless they go by source. */
  Weights weights(Expr weight, boolean byTarget) {
    Weights plain = weights(weight);
    return plain.bySource
        ? plain
        : derive(Weights.class, () -> sorted(plain, byTarget), weight, byTarget);
  }

  /** What is known of the weights before a direction is chosen. */
  Weights weights(Expr weight) {
    return derive(Weights.class, () -> inTableOrder(weight), weight);
  }

  private Weights inTableOrder(Expr weight) {
    double[] values = Product.doubles(Formulas.evaluate(weight, table.all()), from.length);
    double[] bySource = new double[sources.size()];
    for (int entry = 0; entry < from.length; entry++) {
      bySource[from[entry]] = values[entry];
    }
    boolean same = true;
    for (int entry = 0; entry < from.length && same; entry++) {
      same = bySource[from[entry]] == values[entry];
    }
    table.room().reserve((long) (same ? bySource.length : from.length) * Double.BYTES);
    return new Weights(same ? bySource : values, same, Product.greatest(values, from.length));
  }

  private Weights sorted(Weights plain, boolean byTarget) {
    int[] own = byTarget ? to : from;
    int[] next = lists(byTarget).start.clone();
    table.room().reserve((long) own.length * Double.BYTES);
    double[] values = new double[own.length];
    for (int entry = 0; entry < own.length; entry++) {
      values[next[own[entry]]++] = plain.values[entry];
    }
    return new Weights(values, false, plain.greatest);
  }
}
