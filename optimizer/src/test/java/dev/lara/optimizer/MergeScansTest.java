package dev.lara.optimizer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.optimizer.place.Fragment;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each query is placed, and its fragments together must give the rows of the query as written. */
class MergeScansTest {
  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 | totals in a select list | SELECT id, (SELECT count(*) FROM a.sale WHERE qty > 1), (SELECT avg(qty) FROM a.sale WHERE shop < 2) FROM b.item
          1 | totals inside one store | SELECT * FROM (SELECT count(DISTINCT item), max(qty) FROM a.sale WHERE qty > 1) p, (SELECT sum(qty) FILTER (WHERE item > 0) FROM a.sale WHERE shop < 2) q
          1 | a total of all rows, and one of none | SELECT (SELECT count(*) FROM a.sale), (SELECT count(*) FROM a.sale WHERE qty > 99), (SELECT sum(qty) FROM a.sale WHERE qty > 99)
          1 | each sum keeps only its own groups | SELECT shop, sum(qty) FROM a.sale WHERE qty > 2 GROUP BY shop UNION ALL SELECT id, kind FROM b.item UNION ALL SELECT shop, count(qty) FROM a.sale WHERE item < 1 GROUP BY shop HAVING count(*) < 3
          1 | rows that take different keys | SELECT s.id FROM a.sale s JOIN b.item i ON i.id = s.item WHERE i.kind = 1 UNION ALL SELECT s.qty FROM a.sale s JOIN b.item i ON i.id = s.shop WHERE i.weight = 2
          2 | the keys of the sums differ | SELECT shop, sum(qty) FROM a.sale GROUP BY shop UNION ALL SELECT id, kind FROM b.item UNION ALL SELECT item, sum(qty) FROM a.sale GROUP BY item
          2 | a division could fail on the other's rows | SELECT id, (SELECT sum(12 / qty) FROM a.sale WHERE qty > 0), (SELECT count(*) FROM a.sale WHERE qty < 1) FROM b.item
          2 | an index may have the extremes | SELECT id, (SELECT max(id) FROM a.sale), (SELECT min(id) FROM a.sale WHERE qty > 1) FROM b.item
          2 | rows are looked up by their key | SELECT id, (SELECT sum(qty) FROM a.sale WHERE id = 1), (SELECT sum(qty) FROM a.sale WHERE id = 2) FROM b.item
          2 | one read waits for the other's keys | SELECT s.id FROM a.sale s WHERE s.qty = 1 AND s.shop = 1 AND s.item IN (SELECT k.v FROM kv.wide k JOIN a.sale t ON t.shop = k.id WHERE t.item = 1 AND t.qty = 2 AND t.shop = 3)
          3 | the rest of the query would have to leave its store | SELECT count(*) FROM a.sale WHERE qty > (SELECT avg(qty) FROM a.sale WHERE shop = 1) AND qty < (SELECT sum(qty) FROM a.sale WHERE shop = 2)
          """)
  void scansTheTableSoOften(int scans, String why, String sql) {
    PlacedPlan placed = MadeUp.plan(sql, "ShipTable");
    Plan whole = Plan.Values.UNIT;
    Map<Integer, Plan> results = new HashMap<>();
    List<Plan.Scan> read = new ArrayList<>();
    for (Fragment fragment : placed.placement().fragments()) {
      read.addAll(Plans.find(fragment.plan(), Plan.Scan.class));
      whole =
          Plans.rewrite(
              fragment.plan(),
              node -> node instanceof Plan.Input input ? results.get(input.id()) : node);
      results.put(fragment.id(), whole);
    }
    assertThat(read).filteredOn(scan -> scan.table().name().name().equals("sale")).hasSize(scans);
    assertThat(placed.rules().contains("MergeScans")).isEqualTo(scans == 1);
    assertThat(MadeUp.rows(whole)).isEqualTo(MadeUp.rows(MadeUp.bound(sql)));
  }
}
