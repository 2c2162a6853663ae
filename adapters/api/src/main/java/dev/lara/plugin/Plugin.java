package dev.lara.plugin;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;

/**
 * An installed adapter or JDBC driver: a folder of jars, and a descriptor that lists them. On a
 * class path such a folder shows only its descriptor, by which Lara finds the jars.
 *
 * @param name an adapter's store type, or a driver's {@code group:artifact}
 * @param version a driver's version, or the digest of the sources that an adapter was built from
 * @param jars in the order in which classes are looked for
 */
public record Plugin(Path folder, String name, String version, List<Path> jars) {
  static final String DESCRIPTOR = "lara-plugin.properties";

  public Plugin {
    jars = List.copyOf(jars);
  }

  /** The plugin in a folder, unless the folder has no descriptor that can be read. */
  public static Optional<Plugin> read(Path folder) {
    Properties facts = new Properties();
    try (Reader in = Files.newBufferedReader(folder.resolve(DESCRIPTOR))) {
      facts.load(in);
    } catch (IOException | IllegalArgumentException e) {
      return Optional.empty();
    }
    List<Path> jars =
        Pattern.compile("/")
            .splitAsStream(facts.getProperty("jars", ""))
            .map(folder::resolve)
            .toList();
    return Optional.ofNullable(facts.getProperty("name"))
        .map(name -> new Plugin(folder, name, facts.getProperty("version", ""), jars));
  }

  public void writeDescriptor() throws IOException {
    Properties facts = new Properties();
    facts.setProperty("name", name);
    facts.setProperty("version", version);
    facts.setProperty(
        "jars", String.join("/", jars.stream().map(jar -> jar.getFileName().toString()).toList()));
    try (Writer out = Files.newBufferedWriter(folder.resolve(DESCRIPTOR))) {
      facts.store(out, "Written by lara adapter add");
    }
  }

  public boolean isDriver() {
    return name.contains(":");
  }

  /** Whether all of its jars are still there. */
  public boolean isWhole() {
    return jars.stream().allMatch(Files::isRegularFile);
  }

  /** The error for classes that are missing, or that were compiled against another Lara. */
  public LaraException unusable(Throwable fault) {
    return new LaraException(
            ErrorKind.BAD_CATALOG, "what was added as " + name + " cannot be loaded: " + fault)
        .withHint(
            "add it again, and restart: lara adapter add "
                + name
                + (isDriver() ? ":" + version : ""));
  }
}
