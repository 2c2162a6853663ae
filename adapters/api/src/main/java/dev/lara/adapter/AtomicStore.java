package dev.lara.adapter;

import java.util.List;

/** A store without transactions that can make all the changes of one statement at once. */
public interface AtomicStore extends MutableStore {
  /**
   * Begins a statement's change to a table. The engine calls this, then reads the table in the
   * usual way and to its end, and then applies the changes. In between, the store either keeps
   * other writers out, or is able to notice them.
   */
  Edit edit(Table table, Execution execution);

  /** One statement's right to change one table. Closing it gives up any lock. */
  interface Edit extends Execution.Resource {
    /**
     * Makes all the changes or none. They come in the order deletes, updates, inserts, and keys
     * need only be unique once all are made. The errors are those of {@link Store#insert}, and
     * CONFLICT if a row may have changed since it was read; the engine then runs the statement
     * again.
     */
    void apply(List<Change> changes);
  }
}
