package dev.lara.data;

import org.jspecify.annotations.Nullable;

/**
 * A key of consecutive cells of a dense array. It follows from each cell's position, so it is
 * written out only for a reader that asks for the {@link #values}.
 */
public final class AxisVector extends LongVector {
  /**
   * The keys along one axis, in the order of an array's cells. Those of the rows of a 2 by 3 matrix
   * are 1, 1, 1, 2, 2, 2, and those of its columns 1, 2, 3, 1, 2, 3.
   *
   * @param length how many keys there are, from the first on
   * @param stride how many cells pass before the key changes: 3 for those rows, and 1 for the
   *     columns
   */
  public record Keys(long first, long length, long stride) {
    public long at(long cell) {
      return first + cell / stride % length;
    }
  }

  private final Keys keys;
  private final long start;
  private final int rows;
  private volatile long @Nullable [] written;

  /**
   * @param start the position of the first row's cell in the array
   */
  public AxisVector(Keys keys, long start, int rows) {
    super(DataType.BIGINT, new long[0], null);
    this.keys = keys;
    this.start = start;
    this.rows = rows;
  }

  public Keys keys() {
    return keys;
  }

  public long start() {
    return start;
  }

  @Override
  public long[] values() {
    long[] values = written;
    if (values == null) {
      values = writeOut();
      written = values;
    }
    return values;
  }

  /** It counts along, since a division for each row would cost more than reading the cell did. */
  private long[] writeOut() {
    long[] values = new long[rows];
    long index = keys.at(start) - keys.first;
    long repeats = start % keys.stride;
    for (int row = 0; row < rows; row++) {
      values[row] = keys.first + index;
      if (++repeats == keys.stride) {
        repeats = 0;
        index = index + 1 == keys.length ? 0 : index + 1;
      }
    }
    return values;
  }

  @Override
  Object box(int row) {
    return keys.at(start + row);
  }
}
