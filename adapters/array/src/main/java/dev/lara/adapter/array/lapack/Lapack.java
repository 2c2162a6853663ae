package dev.lara.adapter.array.lapack;

import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;

import dev.lara.adapter.Execution;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.bytedeco.openblas.global.openblas;

/** The calls of LAPACK on one problem, whose matrices they overwrite. It has at least one cell. */
final class Lapack {
  private static final double EPSILON = Math.ulp(1.0);

  /** Sums that are taken in different orders leave a symmetric matrix this far from being one. */
  private static final double ASYMMETRY = 1e-10;

  private final Problem problem;
  private final Dense a;
  private final Workspace workspace;
  private final Execution execution;

  Lapack(Problem problem, Workspace workspace, Execution execution) {
    this.problem = problem;
    this.a = problem.matrix();
    this.workspace = workspace;
    this.execution = execution;
  }

  Dense inverse() {
    Dense identity = workspace.allocate(a.rows, a.rows);
    IntStream.range(0, a.rows).forEach(i -> identity.set(i, i, 1));
    return solve(identity);
  }

  /**
   * Overwrites the right-hand side with the solution. Rows and columns are first scaled by powers
   * of two, which is exact, so that a matrix does not count as singular merely because of its
   * units.
   */
  Dense solve(Dense b) {
    int n = a.rows;
    if (n != a.columns) {
      throw new LaraException(
              ErrorKind.BAD_VALUE, "the matrix is not square: it is " + n + " by " + a.columns)
          .withHint("for least squares, solve the normal equations, or use svd");
    }
    double[] rowScale = new double[n];
    double[] columnScale = new double[n];
    int empty =
        checked(
            openblas.LAPACKE_dgeequb(
                LAPACK_COL_MAJOR, n, n, a.cells, n, rowScale, columnScale, one(), one(), one()));
    if (empty > 0) {
      throw singular(
          (empty <= n
                  ? "row " + label(problem.rows(), empty - 1)
                  : "column " + label(problem.columns(), empty - n - 1))
              + " has only zeros");
    }
    double norm = scale(rowScale, columnScale);
    int[] pivots = new int[n];
    double[] reciprocal = one();
    if (checked(openblas.LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, a.cells, n, pivots)) == 0) {
      checked(
          openblas.LAPACKE_dgecon(LAPACK_COL_MAJOR, (byte) '1', n, a.cells, n, norm, reciprocal));
    }
    if (!(reciprocal[0] >= EPSILON)) {
      throw singular("its rows depend on each other, to within rounding");
    }
    scaleRows(b, rowScale);
    if (b.columns > 0) {
      checked(
          openblas.LAPACKE_dgetrs(
              LAPACK_COL_MAJOR, (byte) 'N', n, b.columns, a.cells, n, pivots, b.cells, n));
    }
    scaleRows(b, columnScale);
    return b;
  }

  /** Scales the matrix, and gives its 1-norm, from which LAPACK estimates its condition. */
  private double scale(double[] rowScale, double[] columnScale) {
    double norm = 0;
    for (int column = 0; column < a.columns; column++) {
      double sum = 0;
      for (int row = 0; row < a.rows; row++) {
        a.scale(row, column, rowScale[row]);
        a.scale(row, column, columnScale[column]);
        sum += Math.abs(a.get(row, column));
      }
      norm = Math.max(norm, sum);
    }
    return norm;
  }

  private static void scaleRows(Dense matrix, double[] factors) {
    for (int column = 0; column < matrix.columns; column++) {
      for (int row = 0; row < matrix.rows; row++) {
        matrix.scale(row, column, factors[row]);
      }
    }
  }

  private static LaraException singular(String why) {
    return new LaraException(ErrorKind.BAD_VALUE, "the matrix is singular: " + why)
        .withHint("add a small multiple of the identity, or use svd");
  }

  /** The lower factor. */
  Dense cholesky() {
    int n = a.rows;
    double[] diagonal = IntStream.range(0, n).mapToDouble(i -> a.get(i, i)).toArray();
    for (int column = 0; column < n; column++) {
      for (int row = 0; row < column; row++) {
        double size = Math.sqrt(Math.abs(diagonal[row])) * Math.sqrt(Math.abs(diagonal[column]));
        if (Math.abs(a.get(row, column) - a.get(column, row)) > ASYMMETRY * size) {
          throw new LaraException(
              ErrorKind.BAD_VALUE,
              "the matrix is not symmetric: its entries [%1$s, %2$s] and [%2$s, %1$s] differ"
                  .formatted(label(problem.rows(), row), label(problem.rows(), column)));
        }
      }
    }
    double[] roots =
        DoubleStream.of(diagonal)
            .map(it -> it > 0 ? Math.scalb(1.0, Math.getExponent(it) / 2) : 1)
            .toArray();
    double[] scale = DoubleStream.of(roots).map(root -> 1 / root).toArray();
    double norm = scale(scale, scale);
    double[] reciprocal = one();
    if (checked(openblas.LAPACKE_dpotrf(LAPACK_COL_MAJOR, (byte) 'L', n, a.cells, n)) == 0) {
      // Rounding can leave a small positive pivot where a singular matrix has none.
      checked(
          openblas.LAPACKE_dpocon(LAPACK_COL_MAJOR, (byte) 'L', n, a.cells, n, norm, reciprocal));
    }
    if (!(reciprocal[0] >= EPSILON)) {
      throw new LaraException(
              ErrorKind.BAD_VALUE,
              "the matrix is singular or indefinite, and cholesky needs a positive definite one")
          .withHint("add a multiple of the identity, or use lu");
    }
    for (int column = 1; column < n; column++) {
      Arrays.fill(a.cells, column * n, column * n + column, 0);
    }
    scaleRows(a, roots);
    return a;
  }

  /** Leaves L below the diagonal and U in the rest, and gives the old row of each new one. */
  int[] lu() {
    int[] pivots = new int[Math.min(a.rows, a.columns)];
    checked(openblas.LAPACKE_dgetrf(LAPACK_COL_MAJOR, a.rows, a.columns, a.cells, a.rows, pivots));
    int[] order = IntStream.range(0, a.rows).toArray();
    for (int i = 0; i < pivots.length; i++) {
      int other = order[pivots[i] - 1];
      order[pivots[i] - 1] = order[i];
      order[i] = other;
    }
    return order;
  }

  /** U, the singular values as one column, and the transpose of V. */
  List<Dense> svd() {
    int k = Math.min(a.rows, a.columns);
    Dense u = workspace.allocate(a.rows, k);
    Dense s = workspace.allocate(k, 1);
    Dense vt = workspace.allocate(k, a.columns);
    // What dgesdd asks for, with room for its blocks.
    workspace.reserveCells(4L * k * k + 256L * k, "its work on a matrix of rank up to " + k);
    int failed =
        checked(
            openblas.LAPACKE_dgesdd(
                LAPACK_COL_MAJOR,
                (byte) 'S',
                a.rows,
                a.columns,
                a.cells,
                a.rows,
                s.cells,
                u.cells,
                a.rows,
                vt.cells,
                k));
    if (failed > 0) {
      throw new LaraException(ErrorKind.BAD_VALUE, "the singular values did not converge");
    }
    IntStream.range(0, k).forEach(i -> fixSign(u, vt, i));
    return List.of(u, s, vt);
  }

  /** A pair of vectors is defined up to its sign. The first large entry of U's is made positive. */
  private static void fixSign(Dense u, Dense vt, int k) {
    int largest = 0;
    for (int row = 1; row < u.rows; row++) {
      if (Math.abs(u.get(row, k)) > Math.abs(u.get(largest, k)) + ASYMMETRY) {
        largest = row;
      }
    }
    if (u.get(largest, k) < 0) {
      IntStream.range(0, u.rows).forEach(row -> u.scale(row, k, -1));
      IntStream.range(0, vt.columns).forEach(column -> vt.scale(k, column, -1));
    }
  }

  private int checked(int info) {
    execution.checkCancelled();
    if (info == openblas.LAPACK_WORK_MEMORY_ERROR) {
      throw new LaraException(ErrorKind.LIMIT_EXCEEDED, "LAPACK could not allocate its workspace");
    } else if (info < 0) {
      // The sizes are right, so an argument has a NaN, which only an overflow can have made.
      throw overflow();
    }
    return info;
  }

  static LaraException overflow() {
    return new LaraException(ErrorKind.BAD_VALUE, "the result is out of the range of a double");
  }

  private static double[] one() {
    return new double[1];
  }

  private static String label(List<Object> labels, int place) {
    return ValueText.format(labels.get(place));
  }
}
