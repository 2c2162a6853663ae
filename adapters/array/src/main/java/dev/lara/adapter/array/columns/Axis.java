package dev.lara.adapter.array.columns;

import dev.lara.data.AxisVector;
import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One axis of a table seen as a matrix: the index that each row's key has along it. */
public final class Axis {
  private static final long NO_STRIDE = 0;

  private final Dictionary dictionary;
  private final Supplier<int[]> indices;
  private final Block keys;

  /** In a dense array, how many rows pass before the index changes. */
  private final long stride;

  private Axis(Block rows, List<DataType> types) {
    dictionary = new Dictionary(types);
    AxisVector.Keys dense = denseKeys(rows);
    if (dense == null) {
      int[] codes = dictionary.add(rows);
      indices = () -> codes;
      stride = NO_STRIDE;
    } else {
      int length = (int) dense.length();
      AxisVector.Keys eachOnce = new AxisVector.Keys(dense.first(), length, 1);
      dictionary.add(new Block(length, List.of(Lane.of(new AxisVector(eachOnce, 0, length)))));
      indices = () -> dictionary.find(rows);
      stride = dense.stride();
    }
    keys = dictionary.keys();
  }

  /** Null unless the rows are an array's first cells, and enough of them to have every key. */
  private static AxisVector.@Nullable Keys denseKeys(Block rows) {
    return rows.lanes().size() == 1
            && rows.vectors().get(0) instanceof AxisVector key
            && key.start() == 0
            && key.keys().length() <= rows.rows() / key.keys().stride()
        ? key.keys()
        : null;
  }

  public static Axis of(Block table, List<Expr> key) {
    Block rows = table.project(key);
    return key.isEmpty()
        ? table.remember("no axis", Axis.class, () -> new Axis(rows, List.of()))
        : rows.remember("axis", Axis.class, () -> new Axis(rows, Exprs.types(key)));
  }

  public int size() {
    return dictionary.size();
  }

  /** For each row of the table. */
  public int[] indices() {
    return indices.get();
  }

  /** Whether the index of row {@code n} is known to be {@code n / rows % size()}. */
  public boolean advancesEvery(int rows) {
    return size() == 1 || (stride != NO_STRIDE && stride == rows);
  }

  /** The key at each index. */
  public Block keys() {
    return keys;
  }

  /** The index of each of some other keys, or -1. */
  public int[] find(Block others) {
    return dictionary.find(others);
  }
}
