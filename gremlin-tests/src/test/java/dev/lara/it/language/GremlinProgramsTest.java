package dev.lara.it.language;

import dev.lara.adapter.testkit.TestGremlin;
import dev.lara.it.harness.CaseFile;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Programs give the same answers over a graph. */
class GremlinProgramsTest {
  @TestFactory
  Stream<DynamicTest> paper() {
    return cases("paper");
  }

  @TestFactory
  Stream<DynamicTest> algebra() {
    return cases("algebra");
  }

  @Test
  void pageRankGoesBackIntoTheGraph() throws IOException {
    try (TestLara lara = new TestLara()) {
      Map<String, String> graph = lara.add("g", StoreType.GREMLIN).options();
      TestGremlin.run(
          graph,
          """
          def pages = (1..4).collectEntries { [it, g.addV('page').property(T.id, it).next()] }
          [[1, 2], [1, 3], [2, 3], [3, 1], [3, 4]].each { pages[it[0]].addEdge('link', pages[it[1]], 'w', 1d) }
          """);
      String program =
          ExamplesTest.program(
              "pagerank",
              Map.of("Vertices", "g.page(vertex; v)", "Edges", "g.link as (src, dst; w)"));

      lara.execute("CREATE TABLE g.ranks OPTIONS (on 'page') AS " + program);

      Rows expected = lara.query(ExamplesTest.program("pagerank", Map.of()));
      List<String> written =
          TestGremlin.run(
              graph,
              "g.V().hasLabel('page').toList().collect { it.id() + ',' + it.value('rank') }");
      expected.assertIs("vertex,rank\n" + String.join("\n", written));
    }
  }

  private static Stream<DynamicTest> cases(String name) {
    CaseFile file = CaseFile.read(name);
    TestLara lara = new TestLara();
    String tables =
        CasesTest.define(lara, file.of(CaseFile.Kind.TABLE), List.of(StoreType.GREMLIN), false);
    return file.of(CaseFile.Kind.CASE).stream()
        .map(
            block ->
                DynamicTest.dynamicTest(
                    block.name(),
                    () -> block.check(() -> lara.query(Programs.lara(tables + block.body())))))
        .onClose(lara::close);
  }
}
