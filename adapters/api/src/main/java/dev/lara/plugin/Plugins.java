package dev.lara.plugin;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The plugins that this process can use. They are looked for anew whenever one is wanted. */
public final class Plugins {
  /** The launcher sets this property to the folder that is used without {@code LARA_PLUGINS}. */
  public static final String DEFAULT_FOLDER = "lara.plugins";

  private static final Map<Plugin, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private Plugins() {}

  public static Optional<Path> folder() {
    return Stream.of(System.getenv("LARA_PLUGINS"), System.getProperty(DEFAULT_FOLDER))
        .filter(Objects::nonNull)
        .filter(name -> !name.isEmpty())
        .findFirst()
        .map(name -> Path.of(name).toAbsolutePath().normalize());
  }

  /** Those on the class path, and then those of the folder that have other names. */
  public static List<Plugin> all() {
    Map<String, Plugin> found = new LinkedHashMap<>();
    Stream.concat(onClassPath().stream(), folder().map(Plugins::in).orElse(List.of()).stream())
        .forEach(plugin -> found.putIfAbsent(plugin.name(), plugin));
    return List.copyOf(found.values());
  }

  /** The plugins of a folder. One that is still being installed has a hidden name. */
  public static List<Plugin> in(Path folder) {
    if (!Files.isDirectory(folder) || !Files.isReadable(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries
          .filter(entry -> !entry.getFileName().toString().startsWith("."))
          .sorted()
          .flatMap(entry -> Plugin.read(entry).stream())
          .toList();
    } catch (IOException e) {
      throw new LaraException(ErrorKind.BAD_CATALOG, "cannot list the adapters in " + folder, e);
    }
  }

  private static List<Plugin> onClassPath() {
    List<Plugin> found = new ArrayList<>();
    try {
      for (URL descriptor :
          Collections.list(Plugins.class.getClassLoader().getResources(Plugin.DESCRIPTOR))) {
        if (descriptor.getProtocol().equals("file")) {
          Plugin.read(Path.of(URI.create(descriptor.toString()).resolve(".")))
              .ifPresent(found::add);
        }
      }
    } catch (IOException e) {
      throw new LaraException(ErrorKind.BAD_CATALOG, "cannot search the class path", e);
    }
    return found;
  }

  /**
   * The loader of a plugin's classes. A driver whose jars the application has too is not loaded
   * twice, since two copies of an embedded database would not see each other's data.
   */
  public static ClassLoader loader(Plugin plugin) {
    return LOADERS.computeIfAbsent(
        plugin,
        unused ->
            List.of(System.getProperty("java.class.path", "").split(File.pathSeparator, -1))
                    .containsAll(plugin.jars().stream().map(Path::toString).toList())
                ? Plugins.class.getClassLoader()
                : new PluginLoader(plugin));
  }
}
