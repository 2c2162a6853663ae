package dev.lara.cli;

import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.jdbc.CatalogBrowser;
import dev.lara.language.statement.Script;
import dev.lara.language.statement.Text;
import dev.lara.session.Session;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;

/** The loop of the shell. An error ends the input that it came in, not the shell. */
final class Shell implements AutoCloseable {
  private static final Pattern COMMAND =
      Pattern.compile("(?is)\\s*(\\\\\\S*|(?:quit|exit|help)(?=\\s*;?\\s*$))\\s*(.*?);?\\s*");
  private static final String HELP =
      """
      Statements end with ; and may take several lines. Tab completes, Ctrl-R searches the
      history, Ctrl-C cancels and Ctrl-D leaves.

        CREATE STORE sales TYPE postgresql OPTIONS (url 'jdbc:postgresql://localhost/sales',
          user 'app', password '${env:SALES_PASSWORD}');
        SHOW STORES;   SHOW TABLES FROM sales;   DESCRIBE sales.orders;   SHOW ALL;
        SELECT ...;   LARA { ... };   EXPLAIN ANALYZE SELECT ...;
        CREATE TABLE store.name KEY (id) AS SELECT ...;

        \\dt [PATTERN]            list tables, such as \\dt sales.* (\\dv lists views, \\d both)
        \\d NAME                  the columns of a table or a view
        \\format table|csv|json   how results are printed
        \\i FILE                  run a file
        \\q                       leave
      """;

  private final Streams streams;
  private final Runner runner;
  private final Names names;
  private final CatalogBrowser browser;
  private boolean failed;
  private boolean left;

  Shell(Session session, Streams streams) {
    this.streams = streams;
    this.runner = new Runner(session, streams, Format.TABLE);
    this.names = new Names(session);
    this.browser =
        new CatalogBrowser(session, skipped -> streams.err().println(skipped.getMessage()));
  }

  /** Whether a text can be run, or needs more lines. */
  static boolean isComplete(String input) {
    return COMMAND.matcher(input).matches() || Script.isComplete(input);
  }

  void converse(Terminal terminal, Path historyFile) {
    LineReader reader =
        LineReaderBuilder.builder()
            .appName("lara")
            .terminal(terminal)
            .parser(new ShellParser())
            .completer(names)
            .highlighter(new ShellHighlighter())
            .history(new ShellHistory(historyFile))
            .variable(LineReader.HISTORY_FILE, historyFile)
            .variable(LineReader.SECONDARY_PROMPT_PATTERN, "   -> ")
            // A statement is not a shell command: ! and \ mean themselves.
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .option(LineReader.Option.CASE_INSENSITIVE, true)
            .build();
    terminal.handle(Terminal.Signal.INT, signal -> runner.cancel());
    while (!left) {
      try {
        String input = reader.readLine("lara> ");
        runner.startAfresh();
        run(input);
        names.forget();
      } catch (UserInterruptException e) {
        // Ctrl-C at the prompt drops what was typed.
      } catch (EndOfFileException e) {
        left = true;
      }
    }
  }

  /** Runs what comes down a pipe, and tells whether all of it succeeded. */
  boolean readFrom(BufferedReader lines) throws IOException {
    StringBuilder input = new StringBuilder();
    for (String line = lines.readLine(); line != null; line = left ? null : lines.readLine()) {
      input.append(line).append('\n');
      boolean mayEnd = line.contains(";") || input.length() == line.length() + 1;
      if (mayEnd && isComplete(input.toString())) {
        run(input.toString());
        input.setLength(0);
      }
    }
    run(input.toString());
    return !failed;
  }

  private void run(String input) {
    try {
      Matcher command = COMMAND.matcher(input);
      if (command.matches()) {
        obey(command.group(1).toLowerCase(Locale.ROOT), command.group(2));
      } else {
        Script.split(input).forEach(this::runAndTime);
      }
    } catch (LaraException e) {
      failed = true;
      streams.err().println(e.getMessage());
    }
  }

  private void obey(String command, String argument) {
    switch (command) {
      case "\\q", "quit", "exit" -> left = true;
      case "\\?", "\\h", "help" -> streams.err().println(HELP);
      case "\\dt" -> runner.show(TableList.of(browser, argument, Set.of("TABLE")));
      case "\\dv" -> runner.show(TableList.of(browser, argument, Set.of("VIEW")));
      case "\\d" -> describe(argument);
      case "\\i" ->
          RunCommand.statementsIn(argument, InputStream.nullInputStream())
              .forEach(this::runAndTime);
      case "\\format" ->
          runner.setFormat(
              Arrays.stream(Format.values())
                  .filter(format -> format.name().equalsIgnoreCase(argument))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new LaraException(
                              ErrorKind.BAD_VALUE, "the formats are table, csv and json")));
      default ->
          throw new LaraException(ErrorKind.SYNTAX, "no command " + command)
              .withHint("\\? lists them");
    }
  }

  private void describe(String argument) {
    if (TableList.isPattern(argument)) {
      runner.show(TableList.of(browser, argument, Set.of("TABLE", "VIEW")));
    } else {
      runner.run(new Text("DESCRIBE " + argument, Position.START));
    }
  }

  private void runAndTime(Text statement) {
    long start = System.nanoTime();
    long rows = runner.run(statement);
    if (streams.watched()) {
      double seconds = (System.nanoTime() - start) / 1e9;
      streams
          .err()
          .format(Locale.ROOT, "(%,d %s, %.3f s)%n", rows, rows == 1 ? "row" : "rows", seconds);
    }
  }

  @Override
  public void close() {
    runner.close();
  }
}
