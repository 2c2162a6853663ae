package dev.lara.it.gremlin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestGremlin;
import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.it.harness.TestLara;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Iterator;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.tinkerpop.gremlin.driver.Cluster;
import org.apache.tinkerpop.gremlin.driver.remote.DriverRemoteConnection;
import org.apache.tinkerpop.gremlin.process.traversal.AnonymousTraversalSource;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.GraphTraversalSource;
import org.apache.tinkerpop.gremlin.process.traversal.dsl.graph.__;
import org.apache.tinkerpop.gremlin.structure.T;
import org.junit.jupiter.api.Test;

/**
 * Prints what reading a whole label takes through Lara's JDBC driver and through TinkerPop's own.
 * Its name keeps it out of the build; run it with {@code -Dtest=BulkReadMeasurement}.
 */
class BulkReadMeasurement {
  private static final int RUNS = 5;
  private static final int ROWS = 300_000;

  @Test
  void measure() throws Exception {
    Cluster cluster =
        Cluster.build("127.0.0.1")
            .port(TestGremlin.shared().port())
            .enableCompression(false)
            .create();
    try (TestGraph graph = new TestGraph(Flavor.LONG_IDS);
        GraphTraversalSource g =
            AnonymousTraversalSource.traversal()
                .withRemote(
                    DriverRemoteConnection.using(cluster, graph.options.get("traversalSource")))) {
      graph.fill(
          """
          def random = new Random(1)
          def people = (0..<%d).collect { graph.addVertex(T.label, 'person', T.id, it, 'name', 'p' + it, 'age', it %% 90) }
          people.each { it.addEdge('knows', people[random.nextInt(people.size())], 'weight', random.nextDouble()) }
          """
              .formatted(ROWS));
      GraphTraversalSource batched = g.with("batchSize", 256);
      compare(
          graph.lara,
          "person",
          "age",
          () -> batched.V().hasLabel("person").project("0", "1", "2").by(T.id).by("name").by("age"),
          "2");
      compare(
          graph.lara,
          "knows",
          "dst",
          () ->
              batched.E()
                  .hasLabel("knows")
                  .project("0", "1", "2", "3")
                  .by(T.id)
                  .by(__.outV().id())
                  .by(__.inV().id())
                  .by("weight"),
          "2");
    } finally {
      cluster.close();
    }
  }

  private static void compare(
      TestLara lara,
      String table,
      String column,
      Supplier<Iterator<Map<String, Object>>> bare,
      String key)
      throws Exception {
    long start = System.nanoTime();
    lara.query("DESCRIBE g." + table);
    long survey = System.nanoTime() - start;
    Best ofLara = new Best();
    Best ofBare = new Best();
    for (int run = 0; run < RUNS; run++) {
      long sum = ofLara.of(() -> read(lara, table, column));
      assertThat(sum).isPositive().isEqualTo(ofBare.of(() -> read(bare.get(), key)));
    }
    System.out.printf(
        "%-7s Lara %.2f s, bare %.2f s, ratio %.2f; by processor time %.2f s, %.2f s, ratio %.2f; the survey before took %.2f s%n",
        table,
        ofLara.wall / 1e9,
        ofBare.wall / 1e9,
        (double) ofLara.wall / ofBare.wall,
        ofLara.processor / 1e9,
        ofBare.processor / 1e9,
        (double) ofLara.processor / ofBare.processor,
        survey / 1e9);
  }

  /** The least times of some runs, in nanoseconds. The processor's includes the server's. */
  private static final class Best {
    long wall = Long.MAX_VALUE;
    long processor = Long.MAX_VALUE;

    long of(Callable<Long> work) throws Exception {
      long start = System.nanoTime();
      long used = processorNanos();
      long result = work.call();
      wall = Math.min(wall, System.nanoTime() - start);
      processor = Math.min(processor, processorNanos() - used);
      return result;
    }

    private static long processorNanos() {
      return Stream.concat(Stream.of(ProcessHandle.current()), ProcessHandle.current().children())
          .mapToLong(process -> process.info().totalCpuDuration().orElseThrow().toNanos())
          .sum();
    }
  }

  private static long read(Iterator<Map<String, Object>> rows, String key) {
    long sum = 0;
    while (rows.hasNext()) {
      sum += ((Number) rows.next().get(key)).longValue();
    }
    return sum;
  }

  private static long read(TestLara lara, String table, String column) throws SQLException {
    long sum = 0;
    try (Statement statement = lara.connection().createStatement();
        ResultSet rows = statement.executeQuery("SELECT * FROM g." + table)) {
      int width = rows.getMetaData().getColumnCount();
      int summed = rows.findColumn(column);
      while (rows.next()) {
        for (int i = 1; i <= width; i++) {
          Object value = rows.getObject(i);
          sum += i == summed ? (Long) value : 0;
        }
      }
    }
    return sum;
  }
}
