package dev.lara.plugin;

import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/**
 * Loads one plugin. It sees the JDK, Lara's own classes and the application's logging, and none of
 * the other libraries on the class path. Merely preferring its own jars would not do: a library
 * that looks for an optional part of itself would find that of another version.
 */
public final class PluginLoader extends URLClassLoader {
  static {
    ClassLoader.registerAsParallelCapable();
  }

  public PluginLoader(Plugin plugin) {
    super(
        plugin.name(),
        plugin.jars().stream().map(PluginLoader::url).toArray(URL[]::new),
        ClassLoader.getPlatformClassLoader());
    // A search in vain opens every jar, so removing the plugin does not break a running server.
    findResource(Plugin.DESCRIPTOR);
  }

  private static URL url(Path jar) {
    try {
      return jar.toUri().toURL();
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith("dev.lara.") || name.startsWith("org.slf4j.")) {
      try {
        return PluginLoader.class.getClassLoader().loadClass(name);
      } catch (ClassNotFoundException e) {
        // The adapter's own classes have such names too.
      }
    }
    return super.loadClass(name, resolve);
  }
}
