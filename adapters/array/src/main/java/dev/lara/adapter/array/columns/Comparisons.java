package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.DoubleVector;
import dev.lara.data.LongVector;
import dev.lara.data.ValueOrder;
import dev.lara.data.Vector;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Compares vectors row by row, in the order of {@link ValueOrder}. */
public final class Comparisons {
  private Comparisons() {}

  static Vector test(ScalarFunction comparison, Vector a, Vector b, int rows) {
    boolean[] nulls = Vectors.nullsOf(List.of(a, b), rows);
    long[] truths = signs(a, b, rows, nulls);
    int answers = answers(comparison);
    for (int row = 0; row < rows; row++) {
      truths[row] = (answers >> (int) (truths[row] + 1)) & 1;
    }
    return new LongVector(DataType.BOOLEAN, truths, comparison.isStrict() ? nulls : null);
  }

  /** Whether a comparison holds of two values whose difference has this sign. */
  public static boolean holds(ScalarFunction comparison, int sign) {
    return ((answers(comparison) >> (sign + 1)) & 1) != 0;
  }

  /** The answers for less, equal and greater, from the lowest bit up. */
  private static int answers(ScalarFunction comparison) {
    return switch (comparison) {
      case LESS -> 0b001;
      case LESS_OR_EQUAL -> 0b011;
      case EQUAL, IS_NOT_DISTINCT -> 0b010;
      case GREATER_OR_EQUAL -> 0b110;
      case GREATER -> 0b100;
      default -> 0b101;
    };
  }

  /** GREATEST or LEAST of two, which passes over a NULL. */
  static Vector extreme(boolean greatest, Vector a, Vector b, int rows, DataType type) {
    long[] signs = signs(a, b, rows, Vectors.nullsOf(List.of(a, b), rows));
    int[] chosen = new int[rows];
    for (int row = 0; row < rows; row++) {
      boolean second = a.isNull(row) || (!b.isNull(row) && signs[row] == (greatest ? -1 : 1));
      chosen[row] = second ? rows + row : row;
    }
    return Vectors.gather(Vectors.concat(type, List.of(a, b), new int[] {rows, rows}), chosen);
  }

  /** -1, 0 or 1 for each row. NULL equals itself and is the greatest. */
  private static long[] signs(Vector a, Vector b, int rows, boolean @Nullable [] nulls) {
    long[] signs = new long[rows];
    Cores.share(rows, (first, end) -> compare(a, b, first, end, signs));
    for (int row = 0; nulls != null && row < rows; row++) {
      if (nulls[row]) {
        signs[row] = Boolean.compare(a.isNull(row), b.isNull(row));
      }
    }
    return signs;
  }

  private static void compare(Vector a, Vector b, int first, int end, long[] signs) {
    if (a instanceof DoubleVector x && b instanceof DoubleVector y) {
      for (int row = first; row < end; row++) {
        signs[row] = Floating.compare(x.values()[row], y.values()[row]);
      }
    } else if (a instanceof LongVector x
        && b instanceof LongVector y
        && a.type().scale() == b.type().scale()) {
      for (int row = first; row < end; row++) {
        signs[row] = Long.compare(x.values()[row], y.values()[row]);
      }
    } else {
      for (int row = first; row < end; row++) {
        signs[row] = Integer.signum(ValueOrder.compare(a.get(row), b.get(row)));
      }
    }
  }
}
