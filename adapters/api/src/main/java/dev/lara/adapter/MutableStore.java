package dev.lara.adapter;

import dev.lara.data.Shipment;
import java.util.Map;

/**
 * A store whose tables can be changed, and not only added to. It is either an {@link AtomicStore}
 * or a {@link TransactionalStore}. Each method changes everything or nothing, and a reader sees the
 * table as it was before or after.
 */
public interface MutableStore extends Store {
  /**
   * How the rows that a query has read are found again to be changed. This takes no lock.
   *
   * @throws dev.lara.error.LaraException UNSUPPORTED, with the reason, if they cannot be
   */
  RowIdentity identify(Table table);

  /** Like {@link #create}, but the new table takes the place of one that has its name. */
  long replace(TableName name, Shipment rows, Map<String, String> options, Execution execution);

  /** Gives a table another name in its schema. A name that is taken is ALREADY_EXISTS. */
  void rename(Table table, TableName name, Execution execution);

  /** Removes all rows, also from a table whose rows cannot be identified. */
  void truncate(Table table, Execution execution);
}
