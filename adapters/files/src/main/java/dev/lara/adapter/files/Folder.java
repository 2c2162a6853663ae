package dev.lara.adapter.files;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.files.format.Source;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A store's folder. Lara's own files lie in a hidden folder inside it. Names are found by listing,
 * and new ones are checked, so that none reaches outside.
 */
record Folder(String store, Path path) {
  private static final String OWN_FOLDER = ".lara";

  /** File systems allow 255 bytes, and the sidecar's name is longer than the file's. */
  private static final int LONGEST_NAME = 240;

  /** The files that could be tables: not hidden ones, nor the locks that office programs leave. */
  List<String> fileNames() throws IOException {
    return list(file -> Files.isRegularFile(file) || isZarr(file));
  }

  List<String> subfolderNames() throws IOException {
    return list(file -> Files.isDirectory(file) && !isZarr(file));
  }

  /** A Zarr array is a folder, but it stands for one file. */
  private static boolean isZarr(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".zarr") && Files.isDirectory(file);
  }

  Folder subfolder(String name) {
    return new Folder(store, path.resolve(name));
  }

  private List<String> list(Predicate<Path> kind) throws IOException {
    if (Files.notExists(path)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path)) {
      return files
          .filter(kind)
          .map(file -> file.getFileName().toString())
          .filter(name -> !isHidden(name))
          .sorted()
          .toList();
    }
  }

  private static boolean isHidden(String name) {
    return name.startsWith(".") || name.startsWith("~$");
  }

  Path file(String fileName) {
    if (isHidden(fileName)
        || fileName.chars().anyMatch(c -> c == '/' || c == '\\' || c < ' ')
        || fileName.getBytes(StandardCharsets.UTF_8).length > LONGEST_NAME) {
      throw badName(fileName)
          .withHint(
              "a name has no slash or control character, no leading dot, and up to 230 bytes");
    }
    try {
      Path file = path.resolve(fileName);
      if (path.equals(file.getParent())) {
        return file;
      }
    } catch (InvalidPathException e) {
      throw badName(fileName).withDetail(e.getReason() + ".");
    }
    throw badName(fileName);
  }

  private LaraException badName(String fileName) {
    return new LaraException(
        ErrorKind.BAD_VALUE,
        Source.quote(fileName) + " cannot be the name of a file in store " + store);
  }

  Path ownFolder() {
    return path.resolve(OWN_FOLDER);
  }

  Path sidecar(String fileName) {
    return ownFolder().resolve(file(fileName).getFileName() + ".json");
  }

  /** The sidecar of a sheet that was written under its own name, as {@code book.sheet}. */
  Path sidecar(String fileName, String sheet) {
    byte[] name = sheet.toLowerCase(Locale.ROOT).getBytes(StandardCharsets.UTF_8);
    return sheetSidecars(fileName).resolve(UUID.nameUUIDFromBytes(name) + ".json");
  }

  Path sheetSidecars(String fileName) {
    return ownFolder().resolve(file(fileName).getFileName() + ".sheets");
  }

  /** Some work on the folder's files. */
  interface Work<T> {
    T run() throws IOException;
  }

  /** Does the work, and reports what the file system refuses as an error that names the store. */
  <T> T attempt(Work<T> work) {
    try {
      return work.run();
    } catch (UncheckedIOException e) {
      throw failure(requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Work without a result. */
  interface Action {
    void run() throws IOException;
  }

  void perform(Action action) {
    attempt(
        () -> {
          action.run();
          return this;
        });
  }

  private LaraException failure(IOException e) {
    String prefix = "store " + store + ": ";
    if (e instanceof AccessDeniedException) {
      return new LaraException(ErrorKind.DENIED, prefix + "no permission for " + e.getMessage(), e);
    } else if (e instanceof CharacterCodingException) {
      return new LaraException(
              ErrorKind.BAD_VALUE,
              prefix + "a text has a character that the file's encoding lacks",
              e)
          .withHint("use the encoding utf-8");
    } else if (Files.exists(path) && !Files.isDirectory(path)) {
      return new LaraException(ErrorKind.STORE_UNAVAILABLE, prefix + path + " is not a folder", e)
          .withHint("the path of a files store is the folder that holds the files");
    }
    String problem = e instanceof NoSuchFileException ? "there is no " : "";
    return new LaraException(ErrorKind.STORE_ERROR, prefix + problem + e.getMessage(), e);
  }
}
