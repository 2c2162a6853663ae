package dev.lara.cli;

import dev.lara.adapter.StoreFactory;
import dev.lara.cli.install.AdapterRecipe;
import dev.lara.cli.install.Coordinates;
import dev.lara.cli.install.DriverRecipe;
import dev.lara.cli.install.PluginFolder;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Suggestions;
import dev.lara.plugin.OptionalAdapter;
import dev.lara.plugin.Plugin;
import dev.lara.plugin.Plugins;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "adapter",
    description = "Lists, adds and removes optional adapters and JDBC drivers.",
    synopsisSubcommandLabel = "COMMAND",
    footerHeading = "%nThey lie in the folder LARA_PLUGINS, or else in Lara's own.%n%nExamples:%n",
    footer = {
      "  lara adapter add gremlin",
      "  lara adapter add org.hsqldb:hsqldb:2.7.4",
      "  lara adapter remove org.hsqldb:hsqldb"
    })
final class AdapterCommand {
  private final Streams streams;

  AdapterCommand(Streams streams) {
    this.streams = streams;
  }

  @Command(name = "list", description = "Lists the adapters, and the drivers that were added.")
  void list() {
    Map<String, String> states = new LinkedHashMap<>();
    for (OptionalAdapter adapter : OptionalAdapter.values()) {
      states.put(adapter.toString(), "available");
    }
    for (Plugin plugin : Plugins.all()) {
      states.put(plugin.name() + (plugin.isDriver() ? ":" + plugin.version() : ""), state(plugin));
    }
    builtIn().forEach(type -> states.put(type, "built in"));
    int width = states.keySet().stream().mapToInt(String::length).max().orElse(0);
    states.forEach(
        (name, state) -> streams.print(("%-" + width + "s  %s\n").formatted(name, state)));
  }

  private static String state(Plugin plugin) {
    if (!plugin.isWhole()) {
      return "damaged: add it again";
    }
    boolean outdated =
        OptionalAdapter.named(plugin.name())
            .flatMap(AdapterCommand::recipe)
            .flatMap(AdapterRecipe::digest)
            .filter(digest -> !digest.equals(plugin.version()))
            .isPresent();
    return outdated ? "installed by another version of Lara: add it again" : "installed";
  }

  @Command(name = "add", description = "Installs adapters, or drivers by their Maven coordinates.")
  void add(
      @Parameters(
              arity = "1..*",
              paramLabel = "NAME",
              description = "accumulo, gremlin, spark, or group:artifact[:version[:classifier]].")
          List<String> names,
      @Option(
              names = "--with",
              paramLabel = "COORDINATES",
              description = "A further jar that a driver needs, such as one for authentication.")
          @Nullable List<String> with) {
    List<Coordinates> companions =
        with == null ? List.of() : with.stream().map(Coordinates::parse).toList();
    if (!companions.isEmpty() && names.stream().anyMatch(name -> !name.contains(":"))) {
      throw new LaraException(ErrorKind.SYNTAX, "--with goes only with a driver");
    }
    // Every name is checked before anything is fetched.
    names.stream().map(name -> installation(name, companions)).toList().forEach(Runnable::run);
  }

  private Runnable installation(String name, List<Coordinates> companions) {
    PluginFolder folder = folder();
    if (name.contains(":")) {
      DriverRecipe recipe = new DriverRecipe(Coordinates.parse(name), companions);
      return () -> added(recipe.driver().name() + ":" + folder.add(recipe), folder);
    }
    Optional<OptionalAdapter> adapter = OptionalAdapter.named(name);
    if (adapter.isEmpty() && builtIn().contains(name)) {
      return () -> streams.err().println(name + " is built in.");
    }
    AdapterRecipe recipe =
        recipe(adapter.orElseThrow(() -> unknown(name))).orElseThrow(AdapterCommand::noLauncher);
    return () -> {
      if (streams.watched()) {
        streams.err().println("Fetching the libraries of " + name + ", and building it.");
      }
      folder.add(recipe);
      added(name, folder);
    };
  }

  private void added(String name, PluginFolder folder) {
    streams.err().println("Added " + name + " to " + folder.path());
  }

  @Command(name = "remove", description = "Removes adapters or drivers. Their stores stay.")
  void remove(
      @Parameters(arity = "1..*", paramLabel = "NAME", description = "As the list shows it.")
          List<String> names) {
    PluginFolder folder = folder();
    for (Plugin plugin : names.stream().map(name -> installed(name, folder)).distinct().toList()) {
      folder.remove(plugin);
      streams.err().println("Removed " + plugin.name());
    }
  }

  private static Plugin installed(String name, PluginFolder folder) {
    String wanted = name.contains(":") ? Coordinates.parse(name).name() : name;
    List<Plugin> all = Plugins.in(folder.path());
    return all.stream()
        .filter(plugin -> plugin.name().equalsIgnoreCase(wanted))
        .findFirst()
        .orElseThrow(
            () ->
                new LaraException(
                    ErrorKind.UNKNOWN_NAME,
                    builtIn().contains(name)
                        ? name + " is built in, and cannot be removed"
                        : name
                            + " is not installed in "
                            + folder.path()
                            + Suggestions.didYouMean(
                                wanted, all.stream().map(Plugin::name).toList())));
  }

  private static List<String> builtIn() {
    return ServiceLoader.load(StoreFactory.class).stream()
        .map(provider -> provider.get().type())
        .sorted()
        .toList();
  }

  private static Optional<AdapterRecipe> recipe(OptionalAdapter adapter) {
    return Optional.ofNullable(System.getProperty(AdapterRecipe.SOURCES))
        .map(sources -> new AdapterRecipe(adapter, Path.of(sources)));
  }

  private static PluginFolder folder() {
    return new PluginFolder(Plugins.folder().orElseThrow(AdapterCommand::noLauncher));
  }

  private static LaraException noLauncher() {
    return new LaraException(
        ErrorKind.UNSUPPORTED, "only the lara script knows where Lara lies; run this through it");
  }

  private static LaraException unknown(String name) {
    List<String> known = Arrays.stream(OptionalAdapter.values()).map(Object::toString).toList();
    return new LaraException(
            ErrorKind.UNKNOWN_NAME,
            "no adapter \"" + name + "\"" + Suggestions.didYouMean(name, known))
        .withDetail("The optional adapters are " + String.join(", ", known))
        .withHint("a JDBC driver is added by its Maven coordinates, group:artifact:version");
  }
}
