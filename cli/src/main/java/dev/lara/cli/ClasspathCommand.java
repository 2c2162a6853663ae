package dev.lara.cli;

import static java.util.stream.Collectors.joining;

import dev.lara.cli.install.ClassPathEntries;
import dev.lara.plugin.Plugins;
import java.io.File;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
    name = "classpath",
    description = "Prints the class path on which the embedded driver finds every adapter.",
    footerHeading = "%nExample:%n",
    footer = "  java -cp \"$(lara classpath)\" MyProgram.java")
final class ClasspathCommand implements Runnable {
  private final Streams streams;

  ClasspathCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public void run() {
    Stream<Path> own =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getProperty("java.class.path"))
            .map(entry -> Path.of(entry).toAbsolutePath().normalize());
    streams.print(
        Stream.concat(own, ClassPathEntries.of(Plugins.all()).stream())
            .distinct()
            .map(Path::toString)
            .collect(joining(File.pathSeparator, "", "\n")));
  }
}
