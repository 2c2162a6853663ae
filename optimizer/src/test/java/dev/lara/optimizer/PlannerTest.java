package dev.lara.optimizer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.rows.RuleLog;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.optimizer.explain.Weighed;
import dev.lara.optimizer.place.Fragment;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The search as a whole: where work goes, what is shipped, and what EXPLAIN is told. */
class PlannerTest {
  private static List<String> sites(PlacedPlan plan) {
    return plan.placement().fragments().stream().map(it -> it.site().name()).toList();
  }

  private static Fragment on(String site, PlacedPlan plan) {
    return plan.placement().fragments().get(sites(plan).indexOf(site));
  }

  private static double rowsOutOfStores(PlacedPlan plan) {
    return plan.placement().fragments().stream()
        .filter(it -> !it.site().name().equals("hub"))
        .mapToDouble(Fragment::estimatedRows)
        .sum();
  }

  @Test
  void fourLawsFollowOneAnother() {
    String program = "kv.x join[*] (a.q union[+] b.q) union[+] E(i)";
    PlacedPlan plan = MadeUp.plan(program);
    assertThat(plan.rules())
        .containsSubsequence(
            "PullUnionOutOfJoin", "DistributeJoinOverUnion", "PushUnionThroughUnion", "ShipTable");
    assertThat(rowsOutOfStores(plan)).isLessThan(700);
    assertThat(rowsOutOfStores(MadeUp.plan(program, "DistributeJoinOverUnion")))
        .isGreaterThan(40_000);
  }

  @Test
  void aChoiceDeepInsideOneStoresQueryReachesTheWhole() {
    PlacedPlan plan =
        MadeUp.plan(
            "SELECT * FROM LARA { (a.m(i, j; v) join[*] a.p(j, k; v) union[+] E(i, k))"
                + " join[*] a.y(k; v) union[+] E(i) } AS t ORDER BY v LIMIT 3");
    assertThat(sites(plan)).containsExactly("a");
    assertThat(plan.expressions().get(0).after())
        .contains("union[+] E(j)")
        .doesNotContain("E(i, k)");
  }

  @Test
  void aJoinThatMultipliesItsRowsIsShippedAsItsInputs() {
    PlacedPlan plan =
        MadeUp.plan(
            "SELECT m.v, p.v FROM a.q m JOIN a.q p ON p.i = m.j UNION ALL SELECT v, v FROM b.q");
    assertThat(rowsOutOfStores(plan)).isLessThanOrEqualTo(120_000);
    assertThat(plan.placement().notes()).anyMatch(note -> note.contains("far more rows"));
  }

  @Test
  void aShippedTableKeepsItsKey() {
    PlacedPlan plan =
        MadeUp.plan(
            "SELECT i.id, sum(s.qty) FROM a.sale s JOIN b.item i ON i.id = s.item GROUP BY 1",
            "ShipTable");
    assertThat(Plans.find(on("a", plan).plan(), Plan.Aggregate.class)).hasSize(1);
    assertThat(Plans.find(plan.placement().root().plan(), Plan.Aggregate.class)).isEmpty();
  }

  @Test
  void rowsAtTheDefaultStayInTheirStoreButSqlsZerosTravel() {
    assertThat(on("a", MadeUp.plan("a.m union[first] kv.x")).text()).contains("v <> 0.0");
    assertThat(on("kv", MadeUp.plan("kv.x union[+] E()")).text()).contains("v <> 0.0");
    assertThat(on("kv", MadeUp.plan("SELECT j, sum(v) FROM kv.x GROUP BY 1")).text())
        .doesNotContain("<>");
  }

  @Test
  void theAlternativesAreReportedWithTheirCosts() {
    List<Weighed> weighed =
        MadeUp.plan(
                "SELECT i.kind, sum(s.qty) FROM a.sale s JOIN b.item i ON i.id = s.item GROUP BY 1")
            .alternatives();
    assertThat(weighed)
        .map(Weighed::laws)
        .containsExactly(List.of("PushUnionThroughJoin"), List.of());
    assertThat(weighed).map(Weighed::chosen).containsExactly(true, false);
    assertThat(weighed.get(1).cost()).isGreaterThan(5 * weighed.get(0).cost());
  }

  @Test
  void aCancelledSearchEndsWithItsOwnError() {
    LaraRel query =
        MadeUp.algebra("a.m(i, j; v) join[*] b.n(j, k; v) join[*] a.p(k, l; v) union[+] E(i)");
    LaraException reason = new LaraException(ErrorKind.CANCELLED, "stop");
    int[] polls = {0};
    MadeUp.plan(query, new RuleLog(Set.of(), () -> polls[0]++));
    for (int share = 1; share < 10; share++) {
      int[] left = {polls[0] * share / 10};
      RuleLog log =
          new RuleLog(
              Set.of(),
              () -> {
                if (left[0]-- == 0) {
                  throw reason;
                }
              });
      assertThatThrownBy(() -> MadeUp.plan(query, log)).isSameAs(reason);
    }
  }

  @Test
  void aSearchThatRunsOutOfStepsStillGivesAPlan() {
    String sum =
        "SELECT i.kind, sum(s.qty + %d) FROM a.sale s JOIN b.item i ON i.id = s.item GROUP BY 1";
    PlacedPlan plan =
        MadeUp.plan(
            IntStream.range(0, 320).mapToObj(sum::formatted).collect(joining(" UNION ALL ")),
            "ShipTable",
            "SendKeys");
    assertThat(plan.alternatives()).filteredOn(it -> !it.laws().isEmpty()).hasSizeBetween(200, 300);
    assertThat(sites(plan)).contains("a", "b", "hub");
  }
}
