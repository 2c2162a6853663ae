package dev.lara.adapter.accumulo.read;

import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.layout.Access;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.keyvalue.encoding.Writes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.BatchScanner;
import org.apache.accumulo.core.client.Scanner;
import org.apache.accumulo.core.client.ScannerBase;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.apache.accumulo.core.data.ByteSequence;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.Range;
import org.apache.accumulo.core.data.Value;
import org.apache.accumulo.core.security.Authorizations;
import org.jspecify.annotations.Nullable;

/** The ranges that a scan reads in one tablet. One thread reads them, and any may stop it. */
final class Tablet {
  /** What a reader needs of the order of cells. Accumulo may split or move a tablet at any time. */
  enum Order {
    ANY,
    /** The cells of each row come together, in the order of their keys. */
    ROWS_TOGETHER,
    KEYS
  }

  /**
   * So few get a plain scan each, which unlike a batch scan can be ended in the middle of a range.
   */
  private static final int FEW_RANGES = 2;

  private final Table table;
  private final List<Range> ranges;
  private @Nullable ScannerBase open;
  private volatile boolean stopped;

  private Tablet(Table table, List<Range> ranges) {
    this.table = table;
    this.ranges = ranges;
  }

  /** Cuts ascending ranges at the present borders of tablets, which never divide a row. */
  static List<Tablet> cut(AccumuloClient client, Table table, List<Range> ranges)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    if (ranges.isEmpty()) {
      return List.of();
    } else if (ranges.size() == 1 && Access.isInOneRow(ranges.get(0))) {
      return List.of(new Tablet(table, ranges));
    }
    return client
        .tableOperations()
        .locate(StoredTable.of(table).name(), ranges)
        .groupByTablet()
        .entrySet()
        .stream()
        .sorted(Map.Entry.comparingByKey())
        .map(
            located ->
                new Tablet(
                    table,
                    located.getValue().stream()
                        .map(located.getKey().toRange()::clip)
                        .sorted()
                        .toList()))
        .toList();
  }

  /** Gives the cells to a reader for as long as it returns true, and says whether it always did. */
  boolean read(AccumuloClient client, Cells cells, Order order, Predicate<Cell> reader)
      throws TableNotFoundException {
    boolean many = ranges.size() > FEW_RANGES;
    if (many && order == Order.ANY) {
      return read(cells.batchScanner(client, ranges, 1), reader);
    } else if (many
        && order == Order.ROWS_TOGETHER
        && ranges.stream().allMatch(Access::isInOneRow)) {
      return read(cells.batchScanner(client, ranges, 1), wholeRows().and(reader));
    }
    for (Range range : ranges) {
      if (!read(cells.scanner(client, range), reader)) {
        return false;
      }
    }
    return true;
  }

  /** Some cell, for which few others are fetched. */
  Optional<Cell> first(AccumuloClient client, Cells cells) throws TableNotFoundException {
    ScannerBase scanner;
    if (ranges.size() == 1) {
      Scanner one = cells.scanner(client, ranges.get(0));
      one.setBatchSize(1);
      scanner = one;
    } else {
      scanner = cells.batchScanner(client, ranges, 1);
      scanner.setBatchTimeout(1, TimeUnit.MILLISECONDS);
    }
    List<Cell> found = new ArrayList<>();
    read(scanner, cell -> !found.add(cell));
    return found.stream().findFirst();
  }

  /** A batch scan can leave a row and come back to it, if the tablet splits and then moves. */
  private Predicate<Cell> wholeRows() {
    Set<ByteSequence> begun = new HashSet<>();
    AtomicReference<ByteSequence> current = new AtomicReference<>();
    return cell -> {
      ByteSequence row = cell.key().getRowData();
      if (!row.equals(current.getAndSet(row)) && !begun.add(row)) {
        throw Writes.changed(table);
      }
      return true;
    };
  }

  private boolean read(ScannerBase scanner, Predicate<Cell> reader) {
    boolean drained = false;
    try {
      synchronized (this) {
        requireRunning();
        open = scanner;
      }
      for (Map.Entry<Key, Value> entry : scanner) {
        requireRunning();
        if (!reader.test(Cell.of(entry))) {
          return false;
        }
      }
      drained = true;
      return true;
    } finally {
      if (drained) {
        scanner.close();
      } else {
        abandon(scanner);
      }
    }
  }

  void requireRunning() {
    if (stopped) {
      throw new CancellationException();
    }
  }

  /** Ends the scan, also in its tablet server. */
  synchronized void stop() {
    stopped = true;
    if (open != null) {
      abandon(open);
    }
  }

  /**
   * A batch scanner that is closed while it waits for an answer leaves its session on the server.
   * One that waits for its reader ends it, and it comes to that within two batches.
   */
  private static void abandon(ScannerBase scanner) {
    if (scanner instanceof BatchScanner) {
      CompletableFuture.delayedExecutor(3 * Cells.BATCH_MILLIS, TimeUnit.MILLISECONDS)
          .execute(scanner::close);
    } else {
      scanner.close();
    }
  }

  /** Returns once the tablet's server has answered a scan of a single key. */
  void probe(AccumuloClient client) throws TableNotFoundException {
    Key start = Objects.requireNonNullElseGet(ranges.get(0).getStartKey(), Key::new);
    try (Scanner scanner =
        client.createScanner(StoredTable.of(table).name(), Authorizations.EMPTY)) {
      scanner.setRange(new Range(start, true, start, true));
      var unused = scanner.iterator().hasNext();
    }
  }
}
