package dev.lara.it.gremlin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.TestLara;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Graphs that other programs wrote. */
class ForeignGraphTest {
  @AutoClose private final TestGraph graph = new TestGraph(Flavor.ANY_IDS);
  private final TestLara lara = graph.lara;

  @Test
  void labelsAreTables() {
    graph.fill("TinkerFactory.generateModern(graph)");

    assertThat(lara.query("SHOW TABLES FROM g").select(List.of("name")).column(0))
        .containsExactlyInAnyOrder("created", "knows", "person", "software");
    assertThat(graph.columns("g.knows"))
        .isEqualTo("id bigint, src bigint, dst bigint, weight double");
    lara.queryBothWays("SELECT * FROM g.person WHERE id IN (1, 2, 3)")
        .assertIs("id,age,name\n1,29,marko\n2,27,vadas");
    lara.query("LARA { g.created as (src, dst; weight) union[+] E(dst) }")
        .assertIs("dst,weight\n3,1.0\n5,1.0");
  }

  @Test
  void eachPropertyGetsTheNarrowestTypeThatHoldsItsValues() {
    graph.fill(
        """
        graph.addVertex(T.label, 't', T.id, 1, 'whole', 1, 'number', 1, 'mixed', 5, 'single', 0.5f, 'money', 1.5,
            'at', new Date(1000), 'list', [1, 2], 'map', [a: [1, 'x']], 'huge', 9007199254740993L)
        graph.addVertex(T.label, 't', T.id, 2L, 'whole', 5000000000L, 'number', 2.5d, 'mixed', 'five',
            'money', 20.25, 'list', [], 'huge', 0.5d, 'yes', true, 'none', null)
        """);

    assertThat(graph.columns("g.t"))
        .isEqualTo(
            "id bigint, at timestamptz, huge varchar, list bigint[], map varchar, mixed varchar, money decimal(38,2), none varchar, number double, single real, whole bigint, yes boolean");
    assertThat(
            lara.query(
                    "SELECT id, at, huge, list, map, mixed, number, whole, yes FROM g.t ORDER BY id")
                .values())
        .containsExactly(
            Rows.row(
                1,
                Instant.ofEpochSecond(1),
                "9007199254740993",
                List.of(1L, 2L),
                "{\"a\":[1,\"x\"]}",
                "5",
                1.0,
                1,
                null),
            Rows.row(2, null, "0.5", List.of(), null, "five", 2.5, 5000000000L, true));
    lara.queryBothWays("SELECT id FROM g.t WHERE mixed = '5' AND none IS NULL AND money = 1.5")
        .assertIs("id\n1");
    lara.queryBothWays("SELECT count(none) AS n FROM g.t").assertIs("n\n0");
  }

