package dev.lara.cli.install;

import dev.lara.plugin.Plugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What plugins add to the class path of an application that embeds Lara. Each adds its folder, from
 * which Lara loads it apart. A driver also adds its jars, so that the application can connect with
 * it too, unless they share a package with what is on the class path already.
 */
public final class ClassPathEntries {
  private ClassPathEntries() {}

  public static List<Path> of(List<Plugin> plugins) {
    List<Path> entries = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (Plugin plugin : plugins) {
      entries.add(plugin.folder());
      if (plugin.isDriver() && claimPackages(plugin, taken)) {
        entries.addAll(plugin.jars());
      }
    }
    return entries;
  }

  private static boolean claimPackages(Plugin driver, Set<String> taken) {
    Map<String, String> classInPackage = new HashMap<>();
    try {
      for (Path jar : driver.jars()) {
        Jars.classFiles(jar)
            .forEach(file -> classInPackage.put(file.substring(0, file.lastIndexOf('/')), file));
      }
    } catch (IOException e) {
      // The store that needs this driver will say that it is damaged.
      return false;
    }
    ClassLoader lara = ClassPathEntries.class.getClassLoader();
    return Collections.disjoint(taken, classInPackage.keySet())
        && classInPackage.values().stream().allMatch(file -> lara.getResource(file) == null)
        && taken.addAll(classInPackage.keySet());
  }
}
