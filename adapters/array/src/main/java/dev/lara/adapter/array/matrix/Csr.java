package dev.lara.adapter.array.matrix;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a sparse matrix has entries, in compressed sparse rows. The values lie apart, so that
 * several can share one pattern. A row's entries are in no order, and two may have the same column.
 */
public final class Csr {
  final int rows;
  final int columns;

  /** Row {@code i} has the entries from {@code starts[i]} up to {@code starts[i + 1]}. */
  final int[] starts;

  /** The column of each entry. */
  final int[] indices;

  /** Null in a full matrix, whose values lie by rows or by columns. */
  private final int @Nullable [] sources;

  private final boolean byColumns;

  /** Sorts {@code count} coordinates by row, leaving out those with a negative row or column. */
  public Csr(int rows, int columns, int[] rowOf, int[] columnOf, int count) {
    this.rows = rows;
    this.columns = columns;
    starts = new int[rows + 1];
    for (int source = 0; source < count; source++) {
      if ((rowOf[source] | columnOf[source]) >= 0) {
        starts[rowOf[source] + 1]++;
      }
    }
    for (int row = 0; row < rows; row++) {
      starts[row + 1] += starts[row];
    }
    indices = new int[starts[rows]];
    sources = new int[starts[rows]];
    byColumns = false;
    int[] next = Arrays.copyOf(starts, rows);
    for (int source = 0; source < count; source++) {
      if ((rowOf[source] | columnOf[source]) >= 0) {
        int entry = next[rowOf[source]]++;
        indices[entry] = columnOf[source];
        sources[entry] = source;
      }
    }
  }

  /** A full matrix, whose values lie by rows as in C, or by columns as in Fortran. */
  public Csr(int rows, int columns, boolean byColumns) {
    this.rows = rows;
    this.columns = columns;
    this.byColumns = byColumns;
    sources = null;
    starts = IntStream.rangeClosed(0, rows).map(row -> row * columns).toArray();
    indices = new int[rows * columns];
    int[] each = IntStream.range(0, columns).toArray();
    for (int row = 0; row < rows; row++) {
      System.arraycopy(each, 0, indices, starts[row], columns);
    }
  }

  /** Whether it was made of a dense array, and not of coordinates. */
  public boolean isFull() {
    return sources == null;
  }

  public int entries() {
    return indices.length;
  }

  public int start(int row) {
    return starts[row];
  }

  int length(int row) {
    return starts[row + 1] - starts[row];
  }

  /** The position that an entry had among the coordinates. */
  public int source(int entry) {
    if (sources != null) {
      return sources[entry];
    }
    return byColumns ? entry % columns * rows + entry / columns : entry;
  }

  /** Puts values that are in the order of the coordinates into the order of the entries. */
  public double[] arrange(double[] values) {
    if (isFull() && !byColumns) {
      return Arrays.copyOf(values, entries());
    }
    double[] arranged = new double[entries()];
    for (int entry = 0; entry < arranged.length; entry++) {
      arranged[entry] = values[source(entry)];
    }
    return arranged;
  }

  public int longestRow() {
    return IntStream.range(0, rows).map(this::length).max().orElse(0);
  }

  /** The most entries that share one cell. */
  public int mostRepeats() {
    int[] counts = new int[columns];
    int most = 0;
    for (int row = 0; row < rows; row++) {
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        most = Math.max(most, ++counts[indices[entry]]);
      }
      for (int entry = starts[row]; entry < starts[row + 1]; entry++) {
        counts[indices[entry]] = 0;
      }
    }
    return most;
  }
}
