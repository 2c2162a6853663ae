package dev.lara.adapter.files;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Which file or subfolder each name stands for, by the folder's listing alone. */
record TableNames(Folder folder, Formats formats) {
  /** The files that a name could stand for, without or with its ending; or else a subfolder. */
  List<String> filesOf(String table) throws IOException {
    List<String> files = tableFiles();
    List<String> named =
        owners(files.stream().filter(file -> Formats.stem(file).equals(table)).toList());
    if (!named.isEmpty() || files.contains(table)) {
      return named.isEmpty() ? List.of(table) : named;
    }
    String subfolder = table.endsWith("/") ? table.substring(0, table.length() - 1) : table;
    return folder.subfolderNames().contains(subfolder) && isTable(subfolder)
        ? List.of(subfolder)
        : List.of();
  }

  /** The file of each name. Files that share one are told apart by their endings. */
  Map<String, String> all() throws IOException {
    Map<String, List<String>> byStem =
        tableFiles().stream().collect(Collectors.groupingBy(Formats::stem));
    Map<String, String> names = new TreeMap<>();
    byStem.forEach(
        (stem, files) ->
            files.forEach(
                file -> names.put(owners(files).equals(List.of(file)) ? stem : file, file)));
    for (String subfolder : folder.subfolderNames()) {
      if (isTable(subfolder)) {
        names.put(byStem.containsKey(subfolder) ? subfolder + "/" : subfolder, subfolder);
      }
    }
    return names;
  }

  /** The error for a name that only a file of an unknown format has. */
  Optional<LaraException> unknownFormat(String table) throws IOException {
    return folder.fileNames().stream()
        .filter(file -> formats.forFile(file).isEmpty())
        .filter(
            file ->
                file.equalsIgnoreCase(table)
                    || file.regionMatches(true, 0, table + ".", 0, table.length() + 1))
        .findFirst()
        .map(
            file ->
                new LaraException(
                        ErrorKind.UNSUPPORTED,
                        "file "
                            + file
                            + " of store "
                            + folder.store()
                            + " has a format that Lara does not read")
                    .withDetail(
                        "It reads "
                            + String.join(", ", formats.names())
                            + ", and text compressed as gz or zst.")
                    .withHint(
                        "save it in one of those; if it is one already, set tables."
                            + table
                            + ".file and format in "
                            + folder.store()
                            + ".yaml"));
  }

  private boolean isTable(String subfolder) throws IOException {
    return Members.exist(folder.subfolder(subfolder));
  }

  private static List<String> owners(List<String> namesakes) {
    List<String> preferred = namesakes.stream().filter(Formats::isPreferred).toList();
    return preferred.isEmpty() ? namesakes : preferred;
  }

  private List<String> tableFiles() throws IOException {
    return folder.fileNames().stream().filter(file -> formats.forFile(file).isPresent()).toList();
  }
}
