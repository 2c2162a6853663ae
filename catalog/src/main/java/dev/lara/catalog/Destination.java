package dev.lara.catalog;

import dev.lara.adapter.Cluster;
import dev.lara.adapter.Execution;
import dev.lara.adapter.MutableStore;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.TransactionalStore;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/** A table to be written. Changes go through here, so the catalog's notes keep step with them. */
public final class Destination {
  private final Bindings bindings;
  private final OpenStore open;
  private final Notes notes;
  private final TableName name;
  private final boolean exists;
  private Map<String, Integer> newSizes = Map.of();

  Destination(Bindings bindings, String store, TableName name, boolean exists) {
    this.bindings = bindings;
    this.open = bindings.store(store);
    this.notes = bindings.notes(store);
    this.name = name;
    this.exists = exists;
  }

  public String store() {
    return open.config().name();
  }

  public boolean exists() {
    return exists;
  }

  public TableName name() {
    return name;
  }

  public boolean isWritable() {
    return !open.config().readOnly();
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
    note(rows.header(), options);
    try {
      long count = open.store().create(name, rows, options, execution);
      // A writer who lost the race for this name may have put its own note in between.
      note(rows.header(), options);
      return count;
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.STORE_UNAVAILABLE && isAbsent(name)) {
        notes.dropTable(store(), name);
      }
      throw e;
    } finally {
      written(name, false);
    }
  }

  /** Outdates what is known of a table's contents: its statistics, and every copy of it. */
  private void written(TableName table, boolean onlyAdded) {
    open.forgetStatistics(table);
    bindings.noteWrite(store(), WriteStamps.Subject.store(open));
    bindings.noteWrite(store(), WriteStamps.Subject.table(open, table));
    if (!onlyAdded) {
      bindings.noteWrite(store(), WriteStamps.Subject.oldRows(open, table));
    }
  }

  /** Makes the table in place of any that has its name. */
  public long replace(Shipment rows, Map<String, String> options, Execution execution) {
    long count =
        change("CREATE OR REPLACE TABLE", store -> store.replace(name, rows, options, execution));
    note(rows.header(), options);
    return count;
  }

  /**
   * A column with a default that only the store knows may be left out, so the store checks it
   * alone.
   */
  private void note(Header header, Map<String, String> options) {
    List<Column> columns =
        header.columns().stream()
            .map(
                c ->
                    options.containsKey(TransactionalStore.DEFAULT_OPTION + c.name())
                        ? new Column(c.name(), c.type())
                        : c)
            .toList();
    notes.putTable(store(), name, new Header(columns, header.keys(), header.defaults()), newSizes);
  }

  public void rename(Table table, TableName other, Execution execution) {
    mutable("ALTER TABLE");
    // As for a new table, the note comes first.
    notes.copyTable(table, other);
    try {
      change(
          "ALTER TABLE",
          store -> {
            store.rename(table, other, execution);
            return 0;
          });
    } catch (LaraException e) {
      if (e.kind() != ErrorKind.STORE_UNAVAILABLE && isAbsent(other)) {
        notes.dropTable(store(), other);
      }
      throw e;
    }
    written(other, false);
    notes.dropTable(store(), name);
  }

  /** The store, if it may be written and can do more than add rows. */
  public MutableStore mutable(String statement) {
    checkWritable();
    if (open.store() instanceof MutableStore store) {
      return store;
    }
    throw new LaraException(
            ErrorKind.UNSUPPORTED, "store " + store() + " does not take " + statement)
        .withDetail("It takes only CREATE TABLE, a plain INSERT and DROP TABLE.");
  }

  /** Changes the table's rows, and counts them. */
  public long change(String statement, ToLongFunction<MutableStore> work) {
    // Also beforehand: a process that is killed in between would hide the change from every later
    // refresh.
    bindings.workspace().owner(store()).stamps().expire(WriteStamps.Subject.oldRows(open));
    try {
      return work.applyAsLong(mutable(statement));
    } finally {
      bindings.noteWrite(store(), WriteStamps.Subject.oldRows(open));
      written(name, false);
    }
  }

  /** As {@link #change}, for an INSERT that the store computes by itself. */
  public long insert(LongSupplier work) {
    checkWritable();
    try {
      return work.getAsLong();
    } finally {
      written(name, true);
    }
  }

  /** Whether the store says that it has no such table. */
  private boolean isAbsent(TableName table) {
    try {
      return open.store().describe(table).isEmpty();
    } catch (LaraException e) {
      return false;
    }
  }

  /** The columns whose values an INSERT gives as text, since they are finer than their types. */
  public Set<String> finerColumns(Table table) {
    return open.store().finerColumns(table);
  }

  public long insert(Table table, Shipment rows, Execution execution) {
    return insert(() -> open.store().insert(table, rows, execution));
  }

  public void drop(Table table, Execution execution) {
    checkWritable();
    try {
      open.store().drop(table, execution);
    } finally {
      written(name, false);
    }
    notes.dropTable(store(), name);
  }

  /**
   * The table's header with the defaults and the NOT NULL that it was created with. Writes obey
   * those, but plans cannot rely on them, since other programs need not.
   */
  public Header declared(Table table) {
    return declared(table, notes.table(table));
  }

  Header declared(Table table, Optional<Notes.TableNote> note) {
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

  /** Has the table that is made next noted with these {@link #sizes}. */
  public void declareSizes(Map<String, Integer> sizes) {
    newSizes = Map.copyOf(sizes);
  }

  /** By column, the declared lengths and precisions that only the catalog keeps. */
  public Map<String, Integer> sizes(Table table) {
    return notes.table(table).map(Notes.TableNote::sizes).orElse(Map.of());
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
