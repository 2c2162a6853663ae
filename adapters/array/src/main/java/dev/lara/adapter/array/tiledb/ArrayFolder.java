package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.ExclusiveLock;
import dev.lara.adapter.Execution;
import dev.lara.error.ErrorKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * A store's folder: which array is which table, and how one appears or vanishes at once.
 *
 * <p>One rename cannot put a folder in the place of another. So a replacement first waits among the
 * arrivals, where it counts as the table as soon as the old array has been moved away.
 */
final class ArrayFolder {
  private static final int MAX_NAME_BYTES = 255;
  private static final int OPEN_ATTEMPTS = 20;
  private static final String UNSAFE = "/\\%:*?\"<>|+";

  private final Path root;

  ArrayFolder(Path root) {
    this.root = root;
  }

  static boolean isArray(Path path) {
    return Files.isDirectory(path.resolve("__schema"))
        || Files.exists(path.resolve("__array_schema.tdb"));
  }

  /** The files that tell an array from any other that lay or will lie at its path. */
  static List<Path> schemaFiles(Path array) {
    return entries(array.resolve("__schema")).stream().sorted().toList();
  }

  List<String> tables() {
    return places().stream()
        .flatMap(place -> entries(place).stream().filter(ArrayFolder::isArray).toList().stream())
        .map(ArrayFolder::tableOf)
        .distinct()
        .sorted()
        .toList();
  }

  /** A name is looked for, never resolved, so none can lead out of the folder. */
  Optional<Path> find(String table) {
    for (Path place : places()) {
      for (Path path : entries(place)) {
        if (tableOf(path).equals(table) && isArray(path)) {
          return Optional.of(path);
        }
      }
    }
    return Optional.empty();
  }

  /** A replacement may move on while the arrivals are searched, so the root is searched again. */
  private List<Path> places() {
    return List.of(root, arrivals(), root);
  }

  private Path arrivals() {
    return root.resolve(Workspace.HOME).resolve("arrivals");
  }

  /** Opens a table's array for reading, and again if it is replaced just then. */
  Optional<OpenArray> open(String table) {
    for (int attempt = 0; attempt < OPEN_ATTEMPTS; attempt++) {
      Path path = find(table).orElse(null);
      if (path == null) {
        return Optional.empty();
      }
      List<Path> before = schemaFiles(path);
      BooleanSupplier stayed = () -> isArray(path) && before.equals(schemaFiles(path));
      try (OpenArray array = OpenArray.forReading(path)) {
        // TileDB would load the metadata at its first use, when it may be gone.
        array.metadata(TableMetadata.KEY);
        if (stayed.getAsBoolean()) {
          return Optional.of(array.retain());
        }
      } catch (Fault e) {
        if (stayed.getAsBoolean()) {
          throw e;
        }
      }
    }
    throw Fault.conflict("it was replaced again and again");
  }

  void requireFree(String table) {
    if (find(table).isPresent() || Files.exists(root.resolve(folderOf(table)))) {
      throw new Fault(ErrorKind.ALREADY_EXISTS, "the name is taken");
    }
  }

  Workspace workspace(Execution execution) {
    return Workspace.in(root, execution);
  }

  /** Makes an array a table. The caller holds the lock. */
  void publish(Path array, String table) {
    requireFree(table);
    move(array, root.resolve(folderOf(table)));
  }

  /**
   * Puts an array in the place of a table's, which goes to a workspace. The caller holds the lock.
   */
  void replace(Path old, Path array, Workspace bin) {
    try {
      Path waiting = Files.createDirectories(arrivals()).resolve(old.getFileName());
      move(array, waiting);
      move(old, bin.resolve("replaced"));
      settleArrivals();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Completes each replacement whose old array has gone, and undoes the others. */
  private void settleArrivals() throws IOException {
    for (Path waiting : entries(arrivals())) {
      Path place = root.resolve(waiting.getFileName());
      if (!Files.exists(place, LinkOption.NOFOLLOW_LINKS)) {
        move(waiting, place);
      }
    }
    Workspace.delete(arrivals());
  }

  void remove(String table) {
    try (Execution execution = new Execution();
        Workspace bin = workspace(execution);
        Execution.Resource lock = lock(execution)) {
      move(
          find(table).orElseThrow(() -> new Fault(ErrorKind.UNKNOWN_NAME, "it no longer exists")),
          bin.resolve("dropped"));
    }
  }

  /**
   * Keeps Lara's other threads and processes from changing the folder. Its holder finds every table
   * in the root. Making a workspace takes this lock too, so that must come first.
   */
  Execution.Resource lock(Execution execution) {
    try {
      ExclusiveLock held = Workspace.lockStore(root, execution);
      try {
        settleArrivals();
      } catch (IOException | RuntimeException e) {
        held.close();
        throw e;
      }
      return () -> release(held);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void release(ExclusiveLock held) {
    try {
      held.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void move(Path from, Path to) {
    try {
      Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** What lies in a folder, which may be absent or be moved away meanwhile. */
  static List<Path> entries(Path folder) {
    try {
      return Files.exists(folder) ? Workspace.list(folder) : List.of();
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof NoSuchFileException) {
        return List.of();
      }
      throw e;
    }
  }

  /** Escapes, as a URL does, whatever some file system would refuse or read as more than a name. */
  static String folderOf(String table) {
    StringBuilder folder = new StringBuilder();
    byte[] bytes = table.getBytes(StandardCharsets.UTF_8);
    for (int i = 0; i < bytes.length; i++) {
      boolean atAnEnd = i == 0 || i == bytes.length - 1;
      boolean safe =
          bytes[i] >= ' '
              && bytes[i] <= '~'
              && UNSAFE.indexOf(bytes[i]) < 0
              && !(atAnEnd && (bytes[i] == '.' || bytes[i] == ' '))
              && !(i == 0 && table.startsWith("__"));
      folder.append(
          safe
              ? String.valueOf((char) bytes[i])
              : "%" + HexFormat.of().withUpperCase().toHexDigits(bytes[i]));
    }
    if (folder.isEmpty() || folder.length() > MAX_NAME_BYTES) {
      throw new Fault(
          ErrorKind.LIMIT_EXCEEDED,
          "the name of its folder must take 1 to " + MAX_NAME_BYTES + " bytes");
    }
    return folder.toString();
  }

  /**
   * A folder that Lara would not have spelt so was named by someone else, and is taken as it is.
   */
  private static String tableOf(Path array) {
    String folder = array.getFileName().toString();
    try {
      String table = URLDecoder.decode(folder, StandardCharsets.UTF_8);
      return folderOf(table).equals(folder) ? table : folder;
    } catch (IllegalArgumentException | Fault notEscaped) {
      return folder;
    }
  }
}
