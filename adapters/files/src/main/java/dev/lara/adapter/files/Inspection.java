package dev.lara.adapter.files;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.files.format.FileFormat;
import dev.lara.adapter.files.format.FileOptions;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.adapter.files.xlsx.XlsxFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Opens the files of one table with their sidecars, unless they are as they were the last time. */
final class Inspection {
  private final Map<Path, OpenFile> earlier;
  private final Map<Path, OpenFile> lasting = new HashMap<>();

  private final Set<Path> opened = new HashSet<>();

  Inspection(Map<Path, OpenFile> earlier) {
    this.earlier = earlier;
  }

  /** The files that were opened, less those that could change again and keep their stamps. */
  Map<Path, OpenFile> lasting() {
    return lasting;
  }

  /** Every file that was looked at, with its sidecar. */
  Set<Path> opened() {
    return opened;
  }

  /**
   * @param folder the one that the file lies in
   * @return nothing if the file changed meanwhile
   */
  Optional<OpenFile> open(Folder folder, Source source, FileFormat format) throws IOException {
    Optional<OpenFile> file = openUnlessKnown(folder, source, format);
    opened.add(source.path());
    file.ifPresent(found -> opened.addAll(found.stamps().keySet()));
    return file;
  }

  private Optional<OpenFile> openUnlessKnown(Folder folder, Source source, FileFormat format)
      throws IOException {
    OpenFile file = earlier.get(source.path());
    if (file != null && file.isCurrent()) {
      lasting.put(source.path(), file);
      return Optional.of(file);
    } else if (Files.isDirectory(source.path())) {
      // A folder's stamp says nothing of the files in it.
      return Optional.of(new OpenFile(source, format, format.open(source), null, Map.of()));
    }
    Stamp stamp = Stamp.of(source.path());
    Map<Path, Stamp> stamps = new HashMap<>(Map.of(source.path(), stamp));
    boolean settled = stamp.isSettled();
    try {
      file = inspect(folder, source, format, stamps);
    } catch (IOException | RuntimeException e) {
      if (Stamp.of(stamps.keySet()).equals(stamps)) {
        throw e;
      }
      return Optional.empty();
    }
    if (settled) {
      lasting.put(source.path(), file);
    }
    return file.isCurrent() ? Optional.of(file) : Optional.empty();
  }

  private static OpenFile inspect(
      Folder folder, Source given, FileFormat format, Map<Path, Stamp> stamps) throws IOException {
    Optional<Sidecar> sidecar = Optional.empty();
    if (!given.options().is(Setting.LAYOUT, "grid") && format.keepsHeader()) {
      Path path = sidecarOf(folder, given, format);
      stamps.put(path, Stamp.of(path));
      sidecar = Sidecar.read(path);
    }
    Sidecar.State state = null;
    Source source = given;
    if (sidecar.isPresent()) {
      state = sidecar.get().stateOf(given.path()).orElse(null);
      FileOptions options =
          state != null
              ? sidecar.get().options().over(given.options().only(Set.of(Setting.EXPANSION)))
              : given.options().over(sidecar.get().options().only(Set.of(Setting.FORMULAS)));
      source =
          given
              .with(options)
              .asWritten(
                  new Source.Written(
                      sidecar.get().header(), state == null ? 0 : state.rows(), state != null));
    }
    return new OpenFile(source, format, format.open(source), state, stamps);
  }

  /**
   * Where the table's sidecar is, or would be. The file's own is that of the sheet it was made
   * with.
   */
  static Path sidecarOf(Folder folder, Source source, FileFormat format) throws IOException {
    String fileName = requireNonNull(source.path().getFileName()).toString();
    Path own = folder.sidecar(fileName);
    if (format.partSetting() != Setting.SHEET) {
      return own;
    }
    Optional<String> sheet = source.options().text(Setting.SHEET);
    Optional<String> ownSheet =
        Sidecar.read(own)
            .map(sidecar -> sidecar.options().text(Setting.SHEET).orElse(XlsxFormat.FIRST_SHEET));
    if (ownSheet.isPresent() && ownSheet.get().equalsIgnoreCase(sheet.orElse(ownSheet.get()))) {
      return own;
    } else if (sheet.isEmpty() && Files.exists(folder.sheetSidecars(fileName))) {
      sheet = format.parts(source).stream().findFirst();
    }
    return sheet.map(name -> folder.sidecar(fileName, name)).orElse(own);
  }
}
