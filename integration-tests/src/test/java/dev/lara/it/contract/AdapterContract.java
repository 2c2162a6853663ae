package dev.lara.it.contract;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.data.ValueOrder;
import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Explained;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.Sql;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import dev.lara.it.harness.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for a store of any type. The store under test is {@code s}. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class AdapterContract {
  private static final int GRID_ROWS = 5000;
  private static final List<String> AWKWARD =
      List.of(
          "'", "\"", "\\", "%", "_", "*", "?", "[", "]", "{", "}", ":", ";", ",", "--", "$1", "`",
          " ", "\t", "\n", "a", "A", "é", "ß", "İ", "ı", "Ж", "東", "😀", "\uFFFD");

  private final StoreType type;
  private final Set<Pushdown> pushdowns;
  private final AtomicInteger tables = new AtomicInteger();
  private TestLara lara;

  AdapterContract(StoreType type, Set<Pushdown> pushdowns) {
    this.type = type;
    this.pushdowns = pushdowns;
  }

  /** The values that the store cannot hold, and so must refuse. */
  Set<TypeSample> refusedValues() {
    return Set.of();
  }

  /** Those that it refuses only as keys. */
  Set<TypeSample> refusedKeys() {
    return Set.of();
  }

  /** Whether the store cannot give a table this name, and so must refuse it. */
  boolean refusesName(String name) {
    return false;
  }

  /** Whether the store takes keys that differ only in final blanks for one. */
  boolean padsKeys() {
    return false;
  }

  /** Sets up the empty store as its own program would. */
  void prepare(TestStore store) {}

  /** What follows a new table's name and key. */
  String tableOptions() {
    return "";
  }

  @BeforeAll
  void open() {
    lara = new TestLara();
    prepare(lara.add("s", type));
    lara.add("other", StoreType.DUCKDB);
    lara.execute(
        "CREATE TABLE other.digit AS SELECT * FROM (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)) AS d (d)");
    create(
        "s.grid",
        "i, j",
        """
        SELECT n / 10 AS i, n % 10 AS j, CASE WHEN n % 7 <> 0 THEN CAST(n AS double precision) / 4 END AS v, 'w' || CAST(n % 100 AS varchar) AS w
        FROM (SELECT a.d * 1000 + b.d * 100 + c.d * 10 + e.d AS n FROM other.digit a, other.digit b, other.digit c, other.digit e WHERE a.d < 5) x
        """);
    create(
        "s.label", "j", "SELECT d AS j, 'digit ' || CAST(d AS varchar) AS name FROM other.digit");
    lara.execute(
        "CREATE TABLE other.wanted AS SELECT * FROM (VALUES (3, 1), (3, 1), (250, 9), (NULL, 2), (9999, 0)) AS w (i, j)",
        "ANALYZE s.grid");
  }

  @AfterAll
  void close() {
    lara.close();
  }

  private String createStatement(String table, String key, String query) {
    return "CREATE TABLE "
        + table
        + (key.isEmpty() ? "" : " KEY (" + key + ")")
        + tableOptions()
        + " AS "
        + query;
  }

  private String create(String table, String key, String query) {
    lara.execute(createStatement(table, key, query));
    return table;
  }

  private String newName() {
    return "s.t" + tables.incrementAndGet();
  }

  @Test
  void anUnreadResultThatIsKilledHoldsNothingUp() throws SQLException {
    String table =
        create(
            newName(),
            "n",
            "SELECT g AS n, repeat('x', 100) AS s FROM generate_series(1, 20000) g");
    try (Connection reader = lara.connect();
        Statement unread = reader.createStatement();
        ResultSet rows = unread.executeQuery("SELECT s AS unread FROM " + table)) {
      Object id =
          lara.query("SHOW QUERIES").values().stream()
              .filter(query -> query.get(5).toString().contains("AS unread"))
              .findFirst()
              .orElseThrow()
              .get(0);
      lara.execute("KILL " + id, "DROP TABLE " + table);
      assertThatThrownBy(() -> Rows.read(rows)).hasMessageStartingWith("CANCELLED");
    }
  }

  private Rows all(String table) {
    return lara.query("SELECT * FROM " + table);
  }

  @ParameterizedTest
  @EnumSource(Pushdown.class)
  void pushdownKeepsTheAnswerAndSparesTheRows(Pushdown pushdown) {
    assertThat(lara.queryBothWays(pushdown.query()).size()).isEqualTo(pushdown.resultRows());
    Explained plan = lara.analyze(pushdown.query());
    long read = plan.fragmentsOn("s").stream().mapToLong(Explained.Fragment::actualRows).sum();
    if (pushdowns.contains(pushdown)) {
      assertThat(read)
          .as("rows that left the store in %s", plan)
          .isBetween(1L, pushdown.mostRowsRead());
    } else {
      assertThat(read)
          .as("rows that left the store, which is not listed as doing this, in %s", plan)
          .isGreaterThan(pushdown.mostRowsRead());
    }
  }

  @Test
  void onlyTheNeededColumnsAreAskedFor() {
    String table = create(newName(), "k", "SELECT 1 AS k, 2 AS needed, 3 AS spare");
    assertThat(lara.explain("SELECT needed FROM " + table).on("s").nativeQuery())
        .contains("needed")
        .doesNotContain("spare");
    assertThat(lara.queryBothWays("SELECT count(*) FROM s.grid").single())
        .isEqualTo((long) GRID_ROWS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "i = 3.5",
        "i < 2.5",
        "i > 3000000000",
        "i IN (1, NULL)",
        "i NOT IN (1, NULL)",
        "NOT (i > 1)",
        "i <> 1 AND i < 3",
        "i = 1 AND i = 2",
        "i < 1 OR j > 8",
        "v IS NULL",
        "v <> 0.25 AND i < 2",
        "v NOT BETWEEN 1 AND 1249",
        "v < 'NaN' AND i = 0",
        "w = 'W1'",
        "w = 'w1 '",
        "w LIKE 'w_'",
        "w > 'w98'",
        "i = NULL"
      })
  void conditionMeansTheSameInTheStore(String condition) {
    lara.queryBothWays("SELECT i, j FROM s.grid WHERE i < 20 AND (" + condition + ")");
  }

  @ParameterizedTest
  @EnumSource(TypeSample.class)
  void valuesAreKeptWithoutLoss(TypeSample sample) {
    String source = sample.query() + " UNION ALL SELECT -1, NULL";
    String table = newName();
    if (refusedValues().contains(sample)) {
      assertRefused(createStatement(table, "n", source), table);
      return;
    }
    create(table, "n", source);
    assertThat(lara.query("SELECT * FROM " + table + " ORDER BY n").lines())
        .isEqualTo(lara.query(source + " ORDER BY 1").lines());
    assertOrderedAsWritten(table, sample);
  }

  @ParameterizedTest
  @EnumSource(TypeSample.class)
  void keysAreKeptAndFound(TypeSample sample) {
    String table = newName();
    if (refusedValues().contains(sample) || refusedKeys().contains(sample)) {
      assertRefused(createStatement(table, "v", sample.query()), table);
      return;
    } else if (sample == TypeSample.TEXT && padsKeys()) {
      lara.assertFails(ErrorKind.DUPLICATE_KEY, createStatement(table, "v", sample.query()));
      return;
    }
    create(table, "v", sample.query());
    assertThat(lara.query("SELECT n, v FROM " + table + " ORDER BY n").lines())
        .isEqualTo(lara.query(sample.query() + " ORDER BY 1").lines());
    assertOrderedAsWritten(table, sample);
    lara.assertFails(
        ErrorKind.DUPLICATE_KEY,
        "INSERT INTO " + table + " (n, v) VALUES (99, " + sample.literals().get(0) + ")");
  }

  private void assertOrderedAsWritten(String table, TypeSample sample) {
    List<Object> numbers =
        LongStream.range(0, sample.literals().size()).<Object>mapToObj(n -> n).toList();
    int middle = numbers.size() / 2;
    String select = "SELECT n FROM " + table + " WHERE v ";
    assertThat(lara.query(select + "IS NOT NULL ORDER BY v").column(0)).isEqualTo(numbers);
    assertThat(lara.query(select + "= " + sample.literals().get(middle)).column(0))
        .containsExactly(numbers.get(middle));
    assertThat(lara.query(select + ">= " + sample.literals().get(middle)).column(0))
        .containsExactlyInAnyOrderElementsOf(numbers.subList(middle, numbers.size()));
  }

  private void assertRefused(String statement, String table) {
    assertThatThrownBy(() -> lara.execute(statement))
        .hasMessageMatching("(?s)(UNSUPPORTED|BAD_VALUE|STORE_ERROR): .*");
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM " + table);
  }

  @Test
  void rowsOfOnlyKeysOrOnlyNullsExist() {
    all(create(newName(), "a, b", "SELECT * FROM (VALUES (1, 'x'), (1, 'y')) AS t (a, b)"))
        .assertIs("a,b\n1,x\n1,y");
    all(create(
            newName(),
            "k",
            "SELECT 1 AS k, CAST(NULL AS integer) AS a, CAST(NULL AS varchar) AS b"))
        .assertIs("k,a,b\n1,NULL,NULL");
  }

  @Test
  void tableWithoutKeysIsABag() {
    String table = create(newName(), "", "SELECT * FROM (VALUES (1), (1), (NULL)) AS t (a)");
    assertThat(lara.update("INSERT INTO " + table + " VALUES (1), (NULL)")).isEqualTo(2);
    all(table).assertIs("a\n1\n1\n1\nNULL\nNULL");
  }

  @Test
  void emptyTableKeepsItsColumnsAndTakesRows() {
    String table = create(newName(), "i", "SELECT i, w FROM s.grid WHERE i < 0");
    all(table).assertIs("i,w");
    lara.execute(
        "INSERT INTO " + table + " (w, i) VALUES ('far', 2000000000)",
        "INSERT INTO " + table + " (i) VALUES (-5)");
    all(table).assertIs("i,w\n2000000000,far\n-5,NULL");
  }

  @Test
  void tableIsCopiedIntoItselfOnce() {
    String table = create(newName(), "i, j", "SELECT i, j FROM s.grid");
    assertThat(lara.update("INSERT INTO " + table + " SELECT i + 1000, j FROM " + table))
        .isEqualTo(GRID_ROWS);
    assertThat(lara.query("SELECT count(*) FROM " + table).single()).isEqualTo(2L * GRID_ROWS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      DUPLICATE_KEY | SELECT i + 1 AS k FROM s.grid
      NULL_KEY      | SELECT nullif(i * 10 + j + 1, 4990) AS k FROM s.grid
      BAD_VALUE     | SELECT i * 10 + j + 5 + 0 / (4990 - i * 10 - j) AS k FROM s.grid
      """)
  void failedWriteLeavesNothing(ErrorKind kind, String query) {
    String table = newName();
    lara.assertFails(kind, createStatement(table, "k", query));
    assertThat(lara.query("SHOW TABLES FROM s").lines())
        .noneMatch(line -> line.matches(".*\\b" + table.substring(2) + "\\b.*"));
    create(table, "k", "SELECT 0 AS k");
    lara.assertFails(kind, "INSERT INTO " + table + " " + query);
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "INSERT INTO " + table + " VALUES (1), (0)");
    all(table).assertIs("k\n0");
  }

  @Test
  void droppedNameCanBeUsedAgain() {
    String table = create(newName(), "k", "SELECT 1 AS k");
    lara.assertFails(ErrorKind.ALREADY_EXISTS, createStatement(table, "k", "SELECT 2 AS k"));
    all(table).assertIs("k\n1");
    lara.execute("DROP TABLE " + table);
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "SELECT * FROM " + table);
    all(create(table, "", "SELECT 'new' AS k, 2 AS more")).assertIs("k,more\nnew,2");
  }

  @Test
  void keysAndDefaultsOfAProgramAreKept() {
    String table =
        create(newName(), "", "LARA { [(1, 'a', 2.0), (2, 'b', 7.0)] as (i, j; v = 1.5) }");
    lara.query("LARA { " + table + "[1, 'a'] + " + table + "[9, 'z'] }").assertIs("v\n3.5");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select",
        "Two Words",
        "it's \"x\"",
        "a\\b%_*?[c]",
        "{x}:`y`;--",
        "Żółw 東京",
        "a.b",
        "../up",
        "?"
      })
  void oddNamesStayText(String text) throws IOException {
    String name = Sql.name(text);
    if (refusesName(text)) {
      lara.assertFails(ErrorKind.BAD_VALUE, createStatement("s." + name, "", "SELECT 1 AS a"))
          .hasMessageContaining(text);
      return;
    }
    String table =
        create("s." + name, name, "SELECT 1 AS " + name + ", 2 AS " + Sql.name(text + "2"));
    lara.execute("INSERT INTO " + table + " VALUES (3, 4)");
    Rows rows = lara.queryBothWays("SELECT * FROM " + table + " WHERE " + name + " = 3");
    assertThat(rows).isEqualTo(new Rows(List.of(text, text + "2"), List.of(Rows.row(3, 4))));
    assertThat(lara.query("SHOW TABLES FROM s").values()).anyMatch(row -> row.contains(text));
    try (Stream<Path> beside = Files.list(lara.folder())) {
      assertThat(beside.map(file -> file.getFileName().toString()))
          .allMatch(file -> file.matches("catalog|(s|other)-.*"));
    }
    lara.execute("DROP TABLE " + table);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void randomTextStaysTextAsKeyValueAndLiteral(long seed) {
    Random random = new Random(seed);
    List<String> texts =
        Stream.generate(
                () ->
                    random
                        .ints(random.nextInt(5), 0, AWKWARD.size())
                        .mapToObj(AWKWARD::get)
                        .collect(joining()))
            .filter(text -> !(padsKeys() && text.endsWith(" ")))
            .distinct()
            .limit(200)
            .sorted(ValueOrder::compare)
            .toList();
    String table =
        create(
            newName(),
            "k",
            texts.stream()
                .map(text -> "(" + Sql.text(text) + ")")
                .collect(joining(", ", "SELECT k, k AS v FROM (VALUES ", ") AS t (k)")));
    assertThat(lara.query("SELECT k, v FROM " + table + " ORDER BY k").values())
        .isEqualTo(texts.stream().map(text -> Rows.row(text, text)).toList());
    for (String column : List.of("k", "v")) {
      String select = "SELECT " + column + " FROM " + table + " WHERE " + column;
      List<String> some = texts.stream().filter(text -> random.nextBoolean()).toList();
      assertThat(
              lara.query(select + some.stream().map(Sql::text).collect(joining(", ", " IN (", ")")))
                  .column(0))
          .containsExactlyInAnyOrderElementsOf(some);
      for (int i = 0; i < 3; i++) {
        String prefix = AWKWARD.get(random.nextInt(AWKWARD.size()));
        assertThat(
                lara.query(
                        select + " LIKE " + Sql.text(prefix.replaceAll("[\\\\%_]", "\\\\$0") + "%"))
                    .column(0))
            .containsExactlyInAnyOrderElementsOf(
                texts.stream().filter(text -> text.startsWith(prefix)).toList());
        int bound = random.nextInt(texts.size());
        assertThat(lara.query(select + " < " + Sql.text(texts.get(bound))).column(0))
            .containsExactlyInAnyOrderElementsOf(texts.subList(0, bound));
      }
    }
  }

  @Test
  void scanSeesEachRowOnceWhileAnotherConnectionWrites() throws SQLException {
    String table =
        create(newName(), "i, j", "SELECT g.i, g.j * 10 + d.d AS j FROM s.grid g, other.digit d");
    try (Connection reader = lara.connect();
        Statement statement = reader.createStatement()) {
      ResultSet rows = statement.executeQuery("SELECT i, j FROM " + table);
      assertThat(rows.next()).isTrue();
      lara.execute("INSERT INTO " + table + " SELECT i, j + 100 FROM s.grid");
      List<String> rest = Rows.read(rows).lines();
      assertThat(List.of(rest.size(), Set.copyOf(rest).size())).containsOnly(10 * GRID_ROWS - 1);
    }
  }

  @Test
  void readOnlyStoreRefusesEveryWrite() {
    lara.execute("ALTER STORE s OPTIONS (readOnly 'true')");
    try {
      for (String write :
          List.of(
              createStatement(newName(), "", "SELECT 1 AS a"),
              "INSERT INTO s.label VALUES (77, 'x')",
              "DROP TABLE s.label")) {
        lara.assertFails(ErrorKind.DENIED, write);
      }
      assertThat(all("s.label").size()).isEqualTo(10);
    } finally {
      lara.execute("ALTER STORE s OPTIONS (readOnly 'false')");
    }
  }
}
