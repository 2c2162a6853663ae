package dev.lara.cli.install;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Runs the user's {@code mvn}, so that its settings, mirrors, credentials and local repository all
 * hold.
 */
final class Maven {
  private static final String LIST_JARS =
      "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";

  private Maven() {}

  /** Fetches what a project needs to run, and gives those jars in the local repository. */
  static List<Path> libraries(Path pom, String purpose) throws IOException {
    Path list = pom.resolveSibling("libraries");
    Path log = pom.resolveSibling("maven.log");
    ProcessBuilder command =
        new ProcessBuilder(
                "mvn",
                "--batch-mode",
                "--quiet",
                "--file",
                pom.toString(),
                LIST_JARS,
                "-DincludeScope=runtime",
                "-DoutputEncoding=UTF-8",
                "-Dmdep.outputFile=" + list)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    if (run(command) != 0) {
      throw new LaraException(ErrorKind.STORE_ERROR, "Maven could not fetch " + purpose)
          .withDetail(errors(new String(Files.readAllBytes(log), StandardCharsets.UTF_8)));
    }
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(Files.readString(list).strip())
        .filter(entry -> entry.endsWith(".jar"))
        .map(Path::of)
        .toList();
  }

  private static int run(ProcessBuilder command) {
    Process maven;
    try {
      maven = command.start();
    } catch (IOException e) {
      throw new LaraException(
              ErrorKind.UNSUPPORTED, "libraries are fetched by Maven, and mvn cannot be started")
          .withHint("install Maven and put it on the PATH");
    }
    Runtime.getRuntime().addShutdownHook(new Thread(maven::destroy));
    return maven.onExit().join().exitValue();
  }

  private static String errors(String log) {
    String plain = log.replaceAll("\\e\\[[\\d;]*m", "");
    return plain
        .lines()
        .filter(line -> line.startsWith("[ERROR]"))
        .map(line -> line.replaceFirst("^(\\[ERROR] *)+", "").replace(" -> [Help 1]", ""))
        .takeWhile(line -> !line.startsWith("To see the full stack trace"))
        .filter(line -> !line.isBlank())
        .reduce((first, second) -> first + "\n  " + second)
        .orElse(plain.strip());
  }
}
