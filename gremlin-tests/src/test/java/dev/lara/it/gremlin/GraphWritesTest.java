package dev.lara.it.gremlin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.TestLara;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What Lara writes, as other programs see it. */
class GraphWritesTest {
  private static final String PEOPLE =
      "CREATE TABLE g.person KEY (id) AS SELECT * FROM (VALUES (1, 'Ann'), (2, 'Bo'), (3, NULL)) AS t (id, name)";
  private static final String CONTENTS =
      "[g.V().elementMap().toList(), g.E().elementMap().toList()]";

  @ParameterizedTest
  @EnumSource(Flavor.class)
  void rowsBecomeVerticesAndEdges(Flavor flavor) {
    try (TestGraph graph = new TestGraph(flavor)) {
      TestLara lara = graph.lara;
      lara.execute(
          PEOPLE,
          "CREATE TABLE g.knows AS SELECT * FROM (VALUES (1, 2, 7), (1, 2, 7), (2, 9, NULL)) AS t (src, dst, since)",
          "INSERT INTO g.person VALUES (4, 'Di')",
          "INSERT INTO g.knows VALUES (4, 1, 8)");

      assertThat(graph.run("g.V(1L).outE('knows').has('since', 7).inV().values('name')"))
          .containsExactly("Bo", "Bo");
      assertThat(graph.run("g.V(1L).in().values('name')")).containsExactly("Di");
      assertThat(graph.run("g.V(2L).out().label()")).containsExactly("vertex");
      assertThat(graph.run("g.V(3L).properties().count()")).containsExactly("0");
      lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO g.person VALUES (5, 'Ed'), (9, 'Flo')")
          .hasMessageContaining("labelled vertex");
      lara.assertFails(ErrorKind.DENIED, "DROP TABLE g.person").hasMessageContaining("knows");
      lara.execute("DROP TABLE g.knows", "DROP TABLE g.person", "DROP TABLE g.vertex");
      assertThat(graph.run("g.V().count()")).containsExactly("0");
      assertThat(lara.update(PEOPLE)).isEqualTo(3);
    }
  }

  @ParameterizedTest
  @EnumSource(Flavor.class)
  void resultGoesOntoTheVerticesThatItIsAbout(Flavor flavor) {
    try (TestGraph graph = new TestGraph(flavor)) {
      TestLara lara = graph.lara;
      lara.execute(PEOPLE);
      List<String> before = graph.run(CONTENTS);
      String create = "CREATE TABLE g.score KEY (v) OPTIONS (on 'person') AS ";

      lara.assertFails(
          ErrorKind.BAD_VALUE, create + "SELECT * FROM (VALUES (1, 5), (8, 6)) AS t (v, score)");
      lara.assertFails(ErrorKind.ALREADY_EXISTS, create + "SELECT 1 AS v, 'x' AS name");
      lara.execute(create + "SELECT 1 AS v, 5 AS score", "INSERT INTO g.score VALUES (2, 6)");
      lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO g.score VALUES (2, 7)");
      lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO g.score VALUES (3, NULL)");
      lara.query("SELECT * FROM g.score").assertIs("v,score\n1,5\n2,6");
      lara.query("SELECT * FROM g.person").assertIs("id,name,score\n1,Ann,5\n2,Bo,6\n3,NULL,NULL");
      lara.execute("DROP TABLE g.score");
      assertThat(graph.run(CONTENTS)).isEqualTo(before);
    }
  }

  @Test
  void idsThatTheGraphCannotGiveAreKeptAsProperties() {
    try (TestGraph graph = new TestGraph(Flavor.LONG_IDS)) {
      graph.lara.execute(
          PEOPLE,
          "CREATE TABLE g.taken KEY (id) AS SELECT id, 1 AS n FROM g.person",
          "CREATE TABLE g.word KEY (id) AS SELECT 'abc' AS id",
          "CREATE TABLE g.padded KEY (id) AS SELECT '0099' AS id");

      assertThat(graph.run("g.V().values('id')"))
          .containsExactlyInAnyOrder("1", "2", "3", "abc", "0099");
      assertThat(graph.run("g.V().hasLabel('padded').count()")).containsExactly("1");
      graph
          .lara
          .queryBothWays("SELECT p.name FROM g.person p JOIN g.taken t USING (id) WHERE t.id = 2")
          .assertIs("name\nBo");
    }
  }

