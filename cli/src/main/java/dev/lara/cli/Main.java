package dev.lara.cli;

import static java.util.Objects.requireNonNull;

import dev.lara.error.LaraException;
import dev.lara.jdbc.Version;
import dev.lara.language.statement.Script;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. It exits with 1 after an error and with 2 after a wrong call. */
@Command(
    name = "lara",
    description = "Queries relational, array and key-value stores as one.",
    synopsisSubcommandLabel = "COMMAND",
    footerHeading = "%nExamples:%n",
    footer = {
      "  lara demo",
      "  lara shell --catalog lara-demo",
      "  lara run --catalog lara-demo --format csv -e 'SELECT * FROM shop.customer'",
      "  lara serve --catalog lara-demo",
      "  lara run --help"
    })
public final class Main {
  static final int FAILED = 1;
  static final int WRONG_CALL = 2;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  private Main() {}

  public static void main(String[] arguments) {
    System.exit(run(Streams.standard(), arguments));
  }

  static int run(Streams streams, String... arguments) {
    CommandLine line =
        new CommandLine(new Main())
            .addSubcommand(new DemoCommand(streams))
            .addSubcommand(new RunCommand(streams))
            .addSubcommand(new ShellCommand(streams))
            .addSubcommand(new ServeCommand(streams))
            .addSubcommand(new PasswordCommand(streams))
            .addSubcommand(new AdapterCommand(streams))
            .addSubcommand(new ClasspathCommand(streams))
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setOut(new PrintWriter(streams.out(), true))
            .setErr(streams.err())
            .setParameterExceptionHandler((wrong, unused) -> wrongCall(wrong, streams))
            .setExecutionExceptionHandler((fault, command, parsed) -> failed(fault, streams));
    line.getCommandSpec().version("Lara " + Version.TEXT);
    return line.execute(arguments);
  }

  private static int wrongCall(ParameterException wrong, Streams streams) {
    CommandLine command = wrong.getCommandLine();
    streams.err().println(Script.redacted(String.valueOf(wrong.getMessage())));
    if (!UnmatchedArgumentException.printSuggestions(wrong, streams.err())
        && command.getParent() == null) {
      command.usage(streams.err());
    } else {
      streams.err().println("See " + command.getCommandSpec().qualifiedName() + " --help");
    }
    return WRONG_CALL;
  }

  private static int failed(Exception fault, Streams streams) throws Exception {
    if (fault instanceof LaraException error) {
      streams.err().println(error.getMessage());
    } else if (fault instanceof UncheckedIOException output) {
      String reason = String.valueOf(requireNonNull(output.getCause()).getMessage());
      if (!reason.contains("Broken pipe")) {
        streams.err().println("cannot write the output: " + reason);
      }
    } else {
      throw fault;
    }
    return FAILED;
  }
}
