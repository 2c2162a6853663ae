package dev.lara.adapter.keyvalue.encoding;

import java.util.List;

/**
 * Takes a statement's changes to a table of Lara's as changes to its entries, a batch at a time.
 */
public interface EntryChanges {
  /** Rows that were deleted, or that an update has given another key. */
  void remove(List<byte[]> keys);

  /** Rows that keep their keys. */
  void overwrite(List<Entry> rows);

  /** Rows whose keys must be free once the removals are made. */
  void add(List<Entry> rows);
}
