package dev.lara.adapter.array.join;

import org.jspecify.annotations.Nullable;

/** One thread's view of a level of a trie: the children of the node that is bound above it. */
final class Cursor {
  /** What a search in a list costs, in probes of a bitmap. */
  static final int SEARCH_COST = 12;

  final int[] codes;

  /** The children that may still match. */
  int first;

  int end;

  /** The child that is bound. */
  int node;

  @Nullable Bitmap bitmap;

  private final Trie trie;
  private final int level;
  private final @Nullable Cursor above;

  /** Null if the list changes with every use, so that a bitmap of it would never pay. */
  private final @Nullable Bitmap scratch;

  private int parent = -1;
  private int marked = -1;
  private long spent;

  Cursor(Trie trie, int level, @Nullable Cursor above, boolean reused) {
    this.trie = trie;
    this.level = level;
    this.above = above;
    this.codes = trie.codes[level];
    this.scratch = reused ? new Bitmap(trie.domains[level]) : null;
  }

  /** Starts on all children of the node above. */
  void open() {
    int bound = above == null ? 0 : above.node;
    if (bound != parent) {
      parent = bound;
      bitmap = bound == marked ? scratch : trie.bitmap(level, bound);
      spent = 0;
    }
    first = trie.starts[level][bound];
    end = trie.starts[level][bound + 1];
  }

  int length() {
    return end - first;
  }

  /**
   * Makes a bitmap of the list once the searches in it have cost as much. A long list that meets
   * only a few short ones is thus never read whole, which keeps the join worst-case optimal.
   */
  void expectSearches(int searches) {
    if (bitmap != null || scratch == null) {
      return;
    }
    int[] starts = trie.starts[level];
    spent += (long) searches * SEARCH_COST;
    if (spent >= starts[parent + 1] - starts[parent]) {
      if (marked >= 0) {
        scratch.clear(codes, starts[marked], starts[marked + 1]);
      }
      scratch.set(codes, starts[parent], starts[parent + 1]);
      marked = parent;
      bitmap = scratch;
    }
  }

  /** Keeps the children whose codes lie between two, both included. There must be some children. */
  void narrow(int least, int most) {
    if (codes[end - 1] > most) {
      end = bisect(most + 1, first, end);
    }
    if (codes[first] < least) {
      first = bisect(least, first, end);
    }
  }

  /**
   * The position of a code that the list has. Without a bitmap, codes must be asked for in order.
   */
  int find(int code) {
    if (bitmap != null) {
      return bitmap.position(code);
    }
    first = gallop(code, first);
    return first;
  }

  /** Keeps those of some positions in another list whose codes this one has, and counts them. */
  int retain(int[] others, int[] positions, int count) {
    Bitmap bits = bitmap;
    int kept = 0;
    if (bits != null) {
      for (int i = 0; i < count; i++) {
        int position = positions[i];
        positions[kept] = position;
        kept += bits.bit(others[position]);
      }
      return kept;
    }
    for (int i = 0, at = first; i < count && at < end; i++) {
      int code = others[positions[i]];
      at = gallop(code, at);
      positions[kept] = positions[i];
      kept += at < end && codes[at] == code ? 1 : 0;
    }
    return kept;
  }

  /** The first position from one on whose code is not below this one, in steps that double. */
  private int gallop(int code, int from) {
    int low = from;
    int step = 1;
    for (; step <= end - low && codes[low + step - 1] < code; step *= 2) {
      low += step;
    }
    return bisect(code, low, Math.min(end, low + step - 1));
  }

  private int bisect(int code, int from, int to) {
    int low = from;
    for (int length = to - from; length > 0; ) {
      int half = length >>> 1;
      // All ones if the middle is too small. A branch here would be mispredicted half of the time.
      int below = (codes[low + half] - code) >> 31;
      low += (length - half) & below;
      length = half;
    }
    return low;
  }

  /** Some row of the table below the node that is bound. */
  int anyRow() {
    return trie.anyRow(level + 1, node);
  }
}
