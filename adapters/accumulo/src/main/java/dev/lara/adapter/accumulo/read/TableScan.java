package dev.lara.adapter.accumulo.read;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MeteredStream;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.iterator.Chunks;
import dev.lara.adapter.accumulo.iterator.ScanIteratorV1;
import dev.lara.adapter.accumulo.iterator.TabletWork;
import dev.lara.adapter.accumulo.layout.Access;
import dev.lara.adapter.accumulo.layout.Layout;
import dev.lara.adapter.accumulo.layout.Part;
import dev.lara.adapter.accumulo.layout.RowReader;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.keyvalue.scan.Fold;
import dev.lara.adapter.keyvalue.scan.Groups;
import dev.lara.adapter.keyvalue.scan.Selection;
import dev.lara.adapter.scan.Domain;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.accumulo.core.client.AccumuloClient;
import org.apache.accumulo.core.client.AccumuloException;
import org.apache.accumulo.core.client.AccumuloSecurityException;
import org.apache.accumulo.core.client.TableNotFoundException;
import org.jspecify.annotations.Nullable;

/** One run of a request, and perhaps of an aggregate of its rows. */
public final class TableScan {
  /** The iterator's options travel with every scan, and are read again whenever it is resumed. */
  private static final int MOST_SENT_RANGES = 1000;

  /** Who has folded or filtered a tablet's cells, as EXPLAIN ANALYZE says it. */
  private enum Way {
    ITERATOR("in the tablet servers by Lara's iterator"),
    COUNTER("in the tablet servers by Accumulo's ColumnFamilyCounter"),
    LARA("by Lara");

    private final String text;

    Way(String text) {
      this.text = text;
    }
  }

  private final Link link;
  private final Table table;
  private final Layout layout;
  private final Selection selection;
  private final Optional<Fold> aggregate;
  private final boolean sorted;
  private final Cells cells;
  private final List<Tablet> tablets;

  /**
   * What Lara's iterator is to do, if the servers have it and it would spare rows their journey.
   */
  private final Optional<TabletWork> work;

  private final boolean counts;
  private final AtomicLong received = new AtomicLong();
  private final Set<Way> ways = ConcurrentHashMap.newKeySet();

