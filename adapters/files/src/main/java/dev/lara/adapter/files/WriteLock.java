package dev.lara.adapter.files;

import static java.util.Objects.requireNonNull;

import dev.lara.adapter.ExclusiveLock;
import dev.lara.adapter.Execution;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Map;
import java.util.UUID;

/**
 * The sole right to change a folder, among all threads and processes. Its holder writes drafts in
 * the hidden folder and renames them into place, so a reader sees the old file or the new one.
 */
final class WriteLock implements Closeable {
  private static final String DRAFT = ".draft";

  private final Path ownFolder;
  private final ExclusiveLock lock;

  private WriteLock(Path ownFolder, ExclusiveLock lock) {
    this.ownFolder = ownFolder;
    this.lock = lock;
  }

  /** Waits for the lock, and clears away the drafts of a writer that was killed. */
  static WriteLock acquire(Folder folder, Execution execution) throws IOException {
    Path ownFolder = Files.createDirectories(folder.ownFolder()).toRealPath();
    ExclusiveLock held = ExclusiveLock.acquire(ownFolder.resolve("lock"), execution);
    try {
      WriteLock lock = new WriteLock(ownFolder, held);
      lock.deleteDrafts();
      return lock;
    } catch (IOException | RuntimeException e) {
      held.close();
      throw e;
    }
  }

  /** A path at which to write. What is still there when the lock is closed is deleted. */
  Path newDraft() {
    return ownFolder.resolve(UUID.randomUUID() + DRAFT);
  }

  /** Puts a draft in a file's place, with that file's permissions, once it is safely on disk. */
  void publish(Path draft, Path file) throws IOException {
    try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      written.force(true);
    }
    if (Files.exists(file)
        && Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
      Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(file));
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    // The new name survives a power cut only once the folder is synced, which Windows cannot do.
    if (Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
      try (FileChannel folder =
          FileChannel.open(file.toAbsolutePath().resolveSibling("."), StandardOpenOption.READ)) {
        folder.force(true);
      }
    }
  }

  void publish(Sidecar sidecar, Path file) throws IOException {
    Path draft = newDraft();
    sidecar.write(draft);
    Files.createDirectories(requireNonNull(file.getParent()));
    publish(draft, file);
  }

  /**
   * Publishes a file whose sidecars, given by their paths, say other things than the old ones. Each
   * first holds both, so that it is true of the old file and of the new, wherever a crash comes.
   */
  void replace(Path draft, Path file, Map<Path, Sidecar> sidecars) throws IOException {
    for (Map.Entry<Path, Sidecar> sidecar : sidecars.entrySet()) {
      Path both = newDraft();
      sidecar
          .getValue()
          .writeBeside(Sidecar.read(sidecar.getKey()), file.getFileName().toString(), both);
      Files.createDirectories(requireNonNull(sidecar.getKey().getParent()));
      publish(both, sidecar.getKey());
    }
    publish(draft, file);
    for (Map.Entry<Path, Sidecar> sidecar : sidecars.entrySet()) {
      publish(sidecar.getValue(), sidecar.getKey());
    }
  }

  private void deleteDrafts() throws IOException {
    try (DirectoryStream<Path> drafts = Files.newDirectoryStream(ownFolder, "*" + DRAFT)) {
      for (Path draft : drafts) {
        Files.deleteIfExists(draft);
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      deleteDrafts();
    }
  }
}
