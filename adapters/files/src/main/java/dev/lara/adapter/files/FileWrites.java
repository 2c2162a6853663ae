package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableName;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileOptions;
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
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** Creates, extends and drops the files of a folder, each change whole or not at all. */
record FileWrites(Folder folder, Formats formats, FileTables tables) {

  private static final List<String> WRITTEN =
      List.of("csv", "tsv", "jsonl", "xlsx", "parquet", "mtx", "npy", "npz");

  long create(TableName name, Shipment rows, Map<String, String> given, Execution execution)
      throws IOException {
    String table = name.toString();
    FileOptions catalog = tables.options(table);
    FileOptions options =
        FileOptions.parse(
                given, Setting.FOR_WRITING, ErrorKind.BAD_VALUE, "a table in a files store")
            .over(catalog.only(Setting.FOR_WRITING));
    if (!name.schema().isEmpty()) {
      return createSheet(name, rows, options, execution);
    }
    String ending = options.text(Setting.FORMAT).orElse("csv").toLowerCase(Locale.ROOT);
    if (!WRITTEN.contains(Formats.nameOf(ending))) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "Lara reads the format " + ending + ", but does not write it")
          .withDetail("It writes " + String.join(", ", WRITTEN) + ".");
    }
    FileFormat format = formats.forEnding(ending).orElseThrow();
    // An array has no sidecar, so it is written with the base that it will be read with.
    FileOptions based = options.over(catalog.only(Set.of(Setting.BASE, Setting.EXPANSION)));
    Source target = tables.source(table, table + "." + ending, based, null);
    Header header = checked(rows.header(), target);
    try (WriteLock lock = WriteLock.acquire(folder, execution)) {
      checkFree(target);
      Path draft = lock.newDraft();
      long count =
          consume(
              rows, execution, stream -> format.write(target.at(draft), header, stream, execution));
      checkKeys(format, target.at(draft).holding(header, count), execution);
      checkFree(target);
      if (format.keepsHeader()) {
        lock.publish(
            new Sidecar(header, options, List.of(Sidecar.State.of(draft, count))),
            folder.sidecar(target.fileName()));
      }
      lock.publish(draft, target.path());
      return count;
    }
  }

  private long createSheet(TableName name, Shipment rows, FileOptions options, Execution execution)
      throws IOException {
    String book = name.schema();
    Optional<String> file = tables.fileOf(book);
    if (!file.map(Formats::formatOf)
        .orElse(options.is(Setting.FORMAT, "xlsx") ? "xlsx" : "")
        .equals("xlsx")) {
      throw new LaraException(
              ErrorKind.UNKNOWN_NAME,
              "no schema \"" + book + "\" in store " + folder.store() + " that takes tables")
          .withHint("only a workbook does; to start one, add OPTIONS (format 'xlsx')");
    } else if (file.isPresent()
        && options.text(Setting.FORMAT).isPresent()
        && !options.is(Setting.FORMAT, "xlsx")
        && !options.text(Setting.FORMAT).equals(tables.options(book).text(Setting.FORMAT))) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "a table in the workbook " + file.get() + " has the format xlsx");
    }
    FileOptions sheet =
        FileOptions.parse(
            Map.of("sheet", name.name()),
            Setting.FOR_WRITING,
            ErrorKind.BAD_VALUE,
            "table " + name);
    Source target = tables.source(name.toString(), file.orElse(book + ".xlsx"), sheet, null);
    try (WriteLock lock = WriteLock.acquire(folder, execution)) {
      return new WorkbookWrites(folder, tables, lock, execution)
          .create(target, book, checked(rows.header(), target), rows);
    }
  }

  private static Header checked(Header header, Source target) {
    Set<String> names = new HashSet<>();
    for (String name : header.names()) {
      if (!names.add(name)) {
        throw new LaraException(
            ErrorKind.NAME_CLASH, target + " would have two columns named \"" + name + "\"");
      }
    }
    if (names.isEmpty()) {
      throw new LaraException(ErrorKind.UNSUPPORTED, target + " would have no columns");
    }
    return header;
  }

  private void checkFree(Source target) throws IOException {
    if (!tables.filesOf(target.table()).isEmpty()
        || Files.exists(target.path(), LinkOption.NOFOLLOW_LINKS)) {
      throw new LaraException(
          ErrorKind.ALREADY_EXISTS,
          "table \"" + target.table() + "\" already exists in store " + target.store());
    }
  }

  long insert(Table table, Shipment rows, Execution execution) throws IOException {
    try (WriteLock lock = WriteLock.acquire(folder, execution)) {
      OpenFile file = tables.reopen(table);
      Source source = file.source();
      Header header = file.table().header();
      if (Files.isSymbolicLink(source.path())) {
        throw source.unchangeable("it is a link to another file");
      } else if (source
          .intact()
          .filter(written -> !written.header().types().equals(header.types()))
          .isPresent()) {
        throw source.unchangeable("the catalog reads its columns as other types than they have");
      } else if (file.format() instanceof XlsxFormat && source.intact().isPresent()) {
        return new WorkbookWrites(folder, tables, lock, execution)
            .insert(
                file,
                FileTables.owner(table.name()),
                () -> widened(rows.open(), rows.header(), header));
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
      Sidecar.State before = file.state();
      Source extended = source.at(draft);
      checkKeys(
          file.format(),
          before == null ? extended : extended.holding(header, before.rows() + count),
          execution);
      if (!file.isCurrent()) {
        throw FileTables.changed(table);
      }
      if (before != null) {
        List<Sidecar.State> states =
            List.of(before, Sidecar.State.of(draft, before.rows() + count));
        lock.publish(
            new Sidecar(header, source.options().only(Setting.FOR_WRITING), states),
            folder.sidecar(source.fileName()));
      }
      lock.publish(draft, source.path());
      return count;
    }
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
      Files.deleteIfExists(folder.sidecar(fileName));
      deleteSheetSidecars(fileName);
      return existed;
    }
  }

  private void deleteSheetSidecars(String fileName) throws IOException {
    Path sheets = folder.sheetSidecars(fileName);
    if (Files.exists(sheets)) {
      try (DirectoryStream<Path> sidecars = Files.newDirectoryStream(sheets)) {
        for (Path sidecar : sidecars) {
          Files.delete(sidecar);
        }
      }
      Files.delete(sheets);
    }
  }

  /** Writes out a stream of rows. */
  private interface Consumer {
    void accept(BatchStream rows) throws IOException;
  }

  private static long consume(Shipment rows, Execution execution, Consumer consumer)
      throws IOException {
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
