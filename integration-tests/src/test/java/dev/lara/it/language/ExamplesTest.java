package dev.lara.it.language;

import static dev.lara.it.language.Programs.lara;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.it.harness.RowComparer;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.language.statement.Script;
import dev.lara.language.statement.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The programs of examples/, on their own tables and on graphs with published answers. */
class ExamplesTest {
  private static final Path EXAMPLES = Path.of(System.getProperty("lara.root"), "examples");

  /**
   * Each output, with a blank between rows. Ranks, centres and weights come from the same
   * iterations in Python.
   */
  private static final Map<String, List<String>> ANSWERS =
      Map.ofEntries(
          Map.entry(
              "joint-pagerank",
              List.of(
                  "person,rank 1,0.4202870365963136 2,0.28816253008532144 3,0.2915504333183645")),
          Map.entry(
              "pagerank",
              List.of(
                  "vertex,rank 1,0.23399370984729795 2,0.18667123430651766 3,0.34534134599888616 4,0.23399370984729795")),
          Map.entry(
              "personalised-pagerank",
              List.of(
                  "link,score a,0.2804008899535081 b,0.23167044129357475 c,0.31609033811242815 d,0.1718383306404888")),
          Map.entry("k-means", List.of("centre,dim,x 1,1,1.25 1,2,0.5 2,1,8.5 2,2,7.5")),
          Map.entry(
              "logistic-regression",
              List.of(
                  "feature,weight 1,-0.9093863630070045 2,1.140070941515969 3,0.35114419173516787")),
          Map.entry("markov-clustering", List.of("node,centre 1,3 2,3 3,3 4,4 5,4 6,4")),
          Map.entry(
              "lu",
              List.of(
                  "r,c,v 1,1,1 2,1,2 2,2,1 3,1,-1 3,2,-1 3,3,1",
                  "r,c,v 1,1,2 1,2,1 1,3,1 2,2,-8 2,3,-2 3,3,1")),
          Map.entry("shortest-paths", List.of("vertex,distance 1,0 2,0 3,4 4,5")),
          Map.entry("breadth-first-search", List.of("vertex,depth 1,0 2,1 3,1 4,2")),
          Map.entry("connected-components", List.of("vertex,component 1,1 2,1 3,1 4,4 5,4 6,6")),
          Map.entry("triangles", List.of("triangles 2")),
          Map.entry(
              "convolution",
              List.of(
                  "y,x,v 0,0,1 0,1,2 0,2,3 1,0,5 1,1,7 1,2,9 2,0,12 2,1,15 2,2,18 3,0,11 3,1,13 3,2,15 4,0,7 4,1,8 4,2,9")),
          Map.entry("moving-sum", List.of("t,v 1.0,4 1.3,12 2.5,18 3.1,16 5.0,5 9.0,42")),
          Map.entry(
              "combblas",
              List.of(
                  "r,c,v 1,3,10 2,1,-3 2,3,15 3,1,-8",
                  "r,c,v 1,1,2 2,1,1 2,3,15",
                  "r,v 1,11 2,1.5 3,-40",
                  "r,c,v 1,1,2",
                  "r,c,v 1,2,2 2,2,3 3,1,-4",
                  "r,c,v 1,1,3 1,2,2 2,1,-1 2,2,3 2,3,5 3,1,-4",
                  "c,v 1,-3 2,5",
                  "r,c,v 1,1,1 3,1,-4",
                  "r,c,v 1,1,2 1,2,2 2,1,-1 2,2,3 2,3,5 3,1,-4",
                  "r,c,v 1,1,10 1,2,1 2,2,1.5 3,1,-40",
                  "r,c,v 1,1,1 1,2,20 2,2,30 3,1,-4",
                  "r,c,v 1,1,1 1,2,4 2,2,9 3,1,16")));

  @AutoClose private final TestLara lara = new TestLara();

  static List<String> examples() throws IOException {
    try (Stream<Path> files = Files.list(EXAMPLES)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".lara"))
          .map(name -> name.replace(".lara", ""))
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void givesItsAnswer(String example) throws IOException {
    List<Rows> outputs = lara.results(program(example, Map.of()));
    assertThat(outputs).hasSameSizeAs(ANSWERS.get(example));
    for (int i = 0; i < outputs.size(); i++) {
      outputs.get(i).assertIs(ANSWERS.get(example).get(i).replace(' ', '\n'));
    }
  }

