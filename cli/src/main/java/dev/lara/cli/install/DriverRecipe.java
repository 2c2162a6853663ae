package dev.lara.cli.install;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plugin.ContextLoader;
import dev.lara.plugin.Plugin;
import dev.lara.plugin.PluginLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Driver;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/**
 * Fetches a JDBC driver with its dependencies, and checks that it loads.
 *
 * @param companions jars that the driver must see although it does not depend on them
 */
public record DriverRecipe(Coordinates driver, List<Coordinates> companions)
    implements PluginFolder.Recipe {
  private static final String POM =
      """
      <project>
        <modelVersion>4.0.0</modelVersion>
        <groupId>dev.lara</groupId><artifactId>driver</artifactId><version>1</version>
        <dependencies>%s</dependencies>
      </project>""";

  @Override
  public Plugin make(Path folder, Path scratch) throws IOException {
    String dependencies =
        Stream.concat(Stream.of(driver), companions.stream())
            .map(Coordinates::dependency)
            .collect(joining());
    List<Path> libraries =
        Maven.libraries(
            Files.writeString(scratch.resolve("pom.xml"), POM.formatted(dependencies)),
            driver.name());
    // Maven lists the first dependency first, in a folder that is named after its version.
    String version = requireNonNull(libraries.get(0).getParent()).getFileName().toString();
    Plugin plugin = new Plugin(folder, driver.name(), version, Jars.copy(libraries, folder));
    if (!holdsDriver(plugin, libraries.get(0))) {
      throw new LaraException(ErrorKind.BAD_VALUE, driver.name() + " holds no JDBC driver")
          .withHint(
              "a jar that a driver needs is added with it: lara adapter add DRIVER --with JAR");
    }
    return plugin;
  }

  /** A driver from before JDBC 4 does not announce itself, and is known only by its name. */
  private boolean holdsDriver(Plugin plugin, Path jar) throws IOException {
    try (PluginLoader loader = new PluginLoader(plugin)) {
      ContextLoader inside = new ContextLoader(loader);
      try (inside) {
        return ServiceLoader.load(Driver.class, loader).findFirst().isPresent()
            || Jars.classFiles(jar).stream()
                .filter(file -> file.endsWith("Driver.class"))
                .anyMatch(file -> isDriver(file, loader));
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED,
              "%s:%s cannot be loaded by Java %d"
                  .formatted(driver.name(), plugin.version(), Runtime.version().feature()))
          .withDetail(String.valueOf(e.getCause() == null ? e : e.getCause()));
    }
  }

  private static boolean isDriver(String classFile, ClassLoader loader) {
    try {
      return Driver.class.isAssignableFrom(
          loader.loadClass(classFile.replaceFirst("\\.class$", "").replace('/', '.')));
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      return false;
    }
  }
}
