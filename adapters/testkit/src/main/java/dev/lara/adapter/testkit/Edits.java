package dev.lara.adapter.testkit;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.data.Batch;
import dev.lara.data.BatchBuilder;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Changes the tables of an {@link AtomicStore} in the steps that the engine takes. */
public final class Edits {
  private final AtomicStore store;
  private final TableName name;
  private Predicate<List<Object>> deleted = row -> false;
  private Predicate<List<Object>> updated = row -> false;
  private UnaryOperator<List<Object>> update = row -> row;
  private List<String> assigned = List.of();
  private List<List<Object>> inserted = List.of();
  private boolean identifies;
  private Runnable meanwhile = () -> {};

  private Edits(AtomicStore store, TableName name) {
    this.store = store;
    this.name = name;
  }

  /** Starts a statement on a table, whose name may have a schema and a dot before it. */
  public static Edits of(Store store, String table) {
    String[] parts = table.split("\\.", 2);
    return new Edits(
        (AtomicStore) store,
        parts.length == 1 ? TableName.of(table) : new TableName(parts[0], parts[1]));
  }

  /** Deletes the rows that pass a test. */
  public Edits delete(Predicate<List<Object>> where) {
    identifies = true;
    deleted = where;
    return this;
  }

  /** Gives the other rows that pass a test new values, which differ only in the named columns. */
  public Edits update(
      Predicate<List<Object>> where, UnaryOperator<List<Object>> to, String... columns) {
    identifies = true;
    updated = where;
    update = to;
    assigned = List.of(columns);
    return this;
  }

  /** Adds rows. */
  public Edits insert(List<List<Object>> rows) {
    inserted = rows;
    return this;
  }

  /** Runs something once the rows have been read, and before they are changed. */
  public Edits meanwhile(Runnable action) {
    meanwhile = action;
    return this;
  }

  /** Runs the statement once. */
  public void run() {
    try (Execution execution = new Execution()) {
      run(execution);
    }
  }

  /** Runs the statement once, in an execution that the caller may cancel. */
  public void run(Execution execution) {
    Table table = store.describe(name).orElseThrow();
    try (AtomicStore.Edit edit = store.edit(table, execution)) {
      List<Change> changes = new ArrayList<>();
      if (identifies) {
        changes.addAll(read(table));
      }
      if (!inserted.isEmpty()) {
        changes.add(new Change.Insert(shipment(table.header().columns(), inserted)));
      }
      meanwhile.run();
      edit.apply(changes);
    }
  }

  private List<Change> read(Table table) {
    RowIdentity identity = store.identify(table);
    Header read = identity.table().header();
    List<Integer> positions = identity.columns().stream().map(read::indexOf).toList();
    List<List<Object>> deletes = new ArrayList<>();
    List<List<Object>> updates = new ArrayList<>();
    for (List<Object> row : rows(store, identity.table())) {
      List<Object> values = row.subList(0, table.header().columns().size());
      List<Object> found = positions.stream().map(row::get).toList();
      if (deleted.test(values)) {
        deletes.add(found);
      } else if (updated.test(values)) {
        updates.add(concat(found, update.apply(values)));
      }
    }
    // A store must not rely on the order in which it gave the rows.
    Collections.reverse(deletes);
    Collections.reverse(updates);
    List<Column> columns = positions.stream().map(read.columns()::get).toList();
    return List.of(
        new Change.Delete(shipment(columns, deletes)),
        new Change.Update(
            shipment(concat(columns, table.header().columns()), updates), assigned, List.of()));
  }

  /** All rows of a table. */
  @SuppressWarnings("NullAway") // A test's rows hold NULLs, which its lambdas need not declare.
  public static List<List<Object>> rows(Store store, Table table) {
    try (Execution execution = new Execution()) {
      return ((NativeQuery) store.translate(Plan.Scan.of(table)))
          .open(execution, Map.of())
          .toRows();
    }
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private static Shipment shipment(List<Column> columns, List<List<Object>> rows) {
    Header header = Header.of(columns);
    List<Batch> batches = new ArrayList<>();
    for (int first = 0; first < rows.size(); first += BatchBuilder.FULL_ROWS) {
      batches.add(
          Batch.of(
              header.types(),
              rows.subList(first, Math.min(rows.size(), first + BatchBuilder.FULL_ROWS))));
    }
    return Shipment.of(header, batches);
  }
}
