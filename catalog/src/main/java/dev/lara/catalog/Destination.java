package dev.lara.catalog;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A table to be written. Changes go through here, so the catalog's notes keep step with them. */
public final class Destination {
  private final OpenStore open;
  private final Notes notes;
  private final TableName name;
  private final boolean exists;

  Destination(Bindings bindings, String store, TableName name, boolean exists) {
    this.open = bindings.store(store);
    this.notes = bindings.workspace().owner(store).notes();
    this.name = name;
    this.exists = exists;
  }

  public String store() {
    return open.config().name();
  }

  public boolean exists() {
    return exists;
  }

  public void checkWritable() {
    if (open.config().readOnly()) {
      throw new LaraException(ErrorKind.DENIED, "store " + store() + " is read-only")
          .withHint("ALTER STORE " + store() + " OPTIONS (readOnly false)");
    }
  }

  /** Makes the table, and notes the keys and defaults of its header. */
  public long create(Shipment rows, Map<String, String> options, Execution execution) {
    checkWritable();
    // The note comes first: after a crash, a note without its table does no harm, but a table
    // without its note would have the wrong defaults.
    notes.putTable(store(), name, rows.header());
    try {
      long count = open.store().create(name, rows, options, execution);
      // A writer who lost the race for this name may have put its own note in between.
      notes.putTable(store(), name, rows.header());
      return count;
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.STORE_UNAVAILABLE && isAbsent()) {
        notes.dropTable(store(), name);
      }
      throw e;
    } finally {
      open.forgetStatistics(name);
    }
  }

  /** Whether the store says that it has no such table. */
  private boolean isAbsent() {
    try {
      return open.store().describe(name).isEmpty();
    } catch (LaraException e) {
      return false;
    }
  }

  /** The columns whose values an INSERT gives as text, since they are finer than their types. */
  public Set<String> finerColumns(Table table) {
    return open.store().finerColumns(table);
  }

  public long insert(Table table, Shipment rows, Execution execution) {
    checkWritable();
    try {
      return open.store().insert(table, rows, execution);
    } finally {
      open.forgetStatistics(name);
    }
  }

  public void drop(Table table) {
    checkWritable();
    open.store().drop(table);
    open.forgetStatistics(name);
    notes.dropTable(store(), name);
  }

  /**
   * The table's header with the defaults and the NOT NULL that it was created with. Writes obey
   * those, but plans cannot rely on them, since other programs need not.
   */
  public Header declared(Table table) {
    Optional<Notes.TableNote> note = notes.table(table);
    List<String> notNull = note.map(Notes.TableNote::notNull).orElse(List.of());
    return new Header(
        table.header().columns().stream()
            .map(c -> new Column(c.name(), c.type(), c.nullable() && !notNull.contains(c.name())))
            .toList(),
        // A cluster's header names no keys, since only Lara's own writes keep to them.
        open.store() instanceof Cluster
            ? note.map(Notes.TableNote::keys).orElse(List.of())
            : table.header().keys(),
        StoredTables.notedDefaults(table, note));
  }

  /** Keeps what ANALYZE measured. This changes only the catalog, so a read-only store allows it. */
  public void saveStatistics(Table table, TableStatistics measured) {
    notes.putStatistics(table, measured, open.store().statistics(table));
    open.forgetStatistics(name);
  }

  @Override
  public String toString() {
    return store() + "." + name;
  }
}
