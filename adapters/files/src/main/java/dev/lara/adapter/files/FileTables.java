package dev.lara.adapter.files;

import dev.lara.adapter.StoreConfig;
import dev.lara.adapter.Table;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.TableName;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.FileTable;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.data.Name;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens a folder's tables, and remembers what it learnt of each file until the file changes. */
final class FileTables {
  /** A file that is replaced while it is being opened is opened again, but not for ever. */
  private static final int ATTEMPTS = 20;

  private final StoreConfig config;
  private final Folder folder;
  private final Formats formats;
  private final TableNames names;
  private final FileOptions storeOptions;
  private final Map<String, FileOptions> tableOptions = new TreeMap<>();

  /** For each table, the files that it had when it was last opened. */
  private final Map<TableName, Map<Path, OpenFile>> known = new ConcurrentHashMap<>();

  FileTables(StoreConfig config, Folder folder, Formats formats) {
    this.config = config;
    this.folder = folder;
    this.formats = formats;
    this.names = new TableNames(folder, formats);
    Map<String, String> given = new LinkedHashMap<>(config.options());
    given.remove("path");
    this.storeOptions =
        FileOptions.parse(given, Setting.FOR_STORES, ErrorKind.BAD_CATALOG, config.toString());
    config
        .tables()
        .forEach(
            (name, table) ->
                tableOptions.put(
                    name,
                    FileOptions.parse(
                        table.options(),
                        Setting.FOR_TABLES,
                        ErrorKind.BAD_CATALOG,
                        "table " + config.name() + "." + name)));
  }

  FileOptions options(String table) {
    return ownOptions(table).over(storeOptions);
  }

  private FileOptions ownOptions(String table) {
    return tableOptions.getOrDefault(table, FileOptions.NONE);
  }

  /** The files that a name could stand for: by the catalog, or else by the folder's listing. */
  List<String> filesOf(String table) throws IOException {
    Optional<String> stated = options(table).text(Setting.FILE);
    return stated.isPresent() ? List.of(stated.get()) : names.filesOf(table);
  }

  /** The name of the file that a table is, or is a part of. */
  static String owner(TableName name) {
    return name.schema().isEmpty() ? name.name() : name.schema();
  }

  Optional<LaraException> whyNoTable(TableName name) throws IOException {
    String owner = owner(name);
    Optional<String> file = fileOf(owner);
    if (file.isEmpty()) {
      return names.unknownFormat(owner);
    }
    List<String> parts = parts(owner, file.get());
    return parts.isEmpty() || !name.schema().isEmpty()
        ? Optional.empty()
        : Optional.of(
            new LaraException(
                    ErrorKind.UNKNOWN_NAME,
                    "file " + file.get() + " of " + config + " holds several tables")
                .withHint(
                    "name one of them, as in "
                        + config.name()
                        + "."
                        + Name.spell(owner)
                        + "."
                        + Name.spell(parts.get(0))));
  }

  /** A workbook is also listed as its first sheet, and one with a single sheet only so. */
  List<TableName> names() throws IOException {
    Map<String, String> files = names.all();
    tableOptions.forEach(
        (name, options) -> options.text(Setting.FILE).ifPresent(file -> files.put(name, file)));
    List<TableName> tables = new ArrayList<>();
    for (Map.Entry<String, String> file : files.entrySet()) {
      String name = file.getKey();
      List<String> parts =
          ownOptions(name).text(Setting.FILE).isPresent()
              ? List.of()
              : partsIfReadable(name, file.getValue());
      boolean workbook = Formats.formatOf(file.getValue()).equals("xlsx");
      if (workbook || parts.isEmpty()) {
        tables.add(TableName.of(name));
      }
      if (!workbook || parts.size() > 1) {
        parts.forEach(part -> tables.add(new TableName(name, part)));
      }
    }
    return tables;
  }

  /** A damaged file is listed under its own name, and reading that says what is wrong. */
  private List<String> partsIfReadable(String table, String fileName) {
    try {
      return parts(table, fileName);
    } catch (IOException | LaraException damaged) {
      return List.of();
    }
  }

  List<String> parts(String table, String fileName) throws IOException {
    Optional<FileFormat> format = statedFormat(table, fileName).or(() -> formats.forFile(fileName));
    return format.isEmpty() || isFolder(fileName)
        ? List.of()
        : format.get().parts(source(table, fileName, options(table), null));
  }

  Optional<String> fileOf(String table) throws IOException {
    List<String> files = filesOf(table);
    if (files.size() > 1) {
      throw new LaraException(
              ErrorKind.AMBIGUOUS_NAME,
              "\"%s\" in %s could mean \"%s\""
                  .formatted(table, config, String.join("\" or \"", files)))
          .withHint("name the file with its ending, in double quotes");
    }
    return files.stream().findFirst();
  }

  /** The table as it is now. */
  Optional<OpenFile> open(TableName name) throws IOException {
    return open(name, files -> {});
  }

