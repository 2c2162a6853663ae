package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.format.UniqueKeys;
import dev.lara.adapter.files.xlsx.XlsxFormat;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.Column;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.data.Vector;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Extends and drops the files of a folder, each change whole or not at all. */
record FileWrites(Folder folder, FileTables tables) {

  long insert(Table table, Shipment rows, Execution execution) throws IOException {
    try (WriteLock lock = WriteLock.acquire(folder, execution)) {
      return append(table, openToChange(table), rows, lock, execution);
    }
  }

  /** The caller holds the lock. */
  OpenFile openToChange(Table table) throws IOException {
    OpenFile file = tables.reopen(table);
    Source source = file.source();
    if (Files.isSymbolicLink(source.path())) {
      throw source.unchangeable("it is a link to another file");
    } else if (source
        .intact()
        .filter(written -> !written.header().types().equals(file.table().header().types()))
        .isPresent()) {
      throw source.unchangeable("the catalog reads its columns as other types than they have");
    }
    return file;
  }

  long append(Table table, OpenFile file, Shipment rows, WriteLock lock, Execution execution)
      throws IOException {
    Header header = file.table().header();
    Sidecar.State before = file.state();
    if (file.format() instanceof XlsxFormat && before != null) {
      return new WorkbookWrites(folder, tables, lock, execution)
          .change(
              file,
              FileTables.owner(table.name()),
              old -> Batches.concat(old, widened(rows.open(), rows.header(), header)));
    }
    Path draft = lock.newDraft();
    long count =
        consume(
            rows,
            execution,
            stream ->
                file.table()
                    .appender()
                    .append(draft, widened(stream, rows.header(), header), execution));
    publish(table, file, draft, before == null ? 0 : before.rows() + count, lock, execution);
    return count;
  }

  /**
   * Checks the keys of a draft with a file's columns, and puts it in that file's place.
   *
   * @param rows how many the draft has, which matters only for a file that Lara wrote
   */
  void publish(
      Table table, OpenFile file, Path draft, long rows, WriteLock lock, Execution execution)
      throws IOException {
    Source source = file.source();
    Header header = file.table().header();
    Sidecar.State before = file.state();
    checkKeys(
        file.format(),
        before == null ? source.at(draft) : source.at(draft).holding(header, rows),
        execution);
    execution.checkCancelled();
    if (!file.isCurrent()) {
      throw FileTables.changed(table);
    }
    if (before != null) {
      List<Sidecar.State> states = List.of(before, Sidecar.State.of(draft, rows));
      lock.publish(
          new Sidecar(header, source.options().only(Setting.FOR_WRITING), states),
          folder.sidecar(source.fileName()));
    }
    lock.publish(draft, source.path());
  }

  /** Gives the columns that an INSERT leaves out their defaults, or NULL. */
  private static BatchStream widened(BatchStream rows, Header given, Header table) {
    return Batches.map(
        rows,
        batch -> {
          List<Vector> vectors = new ArrayList<>();
          for (Column column : table.columns()) {
            int position = given.indexOf(column.name());
            vectors.add(
                position < 0
                    ? Batches.repeated(
                        table.defaults().get(column.name()), column.type(), batch.rows())
                    : batch.vector(position));
          }
          return new Batch(batch.rows(), vectors);
        });
  }

  /** Returns whether the file was still there. */
  boolean drop(Table table) throws IOException {
    String name = FileTables.owner(table.name());
    if (tables.options(name).text(Setting.FILE).isPresent()) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, table + " is the catalog's view of a file that may hold more")
          .withHint("remove it from the catalog, or drop the file under its own name");
    }
    try (Execution execution = new Execution();
        WriteLock lock = WriteLock.acquire(folder, execution)) {
      String fileName = FileHandle.of(table).fileName();
      if (Files.isDirectory(folder.file(fileName))) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED, table + " is a folder, which Lara does not delete");
      } else if (!table.name().schema().isEmpty()) {
        OpenFile file = tables.reopen(table);
        if (!(file.format() instanceof XlsxFormat)) {
          throw new LaraException(
              ErrorKind.UNSUPPORTED,
              table + " is a part of " + fileName + ", which Lara does not change");
        }
        new WorkbookWrites(folder, tables, lock, execution).drop(file, name);
        return true;
      }
      boolean existed = Files.deleteIfExists(folder.file(fileName));
      Sidecar.deleteAll(folder, fileName);
      return existed;
    }
  }

  /** Writes out a stream of rows. */
  interface Consumer {
    void accept(BatchStream rows) throws IOException;
  }

  static long consume(Shipment rows, Execution execution, Consumer consumer) throws IOException {
    AtomicLong count = new AtomicLong();
    try (BatchStream stream = rows.open()) {
      consumer.accept(counted(stream, count, execution));
    }
    execution.checkCancelled();
    return count.get();
  }

  /** The same rows, which are counted and end when the statement is cancelled. */
  static BatchStream counted(BatchStream rows, AtomicLong count, Execution execution) {
    return Batches.map(
        rows,
        batch -> {
          execution.checkCancelled();
          count.addAndGet(batch.rows());
          return batch;
        });
  }

  /** Reads the draft back, which covers the old rows and the new alike. */
  static void checkKeys(FileFormat format, Source draft, Execution execution) throws IOException {
    FileTable written = format.open(draft);
    Header header = written.header();
    List<String> keys =
        header.keys().isEmpty() && header.names().containsAll(draft.config().keys())
            ? draft.config().keys()
            : header.keys();
    if (!keys.isEmpty()) {
      List<Integer> positions = keys.stream().map(header::indexOf).toList();
      UniqueKeys.check(
          draft,
          keys,
          written.rows(),
          () ->
              counted(
                  written.scanner().scan(Selection.of(header, positions)),
                  new AtomicLong(),
                  execution));
    }
  }
}
