package dev.lara.cli.install;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Copies jars, and looks into them. */
final class Jars {
  private Jars() {}

  /** Copies a plugin's libraries into its folder, but for the logging API, which Lara provides. */
  static List<Path> copy(List<Path> libraries, Path folder) throws IOException {
    List<Path> copies = new ArrayList<>();
    for (Path library : libraries) {
      String name = library.getFileName().toString();
      if (!name.startsWith("slf4j-api-")) {
        // Two groups may have an artifact of the same name.
        Path copy = folder.resolve(name);
        copies.add(
            Files.copy(
                library, Files.exists(copy) ? folder.resolve(copies.size() + "-" + name) : copy));
      }
    }
    return copies;
  }

  /** The paths of a jar's class files, without those that only some releases of Java see. */
  static List<String> classFiles(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.endsWith(".class") && name.contains("/"))
          .filter(name -> !name.startsWith("META-INF/"))
          .toList();
    }
  }
}
