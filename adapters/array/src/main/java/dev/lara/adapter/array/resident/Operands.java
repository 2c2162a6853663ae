package dev.lara.adapter.array.resident;

import dev.lara.resident.Merge;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A vector that is ready for one layer of a product. A maximum is computed as the minimum of the
 * negated terms, and a weight that goes by source is already part of the vector's value.
 *
 * @param sources the matrix's code of each entry, or -1
 * @param weighted whether each entry of the matrix still has to be applied
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Operands(ProductForm.Layer layer, int[] sources, double[] values, boolean weighted) {

  static Operands of(ProductForm.Layer layer, Adjacency matrix, int[] sources, double[] factors) {
    Adjacency.Weights weights = matrix.weights(layer.weight());
    double[] bySource = weights.bySource() ? weights.values() : null;
    double sign = layer.fold() == Merge.Fold.MAX ? -1 : 1;
    boolean adds = layer.adds();
    double[] values = new double[sources.length];
    for (int i = 0; i < values.length; i++) {
      double value = factors[i];
      if (bySource != null && sources[i] >= 0) {
        value = adds ? value + bySource[sources[i]] : value * bySource[sources[i]];
      }
      values[i] = sign * value;
    }
    return new Operands(layer, sources, values, bySource == null);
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
    double least = weighted ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    for (int i = 0; i < values.length; i++) {
      least = sources[i] >= 0 && values[i] < least ? values[i] : least;
    }
    return least;
  }

  /** Whether any one term is the minimum of all, as in a breadth-first search. */
  boolean isUniform() {
    if (sums() || weighted) {
      return false;
    }
    double floor = floor();
    for (int i = 0; i < values.length; i++) {
      if (sources[i] >= 0 && values[i] != floor) {
        return false;
      }
    }
    return true;
  }

  /** A value for each source, with NaN for none. Null if a source has several. */
  double @Nullable [] scattered(int count) {
    double[] dense = new double[count];
    Arrays.fill(dense, Double.NaN);
    for (int i = 0; i < values.length; i++) {
      if (sources[i] >= 0) {
        if (!Double.isNaN(dense[sources[i]])) {
          return null;
        }
        dense[sources[i]] = values[i];
      }
    }
    return dense;
  }
}