  /** The files that a table is read from now. */
  Set<Path> paths(TableName name) throws IOException {
    Set<Path> paths = new HashSet<>();
    open(name, paths::addAll);
    return paths;
  }

  private Optional<OpenFile> open(TableName name, Consumer<Set<Path>> files) throws IOException {
    Map<Path, OpenFile> earlier = known.getOrDefault(name, Map.of());
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Optional<Source> found = locate(name);
      if (found.isEmpty()) {
        known.remove(name);
        return Optional.empty();
      }
      Source source = found.get();
      Inspection inspection = new Inspection(earlier);
      Optional<OpenFile> file =
          isFolder(source.fileName())
              ? openFolder(source, inspection)
              : inspection.open(folder, source, format(owner(name), source.fileName()));
      known.put(name, inspection.lasting());
      if (file.isPresent()) {
        source.checkDeclaredColumns(file.get().table().header().names());
        files.accept(inspection.opened());
        return file;
      }
    }
    throw new LaraException(
        ErrorKind.STORE_ERROR, "the file of " + config.name() + "." + name + " keeps changing");
  }

  /** The file, with the settings that pick the table among its parts. */
  private Optional<Source> locate(TableName name) throws IOException {
    String owner = owner(name);
    Optional<String> file = fileOf(owner);
    if (file.isEmpty()) {
      return Optional.empty();
    }
    Source source = source(name.toString(), file.get(), options(name.toString()), null);
    if (isFolder(file.get())) {
      return Optional.of(source).filter(unused -> name.schema().isEmpty());
    }
    FileFormat format = format(owner, file.get());
    Setting picker = format.partSetting();
    if (name.schema().isEmpty()
        && (picker == Setting.SHEET || source.options().text(picker).isPresent())) {
      return Optional.of(source);
    }
    List<String> parts = parts(owner, file.get());
    if (name.schema().isEmpty() && parts.size() <= 1) {
      return Optional.of(
          parts.isEmpty() ? source : source.with(source.options().with(picker, parts.get(0))));
    }
    // The one sheet of a workbook is not listed, so nothing else would match its name in any case.
    return parts.stream()
        .filter(
            part ->
                !name.schema().isEmpty()
                    && (parts.size() == 1
                        ? part.equalsIgnoreCase(name.name())
                        : part.equals(name.name())))
        .findFirst()
        .map(part -> source.with(source.options().with(picker, part)));
  }

  private boolean isFolder(String fileName) {
    return Files.isDirectory(folder.file(fileName)) && !Formats.formatOf(fileName).equals("zarr");
  }

  private Optional<OpenFile> openFolder(Source source, Inspection inspection) throws IOException {
    List<FolderTable.Part> parts = new ArrayList<>();
    for (Members.Member member :
        Members.of(source, ownOptions(source.table()).text(Setting.FORMAT))) {
      Source own =
          new Source(
              source.store(),
              source.table(),
              member.label(),
              member.folder().file(member.fileName()),
              source.config(),
              source.options(),
              null);
      Optional<OpenFile> file =
          inspection.open(
              member.folder(),
              own,
              formats
                  .forFile(member.fileName())
                  .orElseThrow(() -> own.fault("its format is not known")));
      if (file.isEmpty()) {
        return Optional.empty();
      }
      parts.add(new FolderTable.Part(file.get(), member.partition()));
    }
    FileTable table = FolderTable.of(source, parts);
    return Optional.of(new OpenFile(source, unused -> table, table, null, Map.of()));
  }

  /** Like {@link #open}, for a table that a plan has already seen with this header. */
  OpenFile reopen(Table table) throws IOException {
    return open(table.name())
        .filter(file -> FileHandle.of(table).fits(file.table().header()))
        .orElseThrow(() -> changed(table));
  }

  static LaraException changed(Object table) {
    return new LaraException(
            ErrorKind.CONFLICT,
            "the file of " + table + " was changed or removed during the statement")
        .withHint("run the statement again");
  }

  Source source(
      String table, String fileName, FileOptions options, Source.@Nullable Written written) {
    TableConfig settings = config.table(TableName.of(table));
    return new Source(
        config.name(), table, fileName, folder.file(fileName), settings, options, written);
  }

  private FileFormat format(String table, String fileName) {
    return statedFormat(table, fileName)
        .or(() -> formats.forFile(fileName))
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.BAD_CATALOG,
                        "the format of " + fileName + " in " + config + " is not known")
                    .withHint("set tables." + table + ".format in the catalog"));
  }

  /** A file that the catalog names may have another format than an ending such as txt suggests. */
  private Optional<FileFormat> statedFormat(String table, String fileName) {
    return Formats.isPreferred(fileName) || options(table).text(Setting.FILE).isEmpty()
        ? Optional.empty()
        : options(table).text(Setting.FORMAT).flatMap(formats::forEnding);
  }
}
