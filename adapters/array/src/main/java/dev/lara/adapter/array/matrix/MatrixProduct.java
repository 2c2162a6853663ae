package dev.lara.adapter.array.matrix;

import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/**
 * The product of two patterns, with any number of layers of values. It has an entry wherever two
 * entries meet, whatever their values come to.
 */
public final class MatrixProduct {
  /** Values for the entries of both patterns, and how to combine them. */
  @SuppressWarnings("ArrayRecordComponent") // Buffers, which are never compared.
  public record Layer(Semiring semiring, double[] left, double[] right) {}

  /** The ways to compute a product. */
  public enum Kernel {
    VECTOR,
    SPARSE,
    DENSE
  }

  final Csr left;
  final int[] link;
  final Csr right;
  final List<Layer> layers;

  /**
   * Describes a product.
   *
   * @param link for each column of {@code left} the row of {@code right} that it meets, or -1
   */
  public MatrixProduct(Csr left, int[] link, Csr right, List<Layer> layers) {
    this.left = left;
    this.link = link;
    this.right = right;
    this.layers = List.copyOf(layers);
  }

  /** The kernel that suits the shape and the density. A dense one must be granted its bytes. */
  public Kernel kernel(LongPredicate grantsBytes) {
    if (right.columns == 1 && right.longestRow() <= 1) {
      return Kernel.VECTOR;
    }
    return DenseProduct.pays(this) && grantsBytes.test(DenseProduct.bytes(this))
        ? Kernel.DENSE
        : Kernel.SPARSE;
  }

  public Bands compute(Kernel kernel) {
    return switch (kernel) {
      case VECTOR -> new VectorProduct(this).bands();
      case SPARSE -> new SparseProduct(this).bands();
      case DENSE -> new DenseProduct(this, Blas.best());
    };
  }

  public long multiplications() {
    return IntStream.range(0, left.rows).mapToLong(this::multiplications).sum();
  }

  long multiplications(int row) {
    long count = 0;
    for (int entry = left.starts[row]; entry < left.starts[row + 1]; entry++) {
      int met = link[left.indices[entry]];
      count += met < 0 ? 0 : right.length(met);
    }
    return count;
  }
}
