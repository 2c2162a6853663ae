package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Exact;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies a vector by a matrix that stays. A sparse vector <i>pushes</i> its values along the
 * entries that leave it. For a dense one, each target <i>pulls</i> from the entries that reach it.
 * The loops work in doubles, and run only if the values prove that this is exact.
 */
final class Product {
  /** Pulling reads in order and on all cores, so it is this many times as quick for each entry. */
  private static final int PULL_ADVANTAGE = 4;

  /** The same, where a target can stop at the first source that it finds. */
  private static final int EARLY_EXIT_ADVANTAGE = 32;

  private static final double EXACT = 0x1p53;

  /** The matrix's code for each key of a vector, and how many entries leave those. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Reach(Adjacency matrix, int[] sources, long entries) {
    static Reach of(Adjacency matrix, Block keys) {
      int[] sources = matrix.sources.find(keys);
      long entries = 0;
      for (int source : sources) {
        entries += source < 0 ? 0 : matrix.degrees[source];
      }
      return new Reach(matrix, sources, entries);
    }
  }

  private final LastKeys<Reach> lastReach = new LastKeys<>();
  private final ProductForm form;
  private final Push push = new Push();

  Product(ProductForm form) {
    this.form = form;
  }

  ProductForm form() {
    return form;
  }

  /** The groups, or null if they must be computed by joining. Those off the mask may be missing. */
  @Nullable Block multiply(Round round, Round.@Nullable Mask mask) {
    List<Round.Term> terms = round.terms(form.group().input());
    boolean vectorAlone =
        terms == null || (terms.size() == 1 && !terms.get(0).atom().equals(form.matrix()));
    if (!vectorAlone || !(round.relation(form.matrix().source(), null) instanceof Fixed table)) {
      return null;
    }
    Fixed entries = table.where(form.conditions());
    Adjacency matrix =
        entries.derive(
            List.of(form.from(), form.to()),
            Adjacency.class,
            () -> new Adjacency(entries, form.from(), form.to()));
    Block vector =
        terms == null ? round.rows(form.vector()) : round.rows(form.vector(), terms.get(0));
    int keys = form.from().size();
    Block joined = new Block(vector.rows(), vector.lanes().subList(0, keys));
    Reach reach = lastReach.get(joined.vectors(), () -> Reach.of(matrix, joined));
    reach = reach.matrix.equals(matrix) ? reach : Reach.of(matrix, joined);
    int[] sources = reach.sources;
    long work = reach.entries;
    List<Operands> layers = new ArrayList<>();
    for (ProductForm.Layer layer : form.layers()) {
      double[] factors = doubles(vector.lanes().get(keys + layers.size()).vector(), sources.length);
      if (!isExact(layer, greatest(factors, sources.length), matrix, work)) {
        return null;
      }
      layers.add(Operands.of(layer, matrix, sources, factors));
    }
    boolean stopsEarly = layers.stream().allMatch(Operands::isUniform);
    boolean dense = work * (stopsEarly ? EARLY_EXIT_ADVANTAGE : PULL_ADVANTAGE) > matrix.entries();
    List<Sums> sums = dense ? pull(round, matrix, layers, mask) : null;
    if (sums == null) {
      round.activity.pushes++;
      round.read(work);
      sums = layers.stream().map(layer -> push.run(matrix, layer)).toList();
    }
    return groups(matrix, sums);
  }

  /** Null if a source occurs twice in the vector, which only pushing allows. */
  private static @Nullable List<Sums> pull(
      Round round, Adjacency matrix, List<Operands> layers, Round.@Nullable Mask mask) {
    List<double[]> vectors = new ArrayList<>();
    for (Operands layer : layers) {
      double[] dense = layer.scattered(matrix.sources.size());
      if (dense == null) {
        return null;
      }
      vectors.add(dense);
    }
    int[] open = mask == null ? null : mask.open(matrix.targets);
    round.activity.pulls++;
    return IntStream.range(0, layers.size())
        .mapToObj(i -> new Pull(matrix, layers.get(i), vectors.get(i), open).run(round))
        .toList();
  }

  private Block groups(Adjacency matrix, List<Sums> sums) {
    int[] targets = sums.get(0).targets();
    List<Lane> lanes =
        new ArrayList<>(
            (sums.get(0).ascending()
                    ? matrix.targets.select(targets)
                    : matrix.targets.gather(targets))
                .lanes());
    for (int i = 0; i < form.group().calls().size(); i++) {
      ProductForm.Layer layer = form.layers().get(i);
      double[] values = sums.get(i).values();
      for (int row = 0; layer.fold() == Merge.Fold.MAX && row < targets.length; row++) {
        values[row] = 0.0 - values[row];
      }
      lanes.add(Lane.of(vector(values, targets.length, layer.type())));
    }
    return new Block(targets.length, lanes);
  }

  private static Vector vector(double[] values, int rows, DataType type) {
    if (type.equals(DataType.DOUBLE)) {
      return new DoubleVector(type, values, null);
    }
    long[] whole = new long[rows];
    for (int row = 0; row < rows; row++) {
      whole[row] = (long) values[row];
    }
    return new LongVector(type, whole, null);
  }

  private static boolean isExact(
      ProductForm.Layer layer, double factor, Adjacency matrix, long terms) {
    double weight = matrix.weights(layer.weight()).greatest();
    double term = layer.adds() ? factor + weight : Math.max(1, factor) * Math.max(1, weight);
    double result = layer.fold() == Merge.Fold.SUM ? term * Math.max(1, terms) : term;
    return layer.term().equals(DataType.DOUBLE)
        ? result < Double.MAX_VALUE / 2
        : result < EXACT
            && term <= (double) Exact.limit(layer.term())
            && result <= (double) Exact.limit(layer.type())
            && layer.type().scale() == 0;
  }

  /** Numbers as doubles, with NaN for NULL. The array may be the vector's own. */
  static double[] doubles(Vector numbers, int rows) {
    if (numbers instanceof DoubleVector doubles && !numbers.mayHaveNulls()) {
      return doubles.values();
    }
    double[] values = new double[rows];
    if (numbers instanceof LongVector longs) {
      long[] whole = longs.values();
      for (int row = 0; row < rows; row++) {
        values[row] = numbers.isNull(row) ? Double.NaN : (double) whole[row];
      }
    } else {
      Arrays.setAll(values, row -> numbers.get(row) instanceof Double it ? it : Double.NaN);
    }
    return values;
  }

  /** The greatest magnitude, which is infinite if there is a NaN. */
  static double greatest(double[] values, int count) {
    double greatest = 0;
    for (int i = 0; i < count; i++) {
      double magnitude = Math.abs(values[i]);
      if (!(magnitude <= greatest)) {
        greatest = Double.isNaN(magnitude) ? Double.POSITIVE_INFINITY : magnitude;
      }
    }
    return greatest;
  }
}
