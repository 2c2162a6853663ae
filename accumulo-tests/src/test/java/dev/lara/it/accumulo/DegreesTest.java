package dev.lara.it.accumulo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.Servers;
import dev.lara.it.harness.Explained;
import java.util.stream.IntStream;
import org.apache.accumulo.core.client.BatchWriter;
import org.apache.accumulo.core.data.Mutation;
import org.junit.jupiter.api.Test;

/** The degrees of a million edges, on a cluster that has only Accumulo's own iterators at first. */
class DegreesTest extends WithStore {
  private static final int VERTICES = 10_000;
  private static final int EDGES = 1_000_000;

  private static int degree(int vertex) {
    return EDGES / VERTICES + (vertex % 2 == 0 ? vertex % 50 : -((vertex - 1) % 50));
  }

  @Test
  void aboutOneRowAVertexIsShipped() {
    shell("createtable edges\naddsplits 3 5 7");
    cluster.run(
        root -> {
          try (BatchWriter writer = root.createBatchWriter(named("edges"))) {
            for (int vertex = 0; vertex < VERTICES; vertex++) {
              Mutation edges = new Mutation(Integer.toString(vertex));
              for (int i = 0; i < degree(vertex); i++) {
                edges.put("edge", Integer.toString((vertex * 31 + i * 7) % VERTICES), "1");
              }
              writer.addMutation(edges);
            }
          }
        });
    configure(
        "edges: {row: src, qualifier: dst, value: w, columns: {src: bigint, dst: bigint, w: bigint}}");
    assertThat(IntStream.range(0, VERTICES).map(DegreesTest::degree).sum()).isEqualTo(EDGES);

    assertDegrees("SELECT src, count(*) FROM a.edges GROUP BY src", "ColumnFamilyCounter");
    assertDegrees("LARA { a.edges union[+] E(src) }", "ColumnFamilyCounter");
    cluster.installIterator(namespace());
    // A store remembers for a minute that the iterator was missing.
    Servers.await(
        () -> {
          lara.reconnect();
          return analyzed("SELECT sum(w) FROM a.edges WHERE src = 1").contains("Lara's iterator");
        });
    assertDegrees("LARA { a.edges union[+] E(src) }", "Lara's iterator");
  }

  private void assertDegrees(String query, String folder) {
    assertThat(lara.query(query).lines().stream().sorted().toList())
        .isEqualTo(
            IntStream.range(0, VERTICES)
                .mapToObj(vertex -> vertex + "," + degree(vertex))
                .sorted()
                .toList());
    Explained plan = lara.analyze(query);
    assertThat(plan.rowsShipped()).as("%s", plan).isBetween((long) VERTICES, VERTICES + 100L);
    assertThat(plan.toString()).contains(folder);
  }
}
