package dev.lara.adapter.accumulo.write;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.read.Cells;
import dev.lara.data.Shipment;
import java.util.Map;
import org.apache.accumulo.core.data.Key;

/** INSERT, into any table. */
public final class Inserts {
  private Inserts() {}

  public static long run(Link link, Table table, Shipment rows, Execution execution) {
    if (StoredTable.of(table).isOwn()) {
      try (TableEdit edit = new TableEdit(link, table, execution)) {
        return edit.insert(rows);
      }
    }
    TableWriter writer = new TableWriter(link, table);
    try (Changes changes = new Changes(table, 0)) {
      changes.insert(rows, execution);
      Cells cells =
          link.call(StoredTable.subject(table), execution, client -> Cells.of(link, client, table));
      requireAbsent(writer, cells, changes, execution);
      execution.checkCancelled();
      writer.irrevocably(
          steady ->
              changes.forEachPage(
                  step -> true, page -> writer.add(page, TableWriter.SERVER_TIME, steady)));
      return changes.added();
    }
  }

  /** Fails if a cell is added under a key that is taken, and that the statement does not free. */
  static void requireAbsent(TableWriter writer, Cells cells, Changes changes, Execution execution) {
    changes.forEachPage(
        step -> !step.removes(),
        page -> {
          Map<Key, Cell> found = writer.lookUp(cells, page, execution);
          for (Changes.Step step : page) {
            if (found.containsKey(step.key())) {
              throw changes.duplicate(step.added().orElseThrow());
            }
          }
        });
  }
}
