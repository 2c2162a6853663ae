package dev.lara.adapter.array.tiledb;

import dev.lara.error.ErrorKind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An array's folder of commits, as TileDB's format specification lays it out. A fragment or a
 * delete counts once a file there names it. A consolidated file, which ends in {@code .con}, names
 * several, so renaming one into place makes them all count at once.
 */
final class Commits {
  private static final String COMMITS = "__commits";
  private static final String FRAGMENTS = "__fragments";
  private static final String SCHEMAS = "__schema";

  /** The first and the last time in milliseconds, and then a unique part and the format version. */
  private static final Pattern NAME = Pattern.compile("__(\\d+)_(\\d{1,18})_(.+)\\.\\w+");

  private final Path array;
  private final List<String> names;

  /** The commits that the array has now. */
  Commits(Path array) {
    this.array = array;
    this.names = list(array);
  }

  private static List<String> list(Path array) {
    return ArrayFolder.entries(array.resolve(COMMITS)).stream()
        .map(file -> file.getFileName().toString())
        .sorted()
        .toList();
  }

  /** A time for a write, which leaves one between it and all commits so far for a delete. */
  long nextTime() {
    long latest =
        names.stream()
            .map(NAME::matcher)
            .filter(Matcher::matches)
            .mapToLong(name -> Long.parseLong(name.group(2)))
            .max()
            .orElse(0);
    return Math.max(System.currentTimeMillis(), latest + 2);
  }

  /** About how many statements have deleted or rewritten cells. */
  long edits() {
    return names.stream().filter(name -> name.endsWith(".con") || name.endsWith(".del")).count();
  }

  /** Other programs do not take Lara's lock. */
  void requireUnchanged() {
    if (!names.equals(list(array))) {
      throw Fault.conflict("another program wrote to it");
    }
  }

  /**
   * Makes an empty array with the very same schema files, whose commits {@link #adopt} can take.
   */
  Path newTwin(Path twin) throws IOException {
    if (!Files.isDirectory(array.resolve(COMMITS)) || !Files.isDirectory(array.resolve(SCHEMAS))) {
      throw new Fault(
              ErrorKind.UNSUPPORTED,
              "it is in a format of TileDB's that is too old to be changed at once")
          .withHint("copy it with CREATE TABLE ... AS");
    }
    Files.createDirectories(twin.resolve(COMMITS));
    Files.createDirectories(twin.resolve(FRAGMENTS));
    Workspace.copy(array.resolve(SCHEMAS), twin.resolve(SCHEMAS));
    return twin;
  }

  /** Makes all that was written to a twin, and deleted in it, count for this array at once. */
  void adopt(Path twin) throws IOException {
    List<String> adopted = list(twin);
    if (adopted.isEmpty()) {
      return;
    }
    ByteArrayOutputStream entries = new ByteArrayOutputStream();
    for (String name : adopted) {
      entries.writeBytes((COMMITS + "/" + name + "\n").getBytes(StandardCharsets.US_ASCII));
      if (name.endsWith(".del")) {
        byte[] condition = Files.readAllBytes(twin.resolve(COMMITS).resolve(name));
        entries.writeBytes(
            ByteBuffer.allocate(Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putLong(condition.length)
                .array());
        entries.writeBytes(condition);
      }
    }
    Path draft =
        Files.write(
            twin.resolve("commits"),
            entries.toByteArray(),
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.SYNC);
    requireUnchanged();
    for (Path fragment : Workspace.list(twin.resolve(FRAGMENTS))) {
      ArrayFolder.move(
          fragment,
          Files.createDirectories(array.resolve(FRAGMENTS)).resolve(fragment.getFileName()));
    }
    String first = NAME.matcher(adopted.get(0)).replaceFirst("__$1_");
    String last = NAME.matcher(adopted.get(adopted.size() - 1)).replaceFirst("$2_$3.con");
    ArrayFolder.move(draft, array.resolve(COMMITS).resolve(first + last));
  }

  /**
   * Removes the fragments of writes that were killed or failed, unless another program has tidied
   * up.
   */
  void removeUncommitted() throws IOException {
    if (!Files.isDirectory(array.resolve(COMMITS))
        || !names.stream().allMatch(name -> name.endsWith(".wrt") || name.endsWith(".con"))) {
      return;
    }
    Set<String> committed = new HashSet<>(names);
    for (String name : names) {
      if (name.endsWith(".con")) {
        String entries =
            Files.readString(array.resolve(COMMITS).resolve(name), StandardCharsets.ISO_8859_1);
        entries
            .lines()
            .map(line -> line.substring(line.lastIndexOf('/') + 1))
            .forEach(committed::add);
      }
    }
    for (Path fragment : ArrayFolder.entries(array.resolve(FRAGMENTS))) {
      if (!committed.contains(fragment.getFileName() + ".wrt")) {
        Workspace.delete(fragment);
      }
    }
  }
}
