package dev.lara.cli;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.jdbc.Run;
import dev.lara.language.statement.Text;
import dev.lara.plan.Expr;
import dev.lara.session.ImportingSession;
import dev.lara.session.Imports;
import dev.lara.session.Prepared;
import dev.lara.session.Result;
import dev.lara.session.Session;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs statements one at a time and prints their results. Ending the process cancels the work. */
final class Runner implements AutoCloseable {
  private static final int EXIT_PATIENCE_SECONDS = 5;
  private static final Pattern CHANGES_SETTINGS = Pattern.compile("(?i)\\s*(set|reset)\\b");

  private final Session session;
  private final Streams streams;
  private final Thread onExit = new Thread(this::stop, "lara-exit");
  private Format format;
  private ZoneId zone = ZoneOffset.UTC;
  private boolean printed;
  private boolean gaveRows;
  private volatile @Nullable Run current;

  Runner(Session session, Streams streams, Format format) {
    this.session = new ImportingSession(new Imports(Path.of(""), false), session);
    this.streams = streams;
    this.format = format;
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  void setFormat(Format format) {
    this.format = format;
  }

  /** Lets the next table start without a blank line, as after a prompt. */
  void startAfresh() {
    printed = false;
  }

  /** Runs one statement, and gives the number of rows in its last result. */
  long run(Text statement) {
    return run(statement, List.of());
  }

  /** The same, with a text for each parameter, which takes the type that its place wants. */
  long run(Text statement, List<String> parameters) {
    long rows = 0;
    try (Run run = new Run(Duration.ZERO);
        Progress progress = new Progress(streams)) {
      current = run;
      for (Result result : run.call(execution -> execute(statement, parameters, execution))) {
        gaveRows = result instanceof Result.Rows;
        rows =
            result instanceof Result.Rows table
                ? print(table.shipment(), run, progress)
                : ((Result.Count) result).rows();
      }
      if (CHANGES_SETTINGS.matcher(statement.content()).lookingAt()) {
        zone = ZoneId.of(String.valueOf(session.rows("SHOW time_zone").get(0).get(0)));
      }
      return rows;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      current = null;
    }
  }

  /** Prints a table that the shell has made itself. */
  void show(Result.Rows table) {
    try (Run run = new Run(Duration.ZERO);
        Progress progress = new Progress(streams)) {
      print(table.shipment(), run, progress);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Result> execute(Text statement, List<String> parameters, Execution execution) {
    if (parameters.isEmpty()) {
      return session.execute(statement.content(), statement.start(), execution);
    }
    // Blank lines before it give its errors the file's own places.
    Prepared prepared =
        execution.share(
                statement,
                Held.class,
                () ->
                    new Held(
                        session.prepare(
                            statement.start().line() == 0
                                ? statement.content()
                                : statement.start().align(statement.content()))))
            .prepared;
    return prepared.execute(
        parameters.stream().map(text -> new Expr.Literal(text, DataType.VARCHAR)).toList(),
        execution);
  }

  private record Held(Prepared prepared) implements Execution.Resource {
    @Override
    public void close() {
      prepared.close();
    }
  }

  /** Whether the last statement's result was a table. */
  boolean gaveRows() {
    return gaveRows;
  }

  private long print(Shipment table, Run run, Progress progress) throws IOException {
    long rows = 0;
    try (BatchStream stream = run.open(table)) {
      // A query that fails at once prints nothing, not even its header.
      Batch batch = stream.next();
      Printer printer = format.printer(table.header(), zone, streams.out());
      progress.hide();
      if (printed && format != Format.JSON) {
        streams.out().write('\n');
      }
      printed = true;
      for (; batch != null; batch = stream.next()) {
        progress.hide();
        printer.print(batch);
        streams.out().flush();
        rows += batch.rows();
        progress.show(rows);
      }
      progress.hide();
      printer.finish();
      streams.out().flush();
    }
    return rows;
  }

  /** Stops the running statement, from any thread. */
  void cancel() {
    Run run = current;
    if (run != null) {
      run.cancel();
    }
  }

  /** Lets the stores undo what was begun, but does not let one of them keep the process alive. */
  private void stop() {
    Run run = current;
    CompletableFuture.runAsync(
            () -> {
              try (session) {
                if (run != null) {
                  run.close();
                }
              }
            })
        .completeOnTimeout(null, EXIT_PATIENCE_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      // The hook is already at work.
    }
  }
}
