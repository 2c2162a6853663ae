package dev.lara.adapter;

import dev.lara.hub.HeldTable;
import java.util.OptionalLong;

/**
 * A table that a compute site keeps as dense arrays. Its rows are written out only if it is opened.
 */
public interface DenseTable extends KeptTable, HeldTable {
  /** How many values a column can have, if it is one of the arrays' keys. */
  OptionalLong distinct(int column);

  /** Whether a table has rows for enough of the combinations of its keys to be worth keeping so. */
  static boolean isDense(double rows, double combinations) {
    return combinations <= 3 * rows;
  }
}
