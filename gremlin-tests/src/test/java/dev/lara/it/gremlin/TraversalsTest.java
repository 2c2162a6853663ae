package dev.lara.it.gremlin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.testkit.TestGremlin.Flavor;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes a traversal gives the hub's answer, on a graph of awkward values. */
class TraversalsTest {
  private static final List<String> NUMBERS = List.of("0", "1", "2", "-1", "3", "5000000000");
  private static final List<String> DOUBLES =
      List.of("0", "1", "0.5", "-1", "'NaN'", "'Infinity'", "'-Infinity'");
  private static final List<String> TEXTS =
      List.of("''", "'a'", "'A'", "'é'", "'\uFFFD'", "'😀'", "'1'");
  private static final List<String> MOMENTS =
      List.of(
          "'1970-01-01 00:00:00.001+00'",
          "'1970-01-01 00:00:00.0015+00'",
          "'1970-01-01 00:00:00.002+00'",
          "'infinity'");
  private static final List<String> OPERATORS = List.of("=", "<>", "<", "<=", ">", ">=");

  @AutoClose private static final TestGraph GRAPH = new TestGraph(Flavor.ANY_IDS);
  private static final TestLara LARA = GRAPH.lara;

  @BeforeAll
  static void fill() {
    GRAPH.fill(
        """
        def random = new Random(1)
        def choices = [
            n: [0, 1, 1L, 2, (short) 2, -1, 5000000000L],
            x: [0d, -0d, 1, 1d, 0.5f, -1d, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY],
            s: ['', 'a', 'A', 'é', '\uFFFD', '😀', 'a😀'],
            at: [new Date(1), new Date(2), new Date(3)],
            mixed: [1, '1', 'a', true]]
        def fillIn = { element ->
          choices.each { key, values ->
            if (random.nextInt(5) > 0) element.property(key, values[random.nextInt(values.size())])
          }
          element
        }
        def vertices = (0..<24).collect {
          fillIn(graph.addVertex(T.label, it % 4 == 3 ? 'b' : 'a', T.id, it % 2 == 0 ? it : (Object) (long) it))
        }
        (0..<120).each {
          def from = vertices[random.nextInt(18)]
          fillIn(from.addEdge(it % 3 == 0 ? 'f' : 'e', vertices[random.nextInt(22)], T.id, 100 + it))
        }
        """);
    LARA.add("other", StoreType.DUCKDB);
    LARA.execute(
        "CREATE TABLE other.few AS SELECT * FROM (VALUES (1, 2), (4, 5), (4, 5), (NULL, 1), (7, 99)) AS t (a, b)",
        "SET place = 'g'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT p.s, q.s FROM g.a p JOIN g.e ON e.src = p.id JOIN g.b q ON q.id = e.dst WHERE p.n = 1",
        "SELECT e.src, f.dst FROM g.e JOIN g.f ON f.src = e.dst WHERE f.dst IN (1, 2, 3) AND e.src <> f.dst",
        "SELECT count(*) FROM g.e x JOIN g.e y ON y.src = x.dst JOIN g.e z ON z.src = y.dst AND z.dst = x.src",
        "SELECT id FROM g.e WHERE src = dst",
        "SELECT src, count(*), count(x) FROM g.e GROUP BY src",
        "SELECT n, x, mixed, count(*) FROM g.e GROUP BY n, x, mixed",
        "SELECT count(*), count(s) FROM g.e WHERE id = 5",
        "SELECT a.id, count(e.dst) FROM g.a LEFT JOIN g.e ON e.src = a.id GROUP BY a.id",
        "SELECT a.id, f.x FROM g.a LEFT JOIN g.f ON f.dst = a.id AND f.x < 1",
        "SELECT id FROM g.a WHERE EXISTS (SELECT FROM g.e WHERE e.src = a.id AND e.x < 1)",
        "SELECT id FROM g.a WHERE NOT EXISTS (SELECT FROM g.e WHERE e.dst = a.id AND e.x < 0)",
        "SELECT id FROM g.e WHERE x > 0.5 OR s IS NULL",
        "SELECT id FROM g.e WHERE n NOT IN (1, 2) AND s LIKE 'a%'",
        "SELECT id FROM g.a WHERE id IN (4294967297, 2)",
        "LARA { g.e as (src, id;) union[+] E(src) }"
      })
  void runsWholeInTheGraph(String query) {
    int rows = LARA.queryBothWays(query).size();
    assertThat(rows).isPositive();
    assertThat(LARA.analyze(query).on("g").actualRows())
        .as("%s", LARA.explain(query))
        .isEqualTo(rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"mixed = '1'", "s < '😀'", "x < n", "n + 1 = 2"})
  void conditionThatTheServerWouldTestOtherwiseStaysOnTheHub(String condition) {
    String query = "SELECT id FROM g.e WHERE " + condition;
    assertThat(LARA.queryBothWays(query).size()).isBetween(1, 79);
    assertThat(LARA.analyze(query).on("g").actualRows()).isEqualTo(80);
  }

  @Test
  void groupsThatLaraMergesCountAsShipped() {
    Explained plan = LARA.analyze("SELECT n, count(*) FROM g.e GROUP BY n");
    assertThat(plan.on("g").actualRows()).isEqualTo(6);
    assertThat(plan.rowsShipped()).as("with 1 and 2 in two classes each").isEqualTo(8);
  }

