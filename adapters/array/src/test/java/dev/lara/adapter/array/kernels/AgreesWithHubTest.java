package dev.lara.adapter.array.kernels;

import static dev.lara.adapter.array.kernels.TestPlans.KERNELS;
import static dev.lara.adapter.array.kernels.TestPlans.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.relational.DuckDbHub;
import dev.lara.data.DataType;
import dev.lara.data.Interval;
import dev.lara.data.Shipment;
import dev.lara.data.ValueText;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AgreesWithHubTest {
  private static final int CASES = Integer.getInteger("lara.cases", 400);

  /** A plan may avoid an error, so where the hub overflows the kernels may fail or answer. */
  @Test
  void onSeededRandomPlans() {
    int answered = 0;
    try (DuckDbHub hub = new DuckDbHub()) {
      for (int seed = 0; seed < CASES; seed++) {
        RandomCase drawn = new RandomCase(seed);
        List<List<Object>> expected;
        try {
          expected = run(hub, drawn.plan, drawn.inputs);
        } catch (LaraException e) {
          assertThat(drawn.extremes && e.kind() == ErrorKind.BAD_VALUE)
              .as("seed %d: %s", seed, e)
              .isTrue();
          continue;
        }
        assertThat(answer(drawn)).as("seed %d: %s", seed, drawn.plan).isEqualTo(sorted(expected));
        answered += expected.isEmpty() ? 0 : 1;
      }
    }
    assertThat(answered).isGreaterThan(CASES / 2);
  }

  /** Most of these must run fused, or the test would only check the rows again. */
  @Test
  void onSeededRandomArrays() {
    int fused = 0;
    try (DuckDbHub hub = new DuckDbHub()) {
      for (int seed = 0; seed < CASES / 4; seed++) {
        fused += agreesOnArrays(hub, seed, 5) ? 1 : 0;
      }
    }
    assertThat(fused).isGreaterThan(CASES / 8);
  }

  @Test
  void equalIntervalsKeepTheirOwnSpellings() {
    Plan a = TestPlans.matrix(0, DataType.BIGINT, DataType.INTERVAL);
    List<List<Object>> rows =
        List.of(
            TestPlans.row(0L, 0L, new Interval(1, 0, 0)),
            TestPlans.row(1L, 0L, new Interval(0, 30, 0)));
    Plan pairs = TestPlans.join(JoinKind.INNER, a, a, 0, 0);
    assertThat(run(TestPlans.FUSING, pairs, Map.of(0, TestPlans.shipment(a, rows))))
        .extracting(row -> ((Interval) row.get(2)).months())
        .containsExactlyInAnyOrder(1, 0);
  }

  /** Long enough for many runs of cells, and for the cores to share them. */
  @Test
  @Tag("slow")
  void onLongArrays() {
    try (DuckDbHub hub = new DuckDbHub()) {
      assertThat(
              IntStream.range(0, CASES / 50)
                  .filter(seed -> agreesOnArrays(hub, seed, 40_000))
                  .count())
          .isPositive();
    }
  }

  /** Whether the whole plan ran fused. Where it did not, parts of it still may have. */
  private static boolean agreesOnArrays(DuckDbHub hub, int seed, int longest) {
    RandomArrays drawn = new RandomArrays(seed, longest);
    List<String> expected;
    try {
      expected = sorted(run(hub, drawn.plan, drawn.inputs));
    } catch (LaraException e) {
      assertThat(e.kind()).as("seed %d: %s", seed, e).isEqualTo(ErrorKind.BAD_VALUE);
      return false;
    }
    Optional<List<List<Object>>> fused = TestPlans.fused(drawn.plan, drawn.inputs);
    assertThat(sorted(fused.orElseGet(() -> run(TestPlans.FUSING, drawn.plan, drawn.inputs))))
        .as("seed %d: %s", seed, drawn.plan)
        .isEqualTo(expected);
    return fused.isPresent();
  }

  /**
   * Tables large enough to be shared among the cores, whose keys drift so that dictionaries must
   * grow.
   */
  @Test
  void onLargeTables() {
    Plan a = TestPlans.matrix(0, DataType.BIGINT, DataType.DOUBLE);
    Random random = new Random(1);
    List<List<Object>> rows =
        LongStream.range(0, 150_000)
            .mapToObj(n -> TestPlans.row(n / 40 - 99, n / 50 + random.nextInt(40), n % 7 / 4.0))
            .toList();
    Map<Integer, Shipment> inputs = Map.of(0, TestPlans.shipment(a, rows));
    Plan pairs = TestPlans.join(JoinKind.FULL, a, a, 0, 1, 1, 0);
    Plan terms = TestPlans.join(JoinKind.INNER, a, a, 0, 0, 1, 1);
    Expr difference =
        TestPlans.apply(
            ScalarFunction.SUBTRACT, TestPlans.column(terms, 2), TestPlans.column(terms, 5));
    List<Plan> plans =
        List.of(
            new Plan.Aggregate(
                pairs, TestPlans.columns(pairs, 0, 3), List.of(TestPlans.countRows())),
            new Plan.Aggregate(
                terms,
                TestPlans.columns(terms, 1),
                List.of(TestPlans.fold(AggregateFunction.MAX, difference))));
    try (DuckDbHub hub = new DuckDbHub()) {
      plans.forEach(
          plan ->
              assertThat(sorted(run(KERNELS, plan, inputs)).equals(sorted(run(hub, plan, inputs))))
                  .isTrue());
    }
  }

  private static List<String> answer(RandomCase drawn) {
    try {
      return sorted(run(KERNELS, drawn.plan, drawn.inputs));
    } catch (RuntimeException e) {
      return List.of(e.toString());
    }
  }

  /** Either zero may stand for a group or a sum, and the last digits of a mean may differ. */
  private static List<String> sorted(List<List<Object>> rows) {
    return rows.stream()
        .map(
            row ->
                row.stream()
                    .map(
                        value ->
                            value instanceof Double number
                                ? (Object) (number.floatValue() + 0.0)
                                : value)
                    .toList())
        .map(ValueText::format)
        .sorted()
        .toList();
  }
}
