package dev.lara.adapter.array.lapack;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.ValueOrder;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.function.MatrixFunction;
import dev.lara.function.MatrixFunction.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The operands of a {@link MatrixFunction} as dense matrices, with the labels of their axes.
 *
 * @param right the right-hand side, which has no columns unless a system is to be solved
 */
record Problem(
    Dense matrix, Dense right, List<Object> rows, List<Object> columns, List<Object> sides) {

  /** A label's share of a tree and of two lists, with a short text. */
  private static final int BYTES_PER_LABEL = 128;

  /** The labels of one axis, numbered as they come. */
  private static final class Axis {
    private final TreeMap<Object, Integer> numbers = new TreeMap<>(ValueOrder::compare);

    int number(Object label, Workspace workspace) {
      Integer known = numbers.putIfAbsent(label, numbers.size());
      if (known != null) {
        return known;
      }
      workspace.reserve(BYTES_PER_LABEL, "the keys of its matrix");
      return numbers.size() - 1;
    }

    List<Object> labels() {
      return List.copyOf(numbers.keySet());
    }

    /** For each number, the place of its label in their order. */
    int[] places() {
      int[] places = new int[numbers.size()];
      int next = 0;
      for (int number : numbers.values()) {
        places[number] = next++;
      }
      return places;
    }
  }

  /** The entries of one batch. One of the right-hand side has the complement of its column. */
  private static final class Entries {
    final int[] rows;
    final int[] columns;
    final double[] values;

    Entries(int count, Workspace workspace) {
      workspace.reserve((2L * Integer.BYTES + Double.BYTES) * count, "the entries of its matrix");
      rows = new int[count];
      columns = new int[count];
      values = new double[count];
    }
  }

  static Problem read(
      MatrixFunction function, BatchStream input, Workspace workspace, Execution execution) {
    boolean square = function.kind() != Kind.LU && function.kind() != Kind.SVD;
    Axis rows = new Axis();
    Axis columns = square && function.rows().equals(function.columns()) ? rows : new Axis();
    Axis sides = new Axis();
    List<Entries> all = new ArrayList<>();
    for (Batch batch = input.next(); batch != null; batch = input.next()) {
      execution.checkCancelled();
      Entries entries = new Entries(batch.rows(), workspace);
      for (int i = 0; i < batch.rows(); i++) {
        Object column = batch.vector(1).get(i);
        entries.rows[i] = rows.number(cell(batch, 0, i), workspace);
        entries.columns[i] =
            column == null
                ? ~sides.number(cell(batch, 2, i), workspace)
                : columns.number(column, workspace);
        entries.values[i] = finite(function, batch, i);
      }
      all.add(entries);
    }
    int[] rowAt = rows.places();
    int[] columnAt = columns.places();
    int[] sideAt = sides.places();
    Dense matrix = workspace.allocate(rowAt.length, columnAt.length);
    Dense right = workspace.allocate(rowAt.length, sideAt.length);
    for (Entries entries : all) {
      for (int i = 0; i < entries.rows.length; i++) {
        int column = entries.columns[i];
        (column < 0 ? right : matrix)
            .set(
                rowAt[entries.rows[i]],
                column < 0 ? sideAt[~column] : columnAt[column],
                entries.values[i]);
      }
    }
    return new Problem(matrix, right, rows.labels(), columns.labels(), sides.labels());
  }

  private static Object cell(Batch batch, int column, int row) {
    return Objects.requireNonNull(batch.vector(column).get(row));
  }

  private static double finite(MatrixFunction function, Batch batch, int row) {
    double value = (Double) cell(batch, batch.vectors().size() - 1, row);
    if (!Double.isFinite(value)) {
      throw new LaraException(
          ErrorKind.BAD_VALUE,
          function.name()
              + " takes finite numbers, but row "
              + ValueText.format(cell(batch, 0, row))
              + " has "
              + value);
    }
    return value;
  }
}
