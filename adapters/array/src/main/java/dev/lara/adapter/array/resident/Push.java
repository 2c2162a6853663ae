package dev.lara.adapter.array.resident;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Sends each value of a sparse vector along its entries. Its cost is the number of those. */
final class Push {
  /** A vector may name a source many times, so even a small matrix can take long. */
  private static final int SOURCES_PER_CHECK = 1024;

  /** For each target, its fold so far. Between runs they are all NaN, which stands for none. */
  private double[] folds = {};

  private int[] touched = {};

  Sums run(Adjacency matrix, Operands vector, Round round) {
    if (folds.length < matrix.targets.rows()) {
      folds = new double[matrix.targets.rows()];
      touched = new int[folds.length];
      Arrays.fill(folds, Double.NaN);
    }
    Adjacency.Lists lists = matrix.lists(false);
    double[] weights =
        vector.weighted() ? matrix.weights(vector.layer().weight(), false).values() : null;
    int count = 0;
    for (int i = 0; i < vector.sources().length; i++) {

      if (i % SOURCES_PER_CHECK == 0) {
        round.read(0);
      }
      count = send(vector, vector.values()[i], vector.sources()[i], lists, weights, count);
    }
    int[] targets = Arrays.copyOf(touched, count);
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] = folds[targets[i]];
      folds[targets[i]] = Double.NaN;
    }
    return new Sums(targets, values, false);
  }

  private int send(
      Operands vector,
      double value,
      int source,
      Adjacency.Lists lists,
      double @Nullable [] weights,
      int touchedSoFar) {
    int[] targets = lists.others();
    boolean sums = vector.sums();
    boolean adds = vector.layer().adds();
    double sign = vector.sign();
    int count = touchedSoFar;
    for (int entry = lists.start()[source], end = lists.start()[source + 1]; entry < end; entry++) {
      double term =
          weights == null ? value : adds ? value + sign * weights[entry] : value * weights[entry];
      int target = targets[entry];
      double old = folds[target];
      if (Double.isNaN(old)) {
        touched[count++] = target;
        folds[target] = term;
      } else if (sums) {
        folds[target] = old + term;
      } else if (term < old) {
        folds[target] = term;
      }
    }
    return count;
  }
}
