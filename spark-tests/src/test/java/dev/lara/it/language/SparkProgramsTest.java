package dev.lara.it.language;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.spark.TestCluster;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Programs give the same answers on a cluster. */
class SparkProgramsTest {
  private static TestLara open() {
    TestCluster.startEmpty();
    TestLara lara = new TestLara();
    lara.add("cluster", StoreType.SPARK);
    return lara;
  }

  /** The tables lie in Spark, in PostgreSQL and in RocksDB by turns. */
  @TestFactory
  Stream<DynamicTest> paper() {
    return cases("paper");
  }

  @TestFactory
  Stream<DynamicTest> algebra() {
    return cases("algebra");
  }

  private static Stream<DynamicTest> cases(String name) {
    CaseFile file = CaseFile.read(name);
    TestLara lara = open();
    String tables =
        CasesTest.define(
            lara,
            file.of(CaseFile.Kind.TABLE),
            List.of(StoreType.POSTGRESQL, StoreType.SPARK, StoreType.ROCKSDB),
            false);
    lara.execute("SET place = 'in_spark'");
    return file.of(CaseFile.Kind.CASE).stream()
        .map(
            block ->
                DynamicTest.dynamicTest(
                    block.name(),
                    () -> block.check(() -> lara.query(Programs.lara(tables + block.body())))))
        .onClose(lara::close);
  }

  @Test
  void pageRankStaysOnTheClusterAndLeavesNothing() throws IOException {
    int vertices = 500;
    int steps = 4;
    try (TestLara lara = open()) {
      lara.add("pg", StoreType.POSTGRESQL)
          .executeNative(
              """
              CREATE TABLE edges (src int8, dst int8, w float8, PRIMARY KEY (src, dst));
              INSERT INTO edges SELECT DISTINCT 1 + i % 450, 1 + (i * i + i / 450) % 500, 1 FROM generate_series(1, 5000) i;
              """);
      lara.add("kv", StoreType.ROCKSDB);
      lara.execute(
          "CREATE TABLE kv.vertices KEY (vertex) AS SELECT CAST(i AS bigint) AS vertex FROM generate_series(1, "
              + vertices
              + ") AS g (i)");
      String program =
          ExamplesTest.program(
              "pagerank",
              Map.of(
                  "Edges", "pg.edges", "Vertices", "kv.vertices", "steps", String.valueOf(steps)));
      Rows local = lara.query(program);

      lara.execute("SET place = 'cluster'");
      int earlier = TestCluster.status("sql?length=100000").size();
      lara.query(program).assertMatches(local, false);
      List<String> plans =
          TestCluster.status("sql?length=100000&offset=" + earlier).stream()
              .map(query -> query.path("planDescription").asText())
              .filter(
                  plan -> plan.contains("InMemoryTableScan") || plan.contains("In-memory table"))
              .filter(plan -> plan.contains("Join"))
              .toList();
      assertThat(plans).as("joins of cached tables").hasSizeGreaterThanOrEqualTo(steps);
      assertThat(plans.subList(plans.size() - 2, plans.size()))
          .as("the last steps' plans")
          .noneMatch(plan -> plan.contains("JDBCRelation"));
      TestCluster.assertNothingIsLeft();

      Explained plan = lara.analyze(program);
      assertThat(plan.sites()).doesNotContain("pg");
      // The program names the vertices three times. Twice they go out of their store and into the
      // cluster, and once only their count does.
      assertThat(plan.rowsShipped())
          .as("those, the ranks, and the scalars in %s", plan)
          .isEqualTo(2 * (2 * vertices + 1) + vertices + 1 + steps);
    }
  }

  @Test
  void loopMovesByItselfWhenItsTableIsOverTheLocalLimit() {
    try (TestLara lara = open()) {
      lara.add("pg", StoreType.POSTGRESQL)
          .executeNative(
              "CREATE TABLE a (k int8 PRIMARY KEY, v int8); INSERT INTO a SELECT i, 1 FROM generate_series(1, 100000) i; ANALYZE a;");
      lara.execute("ALTER STORE cluster OPTIONS (localLimit '1MB')");
      String program = "LARA { A := pg.a; for i in 1 .. 3 { A := A union[+] A; } A union[+] E() }";
      Explained plan = lara.analyze(program);
      assertThat(plan.rowsShipped()).as("%s", plan).isLessThan(10);
      lara.query(program).assertIs("v\n800000");
    }
  }
}
