package dev.lara.benchmarks.tpc;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Runs one engine's queries in a {@link Worker}, which is killed at the cap and started again. */
final class Contender implements AutoCloseable {
  /** A run. Without rows it met the cap or failed, and counts as taking the cap. */
  record Run(double seconds, Optional<List<List<String>>> rows, boolean failed) {}

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Engines.Engine engine;
  private final Duration cap;
  private final Stores stores;
  private Process worker;

  Contender(Engines.Engine engine, Duration cap, Stores stores) throws IOException {
    this.engine = engine;
    this.cap = cap;
    this.stores = stores;
    this.worker = start(engine);
  }

  String name() {
    return engine.name();
  }

  boolean isLara() {
    return engine.url().startsWith("jdbc:lara:");
  }

  Run run(String query) throws IOException {
    Process running = worker;
    BufferedWriter requests = running.outputWriter(StandardCharsets.UTF_8);
    requests.write(JSON.writeValueAsString(engine.rewrite(query)) + "\n");
    requests.flush();
    CompletableFuture<Void> timer =
        CompletableFuture.runAsync(
            () -> running.toHandle().destroyForcibly(),
            CompletableFuture.delayedExecutor(cap.toMillis(), TimeUnit.MILLISECONDS));
    String line = running.inputReader(StandardCharsets.UTF_8).readLine();
    boolean capped = !timer.cancel(false);
    if (line == null || capped) {
      running.destroyForcibly().onExit().join();
      stores.stopQueries();
      worker = start(engine);
      return new Run((double) cap.toSeconds(), Optional.empty(), !capped);
    }
    Worker.Reply reply = JSON.readValue(line, Worker.Reply.class);
    if (!reply.error().isEmpty()) {
      System.err.println(name() + " failed: " + reply.error().lines().findFirst().orElse(""));
      return new Run((double) cap.toSeconds(), Optional.empty(), true);
    }
    return new Run(reply.seconds(), Optional.of(reply.rows()), false);
  }

  private static Process start(Engines.Engine engine) throws IOException {

    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseParallelGC",
                "-Xmx" + engine.heap(),
                "-cp",
                engine.classPath(),
                Worker.class.getName(),
                engine.url()));
    command.addAll(engine.setup());
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
  }

  @Override
  public void close() {
    worker.destroy();
  }
}
