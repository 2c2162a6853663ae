package dev.lara.adapter.array.resident;

import dev.lara.data.Vector;
import dev.lara.resident.Merge;
import java.util.Arrays;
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
      return changes.stream()
          .flatMapToInt(it -> Arrays.stream(rows(List.of(it))))
          .sorted()
          .distinct()
          .toArray();
    }
    Change only = changes.get(0);
    int[] rows = Index.range(only.sizeBefore - only.overwritten.length, only.sizeAfter);
    System.arraycopy(only.overwritten, 0, rows, 0, only.overwritten.length);
    return rows;
  }
}
