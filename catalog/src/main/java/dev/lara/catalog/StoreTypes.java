package dev.lara.catalog;

import dev.lara.adapter.StoreFactory;
import dev.lara.catalog.yaml.YamlNode;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plugin.ContextLoader;
import dev.lara.plugin.OptionalAdapter;
import dev.lara.plugin.Plugin;
import dev.lara.plugin.Plugins;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The adapters by the type that each serves: those on the class path, and then those added. */
final class StoreTypes {
  private static final Map<String, StoreFactory> FACTORIES = new ConcurrentSkipListMap<>();
  private static final Map<String, String> ALIASES =
      Map.of("postgres", "postgresql", "mariadb", "mysql");

  /** A cluster may be given work before any statement has named it, and so loaded its adapter. */
  private static final List<String> ADDED_CLUSTERS =
      Plugins.all().stream()
          .map(Plugin::name)
          .filter(
              name ->
                  OptionalAdapter.named(name).filter(OptionalAdapter::makesClusters).isPresent())
          .toList();

  static {
    for (StoreFactory factory :
        ServiceLoader.load(StoreFactory.class, StoreTypes.class.getClassLoader())) {
      FACTORIES.putIfAbsent(factory.type(), factory);
    }
  }

  private StoreTypes() {}

  static Set<String> ofClusters() {
    return Stream.concat(
            ADDED_CLUSTERS.stream(),
            FACTORIES.values().stream().filter(StoreFactory::makesClusters).map(StoreFactory::type))
        .collect(Collectors.toSet());
  }

  static StoreFactory find(YamlNode type) {
    String name = type.text().strip().toLowerCase(Locale.ROOT);
    StoreFactory factory =
        FACTORIES.getOrDefault(name, FACTORIES.get(ALIASES.getOrDefault(name, name)));
    return factory != null ? factory : added(name).orElseThrow(() -> missing(name, type));
  }

  /** An added adapter is loaded when a store first needs it, so a server need not restart. */
  private static synchronized Optional<StoreFactory> added(String type) {
    for (Plugin plugin : Plugins.all()) {
      if (plugin.name().equals(type) && !FACTORIES.containsKey(type)) {
        load(plugin);
      }
    }
    return Optional.ofNullable(FACTORIES.get(type));
  }

  private static void load(Plugin plugin) {
    if (!plugin.isWhole()) {
      throw plugin.unusable(new NoSuchFileException("a jar in " + plugin.folder()));
    }
    ClassLoader loader = Plugins.loader(plugin);
    ContextLoader inside = new ContextLoader(loader);
    try (inside) {
      for (StoreFactory factory : ServiceLoader.load(StoreFactory.class, loader)) {
        FACTORIES.putIfAbsent(
            factory.type(), PluginBoundary.around(StoreFactory.class, factory, plugin, loader));
      }
    } catch (ServiceConfigurationError | LinkageError e) {
      throw plugin.unusable(e);
    }
  }

  private static LaraException missing(String name, YamlNode type) {
    if (OptionalAdapter.named(name).isPresent()) {
      return type.error("the " + name + " adapter is not installed; run: lara adapter add " + name);
    }
    // A line that is indented by mistake continues the value above it.
    String shown = name.replaceFirst("(?s)\\s.*", "...");
    Set<String> known = new TreeSet<>(FACTORIES.keySet());
    Arrays.stream(OptionalAdapter.values()).map(Object::toString).forEach(known::add);
    return type.error("unknown store type \"" + shown + "\"" + Suggestions.didYouMean(shown, known))
        .withDetail("The types are " + String.join(", ", known));
  }
}
