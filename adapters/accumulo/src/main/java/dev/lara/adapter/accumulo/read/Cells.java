package dev.lara.adapter.accumulo.read;

import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.Access;
import dev.lara.adapter.accumulo.layout.Description;
import dev.lara.adapter.accumulo.layout.RowReader;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.layout.TableState;
import dev.lara.data.BatchBuilder;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.BatchScanner;
import org.apache.accumulo.core.client.IteratorSetting;
import org.apache.accumulo.core.client.Scanner;
import org.apache.accumulo.core.client.ScannerBase;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.iterators.user.ReqVisFilter;
import org.apache.accumulo.core.iterators.user.VersioningIterator;
import org.apache.accumulo.core.security.Authorizations;
import org.apache.hadoop.io.Text;

/**
 * The cells of a table as one statement sees them: with the user's authorizations, in their newest
 * versions, and through some iterators.
 *
 * @param rows how many rows the table has, if that is known, and otherwise infinity
 * @param families the only ones that are read, unless it is empty
 */
public record Cells(
    StoredTable table,
    Authorizations authorizations,
    double rows,
    List<Text> families,
    List<IteratorSetting> iterators) {
  /** Above the priorities that tables give their own iterators, so that those come first. */
  private static final int FIRST_PRIORITY = Integer.MAX_VALUE / 2;

  /** How long a server collects cells before it sends what it has. */
  static final long BATCH_MILLIS = 500;

  /** The cells that a table has now. */
  public static Cells of(Link link, AccumuloClient client, Table table)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    StoredTable stored = StoredTable.of(table);
    if (stored.isOwn()) {
      return ofOwn(stored, Description.stateOf(client, table));
    }
    return new Cells(
        stored,
        link.authorizations(client),
        Double.POSITIVE_INFINITY,
        List.of(),
        List.of(newestVersions()));
  }

  /** Those of a table that Lara made, none of which has a visibility. */
  public static Cells ofOwn(StoredTable table, TableState state) {
    Cells all = new Cells(table, Authorizations.EMPTY, (double) state.rows(), List.of(), List.of());
    return table.isStamped() ? all.through(state.filters()) : all;
  }

  static IteratorSetting newestVersions() {
    return new IteratorSetting(1, VersioningIterator.class);
  }

  public Cells through(List<IteratorSetting> more) {
    return new Cells(
        table,
        authorizations,
        rows,
        families,
        Stream.concat(iterators.stream(), more.stream()).toList());
  }

  /**
   * Whether two of them could be rows with one key. That takes a cell with a visibility, and seeing
   * one takes an authorization.
   */
  public boolean mayRepeatKeys() {
    return RowReader.mayRepeatKeys(table.layout()) && !authorizations.isEmpty();
  }

  /** Those of them that have a visibility. */
  public Cells labelled() {
    return through(List.of(new IteratorSetting(1, ReqVisFilter.class)));
  }

  Cells narrowed(Access access) {
    return new Cells(table, authorizations, rows, access.families(), iterators)
        .through(access.filters());
  }

  /** A scanner that gives a range's cells in order. */
  Scanner scanner(AccumuloClient client, Range range) throws TableNotFoundException {
    Scanner scanner = client.createScanner(table.name(), authorizations);
    scanner.setRange(range);
    scanner.setBatchSize(BatchBuilder.FULL_ROWS);
    return configured(scanner, client);
  }

  /** A scanner that asks each server for all its ranges at once. */
  public BatchScanner batchScanner(AccumuloClient client, List<Range> ranges, int threads)
      throws TableNotFoundException {
    BatchScanner scanner = client.createBatchScanner(table.name(), authorizations, threads);
    scanner.setRanges(ranges);
    return configured(scanner, client);
  }

  private <S extends ScannerBase> S configured(S scanner, AccumuloClient client)
      throws TableNotFoundException {
    try {
      table.requireCurrent(client);
    } catch (TableNotFoundException e) {
      scanner.close();
      throw e;
    }
    scanner.setBatchTimeout(BATCH_MILLIS, TimeUnit.MILLISECONDS);
    families.forEach(scanner::fetchColumnFamily);
    for (int i = 0; i < iterators.size(); i++) {
      IteratorSetting iterator = iterators.get(i);
      scanner.addScanIterator(
          new IteratorSetting(
              FIRST_PRIORITY + i,
              "lara-scan-" + i,
              iterator.getIteratorClass(),
              iterator.getOptions()));
    }
    return scanner;
  }
}
