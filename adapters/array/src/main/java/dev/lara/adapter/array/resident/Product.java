package dev.lara.adapter.array.resident;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Domain;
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
import java.util.Optional;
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
    Reach reach = lastReach.get(List.of(joined), () -> new Reach(matrix, joined));
    reach = reach.matrix.equals(matrix) ? reach : new Reach(matrix, joined);
    int rows = vector.rows();
    long work = reach.entries;
    List<Operands> layers = new ArrayList<>();
    List<Optional<Domain>> ranks = new ArrayList<>();
    for (ProductForm.Layer layer : form.layers()) {
      Block column = new Block(rows, List.of(vector.lanes().get(keys + layers.size())));
      Optional<Domain> domain =
          Optional.of(layer)
              .filter(ProductForm.Layer::isRanked)
              .map(it -> Domain.of(it.term(), List.of(column)));
      double[] factors =
          domain
              .map(it -> ranksIn(it, column))
              .orElseGet(() -> doubles(column.vectors().get(0), rows));
      Operands operands = Operands.of(layer, reach, factors);
      if (layer.isRanked() ? Double.isNaN(operands.least()) : !isExact(operands, matrix, work)) {
        return null;
      }
      layers.add(operands);
      ranks.add(domain);
    }
    boolean stopsEarly = layers.stream().allMatch(Operands::isUniform);
    boolean dense = work * (stopsEarly ? EARLY_EXIT_ADVANTAGE : PULL_ADVANTAGE) > matrix.entries();
    if (dense && reach.present().isPresent()) {
      int[] open = mask == null ? matrix.allTargets() : mask.open(matrix.targets);
      boolean[] present = reach.present().get();
      round.activity.pulls++;
      return groups(
          matrix,
          ranks,
          layers.stream().map(layer -> new Pull(matrix, layer, present, open).run(round)).toList());
    }
    round.activity.pushes++;
    round.read(work);
    return groups(
        matrix, ranks, layers.stream().map(layer -> push.run(matrix, layer, round)).toList());
  }

  /** NaN stands for NULL. */
  private static double[] ranksIn(Domain domain, Block column) {
    return Arrays.stream(domain.codes(column))
        .mapToDouble(code -> code < 0 ? Double.NaN : code)
        .toArray();
  }

  private Block groups(Adjacency matrix, List<Optional<Domain>> ranks, List<Sums> sums) {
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
      Optional<Domain> domain = ranks.get(i);
      if (domain.isPresent()) {
        int[] codes =
            Arrays.stream(values, 0, targets.length).mapToInt(rank -> (int) rank).toArray();
        lanes.addAll(domain.get().values().gather(codes).lanes());
      } else {
        lanes.add(Lane.of(vector(values, targets.length, layer.type())));
      }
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

  private static boolean isExact(Operands vector, Adjacency matrix, long terms) {
    ProductForm.Layer layer = vector.layer();
    if (layer.divides() && vector.weighted()) {
      // The loops over entries only add and multiply.
      return false;
    }
    double weight = matrix.weights(layer.weight()).greatest();
    // Where a weight has already been added, it may have made a large factor look small.
    double factor =
        Math.max(0, Math.max(-vector.least(), vector.most()))
            + (layer.adds() && !vector.weighted() ? weight : 0);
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
