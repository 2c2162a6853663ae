package dev.lara.adapter;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Drivers unpack their native libraries to the temporary folder, and remove them only when the JVM
 * ends in order. On Linux a loaded library needs its file no more, so it can go at once.
 */
public final class UnpackedLibraries {
  private static final Path MAPPED_FILES = Path.of("/proc/self/maps");
  private static final Set<String> REMOVED = ConcurrentHashMap.newKeySet();

  private UnpackedLibraries() {}

  /**
   * Removes the files that this process has loaded from the temporary folder, once.
   *
   * @param pattern a regular expression for their paths from that folder, which no installed
   *     library may match
   */
  public static void remove(String pattern) {
    if (!REMOVED.add(pattern) || !Files.isReadable(MAPPED_FILES)) {
      return;
    }
    try {
      String folder = Path.of(System.getProperty("java.io.tmpdir")).toRealPath() + "/";
      Pattern mapping =
          Pattern.compile(" (" + Pattern.quote(folder) + pattern + ")$", Pattern.MULTILINE);
      Matcher found =
          mapping.matcher(new String(Files.readAllBytes(MAPPED_FILES), StandardCharsets.UTF_8));
      while (found.find()) {
        Files.deleteIfExists(Path.of(found.group(1)));
      }
    } catch (IOException | InvalidPathException e) {
      System.getLogger(UnpackedLibraries.class.getName())
          .log(System.Logger.Level.DEBUG, "could not remove an unpacked library", e);
    }
  }
}
