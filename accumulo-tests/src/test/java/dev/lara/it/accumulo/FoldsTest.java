package dev.lara.it.accumulo;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.error.ErrorKind;
import dev.lara.it.harness.Rows;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.accumulo.core.security.Authorizations;
import org.apache.accumulo.core.security.NamespacePermission;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Aggregates on tablet servers that have only Accumulo's own iterators. */
class FoldsTest extends WithStore {
  private static final String TYPED =
      "weighted: {columns: {value: bigint}}, unit: {columns: {value: double}}, big: {columns: {value: bigint}}";

  /** Who folds values that differ. */
  String folderOfAnyValues() {
    return "folded by Lara;";
  }

  String folderOfCounts() {
    return "by Accumulo's ColumnFamilyCounter;";
  }

  /** With so little memory, a server tears each scan down after every entry that it gives. */
  @BeforeAll
  void fill() {
    Random random = new Random(1);
    for (String table : List.of("weighted", "unit")) {
      shell(
          "createtable %s\naddsplits r10 r2 r25\nconfig -t %s -s table.scan.max.memory=1\n"
                  .formatted(table, table)
              + IntStream.range(0, 150)
                  .mapToObj(
                      i ->
                          "insert r%d f%d %s %d"
                              .formatted(
                                  random.nextInt(30),
                                  random.nextInt(2),
                                  i % 9 == 0 ? "\"\"" : "q" + random.nextInt(20),
                                  table.equals("unit") ? 3 : random.nextInt(99) - 40))
                  .collect(joining("\n")));
    }
    configure("");
    lara.execute(
        "CREATE TABLE a.own KEY (i, j, k) AS SELECT g % 7 AS i, 'j' || g % 3 AS j, CAST(g AS double precision) AS k, nullif(g % 5, 0) AS n, g / 8.0 AS d, g % 2 = 0 AS b FROM generate_series(1, 400) g");
  }

