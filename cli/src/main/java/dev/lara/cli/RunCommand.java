package dev.lara.cli;

import static java.util.Objects.requireNonNull;

import dev.lara.catalog.yaml.TextFile;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.error.Position;
import dev.lara.language.statement.Script;
import dev.lara.language.statement.Text;
import dev.lara.session.Imports;
import dev.lara.session.Session;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description = "Runs statements, and stops at the first error.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {
      "  lara run --catalog conf load.sql",
      "  lara run --catalog conf pagerank.lara",
      "  lara run --catalog conf --format json -e 'SELECT * FROM sales.orders'",
      "  echo 'SHOW STORES' | lara run --catalog conf -"
    })
final class RunCommand implements Callable<Integer> {
  private static final Pattern WRAPPED = Pattern.compile("(?i)(EXPLAIN\\b[^{;]*)?LARA\\s*\\{");

  private static final Pattern WRITES =
      Pattern.compile(
          "(?is)(insert|update|delete|merge|with)\\b|create\\s+(\\w+\\s+){0,3}table\\b.*?\\bas\\b");
  private static final Pattern TRANSACTION =
      Pattern.compile("(?i)(begin|start|commit|end|rollback|abort)\\b");
  private static final int MOST_SHOWN = 70;

  static final class Source {
    @Parameters(
        paramLabel = "FILE",
        description =
            "Statements split by ; or, in a .lara file, one program. - is standard input.")
    @Nullable String file;

    @Option(names = "-e", paramLabel = "TEXT", description = "The statements themselves.")
    @Nullable String text;
  }

  private final Streams streams;

  @ArgGroup(multiplicity = "1")
  @Nullable Source source;

  @Option(names = "--format", paramLabel = "table|csv|json", description = "Default: table.")
  Format format = Format.TABLE;

  @Option(
      names = "--param",
      paramLabel = "VALUE",
      description = "The value of the next ?. Repeat it for each.")
  List<String> parameters = new ArrayList<>();

  @Mixin Target target = new Target();

  RunCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() {
    Source given = requireNonNull(source);
    List<Text> statements =
        given.text != null
            ? Script.split(given.text)
            : statementsIn(requireNonNull(given.file), streams.in());
    int wanted =
        statements.stream().mapToInt(statement -> Script.parameterCount(statement.content())).sum();
    if (!parameters.isEmpty() && wanted != parameters.size()) {
      throw new LaraException(
          ErrorKind.ARITY,
          "the statements have "
              + wanted
              + " of the parameter ?, but --param gives "
              + parameters.size());
    }
    Iterator<String> values = parameters.iterator();
    try (Session session = target.open();
        Runner runner = new Runner(session, streams, format)) {
      for (Text statement : statements) {
        List<String> own =
            Stream.generate(values::next)
                .limit(parameters.isEmpty() ? 0 : Script.parameterCount(statement.content()))
                .toList();
        try {
          long rows = runner.run(statement, own);
          // A query that is typed in shows its rows, but the log of a job should have them counted.
          if (runner.gaveRows()
              ? given.file != null && !given.file.equals("-")
              : WRITES.matcher(statement.content()).lookingAt()) {
            streams
                .err()
                .println(
                    statement.content().split("\\W", 2)[0].toUpperCase(Locale.ROOT)
                        + ": "
                        + rows
                        + (rows == 1 ? " row" : " rows"));
          }
        } catch (LaraException e) {
          throw e.withDetail(
              "In "
                  + (given.text != null ? "the statement" : given.file + ", the statement")
                  + " at line "
                  + Math.max(1, statement.start().line())
                  + ": "
                  + firstWords(statement));
        }
      }
      checkCommitted(statements);
    }
    return 0;
  }

  /**
   * Closing the connection will undo an open transaction, which a job must not take for success.
   */
  private static void checkCommitted(List<Text> statements) {
    Optional<Text> last =
        statements.stream()
            .filter(statement -> TRANSACTION.matcher(statement.content()).lookingAt())
            .reduce((first, second) -> second);
    if (last.filter(statement -> statement.content().matches("(?is)(begin|start).*")).isPresent()) {
      throw new LaraException(
          ErrorKind.TRANSACTION_STATE,
          "the transaction that begins at line "
              + last.get().start().line()
              + " has no COMMIT, so it is rolled back");
    }
  }

  private static String firstWords(Text statement) {
    String words = Script.redacted(statement.content()).strip().replaceAll("\\s+", " ");
    return words.length() <= MOST_SHOWN ? words : words.substring(0, MOST_SHOWN) + "...";
  }

  /**
   * Reads a file, or standard input for {@code -}, and the files that it imports from beside it.
   */
  static List<Text> statementsIn(String file, InputStream in) {
    List<Text> statements = read(file, in);
    Imports imports = new Imports(Path.of(file).toAbsolutePath().resolveSibling(""), false);
    return statements.stream()
        .map(statement -> new Text(imports.attachTo(statement.content()), statement.start()))
        .toList();
  }

  private static List<Text> read(String file, InputStream in) {
    String text;
    try {
      text =
          TextFile.decode(file.equals("-") ? in.readAllBytes() : Files.readAllBytes(Path.of(file)));
    } catch (NoSuchFileException | InvalidPathException e) {
      throw new LaraException(ErrorKind.UNKNOWN_NAME, "no file " + Script.redacted(file))
          .withHint("to give the statements themselves, put -e before them");
    } catch (IOException e) {
      throw new LaraException(
          ErrorKind.BAD_VALUE, "cannot read " + file + ": " + e.getMessage(), e);
    }
    List<Text> statements = Script.split(text);
    if (!file.toLowerCase(Locale.ROOT).endsWith(".lara")
        || statements.isEmpty()
        || WRAPPED.matcher(statements.get(0).content()).lookingAt()) {
      return statements;
    }
    // The added line is line 0, so that errors have the file's own places.
    return List.of(new Text("LARA {\n" + text + "\n}", new Position(0, 1)));
  }
}
