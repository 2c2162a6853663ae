package dev.lara.adapter.array.lapack;

/** A matrix as LAPACK takes it: column after column. */
final class Dense {
  final int rows;
  final int columns;
  final double[] cells;

  Dense(int rows, int columns) {
    this.rows = rows;
    this.columns = columns;
    this.cells = new double[rows * columns];
  }

  double get(int row, int column) {
    return cells[column * rows + row];
  }

  void set(int row, int column, double value) {
    cells[column * rows + row] = value;
  }

  void scale(int row, int column, double factor) {
    cells[column * rows + row] *= factor;
  }
}