  @BeforeEach
  @Override
  void resetStore() {
    configure(TYPED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT \"row\", count(*), sum(\"value\"), min(\"value\"), avg(\"value\") FROM $ GROUP BY 1",
        "SELECT \"row\", family, count(*) FROM $ GROUP BY 1, 2",
        "SELECT DISTINCT \"row\" FROM $",
        "SELECT count(*), max(\"row\"), sum(\"value\") FROM $",
        "SELECT count(*), sum(\"value\") FROM $ WHERE \"row\" = 'none'",
        "SELECT \"row\", count(*) FROM $ WHERE family = 'f1' GROUP BY 1",
        "SELECT \"row\", count(*) FROM $ WHERE \"value\" > 2 AND \"row\" >= 'r15' GROUP BY 1",
        "SELECT \"row\", max(qualifier) FROM $ WHERE qualifier < 'q3' GROUP BY 1",
        "SELECT \"row\", sum(\"value\") FROM $ WHERE \"row\" IN ('r1', 'r10', 'r11', 'r29') GROUP BY 1",
        "SELECT \"row\", family, count(*) FROM $ WHERE \"row\" = 'r7' GROUP BY 2, 1"
      })
  void scansThatAreTornDownAndResumedCountEachCellOnce(String query) {
    for (String table : List.of("a.weighted", "a.unit")) {
      lara.queryBothWays(query.replace("$", table));
      assertThat(lara.explain(query.replace("$", table)).on("a").nativeQuery()).contains("FOLD");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT i, count(*), count(n), sum(n), avg(d), sum(k), bool_or(b), max(j) FROM a.own GROUP BY i",
        "SELECT i, j, sum(d), min(k) FROM a.own WHERE n > 1 GROUP BY i, j",
        "SELECT j, count(*) FROM a.own WHERE i = 3 AND j > 'j0' GROUP BY j",
        "SELECT sum(n), count(*) FROM a.own WHERE n > 9",
        "SELECT i, sum(coalesce(n, 7)), sum(2), min(coalesce(CAST(n AS bigint), -1)), count(CASE WHEN b = true THEN 1 END), sum(CASE WHEN n > 2 THEN n ELSE -1 END) FROM a.own GROUP BY i"
      })
  void ownTablesFoldToo(String query) {
    lara.queryBothWays(query);
    assertThat(lara.explain(query).on("a").nativeQuery()).contains("FOLD");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "n",
        "1",
        "case when n > 1 then 2 else 0 end",
        "case when n > 1 then n else 0 end"
      })
  void theUnionsOfProgramsFold(String value) {
    String program = "LARA { ext(a.own(i, j, k; n, _, _); ; v := " + value + ") union[+] E(i) }";
    assertThat(lara.queryBothWays(program).size()).isEqualTo(7);
    assertThat(lara.explain(program).on("a").nativeQuery()).contains("FOLD");
  }

  @Test
  void explainSaysWhoFoldedAndCountsWhatWasSent() {
    String sums = "SELECT \"row\", sum(\"value\") FROM a.%s GROUP BY 1";
    assertThat(analyzed(sums.formatted("weighted"))).contains(folderOfAnyValues());
    assertThat(analyzed(sums.formatted("unit"))).contains(folderOfCounts());
    assertThat(shipped(sums.formatted("unit"))).isBetween(30L, 60L);
    assertThat(shipped(sums.formatted("weighted")))
        .isEqualTo(folderOfAnyValues().contains("servers") ? 30 : cells("weighted").size());
  }

  @Test
  void onlyAWholeSumCanOverflow() {
    long most = Long.MAX_VALUE;
    shell(
        "createtable big\naddsplits a\ninsert a f 1 %d\ninsert a f 2 %d\ninsert b f 1 %d\ninsert b f 2 %d"
            .formatted(most, most, -most, 5 - most));
    lara.queryBothWays("SELECT sum(\"value\") AS s FROM a.big").assertIs("s\n5");
    lara.query("LARA { a.big union[+] E() }").assertIs("value\n5");
    lara.assertFails(ErrorKind.BAD_VALUE, "LARA { a.big union[+] E(row) }");
  }

  @Test
  void aBadValueIsTheSameErrorWhereverItIsFound() {
    shell("createtable bad\ninsert a f 1 1\ninsert a f 2 two");
    configure("bad: {columns: {value: bigint}}");
    lara.assertFails(ErrorKind.BAD_VALUE, "SELECT \"row\", sum(\"value\") FROM a.bad GROUP BY 1")
        .hasMessageContainingAll("two", "a f:2");
  }

  @Test
  void foldsSeeOnlyWhatTheUserMay() {
    shell(
        "createtable labelled\ninsert a f 1 1\ninsert a f 2 1 -l red\ninsert a f 3 7 -l blue\ninsert b f 1 1 -l blue");
    configure(
        "labelled: {columns: {value: bigint, visibility: varchar}}",
        newUser(new Authorizations("red"), NamespacePermission.READ));
    String query = "SELECT \"row\", count(*) AS n, sum(\"value\") AS s FROM a.labelled GROUP BY 1";
    lara.queryBothWays(query).assertIs("row,n,s\na,2,2");
    assertThat(shipped(query)).isOne();
  }

  @Test
  void cellsThatDifferOnlyInVisibilityAreNotCountedAsTwoRows() {
    shell(
        "createtable twins\naddsplits a b\ninsert a f q 1\ninsert b f q 1 -l red\ninsert b f r 1\ninsert c f q 1\ninsert c f q 1 -l red");
    String[] user = newUser(new Authorizations("red"), NamespacePermission.READ);
    configure("twins: {columns: {value: bigint}}", user);
    for (String folded : List.of("count(*)", "sum(\"value\")")) {
      String query = "SELECT \"row\", " + folded + " AS n FROM a.twins WHERE \"row\" %s GROUP BY 1";
      lara.assertFails(ErrorKind.DUPLICATE_KEY, query.formatted("> ''"));
      lara.assertFails(ErrorKind.DUPLICATE_KEY, query.formatted("IN ('c', 'd', 'e')"));
      lara.query(query.formatted("< 'c'")).assertIs("row,n\na,1\nb,2");
      assertThat(analyzed(query.formatted("= 'a'"))).contains(folderOfCounts());
    }
  }

  @Test
  void aTabletThatSplitsUnderAFoldRepeatsNoGroup() throws SQLException {
    int groups = 60_000;
    shell(
        "createtable splitting\nconfig -t splitting -s table.scan.max.memory=64K\n"
            + IntStream.range(0, 2 * groups)
                .mapToObj(i -> "insert %06d f %d 1".formatted(i / 2, i % 2))
                .collect(joining("\n")));
    try (Statement statement = lara.connection().createStatement();
        ResultSet rows =
            statement.executeQuery("SELECT \"row\", count(*) FROM a.splitting GROUP BY 1")) {
      assertThat(rows.next()).isTrue();
      shell("table splitting\naddsplits 020000 045000 055000");
      Rows rest = Rows.read(rows);
      assertThat(Set.copyOf(rest.column(1))).containsExactly(2L);
      assertThat(List.of(rest.size(), Set.copyOf(rest.column(0)).size())).containsOnly(groups - 1);
    }
  }
}