  /** The scores are NumPy's, from the dense matrix of ratings. */
  @Test
  void recommendsAcrossStores() throws IOException {
    List<String> statements =
        Script.split(Files.readString(EXAMPLES.resolve("recommender.sql"))).stream()
            .map(Text::content)
            .toList();
    statements.subList(0, statements.size() - 1).forEach(lara::execute);
    lara.queryBothWays(statements.get(statements.size() - 1))
        .assertIs(
            """
            customer,name,score
            ann,tray,2.0865558152799646
            ann,ladle,1.620048168519733
            bob,tray,2.6783579200279006
            bob,teapot,2.5152677068415565
            cy,kettle,2.678790032330158
            cy,ladle,1.557869866076501
            dee,teapot,1.881657713563264
            dee,tray,0.9553946329477229
            eve,kettle,2.163882281237222
            eve,whisk,1.8015093964441802""");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      textBlock =
          """
          pagerank             => pagerank(Edges, damping, steps)
          breadth-first-search => bfs(Edges, source)
          shortest-paths       => shortest_paths(Edges, source)
          connected-components => { vertex; component := min(c) default -1 | components(Edges union[max] [(6, 6, 1.0)] as (src, dst; w = 0.0))(vertex, c; _) }
          """)
  void theStandardLibraryAgrees(String example, String call) throws IOException {
    String inputs =
        Files.readAllLines(EXAMPLES.resolve(example + ".lara")).stream()
            .takeWhile(line -> !line.isEmpty())
            .collect(joining("\n"));
    lara.query(lara(inputs + "\nimport graph;" + call))
        .assertIs(ANSWERS.get(example).get(0).replace(' ', '\n'));
  }

  /** The validation graphs of LDBC Graphalytics. A vertex that is not reached has the default. */
  @ParameterizedTest
  @Tag("public-data")
  @CsvSource({"directed, 1", "undirected, 2"})
  void matchesGraphalytics(String kind, String source) throws IOException {
    Path graph = Path.of(System.getProperty("lara.data"), "graphalytics", "example-" + kind);
    lara.add("pg", StoreType.POSTGRESQL);
    lara.add("kv", StoreType.ROCKSDB);
    Programs.store(
        lara, "pg.edges", literal(Path.of(graph + ".e")) + " as (src, dst; w = 0.0)", false);
    Programs.store(lara, "kv.vertices", literal(Path.of(graph + ".v")) + " as (vertex;)", false);
    String edges =
        kind.equals("directed") ? "pg.edges" : "(pg.edges union[max] pg.edges(dst, src; w))";

    for (String[] run :
        new String[][] {
          {"pagerank", "PR"},
          {"breadth-first-search", "BFS"},
          {"shortest-paths", "SSSP"},
          {"connected-components", "WCC"}
        }) {
      Map<String, String> inputs =
          Map.of(
              "Edges",
              edges + (run[1].equals("SSSP") ? " as (src, dst; w = inf)" : ""),
              "Vertices",
              "kv.vertices",
              "source",
              source,
              "steps",
              "2");
      List<List<Object>> expected =
          Files.readAllLines(Path.of(graph + "-" + run[1])).stream()
              .filter(line -> !line.endsWith("Infinity") && !line.endsWith(" " + Long.MAX_VALUE))
              .map(line -> List.<Object>of((Object[]) line.split(" ", -1)))
              .toList();
      RowComparer.assertSame(expected, lara.query(program(run[0], inputs)).values(), false);
    }
  }

  private static String literal(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .map(line -> "(" + line.replace(" ", ", ") + ")")
        .collect(joining(", ", "[", "]"));
  }

  /** An example, with other values in the first assignment to some of its variables. */
  static String program(String example, Map<String, String> inputs) throws IOException {
    String text = Files.readString(EXAMPLES.resolve(example + ".lara"));
    for (Map.Entry<String, String> input : inputs.entrySet()) {
      text =
          text.replaceFirst(
              "(?ms)^" + input.getKey() + " := .*?;$",
              input.getKey() + " := " + input.getValue() + ";");
    }
    return lara(text);
  }
}
