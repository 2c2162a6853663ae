package dev.lara.adapter.array.matrix;

import dev.lara.adapter.array.columns.Doubles;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A plus-times product through a {@link Blas}, a panel of rows at a time. Absent cells are given to
 * it as zeros, which is sound only for finite values, and which entries the result has is worked
 * out apart, from the patterns.
 */
final class DenseProduct implements Bands {
  /** Below this, loading the library costs more than it saves. */
  private static final long MIN_MULTIPLICATIONS = 1 << 21;

  /** What moving one cell in or out costs, in a sparse kernel's multiplications. */
  private static final double CELL_COST = 2;

  private static final long MAX_CELLS = Integer.MAX_VALUE / Double.BYTES;
  private static final int PANEL_CELLS = 1 << 21;
  private static final int BAND_CELLS = 1 << 16;

  private final MatrixProduct product;
  private final Csr left;
  private final Csr right;
  private final int panelRows;
  private final List<Blas.Matrix> owned = new ArrayList<>();
  private final List<Blas.Matrix> rights = new ArrayList<>();
  private final List<Blas.Matrix> results = new ArrayList<>();
  private final Blas.Matrix panel;

  /** The columns of each row of the right side. */
  private final BitSet[] reached;

  private int panelStart;
  private int panelEnd;
  private int nextRow;

  DenseProduct(MatrixProduct product, Blas blas) {
    this.product = product;
    this.left = product.left;
    this.right = product.right;
    this.panelRows = panelRows(product);
    this.reached = IntStream.range(0, right.rows).mapToObj(this::columnsOf).toArray(BitSet[]::new);
    try {
      panel = allocate(blas, panelRows, right.rows);
      for (MatrixProduct.Layer layer : product.layers) {
        results.add(allocate(blas, panelRows, right.columns));
        rights.add(allocate(blas, right.rows, right.columns));
        fill(rights.get(rights.size() - 1), right, layer.right(), 0, right.rows, null);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      close();
      throw e;
    }
  }

  static long bytes(MatrixProduct product) {
    long inner = product.right.rows;
    long columns = product.right.columns;
    return Double.BYTES
        * (inner * columns + panelRows(product) * (inner + columns))
        * product.layers.size();
  }

  static boolean pays(MatrixProduct product) {
    double rows = product.left.rows;
    double inner = product.right.rows;
    double columns = product.right.columns;
    if (rows * inner * columns < MIN_MULTIPLICATIONS
        || inner * columns > MAX_CELLS
        || !product.layers.stream().allMatch(layer -> layer.semiring() == Semiring.PLUS_TIMES)) {
      return false;
    }
    double moving = CELL_COST * (rows * inner + inner * columns + rows * columns);
    return rows * inner * columns / Blas.expected().advantage() + moving < product.multiplications()
        && product.layers.stream()
            .allMatch(layer -> Doubles.areFinite(layer.left()) && Doubles.areFinite(layer.right()));
  }

  /** Panels of equal height, since a thin last one would run far below the library's speed. */
  private static int panelRows(MatrixProduct product) {
    int widest = Math.max(1, Math.max(product.right.rows, product.right.columns));
    double panels = Math.ceil((double) product.left.rows / Math.max(1, PANEL_CELLS / widest));
    return (int) Math.max(1, Math.ceil(product.left.rows / Math.max(1, panels)));
  }

  private Blas.Matrix allocate(Blas blas, int rows, int columns) {
    Blas.Matrix matrix = blas.allocate(rows, columns);
    owned.add(matrix);
    return matrix;
  }

  private BitSet columnsOf(int row) {
    long[] words = new long[(right.columns + Long.SIZE - 1) / Long.SIZE];
    for (int entry = right.starts[row]; entry < right.starts[row + 1]; entry++) {
      words[right.indices[entry] / Long.SIZE] |= 1L << right.indices[entry];
    }
    return BitSet.valueOf(words);
  }

  /** Writes some rows out in full, adding up entries that share a cell. */
  private void fill(
      Blas.Matrix target, Csr pattern, double[] values, int first, int end, int @Nullable [] link) {
    DoubleBuffer cells = target.cells();
    double[] line = new double[link == null ? right.columns : right.rows];
    for (int row = first; row < end; row++) {
      Arrays.fill(line, 0);
      for (int entry = pattern.starts[row]; entry < pattern.starts[row + 1]; entry++) {
        int column = link == null ? pattern.indices[entry] : link[pattern.indices[entry]];
        if (column >= 0) {
          line[column] += values[entry];
        }
      }
      cells.put(line);
    }
  }

  @Override
  public @Nullable Band next() {
    if (nextRow == left.rows) {
      return null;
    }
    if (nextRow == panelEnd) {
      multiplyPanel();
    }
    int first = nextRow;
    nextRow = Math.min(panelEnd, first + Math.max(1, BAND_CELLS / right.columns));
    return read(first, nextRow);
  }

  private void multiplyPanel() {
    panelStart = nextRow;
    panelEnd = Math.min(left.rows, panelStart + panelRows);
    for (int layer = 0; layer < results.size(); layer++) {
      fill(panel, left, product.layers.get(layer).left(), panelStart, panelEnd, product.link);
      results.get(layer).setToProduct(panel, panelEnd - panelStart, rights.get(layer));
    }
  }

  private Band read(int first, int end) {
    int width = right.columns;
    List<double[]> values = new ArrayList<>();
    for (Blas.Matrix result : results) {
      double[] cells = new double[(end - first) * width];
      result.cells().get((first - panelStart) * width, cells);
      values.add(cells);
    }
    int[] starts = new int[end - first + 1];
    int[] columns = new int[(end - first) * width];
    for (int row = 0; row < end - first; row++) {
      int count = listColumns(first + row, columns, starts[row]);
      // Close up the cells without an entry, unless there has been none so far.
      for (int layer = 0; count < (row + 1) * width && layer < values.size(); layer++) {
        double[] cells = values.get(layer);
        for (int entry = starts[row]; entry < count; entry++) {
          cells[entry] = cells[row * width + columns[entry]];
        }
      }
      starts[row + 1] = count;
    }
    int entries = starts[end - first];
    return new Band(
        first,
        starts,
        entries < columns.length ? Arrays.copyOf(columns, entries) : columns,
        values);
  }

  /** Appends the columns in which a row of the result has entries, and returns the new count. */
  private int listColumns(int row, int[] columns, int count) {
    BitSet found = new BitSet(right.columns);
    for (int entry = left.starts[row];
        entry < left.starts[row + 1] && found.nextClearBit(0) < right.columns;
        entry++) {
      int met = product.link[left.indices[entry]];
      if (met >= 0) {
        found.or(reached[met]);
      }
    }
    int size = count;
    for (int column = found.nextSetBit(0); column >= 0; column = found.nextSetBit(column)) {
      for (int end = found.nextClearBit(column); column < end; column++) {
        columns[size++] = column;
      }
    }
    return size;
  }

  @Override
  public void close() {
    nextRow = left.rows;
    owned.forEach(Blas.Matrix::close);
    owned.clear();
  }
}
