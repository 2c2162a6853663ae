package dev.lara.adapter.files;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.DirectRead;
import dev.lara.adapter.Execution;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.RowIdentity;
import dev.lara.adapter.SiteKind;
import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.TableStatistics;
import dev.lara.adapter.Translation;
import dev.lara.adapter.VersionedStore;
import dev.lara.adapter.scan.ScanRequest;
import dev.lara.adapter.scan.TextOrder;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.Plan;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A folder in which each file is a table. */
final class FilesStore implements AtomicStore, VersionedStore {
  private final StoreConfig config;
  private final Folder folder;
  private final Formats formats;
  private final FileTables tables;
  private final FileCreation creation;
  private final FileWrites writes;

  FilesStore(StoreConfig config) {
    this.config = config;
    this.folder = new Folder(config.name(), config.path());
    this.formats = new Formats(folder);
    this.tables = new FileTables(config, folder, formats);
    this.creation = new FileCreation(folder, formats, tables);
    this.writes = new FileWrites(folder, tables);
  }

  @Override
  public String name() {
    return config.name();
  }

  @Override
  public SiteKind kind() {
    return SiteKind.FILES;
  }

  @Override
  public void ping() {
    folder.attempt(folder::fileNames);
  }

  @Override
  public List<TableName> tables() {
    return folder.attempt(tables::names);
  }

  @Override
  public Optional<Table> describe(TableName name) {

    return folder
        .attempt(() -> tables.open(name))
        .map(file -> new Table(name(), name, file.table().header(), file.handle()));
  }

  @Override
  public Optional<LaraException> whyNoTable(TableName name) {
    return folder.attempt(() -> tables.whyNoTable(name));
  }

  @Override
  public TableStatistics statistics(Table table) {
    return folder
        .attempt(() -> tables.open(table.name()))
        .map(OpenFile::statistics)
        .orElse(TableStatistics.UNKNOWN);
  }

  /** An array that lies in a folder changes in files that Lara does not list. */
  @Override
  public boolean hasVersions(Table table) {
    return folder.attempt(() -> tables.paths(table.name())).stream().noneMatch(Files::isDirectory);
  }

  @Override
  public Optional<Object> version(Table table, Execution execution) {
    return folder.attempt(() -> Stamp.version(tables.paths(table.name())));
  }

  @Override
  public Translation translate(Plan plan) {
    TextOrder.check(plan);
    return ParquetQuery.translate(plan, folder, tables, formats.parquet())
        .or(() -> TextQuery.translate(plan, folder, tables, formats.parquet()))
        .or(
            () ->
                ScanRequest.of(plan)
                    .filter(request -> request.table().store().equals(name()))
                    .map(this::scan))
        .orElse(new Translation.Declined("this file can only be scanned"));
  }

  private NativeQuery scan(ScanRequest request) {
    return request.table().handle() instanceof NumberedScan.Handle
        ? new NumberedScan(folder, tables, request)
        : new FileScan(folder, tables, request);
  }

  @Override
  public Optional<DirectRead> directRead(Plan plan) {
    return plan instanceof Plan.Scan scan && scan.table().handle() instanceof NumberedScan.Handle
        ? Optional.empty()
        : ParquetReads.of(plan, folder);
  }

  @Override
  public long create(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    checkWritable();
    return folder.attempt(() -> creation.create(name, rows, options, false, execution));
  }

  @Override
  public long replace(
      TableName name, Shipment rows, Map<String, String> options, Execution execution) {
    checkWritable();
    return folder.attempt(() -> creation.create(name, rows, options, true, execution));
  }

  @Override
  public void rename(Table table, TableName name, Execution execution) {
    checkWritable();
    folder.perform(() -> creation.rename(table, name, execution));
  }

  @Override
  public RowIdentity identify(Table table) {
    return NumberedScan.identify(table);
  }

  @Override
  public FileEdit edit(Table table, Execution execution) {
    checkWritable();
    return folder.attempt(() -> new FileEdit(writes, table, execution));
  }

  @Override
  public void truncate(Table table, Execution execution) {
    try (FileEdit edit = edit(table, execution)) {
      edit.truncate();
    }
  }

  @Override
  public long insert(Table table, Shipment rows, Execution execution) {
    checkWritable();
    return folder.attempt(() -> writes.insert(table, rows, execution));
  }

  @Override
  public void drop(Table table) {
    checkWritable();
    if (!folder.attempt(() -> writes.drop(table))) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME, "no table \"" + table.name() + "\" in " + config);
    }
  }

  private void checkWritable() {
    if (config.readOnly()) {
      throw new LaraException(ErrorKind.DENIED, config + " is read-only");
    }
  }

  @Override
  public void close() {
    formats.close();
  }
}