  @Test
  void valueIsNeverReadAsCode() {
    String text = "'); g.V().drop().iterate(); ('${g.V().drop().iterate()}\"";
    LARA.query("SELECT id FROM g.a WHERE s = " + Sql.text(text)).assertIs("id");
    assertThat(GRAPH.run("g.V().count()")).containsExactly("24");
  }

  @Test
  void parameterIsBoundForEachRun() throws SQLException {
    try (PreparedStatement query =
        LARA.connection().prepareStatement("SELECT count(*) FROM g.e WHERE s < ? AND src > ?")) {
      for (String text : List.of("b", "😀")) {
        query.setString(1, text);
        query.setInt(2, 3);
        assertThat(Rows.read(query.executeQuery()).single())
            .isEqualTo(
                LARA.queryUnoptimized(
                        "SELECT count(*) FROM g.e WHERE s < '" + text + "' AND src > 3")
                    .single());
      }
    }
  }

  /** {@code -Dlara.graphQueries=N} tries more. */
  @Test
  void randomPatternsGiveTheAnswersOfTheHub() {
    int queries = Integer.getInteger("lara.graphQueries", 40);
    int joinedInTheGraph = 0;
    for (int seed = 0; seed < queries; seed++) {
      String query = randomQuery(new Random(seed * 7919L));
      LARA.queryBothWays(query);
      joinedInTheGraph +=
          LARA.explain(query).fragmentsOn("g").stream()
                  .anyMatch(part -> part.nativeQuery().matches(".*\\.as\\(\"[ve]\\d.*"))
              ? 1
              : 0;
    }
    assertThat(joinedInTheGraph).isGreaterThan(queries / 4);
  }

  private static String randomQuery(Random random) {
    List<String> tables = new ArrayList<>();
    List<String> ends = new ArrayList<>();
    List<String> conditions = new ArrayList<>(List.of("true"));
    StringBuilder from = new StringBuilder();
    for (int i = 0, count = 1 + random.nextInt(4); i < count; i++) {
      String alias = "t" + i;
      String label = pick(random, List.of("a", "a", "b", "e", "e", "f", "f"));
      List<String> own =
          label.compareTo("e") < 0
              ? List.of(alias + ".id")
              : List.of(alias + ".src", alias + ".dst");
      String table = "g." + label + " " + alias;
      int kind = random.nextInt(8);
      if (i > 0) {
        String on = pick(random, ends) + " = " + pick(random, own);
        on +=
            random.nextBoolean()
                ? ""
                : " AND " + condition(random, List.of(alias, alias, pick(random, tables)));
        if (kind < 2) {
          conditions.add(
              (kind == 0 ? "NOT " : "") + "EXISTS (SELECT FROM " + table + " WHERE " + on + ")");
          continue;
        }
        table = (kind == 2 ? " LEFT JOIN " : " JOIN ") + table + " ON " + on;
      }
      from.append(table);
      tables.add(alias);
      ends.addAll(own);
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      conditions.add(
          switch (random.nextInt(7)) {
            case 0 -> pick(random, ends) + " IN (1, 2, 3, 4, 8, 99)";
            case 1 -> pick(random, ends) + " " + pick(random, OPERATORS) + " " + pick(random, ends);
            case 2 -> pick(random, ends) + " IN (SELECT a FROM other.few)";
            default -> condition(random, tables);
          });
    }
    Supplier<String> column =
        () ->
            pick(random, tables) + "." + pick(random, List.of("id", "n", "x", "s", "at", "mixed"));
    String source = " FROM " + from + " WHERE " + String.join(" AND ", conditions);
    return switch (random.nextInt(4)) {
      case 0 ->
          "SELECT "
              + column.get()
              + ", count(*), count("
              + column.get()
              + ")"
              + source
              + " GROUP BY 1";
      case 1 -> "SELECT count(*)" + source;
      default ->
          "SELECT " + column.get() + ", " + column.get() + ", " + pick(random, ends) + source;
    };
  }

  private static String condition(Random random, List<String> tables) {
    String table = pick(random, tables) + ".";
    String operator = " " + pick(random, OPERATORS) + " ";
    return switch (random.nextInt(10)) {
      case 0 -> table + "n" + operator + pick(random, NUMBERS);
      case 1, 2 -> table + "x" + operator + pick(random, DOUBLES);
      case 3 -> table + "s" + operator + pick(random, TEXTS);
      case 4 -> table + "at" + operator + pick(random, MOMENTS);
      case 5 ->
          table
              + pick(random, List.of("n", "x", "id"))
              + pick(random, List.of(" IS NULL", " IS NOT NULL"));
      case 7 ->
          table
              + "n"
              + pick(random, List.of(" IN", " NOT IN"))
              + " ("
              + pick(random, NUMBERS)
              + ", 2, "
              + pick(random, NUMBERS)
              + ")";
      case 6 -> table + "n" + operator + pick(random, tables) + pick(random, List.of(".n", ".id"));
      default ->
          "("
              + condition(random, tables)
              + pick(random, List.of(" OR ", " OR ", " AND "))
              + condition(random, tables)
              + ")";
    };
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
