package dev.lara.optimizer.law;

import static dev.lara.optimizer.law.LawCheck.declines;
import static dev.lara.optimizer.law.LawCheck.fires;
import static java.util.stream.Collectors.joining;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PullUnionOutOfJoinTest {
  private static final Function<LawContext, Law> LAW = PullUnionOutOfJoin::new;
  private static final String AB = "AB := a.m(i, j; v) join[*] b.n(j, k; v) union[+] E(i, k); ";
  private static final String TIMES_X = " join[*] kv.x(k; v) union[+] E(i)";

  private static String sql(String inner, String outer, String where) {
    return "WITH ab AS (SELECT m.i, n.j, %s AS v FROM a.m m JOIN b.n n ON n.i = m.j GROUP BY 1, 2)"
            .formatted(inner)
        + " SELECT ab.i, %s FROM ab JOIN kv.x x ON x.j = ab.j %s GROUP BY 1"
            .formatted(outer, where);
  }

  @ParameterizedTest
  @ValueSource(strings = {"AB", "map(AB; v := 3 * v)", "filter(AB; i < k)", "AB(i, k; w)(i, k; v)"})
  void takesAProgramsSumAboveItsJoin(String factor) {
    fires(LAW, AB + factor + TIMES_X).containsOnlyOnce("union");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"sum(m.v * n.v) | sum(ab.v * x.v)", "count(*) | sum(ab.v)", "max(m.v) | max(ab.v)"})
  void takesSqlsSumAboveItsJoin(String inner, String outer) {
    fires(LAW, sql(inner, outer, "")).containsOnlyOnce("union");
  }

  @Test
  void givesAJoinWithoutASumAnIdleOne() {
    fires(LAW, "kv.x join[*] (a.m union[+] b.n)").contains("union[all]").endsWith("E(j, i)");
  }

  @Test
  void theFactorMustBeLinear() {
    declines(LAW, AB + "map(AB; v := v * v)" + TIMES_X);
    declines(LAW, AB + "mapnz(AB; v := 1.0)" + TIMES_X);
    declines(LAW, sql("sum(m.v)", "sum(ab.v * x.v), count(*)", ""));
    declines(
        LAW,
        sql("sum(m.v)", "sum(coalesce(ab.v, 1) * x.v)", "")
            .replace("sum(m.v)", "sum(nullif(m.v, 1))"));
    declines(LAW, sql("sum(m.v / 2)", "sum(ab.v::bigint)", ""));
  }

  @Test
  void bothFoldsMustBeTheSame() {
    declines(LAW, sql("max(m.v)", "sum(ab.v * x.v)", ""));
    declines(LAW, sql("avg(m.v)", "sum(ab.v * x.v)", ""));
    declines(LAW, sql("sum(DISTINCT m.v)", "sum(ab.v * x.v)", ""));
    declines(LAW, sql("count(DISTINCT m.v)", "sum(ab.v)", ""));
    declines(LAW, sql("count(*)", "max(ab.v)", ""));
  }

  @Test
  void aConditionOrAKeyMustNotReadTheSum() {
    declines(LAW, AB + "filter(AB; v > 1)" + TIMES_X);
    declines(LAW, AB + "filter(AB; v <> 1)" + TIMES_X);
    declines(LAW, sql("sum(m.v)", "sum(ab.v)", "AND x.v = ab.v"));
  }

  @Test
  void aTestOfKeysMustNotFailOnAnEntryThatSumsToNothing() {
    declines(
        LAW,
        "SELECT t.i, sum(t.v * x.v) FROM (SELECT i, j % 9 AS k, sum(v) AS v FROM a.m GROUP BY 1, 2"
            + " HAVING 6 % i = 0) t JOIN kv.x x ON x.j = t.k GROUP BY 1");
  }

  @Test
  void aFactorWithoutValuesKeepsItsTestOfTheSum() {
    declines(LAW, "map(map(a.m; f := v > 0) join (b.n union[+] E(j)); f) union[or] E(i)");
  }

  @Test
  void sqlsGroupsExistEvenWhereTheySumToZero() {
    declines(LAW, sql("sum(m.v)", "sum(ab.v * x.v)", "WHERE ab.v <> 0"));
  }

  @Test
  void aSumWithoutKeysHasARowForNoEntries() {
    declines(
        LAW, "SELECT x.v, sum(t.v * x.v) FROM (SELECT sum(v) AS v FROM a.m) t, kv.x x GROUP BY 1");
  }

  @Test
  void theRegionMustStaySmallEnoughToEnumerate() {
    String chain =
        IntStream.range(0, 12)
            .mapToObj(n -> "a.m(k%d, k%d; v)".formatted(n, n + 1))
            .collect(joining(" join[*] "));
    declines(LAW, "(" + chain + " union[+] E(k0, k12)) join[*] kv.x(k12; v) union[+] E(k0)");
  }
}
