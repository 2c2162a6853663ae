package dev.lara.optimizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.lara.data.DataType;
import dev.lara.optimizer.cost.Estimate;
import dev.lara.optimizer.cost.Estimator;
import dev.lara.optimizer.cost.RowCounts;
import dev.lara.plan.Plan;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One query's rows are counted, and another is then estimated. */
class RowCountsTest {
  private final RowCounts counts = new RowCounts();

  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | other columns, and the terms in another order | 900000 | SELECT id FROM a.sale WHERE qty = 1 AND shop = 2 | SELECT item, qty FROM a.sale WHERE shop = 2 AND qty = 1
          true  | far fewer rows | 3 | SELECT id FROM a.sale WHERE qty = 1 | SELECT id FROM a.sale WHERE qty = 1
          true  | the sides of a join change places | 90000 | SELECT s.id FROM a.sale s JOIN a.refund r ON r.sale = s.id | SELECT r.id FROM a.refund r JOIN a.sale s ON s.id = r.sale
          true  | the same groups with other sums | 90000 | SELECT item, sum(qty) FROM a.sale GROUP BY item | SELECT count(*) FROM a.sale GROUP BY item
          false | other groups | 90000 | SELECT item FROM a.sale GROUP BY item | SELECT shop FROM a.sale GROUP BY shop
          false | another constant | 900000 | SELECT id FROM a.sale WHERE qty = 1 | SELECT id FROM a.sale WHERE qty = 2
          false | another store's table of that name | 900000 | SELECT id FROM a.sale WHERE qty = 1 | SELECT id FROM b.sale WHERE qty = 1
          false | another kind of join | 90000 | SELECT r.id FROM a.refund r JOIN a.sale s ON r.sale = s.qty | SELECT r.id FROM a.refund r LEFT JOIN a.sale s ON r.sale = s.qty
          false | the estimate was close | 300000 | SELECT id FROM a.sale WHERE qty = 1 | SELECT id FROM a.sale WHERE qty = 1
          false | the rows are few either way | 400 | SELECT id FROM a.refund WHERE sale = 1 | SELECT id FROM a.refund WHERE sale = 1
          false | the rows are drawn at random | 7 | SELECT id FROM a.sale WHERE random() < 0.5 | SELECT id FROM a.sale WHERE random() < 0.5
          """)
  void aCountReplacesAnEstimate(
      boolean replaces, String why, long rows, String counted, String later) {
    count(counted, rows);
    double plain = MadeUp.newEstimator().rows(MadeUp.bound(later));
    assertThat(estimate(later)).isCloseTo(replaces ? rows : plain, within(0.01));
  }

  @Test
  void aLaterCountReplacesAnEarlierOne() {
    String query = "SELECT id FROM a.sale WHERE qty = 1";
    count(query, 900_000);
    count(query, 800_000);
    assertThat(estimate(query)).isEqualTo(800_000);
  }

  @Test
  void aStepThatKeepsAllOfAHeldTableDoesNotStandForIt() {
    count("SELECT id FROM a.sale WHERE qty = 1", 900_000);
    List<DataType> types = List.of(DataType.BIGINT);
    Estimate held = Estimate.of(5, types, 1);
    Estimator estimator = MadeUp.newEstimator().correctedBy(counts).withInputs(id -> held);
    assertThat(estimator.rows(new Plan.Sort(new Plan.Input(1, types), List.of(), 0, 10)))
        .isEqualTo(5);
    assertThat(estimator.of(new Plan.Sort(new Plan.Input(1, types), List.of(), 0, 10)))
        .isNotSameAs(held);
    assertThat(estimator.fingerprint(1)).isEmpty();
  }

  @Test
  void onlyASurprisingCountOutdatesPlans() {
    String query = "SELECT id FROM a.sale WHERE qty = 1";
    List<Boolean> stillGood = new ArrayList<>();
    for (long rows : List.of(300_000, 900_000, 800_000, 3)) {
      BooleanSupplier planned = counts.asNow();
      count(query, rows);
      stillGood.add(planned.getAsBoolean());
    }
    assertThat(stillGood).containsExactly(true, false, true, false);
  }

  private void count(String query, long rows) {
    Estimator estimator = MadeUp.newEstimator().correctedBy(counts);
    Estimate expected = estimator.of(MadeUp.bound(query));
    estimator
        .withInputs(id -> expected)
        .fingerprint(1)
        .ifPresent(fingerprint -> counts.note(fingerprint, expected.rows(), rows));
  }

  private double estimate(String query) {
    return MadeUp.newEstimator().correctedBy(counts).rows(MadeUp.bound(query));
  }
}
