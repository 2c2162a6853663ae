package dev.lara.adapter.array.join;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A table sorted by some of its columns, as a tree with a level for each. A node is a position in
 * its level, and its children are a range of the next. The children of the last level are the rows.
 */
public final class Trie {
  /**
   * A list gets a bitmap if it has one in so many codes, which bounds that at 48 bytes an entry.
   */
  private static final int BITMAP_SPARSITY = 256;

  private static final int SHORTEST_BITMAP = 32;

  /** For each level, the code of each node. The children of one node ascend. */
  final int[][] codes;

  /** For each level, how many codes there can be. */
  final int[] domains;

  /** For each level, where the children of each node above start. Level 0 has one root above it. */
  final int[][] starts;

  /** For each level, the bitmap of the children of each node above, if they are many. */
  private final @Nullable Bitmap[][] bitmaps;

  private final int[] rows;

  /**
   * Sorts a table, leaving out the rows that have a negative code.
   *
   * @param columns the code of each row, for each level
   * @param grantsBytes is asked for the memory of the bitmaps, which can be done without
   */
  public Trie(int count, List<int[]> columns, int[] domains, LongPredicate grantsBytes) {
    this.domains = domains;
    rows = sorted(complete(count, columns), columns, domains);
    int levels = columns.size();
    codes = new int[levels][];
    starts = new int[levels + 1][];
    bitmaps = new Bitmap[levels][];
    int[] groups = {0, rows.length};
    for (int level = 0; level < levels; level++) {
      groups = split(level, columns.get(level), groups);
      bitmaps[level] = bitmaps(level, grantsBytes);
    }
    starts[levels] = groups;
  }

  private static int[] complete(int count, List<int[]> columns) {
    int[] rows = new int[count];
    for (int[] column : columns) {
      for (int row = 0; row < count; row++) {
        rows[row] |= column[row];
      }
    }
    int kept = 0;
    for (int row = 0; row < count; row++) {
      if (rows[row] >= 0) {
        rows[kept++] = row;
      }
    }
    return kept == count ? rows : Arrays.copyOf(rows, kept);
  }

  /** A stable counting sort for each column from the last, but for those that are in order. */
  private static int[] sorted(int[] unsorted, List<int[]> columns, int[] domains) {
    int[] rows = unsorted;
    for (int level = columns.size() - 1; level >= 0 && !ascend(rows, columns); level--) {
      int[] column = columns.get(level);
      int[] next = new int[domains[level] + 1];
      for (int row : unsorted) {
        next[column[row] + 1]++;
      }
      Arrays.parallelPrefix(next, Integer::sum);
      int[] moved = new int[rows.length];
      for (int row : rows) {
        moved[next[column[row]]++] = row;
      }
      rows = moved;
    }
    return rows;
  }

  private static boolean ascend(int[] rows, List<int[]> columns) {
    int[][] levels = columns.toArray(int[][]::new);
    for (int i = 1; i < rows.length; i++) {
      int step = 0;
      for (int level = 0; step == 0 && level < levels.length; level++) {
        step = levels[level][rows[i]] - levels[level][rows[i - 1]];
      }
      if (step < 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Makes a level's nodes. It takes where each parent's rows start, and gives that of each node.
   */
  private int[] split(int level, int[] column, int[] parents) {
    int most = (int) Math.min(rows.length, (long) domains[level] * parents.length);
    int[] own = new int[most];
    int[] groups = new int[most + 1];
    int[] first = new int[parents.length];
    int nodes = 0;
    for (int parent = 0; parent + 1 < parents.length; parent++) {
      int previous = -1;
      for (int i = parents[parent]; i < parents[parent + 1]; i++) {
        int code = column[rows[i]];
        if (code != previous) {
          own[nodes] = code;
          groups[nodes++] = i;
          previous = code;
        }
      }
      first[parent + 1] = nodes;
    }
    groups[nodes] = rows.length;
    codes[level] = nodes == most ? own : Arrays.copyOf(own, nodes);
    starts[level] = first;
    return nodes == most ? groups : Arrays.copyOf(groups, nodes + 1);
  }

  private @Nullable Bitmap[] bitmaps(int level, LongPredicate grantsBytes) {
    int[] first = starts[level];
    @Nullable Bitmap[] made = new Bitmap[first.length - 1];
    int shortest = level == 0 ? 1 : Math.max(SHORTEST_BITMAP, domains[level] / BITMAP_SPARSITY);
    for (int parent = 0; parent < made.length; parent++) {
      if (first[parent + 1] - first[parent] >= shortest
          && grantsBytes.test(Bitmap.bytes(domains[level]))) {
        Bitmap bitmap = new Bitmap(domains[level]);
        bitmap.set(codes[level], first[parent], first[parent + 1]);
        made[parent] = bitmap;
      }
    }
    return made;
  }

  boolean isEmpty() {
    return rows.length == 0;
  }

  @Nullable Bitmap bitmap(int level, int parent) {
    return bitmaps[level][parent];
  }

  /** Some row below a node that has this many levels down to it. The root has none. */
  int anyRow(int levels, int node) {
    int position = node;
    for (int level = levels; level < starts.length; level++) {
      position = starts[level][position];
    }
    return rows[position];
  }

  /**
   * For each node of the last level, the sum of a number over its rows, or for null their count.
   * Where all nodes have the same, it is given once.
   */
  double[] totals(double @Nullable [] numbers) {
    int[] first = starts[codes.length];
    if (numbers == null && first.length - 1 == rows.length && rows.length > 0) {
      return new double[] {1};
    }
    double[] totals = new double[first.length - 1];
    boolean alike = true;
    for (int leaf = 0; leaf < totals.length; leaf++) {
      for (int i = first[leaf]; i < first[leaf + 1]; i++) {
        totals[leaf] += numbers == null ? 1 : numbers[rows[i]];
      }
      alike &= totals[leaf] == totals[0];
    }
    return alike ? Arrays.copyOf(totals, 1) : totals;
  }
}
