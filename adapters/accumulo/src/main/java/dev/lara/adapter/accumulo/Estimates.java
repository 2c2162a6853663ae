package dev.lara.adapter.accumulo;

import dev.lara.adapter.Table;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.StoredTable;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.Scanner;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.security.Authorizations;

/** What Accumulo knows of a table's contents without scanning them. */
final class Estimates {
  private static final String METADATA = "accumulo.metadata";

  private Estimates() {}

  static TableStatistics of(AccumuloClient client, Table table)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    StoredTable stored = StoredTable.of(table);
    OptionalDouble rows =
        stored.isOwn()
            ? OptionalDouble.of((double) Description.stateOf(client, table).rows())
            : cellsInFiles(client, stored.id());
    // A scan can seek any first columns of the key.
    List<String> keys = table.header().keys();
    return new TableStatistics(
        rows,
        Map.of(),
        IntStream.rangeClosed(1, keys.size()).mapToObj(width -> keys.subList(0, width)).toList());
  }

  /**
   * Cells that lie only in a server's memory are not counted, so none means that nothing is known.
   */
  private static OptionalDouble cellsInFiles(AccumuloClient client, String id)
      throws TableNotFoundException {
    try (Scanner tablets = client.createScanner(METADATA, Authorizations.EMPTY)) {
      // A tablet's row is its table's id and then ";" and its last row, or else "<" for the last
      // tablet.
      tablets.setRange(new Range(id + ";", id + "<"));
      tablets.fetchColumnFamily("file");
      // A file's entry is its size, a comma and its number of cells.
      double cells =
          tablets.stream()
              .mapToDouble(file -> Long.parseLong(file.getValue().toString().split(",", -1)[1]))
              .sum();
      return cells == 0 ? OptionalDouble.empty() : OptionalDouble.of(cells);
    } catch (RuntimeException e) {
      if (e.getCause() instanceof AccumuloSecurityException) {
        return OptionalDouble.empty();
      }
      throw e;
    }
  }
}
