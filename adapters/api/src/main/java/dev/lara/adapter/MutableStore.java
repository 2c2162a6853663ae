package dev.lara.adapter;

import dev.lara.data.Shipment;
import dev.lara.plan.AggregateFunction;
import java.util.Map;
import java.util.Optional;

/**
 * A store whose tables can be changed, and not only added to. It is either an {@link AtomicStore}
 * or a {@link TransactionalStore}. Each method changes everything or nothing, and a reader sees the
 * table as it was before or after, unless the store's manual says that it cannot promise that.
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

  /**
   * A write that folds rows into a table without Lara's reading it, if the store combines a new
   * value with the stored one as these operators do. Its input has all the table's columns and no
   * key twice, and a NULL in it changes nothing. This must not reach the store.
   *
   * @param operators by the name of each column that is folded
   */
  default Optional<NativeWrite> fold(Table table, Map<String, AggregateFunction> operators) {
    return Optional.empty();
  }

  /** Removes all rows, also from a table whose rows cannot be identified. */
  void truncate(Table table, Execution execution);
}
