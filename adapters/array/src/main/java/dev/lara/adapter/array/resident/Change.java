package dev.lara.adapter.array.resident;

import dev.lara.data.Vector;
import dev.lara.resident.Merge;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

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
    IntStream rows =
        changes.stream()
            .flatMapToInt(
                it ->
                    IntStream.concat(
                        Arrays.stream(it.overwritten),
                        IntStream.range(it.sizeBefore, it.sizeAfter)));
    return changes.size() == 1 ? rows.toArray() : rows.sorted().distinct().toArray();
  }
}
