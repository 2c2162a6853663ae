package dev.lara.adapter.accumulo.layout;

import dev.lara.adapter.Table;
import java.util.List;
import java.util.Optional;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.Key;

/**
 * The handle of a table.
 *
 * @param name Accumulo's name for it, with its namespace
 * @param id Accumulo's id, which a later table of the same name does not have
 * @param combiners in the order in which they run
 */
public record StoredTable(String name, String id, Layout layout, List<TableCombiner> combiners) {
  public static StoredTable of(Table table) {
    return (StoredTable) table.handle();
  }

  /** What errors call a table. */
  public static String subject(Table table) {
    return "table " + table;
  }

  public boolean isOwn() {
    return layout instanceof OwnLayout;
  }

  /** Whether each cell's timestamp says which write added it; see {@link TableState}. */
  public boolean isStamped() {
    return layout instanceof OwnLayout own && !own.combined();
  }

  /** Fails if the name has passed to another table. A reader or a writer keeps to its first. */
  public void requireCurrent(AccumuloClient client) throws TableNotFoundException {
    if (!id.equals(client.tableOperations().tableIdMap().get(name))) {
      throw new TableNotFoundException(id, name, null);
    }
  }

  /** The combiner that folds what is written under a key. */
  public Optional<TableCombiner> combinerOf(Key key) {
    return combiners.stream().filter(combiner -> combiner.covers(key)).findFirst();
  }
}
