package dev.lara.adapter;

import java.util.Optional;

/**
 * A store that can prove that a table has not changed. Only such a store takes {@code cache:
 * exact}.
 */
public interface VersionedStore extends Store {
  /** Whether the table has versions. A view has none, since it may read the clock. */
  boolean hasVersions(Table table);

  /**
   * Names the state of a table that an execution reads. Two equal versions prove equal rows. Empty
   * if the store cannot tell just now. Lara asks before and after it reads, so a store without
   * snapshots may name the state that the table has at the moment.
   */
  Optional<Object> version(Table table, Execution execution);

  /**
   * Whether an execution reads the same rows as were read at an earlier version, although that is
   * not its own. This is for a store whose versions also change with its other tables.
   *
   * @param rows how many the table had then
   */
  default boolean isUnchangedSince(Table table, Object version, long rows, Execution execution) {
    return false;
  }
}
