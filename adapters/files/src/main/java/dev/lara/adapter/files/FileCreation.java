package dev.lara.adapter.files;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.files.format.Compression;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.xlsx.XlsxFormat;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Makes, replaces and renames the files of a folder, each change whole or not at all. */
record FileCreation(Folder folder, Formats formats, FileTables tables) {
  private static final List<String> WRITTEN =
      List.of("csv", "tsv", "jsonl", "xlsx", "parquet", "mtx", "npy", "npz");

  /** Makes a table, which takes the place of one that has its name if {@code replaces} is set. */
  long create(
      TableName name,
      Shipment rows,
      Map<String, String> given,
      boolean replaces,
      Execution execution)
      throws IOException {
    String table = name.toString();
    FileOptions catalog = tables.options(table);
    FileOptions stated =
        FileOptions.parse(
            given, Setting.FOR_WRITING, ErrorKind.BAD_VALUE, "a table in a files store");
    FileOptions options = stated.over(catalog.only(Setting.FOR_WRITING));
    if (!name.schema().isEmpty()) {
      return createSheet(name, rows, options, replaces, execution);
    }
    Optional<String> old = replaces ? tables.fileOf(table) : Optional.empty();
    if (old.isPresent()) {
      requireReplaceable(table, old.get(), stated);
      options = options.with(Setting.FORMAT, Formats.formatOf(old.get()));
    }
    String ending = options.text(Setting.FORMAT).orElse("csv").toLowerCase(Locale.ROOT);
    if (!WRITTEN.contains(Formats.nameOf(ending))) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "Lara reads the format " + ending + ", but does not write it")
          .withDetail("It writes " + String.join(", ", WRITTEN) + ".");
    }
    // An array has no sidecar, so it is written with the base that it will be read with.
    FileOptions based = options.over(catalog.only(Set.of(Setting.BASE, Setting.EXPANSION)));
    Source target = tables.source(table, old.orElse(table + "." + ending), based, null);
    Header header = checked(rows.header(), target);
    FileFormat format = formats.forEnding(ending).orElseThrow();
    try (WriteLock lock = WriteLock.acquire(folder, execution)) {
      if (old.isPresent() && format instanceof XlsxFormat) {
        String sheet = options.text(Setting.SHEET).orElse(tables.parts(table, old.get()).get(0));
        return new WorkbookWrites(folder, tables, lock, execution)
            .create(target.with(based.with(Setting.SHEET, sheet)), table, header, rows, true);
      }
      return write(format, target, rows, replaces, lock, execution);
    }
  }

  private long write(
      FileFormat format,
      Source target,
      Shipment rows,
      boolean replaces,
      WriteLock lock,
      Execution execution)
      throws IOException {
    Header header = rows.header();
    checkName(target, replaces);
    Path draft = lock.newDraft();
    long count =
        FileWrites.consume(
            rows, execution, stream -> format.write(target.at(draft), header, stream, execution));
    FileWrites.checkKeys(format, target.at(draft).holding(header, count), execution);
    checkName(target, replaces);
    Sidecar sidecar =
        new Sidecar(
            header,
            target.options().only(Setting.FOR_WRITING),
            List.of(Sidecar.State.of(draft, count)));
    if (!Files.exists(target.path())) {
      Sidecar.deleteAll(folder, target.fileName());
    }
    lock.replace(
        draft,
        target.path(),
        format.keepsHeader() ? Map.of(folder.sidecar(target.fileName()), sidecar) : Map.of());
    return count;
  }

  private void checkName(Source target, boolean replaces) throws IOException {
    if (!replaces) {
      checkFree(target);
    } else if (!tables.filesOf(target.table()).stream().allMatch(target.fileName()::equals)) {
      throw FileTables.changed(target.store() + "." + target.table());
    }
  }

  /** One rename must do it, so the new file needs the name of the old one. */
  private void requireReplaceable(String table, String fileName, FileOptions stated)
      throws IOException {
    requireOwnName(table, fileName, "replace");
    String format = Formats.formatOf(fileName);
    String problem = null;
    if (Files.isSymbolicLink(folder.file(fileName))) {
      problem = "it is a link to another file";
    } else if (!WRITTEN.contains(format) || Compression.of(fileName) != Compression.NONE) {
      problem = "Lara does not write such files";
    } else if (!Formats.nameOf(stated.text(Setting.FORMAT).orElse(format)).equals(format)) {
      problem =
          "a file of another format has another name, so the table would be missing or ambiguous for a moment";
    } else if (!format.equals("xlsx") && tables.parts(table, fileName).size() > 1) {
      problem = "it holds several tables";
    }
    if (problem != null) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "cannot replace file " + fileName + " of store " + folder.store() + ": " + problem)
          .withHint("create the table under another name, then drop this one and rename that");
    }
  }

  private long createSheet(
      TableName name, Shipment rows, FileOptions options, boolean replaces, Execution execution)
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
          .create(target, book, checked(rows.header(), target), rows, replaces);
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

  void rename(Table table, TableName name, Execution execution) throws IOException {
    try (WriteLock lock = WriteLock.acquire(folder, execution)) {
      Source old = tables.reopen(table).source();
      if (!table.name().schema().isEmpty() || !name.schema().isEmpty()) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED,
            "Lara renames whole files, and not the sheets or arrays in them");
      }
      requireOwnName(old.table(), old.fileName(), "rename");
      String ending = old.fileName().substring(Formats.stem(old.fileName()).length());
      Source target = tables.source(name.name(), name.name() + ending, FileOptions.NONE, null);
      checkFree(target);
      if (!old.config().equals(TableConfig.EMPTY) && !old.config().equals(target.config())) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                "the catalog has settings for " + table + ", which its new name would not get")
            .withHint(
                "first give tables." + name + " the same settings in " + folder.store() + ".yaml");
      }
      execution.checkCancelled();
      // The sidecars lie under both names while the file moves.
      Sidecar.deleteAll(folder, target.fileName());
      copySidecars(old.fileName(), target.fileName(), lock);
      Files.move(old.path(), target.path(), StandardCopyOption.ATOMIC_MOVE);
      Sidecar.deleteAll(folder, old.fileName());
    }
  }

  private void copySidecars(String from, String to, WriteLock lock) throws IOException {
    Map<Path, Path> copies = new LinkedHashMap<>(Map.of(folder.sidecar(from), folder.sidecar(to)));
    if (Files.exists(folder.sheetSidecars(from))) {
      try (DirectoryStream<Path> sheets = Files.newDirectoryStream(folder.sheetSidecars(from))) {
        sheets.forEach(
            sheet -> copies.put(sheet, folder.sheetSidecars(to).resolve(sheet.getFileName())));
      }
    }
    for (Map.Entry<Path, Path> copy : copies.entrySet()) {
      Optional<Sidecar> sidecar = Sidecar.read(copy.getKey());
      if (sidecar.isPresent()) {
        lock.publish(sidecar.get(), copy.getValue());
      }
    }
  }

  private void requireOwnName(String table, String fileName, String verb) {
    boolean isView = tables.options(table).text(Setting.FILE).isPresent();
    if (isView || Files.isDirectory(folder.file(fileName))) {
      throw new LaraException(
          ErrorKind.UNSUPPORTED,
          "table %s.%s is %s, which Lara does not %s"
              .formatted(
                  folder.store(),
                  table,
                  isView ? "the catalog's view of a file" : "a folder",
                  verb));
    }
  }
}
