package dev.lara.adapter.files;

import static java.util.stream.Collectors.joining;

import dev.lara.adapter.files.format.Compression;
import dev.lara.adapter.files.format.Setting;
import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the files below a folder that together are one table. */
final class Members {
  private static final int DEEPEST = 16;
  private static final Set<String> OF_ROWS =
      Set.of("csv", "tsv", "txt", "jsonl", "json", "xlsx", "parquet");

  /** What lies beside data without being any. */
  private static final Pattern COMPANION =
      Pattern.compile(
          "(?i)_.*|(readme|licen[cs]e|notice).*|thumbs\\.db|desktop\\.ini|.*\\.(md|pdf|png|jpe?g|svg|html?|crc|md5|sha\\d*)");

  /** Table formats whose log says which files count. */
  private static final Pattern LOG = Pattern.compile("_delta_log|\\.hoodie");

  private static final Pattern PARTITION = Pattern.compile("([^=]+)=(.*)");

  /**
   * A file of the table.
   *
   * @param label its path from the store's folder
   * @param partition what the folders above it say, with empty text for NULL
   */
  record Member(Folder folder, String fileName, String label, Map<String, String> partition) {}

  private final Source source;
  private final List<Member> found = new ArrayList<>();

  private Members(Source source) {
    this.source = source;
  }

  /** Whether a folder holds a file of rows. It stops at the first. */
  static boolean exist(Folder folder) throws IOException {
    return exist(folder, DEEPEST);
  }

  private static boolean exist(Folder folder, int depth) throws IOException {
    try {
      if (folder.fileNames().stream()
          .anyMatch(file -> isData(file) && OF_ROWS.contains(Formats.formatOf(file)))) {
        return true;
      }
      for (String name : depth == 0 ? List.<String>of() : folder.subfolderNames()) {
        if (!name.startsWith("_")
            && !Files.isSymbolicLink(folder.path().resolve(name))
            && exist(folder.subfolder(name), depth - 1)) {
          return true;
        }
      }
      return false;
    } catch (AccessDeniedException notOurs) {
      return false;
    }
  }

  private static boolean isData(String fileName) {
    return !COMPANION.matcher(fileName).matches();
  }

  /**
   * The files in the order of their paths.
   *
   * @param format the one that the catalog gives this table, if it does
   */
  static List<Member> of(Source source, Optional<String> format) throws IOException {
    Members members = new Members(source);
    members.add(new Folder(source.store(), source.path()), source.fileName(), Map.of(), DEEPEST);
    Map<String, List<Member>> byFormat = new TreeMap<>();
    for (Member member : members.found) {
      byFormat
          .computeIfAbsent(Formats.formatOf(member.fileName()), name -> new ArrayList<>())
          .add(member);
    }
    format.ifPresent(name -> byFormat.keySet().retainAll(Set.of(Formats.nameOf(name))));
    if (byFormat.size() != 1 || !OF_ROWS.containsAll(byFormat.keySet())) {
      throw source
          .fault(
              byFormat.isEmpty()
                  ? "this folder has no file of the format that the catalog gives"
                  : byFormat.values().stream()
                      .map(files -> files.get(0).label())
                      .collect(
                          joining(
                              " and ", "this folder has files of several formats, such as ", "")))
          .withHint(source.set(Setting.FORMAT) + " to the format of the table's files");
    }
    return byFormat.values().iterator().next();
  }

  private void add(Folder folder, String label, Map<String, String> partition, int depth)
      throws IOException {
    if (depth == 0) {
      throw source.fault("its folders are more than " + DEEPEST + " deep, or linked in a circle");
    }
    try (Stream<Path> entries = Files.list(folder.path())) {
      if (entries.anyMatch(entry -> LOG.matcher(entry.getFileName().toString()).matches())) {
        throw new LaraException(
            ErrorKind.UNSUPPORTED,
            source + " is a Delta or Hudi table, whose files may hold rows that were deleted");
      }
    }
    Map<String, String> byPlainName = new HashMap<>();
    for (String file : folder.fileNames()) {
      if (isData(file) && Files.size(folder.file(file)) > 0) {
        String twin = byPlainName.put(Compression.plainName(file), file);
        if (twin != null) {
          throw source
              .fault(
                  label
                      + "/"
                      + file
                      + " seems to be a copy of "
                      + twin
                      + ", whose rows would be counted twice")
              .withHint("move one of them away, or rename it if their rows differ");
        }
        found.add(new Member(folder, file, label + "/" + file, partition));
      }
    }
    for (String name : folder.subfolderNames()) {
      Matcher pair = PARTITION.matcher(name);
      Map<String, String> inner = new LinkedHashMap<>(partition);
      if (pair.matches()) {
        inner.put(
            decode(pair.group(1)),
            pair.group(2).equals("__HIVE_DEFAULT_PARTITION__") ? "" : decode(pair.group(2)));
      }
      if (pair.matches() || !name.startsWith("_")) {
        add(folder.subfolder(name), label + "/" + name, inner, depth - 1);
      }
    }
  }

  /** Hive and Spark write a slash or a colon in a value as %2F or %3A. */
  private static String decode(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
  }
}
