package dev.lara.adapter.array.join;

/**
 * An ascending list of codes as bits, which tells in constant time whether and where it has one.
 */
final class Bitmap {
  private final long[] words;

  /** For each word that has a bit, the position of its first code in the list. */
  private final int[] firsts;

  Bitmap(int codes) {
    words = new long[wordsFor(codes)];
    firsts = new int[words.length];
  }

  static long bytes(int codes) {
    return (long) wordsFor(codes) * (Long.BYTES + Integer.BYTES);
  }

  private static int wordsFor(int codes) {
    return codes / Long.SIZE + 1;
  }

  void set(int[] codes, int first, int end) {
    for (int position = end - 1; position >= first; position--) {
      int code = codes[position];
      words[code >>> 6] |= 1L << code;
      firsts[code >>> 6] = position;
    }
  }

  void clear(int[] codes, int first, int end) {
    for (int position = first; position < end; position++) {
      words[codes[position] >>> 6] = 0;
    }
  }

  /**
   * 1 or 0. Whether a code is there is as good as random, so callers add this up and never branch.
   */
  int bit(int code) {
    return (int) (words[code >>> 6] >>> code) & 1;
  }

  /** The position of a code that the list has. */
  int position(int code) {
    return firsts[code >>> 6] + Long.bitCount(words[code >>> 6] & ((1L << code) - 1));
  }

  /** How many of another list's codes this one has. */
  int count(int[] codes, int first, int end) {
    int count = 0;
    for (int position = first; position < end; position++) {
      count += bit(codes[position]);
    }
    return count;
  }

  /** Writes the positions of those codes of another list that this one has, and counts them. */
  int select(int[] codes, int first, int end, int[] positions) {
    int count = 0;
    for (int position = first; position < end; position++) {
      positions[count] = position;
      count += bit(codes[position]);
    }
    return count;
  }
}
