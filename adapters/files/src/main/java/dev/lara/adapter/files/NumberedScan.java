package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.Table;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.scan.InferredColumns;
import dev.lara.adapter.scan.RowFilter;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.LongVector;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/**
 * A pass over all rows of a file that gives each its position, by which a change finds it again.
 */
record NumberedScan(Folder folder, FileTables tables, ScanRequest request) implements NativeQuery {
  private static final String COLUMN = "lara:position";

  /** The handle of a table with one more column than its file, the last, for the position. */
  record Handle(Table file) implements InferredColumns {
    /** A statement that writes these columns back must not take them for text. */
    @Override
    public Set<Integer> interpreted() {
      return Set.of();
    }

    @Override
    public Table asWritten(Table table, Set<Integer> columns) {
      return table;
    }

    @Override
    public Optional<LaraException> orderDoubt(int column) {
      return FileHandle.of(file).orderDoubt(column);
    }
  }

  static RowIdentity identify(Table table) {
    String name = COLUMN;
    while (table.header().names().contains(name)) {
      name += "_";
    }
    List<Column> columns = new ArrayList<>(table.header().columns());
    columns.add(new Column(name, DataType.BIGINT, false));
    Header header = new Header(columns, table.header().keys(), table.header().defaults());
    return new RowIdentity(
        new Table(table.store(), table.name(), header, new Handle(table)), List.of(name));
  }

  private Table file() {
    return ((Handle) request.table().handle()).file();
  }

  @Override
  public String text() {
    Table named =
        new Table(file().store(), file().name(), request.table().header(), file().handle());
    return new FileScan(
            folder,
            tables,
            new ScanRequest(
                named, request.columns(), request.domains(), request.keySets(), request.limit()))
        .text();
  }

  @Override
  public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
    RowFilter filter = new RowFilter(request, inputs);
    List<Integer> stored =
        filter.columns().stream()
            .filter(column -> column < file().header().columns().size())
            .toList();
    ScanRequest all = new ScanRequest(file(), stored, Map.of(), List.of(), Plan.Sort.NO_LIMIT);
    AtomicLong read = new AtomicLong();
    AtomicLong wanted = new AtomicLong(request.limit());
    return Batches.map(
        new FileScan(folder, tables, all).open(execution, Map.of()),
        batch -> {
          List<Vector> vectors = new ArrayList<>(batch.vectors());
          long first = read.getAndAdd(batch.rows());
          if (stored.size() < filter.columns().size()) {
            vectors.add(
                new LongVector(
                    DataType.BIGINT,
                    LongStream.range(first, first + batch.rows()).toArray(),
                    null));
          }
          Batch kept = filter.apply(new Batch(batch.rows(), vectors), wanted.get());
          wanted.addAndGet(-kept.rows());
          return kept;
        });
  }
}
