package dev.lara.sql.system;

import com.google.common.collect.Lists;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.Store;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** Holds the system tables. It only scans them, and leaves all else to the hub. */
record SystemStore(SystemCatalog catalog) implements Store {
  /** No registered store can have a colon in its name. */
  static final String NAME = "lara:system";

  private static final int BATCH_ROWS = 2048;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public SiteKind kind() {
    return SiteKind.KEY_VALUE_EMBEDDED;
  }

  @Override
  public Translation translate(Plan plan) {
    if (!(plan instanceof Plan.Scan scan && scan.table().handle() instanceof SystemScan rows)) {
      return new Translation.Declined("the system catalog only lists its rows");
    }
    return new NativeQuery() {
      @Override
      public String text() {
        return "LIST " + scan.table().name();
      }

      @Override
      public BatchStream open(Execution execution, Map<Integer, Shipment> inputs) {
        return BatchStream.of(
            Lists.partition(rows.rows(scan.columns()), BATCH_ROWS).stream()
                .map(part -> Batch.of(scan.types(), part))
                .toList());
      }
    };
  }

  @Override
  public void ping() {}

  @Override
  public List<TableName> tables() {
    return List.copyOf(SystemTable.ALL.keySet());
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return Optional.ofNullable(SystemTable.ALL.get(name))
        .map(table -> new SystemScan(table, catalog.inventory()).asTable());
  }

  @Override
  public TableStatistics statistics(Table table) {
    return new TableStatistics(
        OptionalDouble.of(((SystemScan) table.handle()).rowCount()), Map.of(), List.of());
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    throw readOnly();
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    throw readOnly();
  }

  @Override
  public void drop(Table table) {
    throw readOnly();
  }

  private static LaraException readOnly() {
    return new LaraException(ErrorKind.DENIED, "the system catalog can only be read");
  }

  @Override
  public void close() {}
}
