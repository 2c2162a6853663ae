package dev.lara.it.accumulo;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.StoreType;
import java.util.stream.IntStream;
import org.apache.accumulo.core.security.Authorizations;
import org.apache.accumulo.core.security.NamespacePermission;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reading the tables of other programs. */
class ForeignCellsTest extends WithStore {
  private static final String TYPED =
      "edges: {row: src, qualifier: dst, value: w, columns: {src: bigint, dst: integer, w: double}}";

  @BeforeAll
  void fill() {
    shell(
        "createtable edges\naddsplits 2 5\n"
            + IntStream.range(0, 6000)
                .mapToObj(
                    i ->
                        "insert %d %s %d %d"
                            .formatted(i / 20, i % 2 == 0 ? "in" : "out", i % 20, i % 7))
                .collect(joining("\n")));
    shell(
        """
        createtable secrets
        insert a f q 1
        insert b f q 2 -l red
        insert c f q 4 -l red&blue
        insert d f q 8 -l red|blue
        createtable twice
        insert a f q 1
        insert a f q 2 -l red
        insert a f r 4 -l blue
        """);
  }

  @Test
  void cellsAreRowsOfText() {
    lara.queryBothWays("SELECT * FROM a.edges WHERE \"row\" = '7' AND qualifier < '11'")
        .assertIs("row,family,qualifier,value\n7,in,0,0\n7,out,1,1\n7,in,10,3");
    lara.query("LARA { a.edges['7', 'in', '10'] }").assertIs("v\n3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      "row" = '17'                                           | 20
      "row" IN ('1', '250', 'none')                          | 40
      "row" > '1' AND "row" <= '101'                         | 60
      "row" LIKE '29%'                                       | 220
      "row" = '3' AND family > 'in'                          | 10
      "row" = '3' AND family = 'in' AND qualifier >= '4'     | 3
      "row" = '3' AND family = 'in' AND qualifier = '4'      | 1
      "row" IN ('3', '4') AND qualifier IN ('4', '5')        | 4
      family = 'out'                                         | 3000
      qualifier = '19' AND "value" = '0'                     | 43
      "row" > '5' AND "row" < '50'                           | 0
      """)
  void serversSendOnlyTheWantedCells(String condition, int cells) {
    String query = "SELECT * FROM a.edges WHERE " + condition;
    assertThat(lara.queryBothWays(query).size()).isEqualTo(cells);
    assertThat(shipped(query)).isEqualTo(cells);
  }

  @Test
  void numbersKeepTheirOwnOrder() {
    configure(TYPED);
    lara.queryBothWays("SELECT DISTINCT src FROM a.edges WHERE src BETWEEN 9 AND 11")
        .assertIs("src\n9\n10\n11");
    lara.queryBothWays("SELECT src FROM a.edges WHERE dst = 0 ORDER BY src LIMIT 3")
        .assertIs("src\n0\n1\n2");
    assertThat(shipped("SELECT * FROM a.edges WHERE src IN (9, 10) AND dst = 3")).isEqualTo(2);
  }

  @Test
  void sentKeysFetchOnlyTheirRows() {
    configure(TYPED);
    lara.add("d", StoreType.DUCKDB);
    lara.execute(
        "CREATE TABLE d.few AS SELECT CAST(g * 50 AS bigint) AS id FROM generate_series(1, 5) g");
    String query = "SELECT e.* FROM d.few f JOIN a.edges e ON e.src = f.id";
    assertThat(lara.queryBothWays(query).size()).isEqualTo(100);
    assertThat(shipped(query)).isLessThan(120);
  }

  @Test
  void onlyTheNewestVersionCounts() {
    shell(
        """
        createtable versions
        config -t versions -s table.iterator.scan.vers.opt.maxVersions=5
        insert a f q 1
        table versions
        insert a f q 2
        """);
    assertThat(cells("versions")).hasSize(2);
    lara.queryBothWays("SELECT \"value\" FROM a.versions").assertIs("value\n2");
    lara.queryBothWays("SELECT \"row\", count(*) AS n FROM a.versions GROUP BY 1")
        .assertIs("row,n\na,1");
  }

  @ParameterizedTest
  @CsvSource({"'', 1, 1", "blue, 9, 2", "red, 11, 3", "'red,blue', 15, 4"})
  void theUsersAuthorizationsHold(String labels, long sum, long count) {
    configure(
        "secrets: {columns: {value: bigint}}",
        newUser(
            labels.isEmpty() ? Authorizations.EMPTY : new Authorizations(labels.split(",", -1)),
            NamespacePermission.READ));
    lara.queryBothWays("SELECT sum(\"value\") AS s FROM a.secrets").assertIs("s\n" + sum);
    lara.queryBothWays("SELECT count(*) AS n FROM a.secrets").assertIs("n\n" + count);
    lara.assertFails(ErrorKind.DENIED, "INSERT INTO a.secrets VALUES ('z', 'f', 'q', 1)");
    lara.assertFails(ErrorKind.DENIED, "CREATE TABLE a.mine AS SELECT 1 AS x");
    lara.assertFails(ErrorKind.DENIED, "DROP TABLE a.secrets");
  }

  @Test
  void theCatalogCanPickAuthorizationsButAddNone() {
    String[] user = newUser(new Authorizations("red", "blue"), NamespacePermission.READ);
    configure("", "user", user[1], "password", user[3], "authorizations", "blue");
    lara.query("SELECT \"row\" FROM a.secrets").assertIs("row\na\nd");
    configure("", "user", user[1], "password", user[3], "authorizations", "blue, green");
    lara.assertFails(ErrorKind.DENIED, "TABLE a.secrets").hasMessageContaining("authorizations");
    configure("", newUser(Authorizations.EMPTY));
    lara.assertFails(ErrorKind.DENIED, "TABLE a.secrets");
  }

  @Test
  void cellsThatDifferOnlyInVisibilityNeedItAsAKey() {
    String[] user =
        newUser(new Authorizations("red"), NamespacePermission.READ, NamespacePermission.WRITE);
    configure("", user);
    lara.assertFails(ErrorKind.DUPLICATE_KEY, "TABLE a.twice")
        .hasMessageContaining("visibility: varchar");
    configure("twice: {columns: {visibility: varchar}}", user);
    lara.execute("INSERT INTO a.twice VALUES ('a', 'f', 'q', 'red|green', '8')");
    lara.queryBothWays("SELECT visibility || '/' || \"value\" AS v FROM a.twice")
        .assertIs("v\n/1\nred/2\nred|green/8");
    lara.assertFails(
        ErrorKind.BAD_VALUE, "INSERT INTO a.twice VALUES ('b', 'f', 'q', 'red|', '8')");
    lara.assertFails(
        ErrorKind.DUPLICATE_KEY, "INSERT INTO a.twice VALUES ('a', 'f', 'q', 'red', '8')");
  }

  @Test
  void aCellThatIsNotOfItsTypeIsNamed() {
    shell("createtable dirty\ninsert 007 f q 1\ninsert 8 f q many\ninsert 9 f q \"\"");
    configure("dirty: {columns: {row: bigint, value: bigint}}");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT \"row\" FROM a.dirty")
        .hasMessageContainingAll("007", "spelt 7");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT sum(\"value\") FROM a.dirty")
        .hasMessageContainingAll("many", "8 f:q");
    lara.query("SELECT \"value\" FROM a.dirty WHERE \"row\" = 9").assertIs("value\nNULL");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "columns: {weight: double}",
        "encoding: hex",
        "combiner: avg",
        "row: value",
        "columns: {row: double}",
        "encoding: varlen, columns: {value: varchar}"
      })
  void aWrongEntryIsRefused(String entry) {
    configure("edges: {" + entry + "}");
    lara.assertFails(ErrorKind.BAD_CATALOG, "TABLE a.edges");
  }

  @Test
  void namespacesAreSchemas() {
    configure("", "namespace", "");
    String plain = "t" + namespace();
    lara.execute("CREATE TABLE a." + plain + " AS SELECT count(*) AS n FROM a." + named("secrets"));
    lara.query("TABLE a." + plain).assertIs("n\n1");
    assertThat(lara.query("SHOW TABLES FROM a").lines())
        .anyMatch(line -> line.contains(plain))
        .anyMatch(line -> line.contains("secrets"))
        .noneMatch(line -> line.contains("metadata"));
    lara.execute(
        "CREATE TABLE a." + named("copy") + " AS TABLE a." + plain, "DROP TABLE a." + plain);
    assertThat(cluster.client().tableOperations().list())
        .contains(named("copy"))
        .doesNotContain(plain);
    lara.assertFails(ErrorKind.UNKNOWN_NAME, "CREATE TABLE a.nowhere.t AS SELECT 1 AS x");
  }
}
