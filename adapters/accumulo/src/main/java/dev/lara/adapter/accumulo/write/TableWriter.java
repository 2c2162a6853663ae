package dev.lara.adapter.accumulo.write;

import dev.lara.adapter.Execution;
import dev.lara.adapter.Table;
import dev.lara.adapter.accumulo.client.Link;
import dev.lara.adapter.accumulo.layout.Cell;
import dev.lara.adapter.accumulo.layout.RowReader;
import dev.lara.adapter.accumulo.layout.StoredTable;
import dev.lara.adapter.accumulo.read.Cells;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.accumulo.core.client.BatchScanner;
import org.apache.accumulo.core.client.BatchWriter;
import org.apache.accumulo.core.client.BatchWriterConfig;
import org.apache.accumulo.core.client.ConditionalWriter;
import org.apache.accumulo.core.client.ConditionalWriterConfig;
import org.apache.accumulo.core.data.Condition;
import org.apache.accumulo.core.data.ConditionalMutation;
import org.apache.accumulo.core.data.Key;
import org.apache.accumulo.core.data.Mutation;
import org.apache.accumulo.core.data.Range;
import org.apache.hadoop.io.Text;

/** Looks up and writes the cells of one table, a page at a time. */
record TableWriter(Link link, Table table) {
  /** The timestamp with which a tablet server chooses one itself. */
  static final long SERVER_TIME = -1;

  static ConditionalWriterConfig conditionalConfig(Link link, int threads) {
    return new ConditionalWriterConfig()
        .setMaxWriteThreads(threads)
        .setTimeout(link.settings().timeout().toMillis(), TimeUnit.MILLISECONDS);
  }

  private String subject() {
    return StoredTable.subject(table);
  }

  /** The key by which a stored cell is found among the steps, as the table's own key has it. */
  Key identity(Key key) {
    boolean labelled = !RowReader.mayRepeatKeys(StoredTable.of(table).layout());
    return new Key(
        key.getRow(),
        key.getColumnFamily(),
        key.getColumnQualifier(),
        labelled ? key.getColumnVisibility() : new Text());
  }

  /** The stored cells under the keys of some steps, by their {@link #identity}. */
  Map<Key, Cell> lookUp(Cells cells, List<Changes.Step> steps, Execution execution) {
    List<Range> ranges =
        steps.stream()
            .map(Changes.Step::key)
            .map(key -> Range.exact(key.getRow(), key.getColumnFamily(), key.getColumnQualifier()))
            .toList();
    return link.call(
        subject(),
        execution,
        client -> {
          Map<Key, Cell> found = new HashMap<>();
          try (BatchScanner scanner =
              cells.batchScanner(client, ranges, link.settings().threads())) {
            scanner.forEach(entry -> found.put(identity(entry.getKey()), Cell.of(entry)));
          }
          return found;
        });
  }

  /** One mutation for each row among some steps, which are made by {@code change}. */
  private static <M extends Mutation> List<M> byRow(
      List<Changes.Step> steps, Function<Text, M> maker, BiConsumer<Changes.Step, M> change) {
    Map<Text, M> rows = new LinkedHashMap<>();
    steps.forEach(step -> change.accept(step, rows.computeIfAbsent(step.key().getRow(), maker)));
    return rows.values().stream().filter(mutation -> mutation.size() > 0).toList();
  }

  static void put(Cell cell, long timestamp, Mutation mutation) {
    Key key = cell.key();
    var at =
        mutation
            .at()
            .family(key.getColumnFamily())
            .qualifier(key.getColumnQualifier())
            .visibility(key.getColumnVisibility());
    var unused =
        timestamp == SERVER_TIME ? at.put(cell.value()) : at.timestamp(timestamp).put(cell.value());
  }

  /** Writes the cells that some steps add. */
  void add(List<Changes.Step> steps, long timestamp, Execution execution) {
    write(
        steps, (step, mutation) -> put(step.added().orElseThrow(), timestamp, mutation), execution);
  }

  /** Writes what {@code change} makes of some steps. A sum would count a repeated cell twice. */
  void write(
      List<Changes.Step> steps, BiConsumer<Changes.Step, Mutation> change, Execution execution) {
    if (StoredTable.of(table).combiners().stream()
        .anyMatch(combiner -> combiner.function() == AggregateFunction.SUM)) {
      writeOnce(
          byRow(
              steps,
              row -> new ConditionalMutation(row, new Condition("\0lara", "absent")),
              change::accept),
          execution);
    } else {
      writeRepeatable(byRow(steps, Mutation::new, change), execution);
    }
  }

  /** Returns once the mutations are durable. The client sends them again if a server fails. */
  void writeRepeatable(List<Mutation> mutations, Execution execution) {
    StoredTable stored = StoredTable.of(table);
    BatchWriterConfig config =
        new BatchWriterConfig()
            .setMaxWriteThreads(link.settings().threads())
            .setTimeout(link.settings().timeout().toMillis(), TimeUnit.MILLISECONDS);
    link.run(
        subject(),
        execution,
        client -> {
          try (BatchWriter writer = client.createBatchWriter(stored.name(), config)) {
            stored.requireCurrent(client);
            writer.addMutations(mutations);
          }
        });
  }

  /**
   * Never sends a mutation twice. Only a conditional write promises that, so these have a condition
   * that always holds.
   */
  private void writeOnce(List<ConditionalMutation> mutations, Execution execution) {
    StoredTable stored = StoredTable.of(table);
    link.run(
        subject(),
        execution,
        client -> {
          try (ConditionalWriter writer =
              client.createConditionalWriter(
                  stored.name(), conditionalConfig(link, link.settings().threads()))) {
            stored.requireCurrent(client);
            for (var results = writer.write(mutations.iterator()); results.hasNext(); ) {
              switch (results.next().getStatus()) {
                case ACCEPTED -> {}
                case UNKNOWN ->
                    throw link.errors()
                        .unavailable("a tablet server failed before it confirmed a write");
                default ->
                    throw new LaraException(
                        ErrorKind.BAD_VALUE, "a constraint of " + subject() + " refuses a row");
              }
            }
          }
        });
  }

  /**
   * Does work that cannot be undone. A cancel does not stop it, and no fault in it is a CONFLICT,
   * after which the statement would be run again.
   */
  void irrevocably(Consumer<Execution> work) {
    try (Execution steady = new Execution()) {
      work.accept(steady);
    } catch (LaraException e) {
      throw (e.kind() == ErrorKind.CONFLICT
              ? new LaraException(ErrorKind.STORE_ERROR, e.reason())
              : e)
          .withDetail("Some of the statement's rows may have been written.");
    }
  }
}
