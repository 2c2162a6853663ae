package dev.lara.adapter.files;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.Execution;
import dev.lara.adapter.TableConfig;
import dev.lara.adapter.files.format.Batches;
import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Selection;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.xlsx.XlsxFormat;
import dev.lara.data.BatchStream;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds, changes and drops a sheet by writing its whole workbook again. That would lose formulas and
 * styles, so it is done only to a workbook that holds just what Lara wrote.
 */
record WorkbookWrites(Folder folder, FileTables tables, WriteLock lock, Execution execution) {
  /**
   * A sheet as it is to be.
   *
   * @param before null for a new one, which may take the place of another
   */
  private record Sheet(
      Source source,
      Header header,
      Path sidecar,
      Sidecar.@Nullable State before,
      Batches.Opener rows) {
    String name() {
      return source.options().text(Setting.SHEET).orElse(XlsxFormat.FIRST_SHEET);
    }
  }

  /**
   * Makes the workbook too, if there is none. With {@code replaces}, a sheet of that name gives
   * way.
   */
  long create(Source target, String book, Header header, Shipment rows, boolean replaces)
      throws IOException {
    List<Sheet> sheets = Files.exists(target.path()) ? sheets(book, target) : new ArrayList<>();
    String name = target.options().text(Setting.SHEET).orElseThrow();
    int index =
        IntStream.range(0, sheets.size())
            .filter(i -> sheets.get(i).name().equalsIgnoreCase(name))
            .findFirst()
            .orElse(sheets.size());
    if (index < sheets.size() && !replaces) {
      throw new LaraException(
          ErrorKind.ALREADY_EXISTS,
          "table \"" + target.table() + "\" already exists in store " + target.store());
    }
    Path sidecar =
        index < sheets.size()
            ? sheets.remove(index).sidecar()
            : folder.sidecar(target.fileName(), name);
    sheets.add(index, new Sheet(target, header, sidecar, null, rows::open));
    return rewrite(target, sheets, index);
  }

  /**
   * Gives a sheet the rows that {@code change} makes of its own, and returns by how many it grew.
   */
  long change(OpenFile file, String book, UnaryOperator<BatchStream> change) throws IOException {
    List<Sheet> sheets = sheets(book, file.source());
    int index = indexOf(file, sheets);
    Sheet old = sheets.get(index);
    sheets.set(
        index,
        new Sheet(
            file.source(),
            old.header(),
            old.sidecar(),
            old.before(),
            () -> change.apply(old.rows().open())));
    return rewrite(file.source(), sheets, index) - requireNonNull(old.before()).rows();
  }

  void drop(OpenFile file, String book) throws IOException {
    List<Sheet> sheets = sheets(book, file.source());
    Sheet dropped = sheets.remove(indexOf(file, sheets));
    if (sheets.isEmpty()) {
      Files.delete(file.source().path());
    } else {
      rewrite(file.source(), sheets, -1);
    }
    Files.deleteIfExists(dropped.sidecar());
  }

  private static int indexOf(OpenFile file, List<Sheet> sheets) {
    String name = file.source().options().text(Setting.SHEET).orElse(XlsxFormat.FIRST_SHEET);
    return IntStream.range(0, sheets.size())
        .filter(index -> sheets.get(index).name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(() -> FileTables.changed(file.source().table()));
  }

  /** The sheets as Lara wrote them, whatever types the catalog reads them as. */
  private List<Sheet> sheets(String book, Source workbook) throws IOException {
    FileFormat format = new XlsxFormat();
    List<Sheet> sheets = new ArrayList<>();
    for (String name : tables.parts(book, workbook.fileName())) {
      Source source =
          new Source(
              workbook.store(),
              book + "." + name,
              workbook.fileName(),
              workbook.path(),
              TableConfig.EMPTY,
              FileOptions.NONE.with(Setting.SHEET, name),
              null);
      Path path = Inspection.sidecarOf(folder, source, format);
      Optional<Sidecar> sidecar = Sidecar.read(path);
      Optional<Sidecar.State> state =
          sidecar.isPresent() ? sidecar.get().stateOf(source.path()) : Optional.empty();
      if (state.isEmpty() || Files.isSymbolicLink(source.path())) {
        throw new LaraException(
                ErrorKind.UNSUPPORTED,
                "file "
                    + source.fileName()
                    + " of store "
                    + source.store()
                    + " is a link or was saved by another program, and writing it again would lose its formulas, styles and other sheets")
            .withHint("write the table to another workbook");
      }
      Header header = sidecar.orElseThrow().header();
      Source written =
          source
              .with(source.options().over(sidecar.get().options()))
              .holding(header, state.get().rows());
      sheets.add(
          new Sheet(
              written,
              header,
              path,
              state.get(),
              () -> format.open(written).scanner().scan(Selection.all(header))));
    }
    return sheets;
  }

  /** Returns the rows of the sheet that has changed, whose keys it checks. */
  private long rewrite(Source workbook, List<Sheet> sheets, int changed) throws IOException {
    Stamp stamp = Stamp.of(workbook.path());
    Path draft = lock.newDraft();
    List<AtomicLong> counts = new ArrayList<>();
    List<XlsxFormat.NewSheet> contents = new ArrayList<>();
    for (Sheet sheet : sheets) {
      AtomicLong count = new AtomicLong();
      counts.add(count);
      contents.add(
          new XlsxFormat.NewSheet(
              sheet.name(),
              sheet.header(),
              () -> FileWrites.counted(sheet.rows().open(), count, execution)));
    }
    XlsxFormat.write(workbook.at(draft), contents);
    long rows = changed < 0 ? 0 : counts.get(changed).get();
    if (changed >= 0) {
      Sheet sheet = sheets.get(changed);
      FileWrites.checkKeys(
          new XlsxFormat(), sheet.source().at(draft).holding(sheet.header(), rows), execution);
    }
    execution.checkCancelled();
    if (!Stamp.of(workbook.path()).equals(stamp)) {
      throw FileTables.changed(workbook.table());
    }
    Sidecar.State after = Sidecar.State.of(draft, 0);
    Map<Path, Sidecar> fresh = new LinkedHashMap<>();
    for (int i = 0; i < sheets.size(); i++) {
      Sheet sheet = sheets.get(i);
      List<Sidecar.State> states =
          Stream.concat(
                  Stream.ofNullable(sheet.before()),
                  Stream.of(
                      new Sidecar.State(after.bytes(), after.checksum(), counts.get(i).get())))
              .toList();
      Sidecar sidecar =
          new Sidecar(sheet.header(), sheet.source().options().only(Setting.FOR_WRITING), states);
      if (sheet.before() == null) {
        fresh.put(sheet.sidecar(), sidecar);
      } else {
        lock.publish(sidecar, sheet.sidecar());
      }
    }
    lock.replace(draft, workbook.path(), fresh);
    return rows;
  }
}
