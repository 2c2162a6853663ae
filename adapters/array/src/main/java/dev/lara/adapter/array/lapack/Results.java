package dev.lara.adapter.array.lapack;

import dev.lara.function.MatrixFunction;
import java.util.List;

/** Computes a {@link MatrixFunction}, and lays out its result as that function says. */
final class Results {
  /** The cells of a grid. Those that are not zero become rows of the result. */
  record Grid(int rows, int columns, Cells cells, Labels labels) {}

  interface Cells {
    double at(int row, int column);
  }

  interface Labels {
    List<Object> at(int row, int column);
  }

  private final MatrixFunction function;
  private final Problem problem;
  private final Lapack lapack;

  Results(MatrixFunction function, Problem problem, Lapack lapack) {
    this.function = function;
    this.problem = problem;
    this.lapack = lapack;
  }

  List<Grid> compute() {
    if (problem.rows().isEmpty()) {
      return List.of();
    }
    return switch (function.kind()) {
      case SOLVE -> whole(lapack.solve(problem.right()), problem.columns(), problem.sides());
      case INVERSE -> whole(lapack.inverse(), problem.columns(), problem.rows());
      case CHOLESKY -> whole(lapack.cholesky(), problem.rows(), problem.columns());
      case LU -> lu(lapack.lu());
      case SVD -> svd(lapack.svd());
    };
  }

  private static List<Grid> whole(Dense matrix, List<Object> rows, List<Object> columns) {
    return List.of(grid(matrix, (i, j) -> List.of(rows.get(i), columns.get(j))));
  }

  private static Grid grid(Dense matrix, Labels labels) {
    return new Grid(matrix.rows, matrix.columns, matrix::get, labels);
  }

  private List<Grid> lu(int[] order) {
    Dense a = problem.matrix();
    int k = Math.min(a.rows, a.columns);
    return List.of(
        new Grid(a.rows, 1, (i, j) -> 1, (i, j) -> key(0, order[i], -1, i, -1)),
        new Grid(
            a.rows,
            k,
            (i, j) -> i > j ? a.get(i, j) : i == j ? 1 : 0,
            (i, j) -> key(1, -1, -1, i, j)),
        new Grid(k, a.columns, (i, j) -> i <= j ? a.get(i, j) : 0, (i, j) -> key(2, -1, j, i, -1)));
  }

  private List<Grid> svd(List<Dense> factors) {
    return List.of(
        grid(factors.get(0), (row, k) -> key(0, row, -1, k, -1)),
        grid(factors.get(1), (k, unused) -> key(1, -1, -1, k, -1)),
        grid(factors.get(2), (k, column) -> key(2, -1, column, k, -1)));
  }

  /** The key of an entry of a factor, from places that count from 0. An unused one is -1. */
  private List<Object> key(long factor, int row, int column, int i, int j) {
    return List.of(
        factor,
        row < 0 ? function.rows().zero() : problem.rows().get(row),
        column < 0 ? function.columns().zero() : problem.columns().get(column),
        i + 1L,
        j + 1L);
  }
}
