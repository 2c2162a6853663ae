package dev.lara.adapter.array.tiledb;

import dev.lara.adapter.ExclusiveLock;
import dev.lara.adapter.Execution;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A hidden folder in which one write builds its arrays. Its process holds a lock file, so a later
 * write can tell the remains of a killed process from work in progress, and removes them.
 */
final class Workspace implements Execution.Resource {
  static final String HOME = ".lara";
  private static final String LOCK_SUFFIX = ".busy";

  private final Path folder;
  private final ExclusiveLock lock;

  private Workspace(Path folder, Execution execution) throws IOException {
    this.folder = folder;
    this.lock = ExclusiveLock.acquire(lockOf(folder), execution);
    try {
      Files.createDirectory(folder);
    } catch (IOException e) {
      lock.close();
      throw e;
    }
  }

  /**
   * It is made under the store's lock, so that no sweep finds its lock file before it is locked.
   */
  static Workspace in(Path store, Execution execution) {
    try (ExclusiveLock writing = lockStore(store, execution)) {
      sweep(store.resolve(HOME));
      return new Workspace(store.resolve(HOME).resolve(UUID.randomUUID().toString()), execution);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static ExclusiveLock lockStore(Path store, Execution execution) throws IOException {
    return ExclusiveLock.acquire(
        Files.createDirectories(store.resolve(HOME)).resolve("write.lock"), execution);
  }

  private static void sweep(Path home) throws IOException {
    for (Path lockFile : list(home)) {
      String name = lockFile.getFileName().toString();
      try (ExclusiveLock abandoned =
          name.endsWith(LOCK_SUFFIX) ? ExclusiveLock.tryAcquire(lockFile) : null) {
        if (abandoned != null) {
          delete(home.resolve(name.replace(LOCK_SUFFIX, "")));
          Files.deleteIfExists(lockFile);
        }
      }
    }
  }

  private static Path lockOf(Path folder) {
    return folder.resolveSibling(folder.getFileName() + LOCK_SUFFIX);
  }

  Path resolve(String name) {
    return folder.resolve(name);
  }

  static List<Path> list(Path folder) {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Copies a folder with all that is in it. */
  static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    for (Path entry : list(from)) {
      if (Files.isDirectory(entry)) {
        copy(entry, to.resolve(entry.getFileName()));
      } else {
        Files.copy(entry, to.resolve(entry.getFileName()));
      }
    }
  }

  static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      for (Path entry : list(path)) {
        delete(entry);
      }
    }
    Files.deleteIfExists(path);
  }

  /** The write has succeeded or failed by now, and what cannot be removed is left for a sweep. */
  @Override
  public void close() {
    try (lock) {
      delete(folder);
      Files.deleteIfExists(lockOf(folder));
    } catch (IOException | UncheckedIOException e) {
      System.getLogger(Workspace.class.getName())
          .log(System.Logger.Level.WARNING, "could not remove " + folder, e);
    }
  }
}
