package dev.lara.catalog;

import dev.lara.adapter.ExclusiveLock;
import dev.lara.catalog.yaml.Yaml;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A catalog in a folder, which other processes and people change too. */
final class FolderDocuments implements Documents {

  private static final Set<PosixFilePermission> OWNER_ONLY =
      PosixFilePermissions.fromString("rw-------");
  private static final Pattern YAML = Pattern.compile("(?i)\\.ya?ml$");
  private static final Duration LOCK_PATIENCE = Duration.ofSeconds(30);
  private static final Duration LOCK_PAUSE = Duration.ofMillis(5);

  /** A link's target can come and go without a change to the link's folder. */
  private record Entry(Path file, boolean link) {}

  private final Path root;
  private final boolean posix;
  private final Unchanged<String> texts = new Unchanged<>();
  private final Unchanged<List<Entry>> listings = new Unchanged<>();
  private boolean locked;

  FolderDocuments(Path root) {
    this.root = root.toAbsolutePath().normalize();
    this.posix = root.getFileSystem().supportedFileAttributeViews().contains("posix");
    if (Files.exists(root) && !Files.isDirectory(root)) {
      throw new LaraException(ErrorKind.BAD_CATALOG, "the catalog " + root + " is not a folder")
          .withHint("give the folder that holds the stores' YAML files");
    }
  }

  @Override
  public Path baseDirectory() {
    return root;
  }

  @Override
  public String label(String path) {
    return root + File.separator + path;
  }

  @Override
  public Optional<String> read(String path) {
    try {
      Path file = root.resolve(path);
      // Unlike the others, this test makes no exception for a missing file, which most notes are.
      return file.toFile().isFile()
          ? Optional.of(
              texts.get(file, unused -> Yaml.decode(label(path), Files.readAllBytes(file))))
          : Optional.empty();
    } catch (NoSuchFileException | InvalidPathException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw failure("read", path, e);
    }
  }

  @Override
  public List<String> list(String folder) {
    // Every query looks for materialized views, and this test makes no exception if there are none.
    if (!folder.isEmpty() && !root.resolve(folder).toFile().exists()) {
      return List.of();
    }
    try {
      return listings.get(root.resolve(folder), FolderDocuments::yamlFiles).stream()
          .filter(entry -> !entry.link || Files.isRegularFile(entry.file))
          .map(entry -> entry.file.getFileName().toString())
          .toList();
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException e) {
      throw failure("list", folder, e);
    }
  }

  private static List<Entry> yamlFiles(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> YAML.matcher(file.toString()).find())
          .sorted(Comparator.comparing(Path::toString))
          .map(file -> new Entry(file, Files.isSymbolicLink(file)))
          .filter(entry -> entry.link || Files.isRegularFile(entry.file))
          .toList();
    }
  }

  @Override
  public boolean isExposed(String path) {
    try {
      return posix
          && !Collections.disjoint(
              Files.getPosixFilePermissions(root.resolve(path)),
              Set.of(PosixFilePermission.GROUP_READ, PosixFilePermission.OTHERS_READ));
    } catch (IOException e) {
      throw failure("read", path, e);
    }
  }

  @Override
  public synchronized void change(Runnable change) {
    if (locked) {
      change.run();
      return;
    }
    try (ExclusiveLock unused = lock()) {
      // A process that was killed in mid-write left its draft.
      Files.deleteIfExists(draft());
      locked = true;
      change.run();
    } catch (IOException e) {
      throw failure("change", "", e);
    } finally {
      locked = false;
    }
  }

  private ExclusiveLock lock() throws IOException {
    Path file = Files.createDirectories(root.resolve(Notes.FOLDER)).resolve("lock");
    long deadline = System.nanoTime() + LOCK_PATIENCE.toNanos();
    while (System.nanoTime() - deadline < 0) {
      ExclusiveLock lock = ExclusiveLock.tryAcquire(file);
      if (lock != null) {
        return lock;
      }
      LockSupport.parkNanos(LOCK_PAUSE.toNanos());
    }
    throw new LaraException(
        ErrorKind.BAD_CATALOG, "another process keeps the catalog " + root + " locked");
  }

  @Override
  public void write(String path, String text, boolean secret) {
    change(
        () -> {
          try {
            replace(root.resolve(path), text, secret);
          } catch (IOException | InvalidPathException e) {
            throw failure("write", path, e);
          }
        });
  }

  private void replace(Path file, String text, boolean secret) throws IOException {
    Files.createDirectories(file.getParent());
    // The draft has its permissions before it has its content.
    if (posix && secret) {
      Files.createFile(draft(), PosixFilePermissions.asFileAttribute(OWNER_ONLY));
    } else {
      Files.createFile(draft());
    }
    try {
      try (FileChannel channel = FileChannel.open(draft(), StandardOpenOption.WRITE)) {
        if (posix && !secret && Files.exists(file)) {
          Files.setPosixFilePermissions(draft(), Files.getPosixFilePermissions(file));
        }
        ByteBuffer bytes = StandardCharsets.UTF_8.encode(text);
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
        channel.force(true);
      }
      Files.move(draft(), file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft());
    }
    syncFolderOf(file);
  }

  @Override
  public void delete(String path) {
    Path file = root.resolve(path);
    if (Files.exists(file)) {
      change(
          () -> {
            try {
              Files.deleteIfExists(file);
              syncFolderOf(file);
            } catch (IOException e) {
              throw failure("delete", path, e);
            }
          });
    }
  }

  private void syncFolderOf(Path file) throws IOException {
    if (posix) {
      try (FileChannel folder = FileChannel.open(file.getParent(), StandardOpenOption.READ)) {
        folder.force(true);
      }
    }
  }

  private Path draft() {
    return root.resolve(Notes.FOLDER).resolve("draft");
  }

  private LaraException failure(String verb, String path, Exception cause) {
    String reason =
        cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage();
    return new LaraException(
        ErrorKind.BAD_CATALOG, "cannot " + verb + " " + label(path) + ": " + reason, cause);
  }
}
