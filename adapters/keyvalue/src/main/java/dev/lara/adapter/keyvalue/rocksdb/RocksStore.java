package dev.lara.adapter.keyvalue.rocksdb;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Execution;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.keyvalue.encoding.RowAddress;
import dev.lara.adapter.keyvalue.encoding.TableDescriptor;
import dev.lara.adapter.keyvalue.encoding.Writes;
import dev.lara.adapter.keyvalue.scan.Fold;
import dev.lara.adapter.keyvalue.scan.Groups;
import dev.lara.adapter.keyvalue.scan.KeyRange;
import dev.lara.adapter.keyvalue.scan.KeyValueQuery;
import dev.lara.adapter.keyvalue.scan.OrderedPlans;
import dev.lara.adapter.keyvalue.scan.SortedReads;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.data.Shipment;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.rocksdb.RocksDBException;

/** A RocksDB database: either one that holds Lara's tables, or another program's, read-only. */
final class RocksStore implements AtomicStore, SortedReads {
  private final StoreConfig config;
  private final RocksFolder folder;
  private final Map<String, Table> declared = new TreeMap<>();

  RocksStore(StoreConfig config) {
    this.config = config;
    this.folder = new RocksFolder(config.name(), config.path());
    config
        .tables()
        .forEach(
            (name, table) -> {
              if (!table.options().isEmpty()) {
                declared.put(name, FamilyTable.declare(config.name(), name, table));
              }
            });
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.KEY_VALUE_EMBEDDED;
  }

  @Override
  public void ping() {
    inspect(RocksView::isForeign, false);
  }

  @Override
  public List<TableName> tables() {
    return inspect(
        view -> {
          if (!view.isForeign()) {
            return ownTables(view);
          }
          Set<String> names = new TreeSet<>(declared.keySet());
          names.addAll(view.families());
          return names.stream().map(TableName::of).toList();
        },
        List.of());
  }

  private static List<TableName> ownTables(RocksView view) {
    KeyRange descriptors = KeyRange.startingWith(RocksKeys.DESCRIPTORS);
    return view.walk(
        RocksDatabase.DEFAULT_FAMILY,
        iterator -> {
          List<TableName> names = new ArrayList<>();
          for (iterator.seek(descriptors.start());
              iterator.isValid() && !descriptors.endsBefore(iterator.key());
              iterator.next()) {
            names.add(RocksKeys.tableName(iterator.key()));
          }
          return names;
        });
  }

  @Override
  public Optional<Table> describe(TableName name) {
    return name.schema().isEmpty()
        ? inspect(view -> describe(view, name), Optional.empty())
        : Optional.empty();
  }

  private Optional<Table> describe(RocksView view, TableName name) {
    if (!view.isForeign()) {
      return Optional.ofNullable(view.get(RocksKeys.descriptor(name)))
          .map(json -> TableDescriptor.read(name(), name, json));
    } else if (declared.containsKey(name.name()) || !view.families().contains(name.name())) {
      return Optional.ofNullable(declared.get(name.name()));
    }
    return Optional.of(FamilyTable.declare(name(), name.name(), config.table(name)));
  }

  @Override
  public TableStatistics statistics(Table table) {
    return inspect(
        view ->
            table.handle() instanceof FamilyTable foreign
                ? new TableStatistics(
                    OptionalDouble.of((double) view.estimateKeys(foreign.family())),
                    Map.of(),
                    List.of(table.header().keys()))
                : RocksReads.statistics(view, table),
        TableStatistics.UNKNOWN);
  }

  @Override
  public Translation translate(Plan plan) {
    return OrderedPlans.translate(plan, this);
  }

  @Override
  public String product() {
    return "RocksDB";
  }

  /** A foreign key is text, in its own order. */
  @Override
  public List<Integer> order(Table table) {
    return table.handle() instanceof FamilyTable ? List.of() : table.header().keyPositions();
  }

  @Override
  public Translation scanInOrder(ScanRequest request) {
    return scan(request);
  }

  @Override
  public Translation fold(ScanRequest request, Fold aggregate) {
    return OrderedPlans.derive(scan(request), "", rows -> Groups.folding(aggregate, rows));
  }

  @Override
  public Translation scan(ScanRequest request) {
    Table table = request.table();
    if (!table.store().equals(name())) {
      return KeyValueQuery.NOT_A_SCAN;
    } else if (table.handle() instanceof FamilyTable foreign) {
      return new KeyValueQuery(
          () -> foreign.describe(request),
          request,
          (selection, execution) -> foreign.read(snapshot(table, execution), selection, execution));
    }
    return new KeyValueQuery(
        () -> KeyValueQuery.describeSorted(request, table.header().keyPositions()),
        request,
        (selection, execution) ->
            RocksReads.read(snapshot(table, execution), selection, execution));
  }

  private RocksView snapshot(Table table, Execution execution) {
    return execution.share(
        folder, RocksView.class, () -> folder.view().orElseThrow(() -> Writes.gone(table)));
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(name, rows, options, false, execution);
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    return create(name, rows, options, true, execution);
  }

  private long create(
      TableName name,
      Shipment rows,
      Map<String, String> options,
      boolean replaces,
      Execution execution) {
    Writes.checkCreate(name(), name, options);
    Table table = TableDescriptor.create(rows.header()).table(name(), name);
    try (RocksDatabase database = writer()) {
      return RocksErrors.guard(
          name(), () -> new RocksWrite(database, table, execution).create(rows, replaces));
    }
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    try (RocksDatabase database = writer()) {
      return RocksErrors.guard(
          name(), () -> new RocksWrite(database, table, execution).insert(rows));
    }
  }

  @Override
  public RowIdentity identify(Table table) {
    return table.handle() instanceof FamilyTable
        ? RowIdentity.ofKey(table)
        : RowAddress.identify(table);
  }

  @Override
  public Edit edit(Table table, Execution execution) {
    try (RocksDatabase database = writer()) {
      return new RocksWrite(database, table, execution).edit();
    }
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    Writes.checkCreate(name(), name, Map.of());
    try (RocksDatabase database = writer()) {
      new RocksWrite(database, table, execution).rename(name);
    } catch (RocksDBException e) {
      throw RocksErrors.failed(name(), e);
    }
  }

  @Override
  public void truncate(Table table, Execution execution) {
    discard(table, true, execution);
  }

  @Override
  public void drop(Table table) {
    try (Execution execution = new Execution()) {
      discard(table, false, execution);
    }
  }

  private void discard(Table table, boolean leavesEmpty, Execution execution) {
    try (RocksDatabase database = writer()) {
      new RocksWrite(database, table, execution).discard(leavesEmpty);
    } catch (RocksDBException e) {
      throw RocksErrors.failed(name(), e);
    }
  }

  private RocksDatabase writer() {
    Writes.checkWritable(config);
    return folder.writer();
  }

  private <T> T inspect(Function<RocksView, T> question, T withoutDatabase) {
    try (RocksView view = folder.view().orElse(null)) {
      return view == null ? withoutDatabase : question.apply(view);
    }
  }

  @Override
  public void close() {
    folder.close();
  }
}
