package dev.lara.adapter.array.resident;

import dev.lara.hub.HeldTable;

/** A table in the kernels' memory that several users can hold at once. */
public interface Shareable extends HeldTable {
  /** One more hold on the same rows. */
  Shareable share();

  /** The memory that its holders pay for together. */
  Room room();
}
