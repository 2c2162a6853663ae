package dev.lara.adapter.accumulo.write;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.layout.TableState;
import dev.lara.adapter.accumulo.read.Cells;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.data.Shipment;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.accumulo.core.data.Key;
import org.apache.hadoop.io.Text;

/** One statement's right to change a table that Lara made. */
public final class TableEdit implements AtomicStore.Edit {
  private final Table table;
  private final StoredTable stored;
  private final Execution execution;
  private final TableWriter writer;
  private final Lease lease;

  /** Waits until no other writer has the table. */
  public TableEdit(Link link, Table table, Execution execution) {
    this.table = table;
    this.stored = StoredTable.of(table);
    this.execution = execution;
    this.writer = new TableWriter(link, table);
    this.lease = new Lease(link, table, execution);
  }

  /** Adds rows, and counts them. */
  public long insert(Shipment rows) {
    return change(List.of(new Change.Insert(rows)));
  }

  @Override
  public void apply(List<Change> changes) {
    change(changes);
  }

  private long change(List<Change> all) {
    Cells before = Cells.ofOwn(stored, lease.state());
    try (Changes changes = new Changes(table, lease.state().committed() + 1)) {
      all.forEach(change -> changes.take(change, execution));
      if (!table.header().keys().isEmpty()) {
        Inserts.requireAbsent(writer, before, changes, execution);
      }
      long moreRows = changes.added() - changes.removed();
      execution.checkCancelled();
      if (stored.isStamped()) {
        changes.forEachPage(
            step -> !step.removes(),
            page -> writer.add(page, TableState.stamp(lease.begin()), execution));
        execution.checkCancelled();
      }
      // New cells come before removals, so that a fault loses no row whose key changes.
      writer.irrevocably(
          steady -> {
            if (!stored.isStamped()) {
              changes.forEachPage(
                  step -> !step.removes(),
                  page -> {
                    lease.renew();
                    writer.add(page, TableWriter.SERVER_TIME, steady);
                  });
            }
            lease.commit(moreRows);
            if (changes.removed() > 0) {
              changes.forEachPage(Changes.Step::removes, page -> overwrite(before, page, steady));
            }
          });
      return changes.added();
    }
  }

  /** An updated cell keeps the number of the write that added it, so no scan loses sight of it. */
  private void overwrite(Cells before, List<Changes.Step> page, Execution steady) {
    Map<Key, Cell> found = writer.lookUp(before, page, steady);
    lease.renew();
    writer.write(
        page,
        (step, mutation) -> {
          Key old =
              Optional.ofNullable(found.get(step.key()))
                  .orElseThrow(() -> Writes.changed(table))
                  .key();
          if (step.added().isEmpty() || !stored.isStamped()) {
            mutation.putDelete(old.getColumnFamily(), old.getColumnQualifier(), old.getTimestamp());
          }
          step.added()
              .ifPresent(
                  cell ->
                      TableWriter.put(
                          cell,
                          stored.isStamped() ? old.getTimestamp() + 1 : TableWriter.SERVER_TIME,
                          mutation));
        },
        steady);
  }

  /** Removes all rows, and keeps the table's description, permissions and properties. */
  public void truncate() {
    execution.checkCancelled();
    writer.irrevocably(
        steady -> {
          writer
              .link()
              .run(
                  StoredTable.subject(table),
                  client ->
                      client
                          .tableOperations()
                          .deleteRows(stored.name(), new Text(Description.ROW), null));
          lease.commit(-lease.state().rows());
        });
  }

  @Override
  public void close() {
    lease.close();
  }
}
