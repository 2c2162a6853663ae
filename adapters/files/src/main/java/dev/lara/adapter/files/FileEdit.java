package dev.lara.adapter.files;

import dev.lara.adapter.AtomicStore;
import dev.lara.adapter.Change;
import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.TextRecords;
import dev.lara.adapter.files.json.JsonLinesFormat;
import dev.lara.adapter.files.parquet.ParquetFormat;
import dev.lara.adapter.files.xlsx.XlsxFormat;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * One statement's change to a file, which holds the folder's lock and writes the whole file again.
 */
final class FileEdit implements AtomicStore.Edit {
  private final FileWrites writes;
  private final Execution execution;
  private final WriteLock lock;
  private final Table table;
  private final OpenFile file;
  private final AtomicBoolean closed = new AtomicBoolean();

  FileEdit(FileWrites writes, Table table, Execution execution) throws IOException {
    this.writes = writes;
    this.execution = execution;
    this.table = table;
    this.lock = WriteLock.acquire(writes.folder(), execution);
    try {
      this.file = writes.openToChange(table);
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  @Override
  public void apply(List<Change> changes) {
    apply(RowPatch.of(file.table().header(), changes));
  }

  void truncate() {
    apply(RowPatch.deletingAll(file.table().header()));
  }

  private void apply(RowPatch patch) {
    if (patch.isEmpty()) {
      return;
    }
    writes
        .folder()
        .perform(
            () -> {
              if (!file.isCurrent()) {
                throw FileTables.changed(table);
              } else if (patch.onlyInserts()) {
                writes.append(
                    table,
                    file,
                    new Shipment.Streamed(file.table().header(), patch::inserts),
                    lock,
                    execution);
              } else if (file.state() == null) {
                changeOthers(patch);
              } else if (file.format() instanceof XlsxFormat) {
                new WorkbookWrites(writes.folder(), writes.tables(), lock, execution)
                    .change(file, FileTables.owner(table.name()), patch::appliedTo);
              } else {
                rewrite(patch);
              }
            });
  }

  private Shipment rows(RowPatch patch) {
    Header header = file.table().header();
    return new Shipment.Streamed(
        header,
        () ->
            patch.appliedTo(
                writes
                    .folder()
                    .attempt(() -> file.scan(Selection.all(header).stoppedBy(execution)))
                    .orElseThrow(() -> FileTables.changed(table))));
  }

  /** A file that holds just what Lara wrote comes out the same when Lara writes it again. */
  private void rewrite(RowPatch patch) throws IOException {
    Path draft = lock.newDraft();
    long count =
        FileWrites.consume(
            rows(patch),
            execution,
            stream ->
                file.format()
                    .write(file.source().at(draft), file.table().header(), stream, execution));
    writes.publish(table, file, draft, count, lock, execution);
  }

  private void changeOthers(RowPatch patch) throws IOException {
    Source source = file.source();
    Path draft = lock.newDraft();
    ReadBack readBack = new ReadBack(file, patch, draft, execution);
    if (file.format() instanceof ParquetFormat parquet) {
      FileWrites.consume(
          rows(patch),
          execution,
          stream -> parquet.rewrite(source, draft, file.table().header(), stream, execution));
      readBack.checkUntouchedCells();
    } else {
      TextRecords records = file.format().records(source).orElseThrow(this::unsupported);
      new TextSplice(file, records, patch, execution).write(lock.newDraft(), draft);
      if (file.format() instanceof JsonLinesFormat && Files.size(draft) == 0) {
        // Only a sidecar can name the columns of a JSON file without rows.
        Header header = file.table().header();
        FileOptions options =
            FileOptions.NONE.with(Setting.ENCODING, records.encoding().charset().name());
        lock.replace(
            draft,
            source.path(),
            Map.of(
                writes.folder().sidecar(source.fileName()),
                new Sidecar(header, options, List.of(Sidecar.State.of(draft, 0)))));
        return;
      }
      readBack.checkValues();
    }
    writes.publish(table, file, draft, 0, lock, execution);
  }

  private LaraException unsupported() {
    return file.source()
        .unchangeable(
            file.format() instanceof XlsxFormat
                ? "writing it again would lose its formulas, styles and other sheets"
                : "UPDATE, DELETE and TRUNCATE work on one file of CSV, TSV, JSON Lines or Parquet, or on a workbook of Lara's");
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      writes.folder().perform(lock::close);
    }
  }
}
