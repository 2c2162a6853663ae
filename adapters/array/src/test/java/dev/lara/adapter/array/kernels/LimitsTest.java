package dev.lara.adapter.array.kernels;

import static dev.lara.adapter.array.kernels.TestPlans.column;
import static dev.lara.adapter.array.kernels.TestPlans.columns;
import static dev.lara.adapter.array.kernels.TestPlans.join;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.Site;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The multiway join and the fused arrays stay within their memory, and stop when cancelled. */
class LimitsTest {
  private static final Plan A = TestPlans.matrix(0, DataType.BIGINT, DataType.DOUBLE);

  private static Map<Integer, Shipment> full(int rows, int columns) {
    return Map.of(
        0,
        TestPlans.shipment(
            A,
            LongStream.range(0, (long) rows * columns)
                .mapToObj(cell -> TestPlans.row(cell / columns, cell % columns, cell % 7 + 1.0))
                .toList()));
  }

  /** The closed walks of some length, counted for each value of some columns. */
  private static Plan cycles(int length, int... keys) {
    Plan path = A;
    for (int edge = 1; edge < length - 1; edge++) {
      path = join(JoinKind.INNER, path, A, 3 * edge - 2, 0);
    }
    Plan closed = join(JoinKind.INNER, path, A, 3 * length - 5, 0, 0, 1);
    return new Plan.Aggregate(closed, columns(closed, keys), List.of(TestPlans.countRows()));
  }

  /** The distances between all rows, summed for each value of some columns. */
  private static Plan distances(int... keys) {
    Plan pairs = join(JoinKind.INNER, A, A, 1, 1);
    Expr gap = TestPlans.apply(ScalarFunction.SUBTRACT, column(pairs, 2), column(pairs, 5));
    return new Plan.Aggregate(
        pairs,
        columns(pairs, keys),
        List.of(
            TestPlans.fold(
                AggregateFunction.SUM, Exprs.call(ScalarFunction.EXP, DataType.DOUBLE, gap))));
  }

  /** Either plan would take minutes before its first row. */
  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void bothStopWhenCancelled() {
    assertStops(cycles(7), full(60, 60));
    assertStops(distances(), full(100_000, 2));
  }

  private static void assertStops(Plan plan, Map<Integer, Shipment> inputs) {
    try (Execution execution = new Execution();
        BatchStream stream = TestPlans.translate(TestPlans.KERNELS, plan).open(execution, inputs)) {
      CompletableFuture.delayedExecutor(300, TimeUnit.MILLISECONDS)
          .execute(() -> execution.cancel(new LaraException(ErrorKind.CANCELLED, "by the test")));
      assertThatThrownBy(stream::next).hasMessageStartingWith("CANCELLED");
    }
  }

  @Test
  void groupKeysThatLieFarApartTakeNoMemoryForTheValuesBetween() {
    Plan a = TestPlans.matrix(0, DataType.BIGINT, DataType.BIGINT);
    Plan b = TestPlans.matrix(1, DataType.BIGINT, DataType.BIGINT);
    Plan both = new Plan.SetOperation(Plan.SetKind.UNION, true, List.of(a, b));
    Plan counts = new Plan.Aggregate(both, columns(both, 2), List.of(TestPlans.countRows()));
    long far = 1_000_000_000;
    Map<Integer, Shipment> inputs =
        Map.of(
            0,
            TestPlans.shipment(a, List.of(TestPlans.row(0L, 0L, 0L), TestPlans.row(1L, 0L, far))),
            1,
            TestPlans.shipment(b, List.of(TestPlans.row(0L, 0L, 1L), TestPlans.row(1L, 0L, far))));
    assertThat(TestPlans.run(TestPlans.FUSING, counts, inputs))
        .containsExactlyInAnyOrder(
            TestPlans.row(0L, 1L), TestPlans.row(1L, 1L), TestPlans.row(far, 2L));
  }

  @Test
  void pairsTakeNoMemoryButGroupsDo() {
    MemoryBudget memory = new MemoryBudget(2 << 20);
    Site small = new KernelSite(memory);
    assertThat(TestPlans.run(small, cycles(3), full(70, 70)))
        .containsExactly(TestPlans.row(343_000L));
    assertThat(TestPlans.run(small, distances(0), full(600, 2))).hasSize(600);
    assertThatThrownBy(() -> TestPlans.run(small, cycles(3, 0, 3, 6), full(70, 70)))
        .hasMessageStartingWith("LIMIT_EXCEEDED");
    assertThatThrownBy(() -> TestPlans.run(small, distances(0, 3), full(600, 2)))
        .hasMessageStartingWith("LIMIT_EXCEEDED");
    assertThat(memory.available()).isEqualTo(memory.total());
  }
}
