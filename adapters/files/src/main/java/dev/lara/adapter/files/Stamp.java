package dev.lara.adapter.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Tells one state of a file from the next without reading it.
 *
 * @param identity what stays the same until the file is replaced, where the system has such a thing
 */
record Stamp(@Nullable Object identity, long size, FileTime modified) {
  static final Stamp MISSING = new Stamp(null, -1, FileTime.fromMillis(0));

  /** File systems keep coarse times, so a file this young can change again and keep its stamp. */
  private static final Duration SETTLING = Duration.ofMillis(50);

  /** Some file systems keep only whole seconds, or even only every second one. */
  private static final Duration COARSE_SETTLING = Duration.ofSeconds(3);

  static Stamp of(Path file) throws IOException {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      return new Stamp(attributes.fileKey(), attributes.size(), attributes.lastModifiedTime());
    } catch (NoSuchFileException e) {
      return MISSING;
    }
  }

  static Map<Path, Stamp> of(Collection<Path> files) throws IOException {
    Map<Path, Stamp> stamps = new HashMap<>();
    for (Path file : files) {
      stamps.put(file, of(file));
    }
    return stamps;
  }

  /**
   * A value that is equal only for the same contents of some files, unless one is too young to
   * tell. A program can set a file's time of modification back, but not the time of that change.
   */
  static Optional<Object> version(Collection<Path> files) throws IOException {
    Map<Path, List<Stamp>> stamps = new HashMap<>();
    for (Path file : files) {
      Stamp stamp = of(file);
      boolean hasChangeTime =
          !stamp.equals(MISSING)
              && file.getFileSystem().supportedFileAttributeViews().contains("unix");
      Stamp changed =
          hasChangeTime
              ? new Stamp(null, 0, (FileTime) Files.getAttribute(file, "unix:ctime"))
              : stamp;
      if (!changed.isSettled()
          || (changed.modified.toMillis() % 1000 == 0 && !changed.isOlderThan(COARSE_SETTLING))) {
        return Optional.empty();
      }
      stamps.put(file, List.of(stamp, changed));
    }
    return Optional.of(stamps);
  }

  boolean isSettled() {
    return isOlderThan(SETTLING);
  }

  private boolean isOlderThan(Duration age) {
    return Duration.between(modified.toInstant(), Instant.now()).abs().compareTo(age) > 0;
  }

  /**
   * Whether this is the same file with other contents. A replaced file stays whole for its readers.
   */
  boolean overwrites(Stamp earlier) {
    return identity != null && identity.equals(earlier.identity) && !equals(earlier);
  }
}
