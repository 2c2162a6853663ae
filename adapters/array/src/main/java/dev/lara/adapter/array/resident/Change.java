package dev.lara.adapter.array.resident;

import dev.lara.data.Vector;
import dev.lara.resident.Merge;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * What one merge did to a table. New keys got the rows from {@code sizeBefore} on.
 *
 * @param overwritten the rows that were there before, and have other values now
 * @param oldValues for each value column, what those rows held
 * @param entered whether an entry that was absent, or at its default, has a value now
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Change(
    Stamp before,
    Merge merge,
    int sizeBefore,
    int sizeAfter,
    int[] overwritten,
    List<Vector> oldValues,
    boolean entered) {

  /** Whether all that was in the support still is. */
  boolean keepsSupport() {
    return !merge.folds().contains(Merge.Fold.SUM) && !merge.folds().contains(Merge.Fold.SET);
  }

  boolean isBy(Merge.Fold fold) {
    return merge.folds().equals(List.of(fold));
  }

  /** The rows that some changes have touched, each once. */
  static int[] rows(List<Change> changes) {
    if (changes.size() != 1) {
      List<int[]> parts = changes.stream().map(it -> rows(List.of(it))).toList();
      int size = changes.stream().mapToInt(Change::sizeAfter).max().orElse(0);
      if (parts.stream().mapToLong(part -> part.length).sum() < size / Long.SIZE) {
        return parts.stream().flatMapToInt(Arrays::stream).sorted().distinct().toArray();
      }
      BitSet touched = new BitSet(size);
      parts.forEach(part -> Arrays.stream(part).forEach(touched::set));
      return touched.stream().toArray();
    }
    Change only = changes.get(0);
    int[] rows = Index.range(only.sizeBefore - only.overwritten.length, only.sizeAfter);
    System.arraycopy(only.overwritten, 0, rows, 0, only.overwritten.length);
    return rows;
  }
}
