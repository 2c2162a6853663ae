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
import java.util.Map;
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

  boolean isSettled() {
    return Duration.between(modified.toInstant(), Instant.now()).abs().compareTo(SETTLING) > 0;
  }

  /**
   * Whether this is the same file with other contents. A replaced file stays whole for its readers.
   */
  boolean overwrites(Stamp earlier) {
    return identity != null && identity.equals(earlier.identity) && !equals(earlier);
  }
}
