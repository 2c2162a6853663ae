package dev.lara.function;

import dev.lara.data.DataType;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A function of a whole matrix. Unlike the others, it takes all the rows of its input at once: each
 * is an entry, with a row label, a column label and a DOUBLE. The matrix has the rows and columns
 * whose labels occur, in their order.
 *
 * @param rows the type of the row labels. If it is that of the column labels and the matrix must be
 *     square, a label that occurs on either axis lies on both
 * @param sides for SOLVE, the type of the column labels of the right-hand side
 */
public record MatrixFunction(Kind kind, DataType rows, DataType columns, DataType sides)
    implements JavaFunction {

  /** What is computed, and how the rows that go in and come out are laid out. */
  public enum Kind {
    /**
     * Takes (row, column, side, value). An entry of the matrix has a NULL side, and one of the
     * right-hand side a NULL column. Gives (column, side, value).
     */
    SOLVE,
    /** Gives (column, row, value). */
    INVERSE,
    /** Gives the lower factor as (row, column, value). */
    CHOLESKY,
    /**
     * Gives (factor, row, column, i, j, value), where i and j count from 1: P is factor 0 with
     * (row, i), L is 1 with (i, j), and U is 2 with (i, column). An unused place has its type's
     * zero.
     */
    LU,
    /** As LU: U is factor 0 with (row, i), S is 1 with (i), and V is 2 with (column, i). */
    SVD
  }

  @Override
  public String name() {
    return kind.name().toLowerCase(Locale.ROOT);
  }

  @Override
  public List<ValueType<?>> parameters() {
    return kind == Kind.SOLVE ? entry(rows, columns, sides) : entry(rows, columns);
  }

  @Override
  public List<ValueType<?>> results() {
    return switch (kind) {
      case SOLVE -> entry(columns, sides);
      case INVERSE -> entry(columns, rows);
      case CHOLESKY -> entry(rows, columns);
      case LU, SVD -> entry(DataType.BIGINT, rows, columns, DataType.BIGINT, DataType.BIGINT);
    };
  }

  private static List<ValueType<?>> entry(DataType... labels) {
    return Stream.concat(Stream.of(labels), Stream.of(DataType.DOUBLE))
        .<ValueType<?>>map(ValueType::asStored)
        .toList();
  }
}
