package dev.lara.adapter.array.join;

import static java.util.Objects.requireNonNull;

import java.util.List;

/**
 * The codes that one variable can take, given those before it. One list drives: each of its codes
 * is looked up in the others. The time goes with the shortest list, but for a logarithm.
 */
final class Intersection {
  final Cursor[] cursors;

  /** The code that is bound. */
  int code;

  private final TrieJoin.Comparison[] comparisons;
  private final Intersection[] earlier;
  private final boolean excludes;
  private Cursor driver;

  /** The positions in the driver that match. */
  private int[] matches = {};

  Intersection(
      List<Cursor> cursors, List<TrieJoin.Comparison> comparisons, Intersection[] earlier) {
    this.cursors = cursors.toArray(Cursor[]::new);
    this.comparisons = comparisons.toArray(TrieJoin.Comparison[]::new);
    this.earlier = earlier;
    this.excludes = comparisons.stream().anyMatch(TrieJoin.Comparison::excludes);
    this.driver = cursors.get(0);
  }

  /** How many codes match. Unlike after {@link #match}, they cannot be bound. */
  int count() {
    if (!open()) {
      return 0;
    }
    Bitmap other =
        cursors.length == 2 && !excludes ? cursors[driver == cursors[0] ? 1 : 0].bitmap : null;
    return other != null ? other.count(driver.codes, driver.first, driver.end) : intersect();
  }

  /** Finds the codes that match, and counts them. */
  int match() {
    return open() ? intersect() : 0;
  }

  /** Binds the variable to one of the matches, which must be taken in order. */
  void bind(int match) {
    int position = matches[match];
    code = driver.codes[position];
    for (Cursor cursor : cursors) {
      cursor.node = cursor == driver ? position : cursor.find(code);
    }
  }

  /** Multiplies a number for each match by the weight that it has in one of the lists. */
  void weigh(Cursor cursor, double[] weights, double[] products, int count) {
    int start = cursor.first;
    for (int match = 0; match < count; match++) {
      int position = matches[match];
      products[match] *= weights[cursor == driver ? position : cursor.find(driver.codes[position])];
    }
    cursor.first = start;
  }

  /**
   * Narrows the lists to the codes that all may have, and picks the driver. False if there are
   * none.
   */
  private boolean open() {
    int least = 0;
    int most = Integer.MAX_VALUE;
    for (TrieJoin.Comparison comparison : comparisons) {
      int other = earlier[comparison.earlier()].code;
      least = comparison.less() ? least : Math.max(least, comparison.equal() ? other : other + 1);
      most = comparison.greater() ? most : Math.min(most, comparison.equal() ? other : other - 1);
    }
    for (Cursor cursor : cursors) {
      cursor.open();
      least = Math.max(least, cursor.codes[cursor.first]);
      most = Math.min(most, cursor.codes[cursor.end - 1]);
    }
    if (least > most) {
      return false;
    }
    int shortest = Integer.MAX_VALUE;
    for (Cursor cursor : cursors) {
      cursor.narrow(least, most);
      shortest = Math.min(shortest, cursor.length());
    }
    pickDriver(shortest);
    return shortest > 0;
  }

  /** A somewhat longer list drives if that spares searching it. */
  private void pickDriver(int shortest) {
    int searched = 0;
    for (Cursor cursor : cursors) {
      cursor.expectSearches(shortest);
      searched += cursor.bitmap == null ? 1 : 0;
    }
    long cheapest = Long.MAX_VALUE;
    for (Cursor cursor : cursors) {
      boolean searches = searched > (cursor.bitmap == null ? 1 : 0);
      long cost = (long) cursor.length() * (searches ? Cursor.SEARCH_COST : 1);
      if (cost < cheapest) {
        cheapest = cost;
        driver = cursor;
      }
    }
  }

  private int intersect() {
    if (matches.length < driver.length()) {
      matches = new int[Math.max(driver.length(), 2 * matches.length)];
    }
    Cursor filter = null;
    for (Cursor cursor : cursors) {
      if (cursor != driver
          && cursor.bitmap != null
          && (filter == null || cursor.length() < filter.length())) {
        filter = cursor;
      }
    }
    int count =
        filter == null
            ? selectAll()
            : requireNonNull(filter.bitmap).select(driver.codes, driver.first, driver.end, matches);
    for (Cursor cursor : cursors) {
      if (cursor != driver && cursor != filter) {
        count = cursor.retain(driver.codes, matches, count);
      }
    }
    for (int i = 0; excludes && i < comparisons.length; i++) {
      count =
          comparisons[i].excludes()
              ? without(earlier[comparisons[i].earlier()].code, count)
              : count;
    }
    return count;
  }

  private int selectAll() {
    for (int i = 0; i < driver.length(); i++) {
      matches[i] = driver.first + i;
    }
    return driver.length();
  }

  private int without(int excluded, int count) {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      matches[kept] = matches[i];
      kept += driver.codes[matches[i]] == excluded ? 0 : 1;
    }
    return kept;
  }
}
