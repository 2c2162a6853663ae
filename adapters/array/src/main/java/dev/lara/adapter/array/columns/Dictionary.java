package dev.lara.adapter.array.columns;

import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.data.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Numbers the distinct keys of a table from 0, in the order first seen, which is what turns a table
 * into a matrix. A key of several columns is folded into one number, and a key of none is always 0.
 */
public final class Dictionary {
  private final List<DataType> types;
  private final List<ColumnDictionary> columns;

  /** Each numbers the pairs of a code so far and a further column's. */
  private final List<ColumnDictionary> pairs;

  /** For each column, how many values it had after the first rows. */
  private final int[] strides;

  private final List<Block> firstSeen = new ArrayList<>();
  private int size;

  public Dictionary(List<DataType> types) {
    this.types = types;
    this.strides = new int[types.size()];
    this.columns = Stream.generate(ColumnDictionary::new).limit(types.size()).toList();
    this.pairs = Stream.generate(ColumnDictionary::new).limit(types.size()).toList();
  }

  public int size() {
    return size;
  }

  /**
   * The code of each key, as GROUP BY sees it: NULLs are equal, and a new key gets the next code.
   */
  public int[] add(Block keys) {
    int[] codes = codes(keys, true);
    int[] firstRows = new int[types.isEmpty() ? 1 : coarseSize() - size];
    int added = 0;
    for (int row = 0; row < codes.length && added < firstRows.length; row++) {
      if (codes[row] == size + added) {
        firstRows[added++] = row;
      }
    }
    if (added > 0) {
      size += added;
      firstSeen.add(
          new Block(added, keys.select(firstRows).vectors().stream().map(Lane::of).toList()));
    }
    return codes;
  }

  private int coarseSize() {
    return (types.size() == 1 ? columns.get(0) : pairs.get(types.size() - 1)).size();
  }

  /** The code of each key, as a join sees it: -1 for one that is unknown or holds a NULL. */
  public int[] find(Block keys) {
    int[] codes = codes(keys, false);
    if (size == 0) {
      Arrays.fill(codes, ColumnDictionary.ABSENT);
    }
    return codes;
  }

  /** The key that each code stands for. */
  public Block keys() {
    return Block.concat(types, firstSeen);
  }

  /**
   * One number for two codes, which is negative, and so absent, if either is. Codes below the
   * stride give a cell's position in a dense matrix, which the next dictionary can look up
   * directly.
   */
  private static long pair(int first, int second, int stride) {
    if ((first | second) < 0) {
      return ColumnDictionary.ABSENT;
    }
    return second < stride
        ? (long) first * stride + second
        : (1L << 62) | ((long) first << 31) | second;
  }

  private int[] codes(Block keys, boolean add) {
    int rows = keys.rows();
    List<Vector> vectors = keys.vectors();
    int[] codes =
        vectors.isEmpty() ? new int[rows] : columns.get(0).codes(vectors.get(0), rows, add);
    for (int column = 1; column < vectors.size(); column++) {
      int[] next = columns.get(column).codes(vectors.get(column), rows, add);
      if (add && strides[column] == 0) {
        strides[column] = columns.get(column).size();
      }
      long[] both = new long[rows];
      for (int row = 0; row < rows; row++) {
        both[row] = pair(codes[row], next[row], strides[column]);
      }
      codes = pairs.get(column).codes(new LongVector(DataType.BIGINT, both, null), rows, add);
    }
    return codes;
  }
}
