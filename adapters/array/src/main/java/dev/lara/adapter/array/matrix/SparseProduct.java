package dev.lara.adapter.array.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Gustavson's product, a row at a time: find the row's columns once, then fold each layer into a
 * dense array of sums and read it at those columns. The time goes with the multiplications, and the
 * memory with one row for each core.
 */
final class SparseProduct {
  private final MatrixProduct product;
  private final Csr left;
  private final Csr right;

  private final Queue<Worker> idle = new ConcurrentLinkedQueue<>();

  SparseProduct(MatrixProduct product) {
    this.product = product;
    this.left = product.left;
    this.right = product.right;
  }

  Bands bands() {
    return new ParallelBands(left.rows, product::multiplications, this::compute);
  }

  private Band compute(int first, int end) {
    Worker worker = Objects.requireNonNullElseGet(idle.poll(), Worker::new);
    Band band = worker.compute(first, end);
    idle.add(worker);
    return band;
  }

  /** The arrays that one thread works in. */
  private final class Worker {
    /** For each column, one more than the last row that reached it. */
    private final int[] reachedBy = new int[right.columns];

    private final double[] sums = new double[right.columns];
    private int[] found = {};

    Band compute(int first, int end) {
      int[] starts = new int[end - first + 1];
      for (int row = first; row < end; row++) {
        int count = starts[row - first];
        if (found.length <= count + right.columns) {
          found = Arrays.copyOf(found, 2 * count + right.columns + 1);
        }
        starts[row - first + 1] = findColumns(row, count);
      }
      int[] columns = Arrays.copyOf(found, starts[end - first]);
      List<double[]> values = new ArrayList<>();
      for (MatrixProduct.Layer layer : product.layers) {
        double[] folded = new double[columns.length];
        for (int row = first; row < end; row++) {
          fold(layer, row, starts[row - first], starts[row - first + 1], folded);
        }
        values.add(folded);
      }
      return new Band(first, starts, columns, values);
    }

    /** Appends the row's columns to the {@code count} found so far, and returns the new count. */
    private int findColumns(int row, int count) {
      int end = count;
      for (int entry = left.starts[row]; entry < left.starts[row + 1]; entry++) {
        int met = product.link[left.indices[entry]];
        if (met >= 0) {
          end = reach(right.indices, right.starts[met], right.starts[met + 1], row + 1, end);
        }
      }
      return end;
    }

    /** Whether a column is new is as good as random, so it is counted without a branch. */
    private int reach(int[] columns, int first, int end, int stamp, int count) {
      int[] stamps = reachedBy;
      int[] list = found;
      int size = count;
      for (int entry = first; entry < end; entry++) {
        int column = columns[entry];
        int difference = stamps[column] ^ stamp;
        stamps[column] = stamp;
        list[size] = column;
        size += -difference >>> (Integer.SIZE - 1);
      }
      return size;
    }

    private void fold(MatrixProduct.Layer layer, int row, int first, int end, double[] folded) {
      if (first == end) {
        return;
      }
      Semiring semiring = layer.semiring();
      for (int result = first; result < end; result++) {
        sums[found[result]] = semiring.identity();
      }
      for (int entry = left.starts[row]; entry < left.starts[row + 1]; entry++) {
        int met = product.link[left.indices[entry]];
        if (met >= 0) {
          semiring.scatter(
              layer.left()[entry],
              layer.right(),
              right.indices,
              right.starts[met],
              right.starts[met + 1],
              sums);
        }
      }
      for (int result = first; result < end; result++) {
        folded[result] = sums[found[result]];
      }
    }
  }
}
