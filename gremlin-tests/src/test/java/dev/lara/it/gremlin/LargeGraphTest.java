package dev.lara.it.gremlin;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.testkit.Servers;
import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What travels when a query needs little of a graph of 50,000 vertices and 200,000 edges. */
class LargeGraphTest {
  private static final int VERTICES = 50_000;
  private static final int DEGREE = 4;
  private static final String HOPS =
      "SELECT a.src, p.name FROM g.knows a JOIN g.knows b ON b.src = a.dst JOIN g.person p ON p.id = b.dst ";

  @AutoClose private static final TestGraph GRAPH = new TestGraph(Flavor.LONG_IDS);
  private static final TestLara LARA = GRAPH.lara;

  @BeforeAll
  static void fill() {
    GRAPH.fill(
        """
        def random = new Random(1)
        def people = (0..<%d).collect { graph.addVertex(T.label, 'person', T.id, it, 'name', 'p' + it) }
        people.each { from -> %d.times { from.addEdge('knows', people[random.nextInt(people.size())]) } }
        """
            .formatted(VERTICES, DEGREE));
    LARA.add("other", StoreType.DUCKDB);
    LARA.execute(
        "CREATE TABLE other.ten AS SELECT i * 1000 AS id, 'p' || i * 1000 AS name FROM generate_series(1, 10) i",
        "CREATE TABLE other.many AS SELECT i * 4 AS id, 'p' || i * 4 AS name FROM generate_series(1, 5500) i");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "WHERE a.src IN (1000, 2000, 3000, 4000, 5000, 6000, 7000, 8000, 9000, 10000)",
        "JOIN other.ten t ON t.id = a.src"
      })
  void twoHopsFromTenVerticesShipOnlyWhatTheyReach(String start) {
    int paths = 10 * DEGREE * DEGREE;
    assertThat(LARA.query(HOPS + start).column(1))
        .hasSize(paths)
        .containsExactlyInAnyOrderElementsOf(
            GRAPH.run("g.V((1..10).collect { it * 1000 }).out().out().values('name')"));

    Explained plan = LARA.analyze(HOPS + start);
    assertThat(plan.on("g").actualRows()).as("%s", plan).isEqualTo(paths);
    assertThat(plan.rowsShipped()).as("%s", plan).isLessThanOrEqualTo(paths + 20);
  }

  @Test
  void keysOfAPropertyLeadOnlyToWhatTheyReach() {
    String query =
        HOPS + "JOIN g.person s ON s.id = a.src WHERE s.name IN (SELECT name FROM other.ten)";
    LARA.query(query).assertMatches(LARA.query(HOPS + "JOIN other.ten t ON t.id = a.src"), false);
    assertThat(LARA.analyze(query).rowsShipped()).isLessThan(1000);
  }

  @Test
  void degreesShipOneRowAVertex() {
    Explained plan = LARA.analyze("SELECT src, count(*) FROM g.knows GROUP BY src");
    assertThat(plan.rowsShipped()).as("%s", plan).isEqualTo(VERTICES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"id", "name"})
  void keysThatNeedSeveralRequestsFindEachRowOnce(String column) {
    String query =
        "SELECT p.id FROM g.person p WHERE p.%1$s IN (SELECT %1$s FROM other.many)"
            .formatted(column);
    LARA.query(query).assertMatches(LARA.query("SELECT id FROM other.many"), false);
    assertThat(LARA.analyze(query).on("g").actualRows()).isEqualTo(5500);
  }

  @Test
  void cancelStopsTheTraversalInTheServer() throws SQLException {
    String busy =
        "Thread.getAllStackTraces().values().any { it*.className.any { it.endsWith('.ReducingBarrierStep') } }";
    String endless =
        IntStream.range(1, 9)
            .mapToObj(
                i ->
                    " JOIN g.knows e%d ON e%d.src = e%d.dst AND e%d.dst <> e0.src"
                        .formatted(i, i, i - 1, i))
            .collect(joining("", "SELECT count(*) FROM g.knows e0", ""));
    LARA.query("SELECT * FROM g.knows LIMIT 1");
    try (Connection connection = LARA.connect();
        Statement statement = connection.createStatement()) {
      statement.execute("SET place = 'g'");
      CompletableFuture<?> outcome =
          CompletableFuture.runAsync(
              () ->
                  assertThatThrownBy(() -> statement.executeQuery(endless).next())
                      .hasMessageStartingWith("CANCELLED"));
      Servers.await(() -> outcome.isDone() || GRAPH.run(busy).equals(List.of("true")));
      statement.cancel();
      outcome.join();
      Servers.await(() -> GRAPH.run(busy).equals(List.of("false")));

      statement.execute("ALTER STORE g OPTIONS (evaluationTimeout '0.001')");
      assertThatThrownBy(() -> statement.executeQuery(endless).next())
          .hasMessageStartingWith("LIMIT_EXCEEDED")
          .hasMessageContaining("evaluationTimeout");
    } finally {
      LARA.execute("ALTER STORE g OPTIONS (evaluationTimeout '0')");
    }
  }

  @Test
  void cancelledInsertIsTakenBack() throws SQLException {
    try (TestGraph graph = new TestGraph(Flavor.LONG_IDS);
        Statement statement = graph.lara.connection().createStatement()) {
      statement.execute("CREATE TABLE g.t AS SELECT 0 AS n");
      CompletableFuture<?> outcome =
          CompletableFuture.runAsync(
              () ->
                  assertThatThrownBy(
                          () ->
                              statement.execute(
                                  "INSERT INTO g.t SELECT i FROM generate_series(1, 2000000) i"))
                      .hasMessageStartingWith("CANCELLED"));
      Servers.await(
          () ->
              outcome.isDone()
                  || !graph
                      .run("g.V().has('n', gt(0)).limit(1).id().fold()")
                      .equals(List.of("[]")));
      statement.cancel();
      outcome.join();

      assertThat(graph.run("g.V().values('n')")).containsExactly("0");
    }
  }
}
