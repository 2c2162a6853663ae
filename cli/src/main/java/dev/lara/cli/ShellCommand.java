package dev.lara.cli;

import dev.lara.jdbc.Version;
import dev.lara.session.Session;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "shell",
    description = "Runs statements as they are typed.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  lara shell --catalog lara-demo",
      "  lara shell --files reports",
      "  lara shell --url jdbc:lara://db.example.com:8765?tls=true --user ada"
    })
final class ShellCommand implements Callable<Integer> {
  private final Streams streams;

  @Mixin Target target = new Target();

  @Option(names = "--history", paramLabel = "FILE", description = "Default: ~/.lara_history.")
  Path history = Path.of(System.getProperty("user.home"), ".lara_history");

  ShellCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal on Java 17.
  public Integer call() throws IOException {
    try (Session session = target.open()) {
      if (!streams.watched() || System.console() == null) {
        try (Shell shell = new Shell(session, streams)) {
          return shell.readFrom(
                  new BufferedReader(new InputStreamReader(streams.in(), StandardCharsets.UTF_8)))
              ? 0
              : Main.FAILED;
        }
      }
      try (Terminal terminal =
              TerminalBuilder.builder().system(true).encoding(StandardCharsets.UTF_8).build();
          Shell shell = new Shell(session, streams)) {
        streams
            .err()
            .println(
                "Lara "
                    + Version.TEXT
                    + ", on "
                    + target.describe()
                    + ". End statements with ; and type \\? for help.");
        shell.converse(terminal, history);
        return 0;
      }
    }
  }
}
