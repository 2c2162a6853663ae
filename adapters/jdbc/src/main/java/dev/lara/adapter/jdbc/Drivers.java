package dev.lara.adapter.jdbc;

import dev.lara.adapter.relational.server.PoolSettings;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plugin.ContextLoader;
import dev.lara.plugin.Plugin;
import dev.lara.plugin.Plugins;
import java.io.IOException;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Finds the driver of a URL: among those that were added, and then on the class path. */
final class Drivers {
  private Drivers() {}

  static Driver find(JdbcAddress address) {
    List<LaraException> damaged = new ArrayList<>();
    for (Plugin plugin : Plugins.all()) {
      if (plugin.isDriver() && !plugin.isWhole()) {
        damaged.add(plugin.unusable(new IOException("a jar is missing from " + plugin.folder())));
      } else if (plugin.isDriver()) {
        try {
          Optional<Driver> driver = ownDriver(plugin, address);
          if (driver.isPresent()) {
            return driver.get();
          }
        } catch (ServiceConfigurationError | LinkageError e) {
          damaged.add(plugin.unusable(e));
        }
      }
    }
    return Stream.of(Drivers.class.getClassLoader(), ContextLoader.current())
        .filter(Objects::nonNull)
        .flatMap(loader -> named(address, loader).stream())
        .findFirst()
        .or(() -> DriverManager.drivers().filter(driver -> fits(driver, address)).findFirst())
        .orElseThrow(() -> missing(address, damaged));
  }

  private static Optional<Driver> ownDriver(Plugin plugin, JdbcAddress address) {
    ClassLoader loader = Plugins.loader(plugin);
    ContextLoader inside = new ContextLoader(loader);
    try (inside) {
      return named(address, loader)
          .or(
              () ->
                  ServiceLoader.load(Driver.class, loader).stream()
                      .map(ServiceLoader.Provider::get)
                      .filter(driver -> fits(driver, address))
                      .findFirst());
    }
  }

  private static Optional<Driver> named(JdbcAddress address, ClassLoader loader) {
    try {
      return address.driverClass().isEmpty()
          ? Optional.empty()
          : Optional.of(
              Class.forName(address.driverClass().get(), false, loader)
                  .asSubclass(Driver.class)
                  .getConstructor()
                  .newInstance());
    } catch (ClassNotFoundException e) {
      return Optional.empty();
    } catch (ReflectiveOperationException | ClassCastException e) {
      throw PoolSettings.badOption(address.pool().store(), "driver", "name a java.sql.Driver");
    }
  }

  private static boolean fits(Driver driver, JdbcAddress address) {
    try {
      return address.driverClass().isEmpty() && driver.acceptsURL(address.url());
    } catch (SQLException e) {
      return false;
    }
  }

  private static LaraException missing(JdbcAddress address, List<LaraException> damaged) {
    LaraException missing =
        new LaraException(
            ErrorKind.BAD_CATALOG,
            "store %s has no driver %s; run: lara adapter add %s"
                .formatted(
                    address.pool().store(),
                    address
                        .driverClass()
                        .orElse("that takes its jdbc:" + address.scheme() + " url"),
                    address
                        .known()
                        .map(known -> known.coordinates(address.url()))
                        .orElse("GROUP:ARTIFACT:VERSION")));
    for (LaraException fault : damaged) {
      missing = missing.withDetail(fault.reason());
    }
    return missing;
  }
}
