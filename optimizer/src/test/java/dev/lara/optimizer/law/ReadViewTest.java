package dev.lara.optimizer.law;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.optimizer.MadeUp;
import dev.lara.optimizer.PlacedPlan;
import dev.lara.optimizer.reuse.MaterializedView;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadViewTest {
  private static final String BY_ITEM_AND_SHOP =
      "SELECT item, shop, sum(qty), count(qty), count(*), min(qty), max(qty) FROM a.sale GROUP BY item, shop";

  private static Function<LawContext, Law> reading(String view) {
    MaterializedView kept = MadeUp.view(view, "b", 100);
    return context -> new ReadView(context, kept);
  }

  /** The view answers, and nothing else reads its table. */
  private static void answers(String view, String query) {
    LawCheck.fires(reading(view), query).contains("b.kept");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        BY_ITEM_AND_SHOP,
        "SELECT shop, item, max(qty) - min(qty) FROM a.sale GROUP BY shop, item",
        "SELECT item, shop, sum(qty) FROM a.sale WHERE shop > 0 GROUP BY 1, 2 HAVING count(*) > 0",
        "SELECT shop, sum(qty), count(*), min(qty) FROM a.sale GROUP BY shop",
        "SELECT item % 2, max(qty) FROM a.sale WHERE shop IS NOT NULL GROUP BY 1",
        "SELECT count(*), count(qty), sum(qty) FROM a.sale WHERE item > 99",
        "SELECT avg(qty) FROM a.sale",
        "SELECT shop, round(avg(qty), 2) FROM a.sale GROUP BY shop",
        "SELECT count(id), count(shop), sum(item), avg(shop) FROM a.sale",
        "SELECT count(DISTINCT item), max(shop) FROM a.sale",
        "SELECT sum(qty) FILTER (WHERE item > 0), count(*) FILTER (WHERE shop = 1) FROM a.sale",
        "SELECT DISTINCT shop FROM a.sale",
        "SELECT item, shop, grouping(shop), sum(qty) FROM a.sale GROUP BY ROLLUP (item, shop)",
        "SELECT i.kind, sum(s.qty), sum(i.weight), count(*) FROM a.sale s JOIN b.item i ON i.id = s.item GROUP BY 1",
        "SELECT x.shop, sum(x.qty) FROM a.sale x JOIN a.sale y ON y.id = x.item GROUP BY 1"
      })
  void sumsServeTheSameAndCoarserSums(String query) {
    answers(BY_ITEM_AND_SHOP, query);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT item, qty FROM a.sale",
        "SELECT qty, count(*) FROM a.sale GROUP BY qty",
        "SELECT shop, sum(qty) FROM a.sale WHERE qty > 0 GROUP BY shop",
        "SELECT shop, sum(qty * qty) FROM a.sale GROUP BY shop",
        "SELECT shop, count(DISTINCT qty) FROM a.sale GROUP BY shop",
        "SELECT shop, stddev(qty::double) FROM a.sale GROUP BY shop",
        "SELECT shop, sum(qty) FROM b.sale GROUP BY shop",
        "SELECT count(*) FROM a.sale s JOIN b.item i ON i.id = s.item WHERE 10 / s.item > 2",
        "SELECT shop, sum(qty) FROM a.sale WHERE random() < 0.5 GROUP BY shop",
        "SELECT i.kind, sum(s.qty) FROM a.sale s JOIN b.item i ON i.id = s.id GROUP BY 1"
      })
  void sumsDoNotServeWhatNeedsTheirRows(String query) {
    LawCheck.declines(reading(BY_ITEM_AND_SHOP), query);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      qty > 0                 | qty > 1                      | true
      qty > 0                 | qty >= 0                     | false
      qty >= 0 AND qty < 4    | qty IN (1, 2, 3)             | true
      qty >= 0 AND qty < 4    | qty IN (1, 4)                | false
      qty > 0                 | qty > 1 OR qty IS NULL       | false
      qty > 0 OR shop = 1     | qty > 2                      | true
      qty > 0                 | qty > 0 OR shop = 1          | false
      qty IS NOT NULL         | qty < 9                      | true
      qty + shop > 0          | qty + shop > 1               | true
      qty + shop > 0          | qty > 1                      | false
      qty > 0 AND shop <> 1   | qty > 0                      | false
      """)
  void filterMustBeNarrower(String ofView, String ofQuery, boolean serves) {
    String view = "SELECT id, qty, shop FROM a.sale WHERE " + ofView;
    String query = "SELECT id FROM a.sale WHERE " + ofQuery;
    if (serves) {
      answers(view, query);
    } else {
      LawCheck.declines(reading(view), query);
    }
  }

  @Test
  void joinServesInAnyOrderAndUnderSums() {
    String view = "SELECT s.item, s.qty, i.kind FROM a.sale s JOIN b.item i ON i.id = s.item";
    answers(view, "SELECT i.id, i.kind FROM b.item i, a.sale s WHERE s.item = i.id AND i.id > 0");
    answers(view, "SELECT kind, sum(qty) FROM b.item i JOIN a.sale s ON s.item = i.id GROUP BY 1");
    LawCheck.declines(
        reading(view), "SELECT s.qty, i.kind FROM a.sale s JOIN b.item i ON i.id = s.shop");
    LawCheck.declines(
        reading(view), "SELECT s.qty, i.kind FROM a.sale s LEFT JOIN b.item i ON i.id = s.item");
  }

  @Test
  void outerJoinServesWithFewerColumnsButNotWithAnotherRightSide() {
    String join = " FROM a.sale s LEFT JOIN a.refund r ON r.sale = s.id";
    String view = "SELECT s.shop, s.item, sum(r.amount), count(*)" + join + " GROUP BY 1, 2";
    answers(view, "SELECT count(*)" + join + " WHERE s.item >= 0");
    LawCheck.declines(reading(view), "SELECT count(*)" + join + " AND r.amount > 0");
  }

  @Test
  void groupsThatHavingDroppedCannotBeSummed() {
    String view = "SELECT shop, sum(qty) FROM a.sale GROUP BY shop HAVING sum(qty) > -5";
    answers(view, "SELECT shop FROM a.sale GROUP BY shop HAVING sum(qty) > 0");
    LawCheck.declines(reading(view), "SELECT sum(qty) FROM a.sale");
    LawCheck.declines(reading(view), "SELECT shop, sum(qty) FROM a.sale GROUP BY shop");
  }

  @Test
  void averageAloneServesOnlyItsOwnGroups() {
    String view = "SELECT shop, avg(qty), count(DISTINCT item) FROM a.sale GROUP BY shop";
    answers(
        view, "SELECT avg(qty), count(DISTINCT item) FROM a.sale WHERE shop >= 0 GROUP BY shop");
    LawCheck.declines(reading(view), "SELECT avg(qty) FROM a.sale");
    LawCheck.declines(reading(view), "SELECT count(DISTINCT item) FROM a.sale");
  }

  @Test
  void totalOfNoRowsIsNoGroup() {
    String view = "SELECT count(*), sum(qty) FROM a.sale WHERE qty > 99";
    answers(view, "SELECT count(*) FROM a.sale WHERE qty > 99");
    LawCheck.declines(reading(view), "SELECT max(1) FROM a.sale WHERE qty > 99");
  }

  @Test
  void firstRowsServeOnlyThemselves() {
    String view = "SELECT id, qty FROM a.sale ORDER BY id DESC LIMIT 3";
    answers(view, view);
    LawCheck.declines(reading(view), "SELECT id, qty FROM a.sale ORDER BY id DESC LIMIT 4");
  }

  @ParameterizedTest
  @ValueSource(strings = {"+", "min", "max"})
  void programServesCoarserUnionsByItsOperator(String sum) {
    String pairs = "a.m(i, j; v) join[*] a.p(j, k; v)";
    String view = pairs + " union[" + sum + "] E(i, k)";
    answers(view, view);
    answers(view, "filter(" + view + "; i > 0)");
    answers(view, pairs + " union[" + sum + "] E(k)");
    answers(view, pairs + " union[" + sum + "] E()");
    LawCheck.declines(reading(view), pairs + " union[" + sum + "] E(j)");
    LawCheck.declines(reading(view), pairs + " union[avg] E(k)");
  }

  @Test
  void programsSumServesUnderAJoin() {
    answers("a.m union[+] E(j)", "a.m join[*] kv.x union[+] E()");
    LawCheck.declines(reading("a.m union[max] E(j)"), "a.m join[*] kv.x union[max] E()");
  }

  @Test
  void costPicksTheViewAndExplainNamesIt() {
    String query = "SELECT shop, sum(qty) FROM a.sale GROUP BY shop ORDER BY 2";
    PlacedPlan small = MadeUp.plan(query, MadeUp.view(BY_ITEM_AND_SHOP, "b", 100));
    assertThat(small.rules()).contains("ReadView");
    assertThat(small.placement().fragments()).map(it -> it.site().name()).containsExactly("b");
    assertThat(small.placement().notes())
        .contains("reads the materialized view v, whose age is 90 s");
    assertThat(MadeUp.plan(query, MadeUp.view(BY_ITEM_AND_SHOP, "kv", 900_000)).rules())
        .doesNotContain("ReadView");
  }

  @Test
  void viewInAnotherStoreServesBelowAnOuterJoinOfItsTablesStore() {
    String query =
        "SELECT r.id, t.n FROM a.refund r LEFT JOIN (SELECT shop, count(*) n FROM a.sale GROUP BY 1) t ON t.shop = r.amount";
    assertThat(MadeUp.plan(query, MadeUp.view(BY_ITEM_AND_SHOP, "b", 100)).rules())
        .contains("ReadView");
  }
}