  /** A query whose rows come in no order, or in that of their keys if {@code sorted}. */
  public static NativeQuery query(
      Link link, String text, ScanRequest request, Optional<Fold> aggregate, boolean sorted) {
    return new NativeQuery() {
      @Override
      public String text() {
        return text;
      }

      @Override
      public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
        Selection selection = new Selection(request, inputs);
        if (selection.isEmpty()) {
          BatchStream none = BatchStream.of(List.of());
          return aggregate.map(fold -> Groups.folding(fold, none)).orElse(none);
        }
        return link.call(
                StoredTable.subject(request.table()),
                execution,
                client -> new TableScan(link, client, selection, aggregate, sorted))
            .start(execution);
      }
    };
  }

  private TableScan(
      Link link,
      AccumuloClient client,
      Selection selection,
      Optional<Fold> aggregate,
      boolean sorted)
      throws AccumuloException, AccumuloSecurityException, TableNotFoundException {
    this.link = link;
    this.table = selection.request().table();
    this.layout = StoredTable.of(table).layout();
    this.selection = selection;
    this.aggregate = aggregate;
    this.sorted = sorted;
    Cells all = Cells.of(link, client, table);
    Access access = layout.access(selection, all.rows());
    this.cells = all.narrowed(access);
    this.tablets = Tablet.cut(client, table, access.ranges());
    Map<Integer, Domain> left = new TreeMap<>(selection.filter().domains());
    left.keySet().removeAll(access.exact());
    Optional<TabletWork> offered = workFor(left);
    this.work =
        offered.isPresent() && link.hasIterator(client, cells.table().name(), ScanIteratorV1.class)
            ? offered
            : Optional.empty();
    this.counts = aggregate.isPresent() && CountedCells.canServe(layout, selection.columns());
  }

  /**
   * A filter may leave some conditions to Lara, but a fold needs them all.
   *
   * @param left the conditions that the ranges and Accumulo's filters do not ensure
   */
  private Optional<TabletWork> workFor(Map<Integer, Domain> left) {
    boolean whole =
        !left.values().removeIf(domain -> domain.ranges().size() > MOST_SENT_RANGES)
            && selection.filter().tuples().isEmpty();
    boolean serves =
        aggregate.isPresent()
            ? whole
            : !left.isEmpty()
                && table.header().columns().size() == layout.header().columns().size();
    List<Integer> columns =
        aggregate.isPresent() ? selection.request().columns() : selection.columns();
    return serves
        ? Optional.of(
            new TabletWork(
                new ScanRequest(table, columns, left, List.of(), Plan.Sort.NO_LIMIT),
                layout,
                aggregate))
        : Optional.empty();
  }

  private BatchStream start(Execution execution) {
    BatchStream parts =
        new TabletStream(
            link,
            StoredTable.subject(table),
            execution,
            tablets,
            sorted ? 1 : link.settings().threads(),
            aggregate.isPresent() ? this::fold : this::pick);
    return new Metered(
        aggregate.map(fold -> Groups.merging(fold, parts)).orElseGet(() -> selection.apply(parts)));
  }

  /** Gives rows that include the wanted ones. */
  private void pick(AccumuloClient client, Tablet tablet, Consumer<Batch> out)
      throws TableNotFoundException {
    Tablet.Order order =
        sorted
            ? Tablet.Order.KEYS
            : cells.mayRepeatKeys() && work.isEmpty()
                ? Tablet.Order.ROWS_TOGETHER
                : Tablet.Order.ANY;
    if (work.isPresent()) {
      readChunks(client, tablet, order, out);
    } else {
      readCells(client, tablet, order, out);
    }
  }

  /** Gives one partial row for each of the tablet's groups. */
  private void fold(AccumuloClient client, Tablet tablet, Consumer<Batch> out)
      throws TableNotFoundException {
    Groups groups = Groups.partial(aggregate.orElseThrow());
    Consumer<Batch> adding =
        rows -> {
          groups.add(selection.filter().apply(rows, Plan.Sort.NO_LIMIT));
          out.accept(groups.ended());
        };
    if (work.isPresent()) {
      readChunks(
          client,
          tablet,
          Tablet.Order.ROWS_TOGETHER,
          partial -> {
            groups.merge(partial);
            out.accept(groups.ended());
          });
    } else if (!counts || !readCounts(client, tablet, adding)) {
      readCells(client, tablet, Tablet.Order.ROWS_TOGETHER, adding);
    }
    out.accept(groups.finish());
  }

  private void readChunks(
      AccumuloClient client, Tablet tablet, Tablet.Order order, Consumer<Batch> out)
      throws TableNotFoundException {
    ways.add(Way.ITERATOR);
    List<DataType> types = work.orElseThrow().types();
    Batches joined = new Batches(types, selection.request().limit(), out);
    tablet.read(
        client,
        cells.through(List.of(work.orElseThrow().toSetting())),
        order,
        chunk -> {
          Batch rows = Chunks.read(chunk.value(), types);
          received.addAndGet(rows.rows());
          joined.add(rows);
          return true;
        });
    joined.flush();
  }

  private boolean readCounts(AccumuloClient client, Tablet tablet, Consumer<Batch> out)
      throws TableNotFoundException {
    RowReader rows = new RowReader(table, layout, selection.columns());
    boolean valuesMatter =
        selection.columns().stream().anyMatch(column -> layout.partOf(column) == Part.VALUE);
    boolean served =
        new CountedCells(client, table, tablet, cells)
            .read(
                valuesMatter,
                (key, value, times) -> {
                  received.incrementAndGet();
                  for (int i = 0; i < times; i++) {
                    rows.add(key, value);
                    if (rows.isFull()) {
                      tablet.requireRunning();
                      out.accept(rows.build());
                    }
                  }
                });
    if (served) {
      ways.add(Way.COUNTER);
      out.accept(rows.build());
    }
    return served;
  }

  private void readCells(
      AccumuloClient client, Tablet tablet, Tablet.Order order, Consumer<Batch> out)
      throws TableNotFoundException {
    RowReader rows = new RowReader(table, layout, selection.columns());
    Runnable flush =
        () -> {
          if (rows.rows() > 0) {
            ways.add(Way.LARA);
            received.addAndGet(rows.rows());
            out.accept(rows.build());
          }
        };
    long page = selection.pageRows();
    tablet.read(
        client,
        cells,
        order,
        cell -> {
          rows.add(cell.key(), cell.value());
          if (rows.rows() >= page || rows.isFull()) {
            flush.run();
          }
          return true;
        });
    flush.run();
  }

  /** The query's rows, and what it took to get them. */
  private final class Metered implements MeteredStream {
    private final BatchStream rows;
    private long given;
    private boolean complete;

    Metered(BatchStream rows) {
      this.rows = rows;
    }

    @Override
    public @Nullable Batch next() {
      Batch batch = rows.next();
      given += batch == null ? 0 : batch.rows();
      complete = batch == null && given != selection.request().limit();
      return batch;
    }

    @Override
    public void close() {
      rows.close();
    }

    @Override
    public String note() {
      if (ways.isEmpty() || (aggregate.isEmpty() && work.isEmpty() && moreRowsMoved() == 0)) {
        return "";
      }
      return ways.stream()
          .sorted()
          .map(way -> way.text)
          .collect(
              joining(
                  " and ",
                  aggregate.isPresent() ? "was folded " : "was filtered ",
                  "; the servers sent " + received + (received.get() == 1 ? " row" : " rows")));
    }

    /** How far a scan that was cut short had read ahead is a matter of chance. */
    @Override
    public long moreRowsMoved() {
      return complete ? Math.max(0, received.get() - given) : 0;
    }
  }
}
