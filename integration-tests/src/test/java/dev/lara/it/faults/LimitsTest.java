package dev.lara.it.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import dev.lara.it.harness.StoreType;
import dev.lara.it.harness.TestLara;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What users bring fits, what lies past a limit is refused quickly, and the hub reads no files. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LimitsTest {
  private static TestLara lara;

  @BeforeAll
  static void open() {
    lara = new TestLara();
    for (StoreType type :
        List.of(
            StoreType.POSTGRESQL,
            StoreType.SQLITE,
            StoreType.DUCKDB,
            StoreType.REDIS,
            StoreType.ROCKSDB)) {
      lara.add(type.toString(), type);
      lara.execute("CREATE TABLE " + type + ".t KEY (n) AS SELECT n FROM " + Numbers.withDigits(2));
    }
  }

  @AfterAll
  static void close() {
    lara.close();
  }

  /** Each would keep DuckDB planning for minutes, or holding a gigabyte, as one query. */
  @Test
  void aHundredCorrelatedSubqueriesRunInStages() throws SQLException {
    Properties small = new Properties();
    small.setProperty("memoryLimit", "256MB");
    try (Connection connection = DriverManager.getConnection("jdbc:lara:", small);
        Statement statement = connection.createStatement()) {
      statement.execute(
          "CREATE TABLE t AS SELECT g AS id, g % 7 AS k FROM generate_series(1, 300) g");
      for (String subquery :
          List.of(
              "(SELECT count(*) FROM t b WHERE b.k = a.k AND b.id > a.id + %d)",
              "(SELECT count(*) FROM t b WHERE b.id = a.id + %d)")) {
        String query =
            IntStream.range(0, 100)
                .mapToObj(subquery::formatted)
                .collect(joining(", ", "SELECT ", " FROM t a ORDER BY id LIMIT 1"));
        List<Object> row = Rows.read(statement.executeQuery(query)).values().get(0);
        assertThat(row.get(99)).isEqualTo(subquery.contains("b.k") ? 28L : 1L);
      }
    }
  }

  @Test
  void aSubqueryOfAnotherStoreMayStandAboveALimit() {
    lara.queryBothWays(
            "SELECT n, (SELECT count(*) FROM redis.t b WHERE b.n < a.n) AS c FROM sqlite.t a ORDER BY n DESC LIMIT 2")
        .assertIs("n,c\n99,99\n98,98");
  }

  @Test
  void aLongConditionIsHiddenFromDuckDbsRewriter() {
    String terms =
        IntStream.range(0, 500)
            .mapToObj(i -> "(n = " + i + " AND n % 7 >= " + i % 5 + ")")
            .collect(joining(" OR "));
    long expected = IntStream.range(0, 100).filter(n -> n % 7 >= n % 5).count();
    assertThat(lara.query("SELECT count(*) FROM duckdb.t WHERE n IS NULL OR " + terms).single())
        .isEqualTo(expected);
    assertThat(lara.query("SELECT count(*) FROM duckdb.t WHERE NOT (" + terms + ")").single())
        .isEqualTo(100 - expected);
    assertThat(lara.explain("SELECT n FROM duckdb.t WHERE " + terms).on("duckdb").nativeQuery())
        .contains("greatest(");
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "SQLITE", "REDIS"})
  void listOfAHundredThousandWorks(StoreType type) {
    String list =
        IntStream.range(0, 100_000).mapToObj(n -> Integer.toString(2 * n)).collect(joining(","));
    assertThat(lara.query("SELECT count(*) FROM " + type + ".t WHERE n IN (" + list + ")").single())
        .isEqualTo(50L);
  }

  @Test
  void sixtyFourTablesJoin() {
    assertThat(lara.query(joinOf(64)).single()).isEqualTo(100L);
  }

  @Test
  void generatedChainsWork() {
    String terms = IntStream.range(0, 3000).mapToObj(n -> "n = " + 2 * n).collect(joining(" OR "));
    assertThat(lara.query("SELECT count(*) FROM rocksdb.t WHERE " + terms).single()).isEqualTo(50L);
  }

  private static String joinOf(int tables) {
    List<String> stores = List.of("rocksdb", "sqlite", "redis", "duckdb");
    return IntStream.range(1, tables)
        .mapToObj(
            i ->
                " JOIN "
                    + stores.get(i % stores.size())
                    + ".t t"
                    + i
                    + " ON t"
                    + i
                    + ".n = t"
                    + (i - 1)
                    + ".n")
        .collect(joining("", "SELECT count(*) FROM rocksdb.t t0", ""));
  }

  static Stream<Named<String>> excesses() {
    return Stream.of(
        Named.of("size", "SELECT '" + "x".repeat(17 << 20) + "'"),
        Named.of("brackets", "SELECT " + "(".repeat(10_000) + "1" + ")".repeat(10_000)),
        Named.of("a chain of operators", "SELECT n" + " + n".repeat(100_000) + " FROM rocksdb.t"),
        Named.of("prefixes", "SELECT " + "NOT ".repeat(100_000) + "true"),
        Named.of("tables in a join", joinOf(257)),
        Named.of(
            "a chain in a program",
            "LARA { rocksdb.t" + " union[+] rocksdb.t".repeat(10_000) + " }"));
  }

  @ParameterizedTest
  @MethodSource("excesses")
  void excessIsRefused(String statement) {
    lara.assertFails(ErrorKind.LIMIT_EXCEEDED, statement);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT * FROM read_csv('%s')",
        "SELECT * FROM read_text('%s')",
        "SELECT * FROM '%s'",
        "SELECT * FROM \"%s\"",
        "SELECT * FROM temp.\"%s\"",
        "COPY (SELECT 1) TO '%s'"
      })
  void queryCannotReachAFileThroughTheHub(String template) {
    Path file = lara.write("../private.csv", "word\nconfidential\n");
    assertThatThrownBy(() -> lara.execute(template.replace("%s", file.toString())))
        .hasMessageMatching("(?s)(SYNTAX|UNKNOWN_NAME|UNSUPPORTED): .*")
        .hasMessageNotContaining("confidential");
    assertThat(file).hasContent("word\nconfidential\n");
  }
}