  @Test
  void propertyWithSeveralValuesIsAnArray() {
    graph.fill("TinkerFactory.generateTheCrew(graph)");

    assertThat(lara.query("SELECT location FROM g.person WHERE name = 'daniel'").single())
        .isEqualTo(List.of("spremberg", "kaiserslautern", "aachen"));
    lara.execute(
        "INSERT INTO g.person (id, name, location) VALUES (77, 'eve', ARRAY['oslo', 'oslo', 'rome'])");
    assertThat(graph.run("g.V().has('name', 'eve').values('location')"))
        .containsExactly("oslo", "oslo", "rome");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "INSERT INTO g.person (id, location) VALUES (78, ARRAY['oslo', NULL])");
  }

  @Test
  void namesThatClashAreKeptApart() {
    graph.fill(
        "def a = graph.addVertex(T.label, 'link', T.id, 1, 'id', 'own'); a.addEdge('link', a, T.id, 2, 'src', 'x')");

    lara.query("SELECT * FROM g.link").assertIs("id,property_id\n1,own");
    lara.query("SELECT * FROM g.link_edges").assertIs("id,src,dst,property_src\n2,1,1,x");
  }

  @Test
  void idsMayBeTextOrUuids() {
    graph.fill(
        """
        def ann = graph.addVertex(T.label, 'user', T.id, 'ann')
        graph.addVertex(T.label, 'user', T.id, '')
        ann.addEdge('has', graph.addVertex(T.label, 'key', T.id, new UUID(-1, 1), 'n', 7))
        """);

    assertThat(graph.columns("g.has")).isEqualTo("id bigint, src varchar, dst uuid");
    String join = "SELECT k.n FROM g.has h JOIN g.key k ON k.id = h.dst WHERE h.src IN ('ann', '')";
    lara.queryBothWays(join).assertIs("n\n7");
    lara.queryBothWays("SELECT count(*) AS n FROM g.user WHERE id IN ('', 'ann', 'bo')")
        .assertIs("n\n2");
    lara.queryBothWays("SELECT n FROM g.key WHERE id > '00000000-0000-0000-0000-000000000005'")
        .assertIs("n\n7");
  }

  @Test
  void idsThatReadAlikeAreJoinedByValueAndAreNoKey() {
    graph.fill(
        """
        def a = graph.addVertex(T.label, 'v', T.id, 1, 'name', 'int')
        graph.addVertex(T.label, 'v', T.id, 1L, 'name', 'long').addEdge('e', a)
        """);
    lara.execute("SET place = 'g'");

    lara.queryBothWays("SELECT v.name FROM g.e JOIN g.v ON v.id = e.dst")
        .assertIs("name\nint\nlong");
    lara.queryBothWays("SELECT id, count(*) AS n FROM g.v WHERE id = 1 GROUP BY id")
        .assertIs("id,n\n1,2");
    lara.assertFails(ErrorKind.BAD_VALUE, "INSERT INTO g.e (src, dst) VALUES (1, 1)")
        .hasMessageContaining("ambiguous");
  }

  @Test
  void parallelEdgesAreRowsThatAMatrixMustMerge() {
    graph.fill(
        "def a = graph.addVertex(T.id, 1); a.addEdge('e', a, 'w', 2); a.addEdge('e', a, 'w', 2)");

    lara.query("SELECT src, dst, w FROM g.e").assertIs("src,dst,w\n1,1,2\n1,1,2");
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "LARA { g.e as (src, dst; w) }");
    lara.queryBothWays("LARA { g.e as (src, dst; w) merge[+] }").assertIs("src,dst,w\n1,1,4");
  }

  @Test
  void changeToASmallGraphIsSeenByTheNextStatement() {
    graph.fill("graph.addVertex(T.label, 't', T.id, 1, 'a', 1)");
    lara.query("SELECT * FROM g.t").assertIs("id,a\n1,1");
    graph.fill("graph.addVertex(T.label, 't', T.id, 2, 'a', 'x', 'b', 2)");
    lara.query("SELECT * FROM g.t").assertIs("id,a,b\n1,1,NULL\n2,x,2");
  }

  @Test
  void surveyFindsTheOneValueThatItsSampleLacks() {
    graph.fill(
        """
        (1..1500).each { graph.addVertex(T.label, 't', T.id, it, 'same', it, 'fraction', it, 'text', it, 'many', it, 'wide', 0.5d) }
        def last = g.V().tail(1).next()
        last.property('fraction', 0.5d); last.property('text', 'x'); last.property('rare', true)
        last.property('wide', 9007199254740993L)
        last.property(VertexProperty.Cardinality.list, 'many', 2)
        """);

    assertThat(graph.columns("g.t"))
        .isEqualTo(
            "id bigint, fraction double, many bigint[], rare boolean, same bigint, text varchar, wide double");
    // The server cannot tell that a double would round this one, but reading it does.
    assertThat(lara.query("SELECT wide FROM g.t").column(0)).contains("9007199254740993");
  }

  @Test
  void valueThatAKeptSurveyDidNotForeseeRenewsIt() {
    graph.fill(
        "(1..10001).each { graph.addVertex(T.id, it) }; graph.addVertex(T.label, 't', T.id, 0, 'a', 1, 'b', 1)");
    lara.query("SELECT a, b FROM g.t").assertIs("a,b\n1,1");

    graph.fill("g.V(0).property('a', 1.5d).property('c', 1).iterate()");
    assertThat(graph.columns("g.t")).isEqualTo("id bigint, a bigint, b bigint");
    lara.query("SELECT a FROM g.t").assertIs("a\n1.5");
    graph.fill("g.V(0).property(list, 'b', 2).iterate()");
    assertThat(lara.query("SELECT b FROM g.t").single()).isEqualTo(List.of(1L, 2L));
  }

  @Test
  void declaredTypeIsReachedByACast() {
    graph.fill(
        "[30, '31', null].eachWithIndex { age, i -> graph.addVertex(T.label, 't', T.id, i, 'age', age) }");
    graph.fill("graph.addVertex(T.label, 'u', 'bad', 'x')");
    graph.declare("t: {columns: {age: integer, future: varchar}}\nu: {columns: {bad: date}}");

    lara.queryBothWays("SELECT id, future FROM g.t WHERE age > 30").assertIs("id,future\n1,NULL");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT bad FROM g.u")
        .hasMessageContainingAll("\"bad\"", "g.u", "String x");
  }

  @Test
  void tableThatIsDeclaredInFullIsNotSurveyed() {
    graph.fill("TinkerFactory.generateModern(graph)");
    graph.declare(
        """
        knows: {element: edge, columns: {src: integer, dst: integer}}
        person: {element: vertex, columns: {id: integer, name: bigint}}
        planned: {element: vertex, columns: {id: bigint}}
        """);

    lara.queryBothWays("SELECT * FROM g.knows WHERE src = 1").assertIs("src,dst\n1,2\n1,4");
    lara.assertFails(ErrorKind.UNSUPPORTED, "DROP TABLE g.knows");
    lara.query("SELECT * FROM g.planned").assertIs("id");
    lara.assertFails(ErrorKind.TYPE_MISMATCH, "SELECT name FROM g.person");
  }

  @Test
  void conditionOnADeclaredTableMissesNoValue() {
    graph.fill(
        """
        graph.addVertex(T.label, 't', 'n', 1, 'at', new Date(5000), 'age', 'old')
        graph.addVertex(T.label, 't', 'n', 2, 'at', java.time.Instant.ofEpochSecond(5))
        graph.addVertex(T.label, 't', 'n', 3, 'at', new Date(0))
        """);
    graph.declare("t: {element: vertex, columns: {n: integer, at: timestamptz, age: integer}}");

    lara.query("SELECT n FROM g.t WHERE at > '1970-01-01 00:00:01+00'").assertIs("n\n1\n2");
    lara.assertFails(ErrorKind.TYPE_MISMATCH, "SELECT n FROM g.t WHERE age > 30")
        .hasMessageContainingAll("\"age\"", "another type");
  }

  @Test
  void sampleSettingsDescribeAGraph() throws IOException {
    graph.fill("TinkerFactory.generateModern(graph)");
    String sample =
        Files.readString(Path.of(System.getProperty("lara.root"), "conf/catalog/gremlin.yaml"));
    graph.declare(sample.substring(sample.indexOf("tables:\n") + "tables:\n".length()));

    assertThat(graph.columns("g.person")).isEqualTo("id bigint, age integer, name varchar");
    lara.query("SELECT * FROM g.clicked").assertIs("src,dst,at");
  }

  @Test
  void insertWritesTheClassesThatTheOtherProgramDoes() {
    graph.fill("graph.addVertex(T.label, 't', T.id, 1, 'n', 1, 'at', new Date(0), 'price', 1.5)");

    lara.execute(
        "INSERT INTO g.t (id, n, at, price) VALUES (2, 3, '2020-01-01 00:00:00.5+00', 0.125)");
    assertThat(graph.run("g.V(2).values('at', 'n').toList()*.getClass()*.simpleName.sort()"))
        .containsExactly("Date", "Integer");
    assertThat(graph.run("g.V(2).values('price')")).containsExactly("0.125");
    lara.assertFails(
        ErrorKind.BAD_VALUE,
        "INSERT INTO g.t (id, at) VALUES (3, '2020-01-01 00:00:00.000001+00')");
  }
}