  @Test
  void insertIntoAnotherProgramsLabelsLetsTheGraphChooseIds() {
    try (TestGraph graph = new TestGraph(Flavor.LONG_IDS)) {
      graph.fill("TinkerFactory.generateModern(graph)");

      graph.lara.execute(
          "INSERT INTO g.person (name, age) VALUES ('eve', 40)",
          "INSERT INTO g.knows (src, dst, weight) SELECT id, 1, 0.25 FROM g.person WHERE name = 'eve'");
      assertThat(graph.run("g.V(1).inE('knows').has('weight', 0.25d).outV().values('name')"))
          .containsExactly("eve");
      graph
          .lara
          .assertFails(
              ErrorKind.BAD_VALUE, "INSERT INTO g.knows (src, dst) VALUES (1, 2), (1, 404)")
          .hasMessageContaining("404");
      graph.lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO g.knows (src) VALUES (1)");
      assertThat(graph.run("g.E().hasLabel('knows').count()")).containsExactly("3");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LONG_IDS", "TRANSACTIONS"})
  void writeThatFailsHalfwayLeavesNothing(Flavor flavor) {
    try (TestGraph graph = new TestGraph(flavor)) {
      graph.lara.execute(PEOPLE);
      List<String> before = graph.run(CONTENTS);

      // The graph makes Long ids of the texts, which Lara notices only once it has added them.
      graph
          .lara
          .assertFails(
              ErrorKind.BAD_VALUE,
              "CREATE TABLE g.e AS SELECT '1' AS src, '0' || i AS dst FROM generate_series(50, 60) i")
          .hasMessageContaining("element 'vertex'");
      assertThat(graph.run(CONTENTS)).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LONG_IDS", "TRANSACTIONS"})
  void keyOfEdgesIsKeptUntilAnotherProgramBreaksIt(Flavor flavor) {
    try (TestGraph graph = new TestGraph(flavor)) {
      TestLara lara = graph.lara;
      lara.execute(
          "CREATE TABLE g.m KEY (r, c) OPTIONS (src 'r', dst 'c', vertices 'node') AS SELECT 1 AS r, 2 AS c, 5 AS v");
      lara.execute("INSERT INTO g.m VALUES (2, 1, 6)");
      lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO g.m VALUES (1, 1, 0), (1, 2, 0)");
      lara.query("SELECT * FROM g.node").assertIs("id\n1\n2");

      graph.run("g.V(1L).addE('m').to(__.V(2L)).property('v', 5).id()");
      lara.queryBothWays("SELECT DISTINCT r, c FROM g.m").assertIs("r,c\n1,2\n2,1");
    }
  }

  @Test
  void tableWhoseWriterWasCutOffIsNotRead() {
    try (TestGraph graph = new TestGraph(Flavor.LONG_IDS)) {
      graph.lara.execute(PEOPLE);
      graph.run("g.V().hasLabel('lara_table').property('lara_unfinished', true).id()");

      graph
          .lara
          .assertFails(ErrorKind.STORE_ERROR, "SELECT * FROM g.person")
          .hasMessageContaining("DROP TABLE");
      graph.lara.execute("DROP TABLE g.person", PEOPLE);
    }
  }

  @Test
  void badNamesAndOptionsAreRefused() {
    try (TestGraph graph = new TestGraph(Flavor.LONG_IDS)) {
      TestLara lara = graph.lara;
      lara.assertFails(
          ErrorKind.UNKNOWN_NAME, "CREATE TABLE g.t OPTIONS (elements 'edge') AS SELECT 1 AS a");
      for (String rest :
          List.of(
              "t OPTIONS (element 'face') AS SELECT 1 AS a",
              "t OPTIONS (element 'edge') AS SELECT 1 AS src",
              "t OPTIONS (element 'vertex', src 'a') AS SELECT 1 AS a",
              "t OPTIONS (on 'person') AS SELECT 1 AS a, 2 AS b",
              "t AS SELECT 1 AS \"~id\"",
              "lara_table AS SELECT 1 AS a")) {
        lara.assertFails(ErrorKind.BAD_VALUE, "CREATE TABLE g." + rest);
      }
      assertThat(graph.run("g.V().count()")).containsExactly("0");
    }
  }
}
