package dev.lara.adapter;

import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Optional;

/** A store that has transactions, and runs each write as statements of its own. */
public interface TransactionalStore extends MutableStore {
  /**
   * Starts the name of an option of {@link #create}, which the name of a column ends. Its value is
   * the name of the {@link ComputedDefault} that the store is to keep for that column.
   */
  String DEFAULT_OPTION = "default of ";

  /**
   * Starts the name of an option in the same way, for a store that {@link #keepsTypes}. Its value
   * is the column's type in PostgreSQL's spelling, such as {@code varchar(20)} or {@code jsonb},
   * and then for an enum its labels as an array. The rows still have Lara's own type for it, or
   * else are its text.
   */
  String TYPE_OPTION = "type of ";

  /**
   * Ends the name of a type for which text will not do. A store that lacks it fails with
   * UNKNOWN_NAME.
   */
  String REQUIRED_TYPE = "!";

  /** Whether the store has PostgreSQL's types. */
  default boolean keepsTypes() {
    return false;
  }

  /** A default that is worked out anew for each row. */
  enum ComputedDefault {
    NOW,
    TODAY,
    RANDOM_UUID
  }

  /**
   * Begins a transaction, which reads one snapshot. If it then changes a row that another client
   * has changed since, it fails with CONFLICT.
   */
  Transaction begin(Execution execution);

  /** A transaction. Closing it without a commit rolls it back. */
  interface Transaction extends Execution.Resource {
    /** The store as the transaction sees it, for one call or one open stream at a time. */
    TransactionalStore store();

    void commit(Execution execution);

    /** Marks the present state, unless the store has no savepoints. */
    default Optional<Savepoint> savepoint() {
      return Optional.empty();
    }
  }

  /**
   * A state that a transaction can go back to, even after an error. Either call ends all later
   * savepoints.
   */
  interface Savepoint {
    void rollBack();

    void release();
  }

  /** Empties several tables, which may refer to each other. It is called within a transaction. */
  default void truncate(List<Table> tables, Execution execution) {
    tables.forEach(table -> truncate(table, execution));
  }

  @Override
  void drop(Table table, Execution execution);

  @Override
  default void drop(Table table) {
    try (Execution execution = new Execution()) {
      drop(table, execution);
    }
  }

  /** The sets of columns on which the store lets no two rows agree, beside the table's key. */
  List<List<String>> uniqueColumns(Table table);

  /**
   * Offers the store a write. It may decline one whose rows it would have to compute, and one with
   * an {@link Write.Upsert}. It accepts any other that has one clause and a {@link Plan.Input}.
   *
   * @param rows gives the write its rows
   */
  Optional<NativeWrite> translate(Write write, Plan rows);

  /**
   * The rows of a plan, in a form that {@link #create} and {@link #replace} of this store take
   * without moving them, if the store can compute and keep them exactly.
   */
  Optional<Shipment> computed(Header header, Plan rows, Execution execution);
}
