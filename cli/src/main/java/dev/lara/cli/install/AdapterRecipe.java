package dev.lara.cli.install;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plugin.OptionalAdapter;
import dev.lara.plugin.Plugin;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Builds an optional adapter against the Lara that is running. A checkout and the distribution both
 * have its sources, and neither needs its libraries until now.
 *
 * @param sources the folder of the root pom, with the adapter's module below it
 */
public record AdapterRecipe(OptionalAdapter adapter, Path sources) implements PluginFolder.Recipe {
  /** The launcher sets this property. */
  public static final String SOURCES = "lara.sources";

  private Path module(Path root) {
    return root.resolve("adapters").resolve(adapter.toString());
  }

  @Override
  public Plugin make(Path folder, Path scratch) throws IOException {
    ToolProvider javac = tool("javac");
    Path main = module(sources).resolve("src/main");
    if (!Files.isDirectory(main)) {
      throw new LaraException(
          ErrorKind.UNKNOWN_NAME, "the sources of the adapter are not in " + main.normalize());
    }
    Path pom = Files.createDirectories(module(scratch)).resolve("pom.xml");
    Poms.copyWithLibrariesOnly(sources.resolve("pom.xml"), scratch.resolve("pom.xml"));
    Poms.copyWithLibrariesOnly(module(sources).resolve("pom.xml"), pom);
    List<Path> libraries = Maven.libraries(pom, "the libraries of the " + adapter + " adapter");

    String classes = Files.createDirectory(scratch.resolve("classes")).toString();
    Stream<String> options =
        Stream.of(
            "-g", "-proc:none", "-encoding", "UTF-8", "-d", classes, "-cp", classPath(libraries));
    run(javac, Stream.concat(options, files(main.resolve("java")).stream().map(Path::toString)));
    Path jar = folder.resolve("lara-adapter-" + adapter + ".jar");
    String resources = main.resolve("resources").toString();
    run(
        tool("jar"),
        Stream.of("--create", "--file", jar.toString(), "-C", classes, ".", "-C", resources, "."));

    List<Path> jars = new ArrayList<>(List.of(jar));
    jars.addAll(Jars.copy(libraries, folder));
    return new Plugin(folder, adapter.toString(), digest().orElseThrow(), jars);
  }

  /** Changes with the adapter's sources and with Lara's version. It is empty without sources. */
  public Optional<String> digest() {
    CRC32 digest = new CRC32();
    try {
      digest.update(Files.readAllBytes(sources.resolve("pom.xml")));
      digest.update(Files.readAllBytes(module(sources).resolve("pom.xml")));
      for (Path file : files(module(sources).resolve("src/main"))) {
        digest.update(Files.readAllBytes(file));
      }
      return Optional.of(Long.toHexString(digest.getValue()));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** What the adapter will see when it runs: its libraries, and Lara without Lara's. */
  private static String classPath(List<Path> libraries) {
    Stream<Path> lara =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getProperty("java.class.path"))
            .map(Path::of)
            .filter(
                entry ->
                    Files.isDirectory(entry)
                        || requireNonNull(entry.getFileName()).toString().startsWith("lara-"));
    return Stream.concat(libraries.stream(), lara)
        .map(Path::toString)
        .collect(joining(File.pathSeparator));
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile)
          .filter(file -> !file.getFileName().toString().startsWith("."))
          .sorted()
          .toList();
    }
  }

  private static ToolProvider tool(String name) {
    return ToolProvider.findFirst(name)
        .orElseThrow(
            () ->
                new LaraException(
                        ErrorKind.UNSUPPORTED,
                        "adding an adapter needs a JDK, and this Java has no " + name)
                    .withHint("set JAVA_HOME to a JDK"));
  }

  private void run(ToolProvider tool, Stream<String> arguments) {
    StringWriter log = new StringWriter();
    PrintWriter out = new PrintWriter(log, true);
    if (tool.run(out, out, arguments.toArray(String[]::new)) != 0) {
      throw new LaraException(
              ErrorKind.STORE_ERROR, tool.name() + " could not build the " + adapter + " adapter")
          .withDetail(log.toString().strip());
    }
  }
}
