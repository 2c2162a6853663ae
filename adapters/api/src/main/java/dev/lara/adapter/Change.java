package dev.lara.adapter;

import dev.lara.data.Shipment;
import java.util.List;

/**
 * Rows that a statement changes in one way. Their shipment knows its row count, so it can be opened
 * more than once. No row of a table occurs twice among the changes of one statement.
 */
public sealed interface Change {
  Shipment rows();

  /** Removes rows. The shipment has the columns of the table's {@link RowIdentity}. */
  record Delete(Shipment rows) implements Change {}

  /**
   * Gives rows other values, and perhaps another key. The shipment has the columns of the table's
   * {@link RowIdentity}, and then the new values. An {@link AtomicStore} gets a value for every
   * column of the table, in its order, and a {@link TransactionalStore} only those assigned.
   *
   * @param assigned the columns that the statement gives a value
   * @param defaulted the columns that take the store's own default. An {@link AtomicStore} has none
   */
  record Update(Shipment rows, List<String> assigned, List<String> defaulted) implements Change {}

  /**
   * Adds rows, as {@link Store#insert} does. An {@link AtomicStore} gets every column of the table.
   */
  record Insert(Shipment rows) implements Change {}
}
