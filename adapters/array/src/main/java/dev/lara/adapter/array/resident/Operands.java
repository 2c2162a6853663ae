package dev.lara.adapter.array.resident;

import dev.lara.resident.Merge;
import java.util.Arrays;

/**
 * A vector that is ready for one layer of a product. A maximum is computed as the minimum of the
 * negated terms, and a weight that goes by source is already part of the vector's value.
 *
 * @param sources the matrix's code of each entry
 * @param weighted whether each entry of the matrix still has to be applied
 * @param least with {@code most}, the bounds of the values
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Operands(
    ProductForm.Layer layer,
    int[] sources,
    double[] values,
    boolean weighted,
    double least,
    double most) {

  /** A NULL or a NaN among the factors that meet the matrix makes both bounds NaN. */
  static Operands of(ProductForm.Layer layer, Reach reach, double[] factors) {
    int[] rows = reach.rows;
    int[] sources = reach.sources;
    Adjacency.Weights weights = reach.matrix.weights(layer.weight());
    double[] bySource = weights.bySource() ? weights.values() : null;
    double sign = layer.fold() == Merge.Fold.MAX ? -1 : 1;
    boolean adds = layer.adds();
    boolean divides = layer.divides();
    double[] values = new double[sources.length];
    double least = Double.POSITIVE_INFINITY;
    double most = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < values.length; i++) {
      double value = factors[rows[i]];
      if (bySource != null) {
        double weight = bySource[sources[i]];
        value = adds ? value + weight : divides ? value / weight : value * weight;
      }
      value *= sign;
      values[i] = value;
      if (!(value >= least && value <= most)) {
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
    }
    return new Operands(layer, sources, values, bySource == null, least, most);
  }

  boolean sums() {
    return layer.fold() == Merge.Fold.SUM;
  }

  /** What a weight is multiplied by before it is added to a value. */
  double sign() {
    return layer.fold() == Merge.Fold.MAX ? -1 : 1;
  }

  /** The least that a minimum can be, as far as that is known without the matrix. */
  double floor() {
    return weighted ? Double.NEGATIVE_INFINITY : least;
  }

  /** Whether any one term is the minimum of all, as in a breadth-first search. */
  boolean isUniform() {
    return !sums() && !weighted && least >= most;
  }

  /** A value for each source. One that the vector lacks gets a value whose terms change no fold. */
  double[] scattered(int count) {
    double[] dense = new double[count];
    if (!sums()) {
      Arrays.fill(dense, weighted && !layer.adds() ? Double.NaN : Double.POSITIVE_INFINITY);
    }
    for (int i = 0; i < values.length; i++) {
      dense[sources[i]] = values[i];
    }
    return dense;
  }
}
