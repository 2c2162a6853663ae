package dev.lara.adapter.array.resident;

import dev.lara.resident.Merge;
import org.jspecify.annotations.Nullable;

/** The identity of one state of a table. */
final class Stamp {
  /** The state of another table that resulted from merging all these rows into it. */
  volatile @Nullable Stamp mergedInto;

  /** How that was done, for a table with one value. */
  volatile Merge.@Nullable Fold mergedBy;
}
