package dev.lara.optimizer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each rule of placement where it fires, and beside that where just one of its guards stops it. */
class PlacementRulesTest {
  @ParameterizedTest(name = "{0}: {2}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SendKeys | true | a few rows are looked up | SELECT k.v FROM a.refund r JOIN kv.wide k ON k.id = r.sale
          SendKeys | true | into the optional side | SELECT k.v FROM a.refund r LEFT JOIN kv.wide k ON k.id = r.sale
          SendKeys | false | a left join keeps its left side whole | SELECT k.v, r.id FROM kv.wide k LEFT JOIN a.refund r ON k.id = r.sale
          SendKeys | false | a full join keeps both | SELECT k.v, r.id FROM a.refund r FULL JOIN kv.wide k ON k.id = r.sale
          SendKeys | false | an anti-join keeps what no key matches | SELECT k.v FROM kv.wide k WHERE NOT EXISTS (SELECT 1 FROM a.refund r WHERE r.sale = k.id)
          SendKeys | false | every row matches anyway | SELECT k.id FROM b.item i JOIN kv.wide k ON k.v = i.id
          ShipTable | true | only the top rows leave | SELECT s.id FROM a.sale s JOIN b.item i ON i.id = s.item ORDER BY s.qty * i.weight LIMIT 5
          ShipTable | false | all rows leave anyway | SELECT s.id, i.kind FROM a.sale s JOIN b.item i ON i.id = s.item
          ShipTable | false | the store cannot join | SELECT k.id FROM kv.wide k JOIN b.item i ON i.id = k.v ORDER BY k.id + i.weight LIMIT 5
          ShipTable | false | the table is too large to send | SELECT s.id FROM a.sale s JOIN b.sale t ON t.id = s.id ORDER BY s.qty * t.qty LIMIT 5
          BindScalar | true | one value bounds a range | SELECT v FROM kv.wide WHERE id <= (SELECT max(amount) FROM a.refund)
          BindScalar | false | there might be several rows | SELECT v FROM kv.wide WHERE id <= (SELECT amount FROM a.refund WHERE sale = 70)
          BindScalar | false | it is correlated | SELECT v FROM kv.wide k WHERE id <= (SELECT max(amount) FROM a.refund r WHERE r.id < k.id)
          BindScalar | false | it is no scalar | SELECT v FROM kv.wide WHERE id = 1 OR EXISTS (SELECT 1 FROM a.refund WHERE id = 7)
          ShareSubexpression | true | a table is read twice alike | SELECT * FROM kv.x p, kv.x q
          ShareSubexpression | false | the reads differ | SELECT * FROM kv.x p, kv.x q WHERE p.j > 3
          ShareSubexpression | false | each read draws its own numbers | SELECT * FROM (SELECT * FROM kv.x WHERE random() < 0.5) p, (SELECT * FROM kv.x WHERE random() < 0.5) q
          """)
  void holds(String rule, boolean fires, String why, String sql) {
    PlacedPlan plan = rule.equals("SendKeys") ? MadeUp.plan(sql, "ShipTable") : MadeUp.plan(sql);
    assertThat(plan.rules().contains(rule)).as("%s: %s", why, plan.rules()).isEqualTo(fires);
  }
}
