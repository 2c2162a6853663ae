package dev.lara.cli;

import static java.util.Objects.requireNonNull;

import dev.lara.jdbc.LaraDriver;
import dev.lara.jdbc.remote.ServerAddress;
import dev.lara.session.Session;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that say what to connect to. */
final class Target {
  static final String CATALOG_HELP =
      "The catalog's folder. Default: $LARA_CATALOG, or else a catalog in memory.";

  @Spec(Spec.Target.MIXEE)
  @Nullable CommandSpec command;

  @Option(names = "--catalog", paramLabel = "DIR", description = CATALOG_HELP)
  @Nullable Path catalog;

  @Option(
      names = "--files",
      paramLabel = "DIR",
      description = "A folder instead, whose files are read as tables.")
  @Nullable Path files;

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "A server instead, as jdbc:lara://HOST:PORT.")
  @Nullable String url;

  @Option(
      names = "--user",
      paramLabel = "NAME",
      description = "The user on the server. The password is $LARA_PASSWORD, or is asked for.")
  @Nullable String user;

  @Option(
      names = "--memory-limit",
      paramLabel = "SIZE",
      description = "Such as 512MB. Work beyond it spills to disk.")
  @Nullable String memoryLimit;

  static Optional<Path> catalogOrDefault(@Nullable Path given) {
    return Optional.ofNullable(given)
        .or(
            () ->
                Optional.ofNullable(System.getenv("LARA_CATALOG"))
                    .filter(text -> !text.isEmpty())
                    .map(Path::of));
  }

  static Session open(Path folder) {
    return LaraDriver.openSession(urlOf(folder), new Properties());
  }

  private static String urlOf(Path folder) {
    return LaraDriver.PREFIX + folder.toAbsolutePath();
  }

  Session open() {
    if (url != null && (catalog != null || memoryLimit != null)) {
      throw new ParameterException(
          requireNonNull(command).commandLine(), "A server has its own catalog and memory limit");
    }
    if (files != null && (url != null || catalog != null)) {
      throw new ParameterException(
          requireNonNull(command).commandLine(),
          "--files takes the place of a catalog or a server; in those, use CREATE STORE");
    } else if (files != null && !Files.isDirectory(files)) {
      throw new ParameterException(
          requireNonNull(command).commandLine(),
          "--files needs a folder, and " + files + " is none");
    }
    Properties properties = new Properties();
    if (memoryLimit != null) {
      properties.setProperty("memoryLimit", memoryLimit);
    }
    if (user != null) {
      properties.setProperty("user", user);
      properties.setProperty("password", password());
    }
    if (files != null) {
      return openFolder(files, properties);
    }
    return LaraDriver.openSession(
        url != null ? url : catalogOrDefault(catalog).map(Target::urlOf).orElse(LaraDriver.PREFIX),
        properties);
  }

  /** The catalog is in memory, so that nothing is left behind. */
  private static Session openFolder(Path folder, Properties properties) {
    Session session = LaraDriver.openSession(LaraDriver.PREFIX, properties);
    try {
      String path =
          folder
              .toAbsolutePath()
              .toString()
              .replace("'", "''")
              .replaceAll("\\$\\{(env|file):", "\\$$0");
      session.rows(
          "CREATE STORE files TYPE files OPTIONS (path '"
              + path
              + "', readOnly 'true'); SET search_path = temp, files");
      return session;
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  private static String password() {
    return Optional.ofNullable(System.getenv("LARA_PASSWORD"))
        .or(() -> PasswordCommand.ask("Password: "))
        .orElse("");
  }

  /** What the shell says that it is connected to. */
  String describe() {
    if (url != null) {
      return "the server at " + ServerAddress.parse(url, new Properties());
    } else if (files != null) {
      return "the files in " + files;
    }
    return catalogOrDefault(catalog)
        .map(folder -> "the catalog " + folder)
        .orElse("a catalog in memory");
  }
}
