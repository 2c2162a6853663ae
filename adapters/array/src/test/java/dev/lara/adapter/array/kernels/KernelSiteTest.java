package dev.lara.adapter.array.kernels;

import static dev.lara.adapter.array.kernels.TestPlans.KERNELS;
import static dev.lara.adapter.array.kernels.TestPlans.apply;
import static dev.lara.adapter.array.kernels.TestPlans.column;
import static dev.lara.adapter.array.kernels.TestPlans.columns;
import static dev.lara.adapter.array.kernels.TestPlans.countRows;
import static dev.lara.adapter.array.kernels.TestPlans.fold;
import static dev.lara.adapter.array.kernels.TestPlans.join;
import static dev.lara.adapter.array.kernels.TestPlans.matrix;
import static dev.lara.adapter.array.kernels.TestPlans.product;
import static dev.lara.adapter.array.kernels.TestPlans.row;
import static dev.lara.adapter.array.kernels.TestPlans.run;
import static dev.lara.adapter.array.kernels.TestPlans.shipment;
import static dev.lara.adapter.array.kernels.TestPlans.translate;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lara.adapter.Execution;
import dev.lara.adapter.MemoryBudget;
import dev.lara.adapter.NativeQuery;
import dev.lara.adapter.Site;
import dev.lara.adapter.Translation;
import dev.lara.adapter.array.matrix.Blas;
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
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class KernelSiteTest {
  private static final Plan A = matrix(0, DataType.BIGINT, DataType.DOUBLE);
  private static final Plan B = matrix(1, DataType.BIGINT, DataType.DOUBLE);

  private static List<List<Object>> multiply(
      DataType value, List<List<Object>> left, List<List<Object>> right) {
    Plan a = matrix(0, DataType.BIGINT, value);
    Plan b = matrix(1, DataType.BIGINT, value);
    return run(KERNELS, product(a, b), Map.of(0, shipment(a, left), 1, shipment(b, right)));
  }

  @Test
  void aGroupThatSumsToZeroOrNullExistsAndDuplicatesCount() {
    assertThat(
            multiply(
                DataType.DOUBLE,
                List.of(
                    row(1L, 1L, 2.0),
                    row(1L, 2L, -2.0),
                    row(2L, 1L, null),
                    row(null, 1L, 1.0),
                    row(null, 1L, 1.0),
                    row(4L, null, 1.0)),
                List.of(row(1L, 7L, 3.0), row(2L, 7L, 3.0), row(null, 7L, 3.0))))
        .containsExactlyInAnyOrder(row(1L, 7L, 0.0), row(2L, 7L, null), row(null, 7L, 6.0));
  }

  @Test
  void wholeNumbersStayExactOrOverflowLoudly() {
    long odd = (1L << 31) + 1;
    assertThat(
            multiply(
                DataType.BIGINT,
                Collections.nCopies(3, row(1L, 1L, odd)),
                List.of(row(1L, 1L, odd))))
        .containsExactly(
            row(1L, 1L, BigDecimal.valueOf(odd * odd).multiply(BigDecimal.valueOf(3))));
    assertThatThrownBy(
            () ->
                multiply(
                    DataType.BIGINT,
                    List.of(row(1L, 1L, 1L << 40)),
                    List.of(row(1L, 1L, 1L << 40))))
        .hasMessageStartingWith("BAD_VALUE: overflow");
    assertThatThrownBy(
            () ->
                multiply(
                    DataType.INTEGER, List.of(row(1L, 1L, 50_000L)), List.of(row(1L, 1L, 50_000L))))
        .hasMessageStartingWith("BAD_VALUE: overflow");
  }

  @Test
  void aRowThatMatchesNothingRaisesNoError() {
    Plan pairs = join(JoinKind.INNER, A, B, 1, 0);
    Expr inverse =
        apply(ScalarFunction.DIVIDE, new Expr.Literal(1.0, DataType.DOUBLE), column(pairs, 2));
    Plan plan =
        new Plan.Aggregate(
            pairs,
            columns(pairs, 0),
            List.of(
                fold(
                    AggregateFunction.SUM,
                    apply(ScalarFunction.MULTIPLY, inverse, column(pairs, 5)))));
    Shipment left = shipment(A, List.of(row(1L, 1L, 4.0), row(2L, 9L, 0.0)));

    assertThat(run(KERNELS, plan, Map.of(0, left, 1, shipment(B, List.of(row(1L, 1L, 2.0))))))
        .containsExactly(row(1L, 0.5));
    assertThatThrownBy(
            () -> run(KERNELS, plan, Map.of(0, left, 1, shipment(B, List.of(row(9L, 1L, 2.0))))))
        .hasMessage("BAD_VALUE: division by zero");
  }

  @Test
  void aFilterAboveAJoinSeesOnlyItsPairs() {
    Plan pairs = join(JoinKind.INNER, A, B, 1, 0);
    Expr inverse =
        apply(ScalarFunction.DIVIDE, new Expr.Literal(1.0, DataType.DOUBLE), column(pairs, 2));
    Plan plan =
        new Plan.Aggregate(
            new Plan.Filter(pairs, Exprs.test(ScalarFunction.EQUAL, inverse, column(pairs, 5))),
            List.of(),
            List.of(countRows()));
    Shipment left = shipment(A, List.of(row(1L, 1L, 4.0), row(2L, 9L, 0.0)));
    assertThat(run(KERNELS, plan, Map.of(0, left, 1, shipment(B, List.of(row(1L, 1L, 0.25))))))
        .containsExactly(row(1L));
  }

  @Test
  void anAbsentCellTimesInfinityIsNotNaN() {
    List<List<Object>> left = new ArrayList<>();
    List<List<Object>> right = new ArrayList<>();
    for (long cell = 0; cell < 150 * 150; cell++) {
      left.add(row(cell / 150, cell % 150, 1.0));
      right.add(row(cell / 150, cell % 150, cell == 0 ? Double.POSITIVE_INFINITY : 1.0));
    }
    assertThat(multiply(DataType.DOUBLE, left.subList(1, left.size()), right))
        .hasSize(150 * 150)
        .contains(row(0L, 0L, 149.0), row(1L, 0L, Double.POSITIVE_INFINITY), row(1L, 1L, 150.0));
  }

  @Test
  void everyNamedSemiringRunsOnItsOwnKernel() {
    Map<String, Plan.Aggregate> products =
        Map.of(
            "plus-times", product(A, B),
            "min-plus", product(A, B, AggregateFunction.MIN, ScalarFunction.ADD),
            "max-plus", product(A, B, AggregateFunction.MAX, ScalarFunction.ADD),
            "max-times", product(A, B, AggregateFunction.MAX, ScalarFunction.MULTIPLY),
            "max-min", product(A, B, AggregateFunction.MAX, ScalarFunction.LEAST),
            "or-and",
                product(
                    matrix(0, DataType.BIGINT, DataType.BOOLEAN),
                    matrix(1, DataType.BIGINT, DataType.BOOLEAN),
                    AggregateFunction.BOOL_OR,
                    ScalarFunction.AND));
    products.forEach(
        (name, plan) -> {
          assertThat(translate(KERNELS, plan).text()).startsWith("mxm[" + name + ";");
          Plan input = plan.input().inputs().get(0);
          Object zero = input.types().get(2).zero();
          assertThat(howItRan(plan, shipment(input, List.of(row(1L, 1L, zero), row(1L, 2L, zero)))))
              .endsWith("ran sparse");
        });
    assertThat(
            translate(KERNELS, product(A, B, AggregateFunction.SUM, ScalarFunction.SUBTRACT))
                .text())
        .isEqualTo("reduce[sum](ewise product(input 0, input 1))");
  }

  private static String howItRan(Plan product, Shipment both) {
    NativeQuery query = translate(KERNELS, product);
    try (Execution execution = new Execution()) {
      assertThat(query.open(execution, Map.of(0, both, 1, both)).toRows()).isNotEmpty();
    }
    return query.text();
  }

  @Test
  void explainSaysWhenValuesTookTheGeneralPath() {
    Shipment undefined = shipment(A, List.of(row(1L, 1L, Double.NaN)));
    assertThat(howItRan(product(A, B, AggregateFunction.MIN, ScalarFunction.ADD), undefined))
        .contains("ran on the general path");
  }

  @Test
  void explainNamesTheDenseLibrary() {
    Shipment full =
        shipment(
            A,
            LongStream.range(0, 150 * 150)
                .mapToObj(cell -> row(cell / 150, cell % 150, 1.0))
                .toList());
    assertThat(translate(KERNELS, product(A, B)).text()).contains("OpenBLAS");
    assertThat(howItRan(product(A, B), full)).endsWith("ran dense in OpenBLAS");
    System.setProperty(Blas.PROPERTY, "java");
    try {
      assertThat(translate(KERNELS, product(A, B)).text()).contains("pure Java");
      assertThat(howItRan(product(A, B), full)).endsWith("ran dense in pure Java (EJML)");
    } finally {
      System.clearProperty(Blas.PROPERTY);
    }
  }

  /** The square of this graph has 400 million entries, so no plan that builds it can finish. */
  @Test
  @Timeout(60)
  void countingTrianglesNeverBuildsTheSquare() {
    List<List<Object>> edges = new ArrayList<>(List.of(row(1L, -1L, 1.0)));
    LongStream.rangeClosed(1, 20_000)
        .forEach(spoke -> edges.addAll(List.of(row(spoke, 0L, 1.0), row(0L, -spoke, 1.0))));
    Plan plan =
        new Plan.Aggregate(
            join(JoinKind.INNER, join(JoinKind.INNER, A, A, 1, 0), A, 0, 0, 4, 1),
            List.of(),
            List.of(countRows()));
    assertThat(translate(KERNELS, plan).text()).contains("multiway join");
    assertThat(run(KERNELS, plan, Map.of(0, shipment(A, edges)))).containsExactly(row(1L));

    Plan masked = join(JoinKind.SEMI, product(A, A), A, 0, 0, 1, 1);
    assertThat(translate(KERNELS, masked).text()).contains("masked mxm");
    assertThat(run(KERNELS, masked, Map.of(0, shipment(A, edges))))
        .containsExactly(row(1L, -1L, 1.0));
  }

  @Test
  void aShipmentIsReadOnceInAStatement() {
    AtomicInteger reads = new AtomicInteger();
    Shipment rows = shipment(A, List.of(row(1L, 1L, 2.0)));
    Shipment counted =
        new Shipment.Streamed(
            rows.header(),
            () -> {
              reads.incrementAndGet();
              return rows.open();
            });
    NativeQuery step = translate(KERNELS, product(A, B));
    try (Execution execution = new Execution()) {
      List<List<Object>> vector = List.of(row(1L, 0L, 1.0));
      for (int i = 0; i < 5; i++) {
        vector = step.open(execution, Map.of(0, counted, 1, shipment(B, vector))).toRows();
      }
      assertThat(vector).containsExactly(row(1L, 0L, 32.0));
    }
    assertThat(reads).hasValue(1);
  }

  @Test
  void tablesBeyondTheBudgetAreRefusedAndAllOfItIsGivenBack() {
    MemoryBudget memory = new MemoryBudget(100_000);
    Site small = new KernelSiteFactory().create(memory);
    Map<Integer, Shipment> star =
        Map.of(0, shipment(A, LongStream.range(0, 500).mapToObj(i -> row(i, 0L, 1.0)).toList()));
    Plan square = product(A, new Plan.Project(A, columns(A, 1, 0, 2)));

    assertThat(run(small, square, star)).as("a product streams").hasSize(250_000);
    assertThatThrownBy(() -> run(small, product(square, A), star))
        .hasMessageStartingWith("LIMIT_EXCEEDED");
    assertThat(memory.available()).isEqualTo(100_000);
  }

  @Test
  void aCancelledProductStops() {
    Shipment star =
        shipment(A, LongStream.range(0, 50_000).mapToObj(i -> row(i, 0L, 1.0)).toList());
    Plan square = product(A, new Plan.Project(A, columns(A, 1, 0, 2)));
    try (Execution execution = new Execution();
        BatchStream stream = translate(KERNELS, square).open(execution, Map.of(0, star))) {
      assertThat(stream.next().rows()).isPositive();
      execution.cancel(new LaraException(ErrorKind.CANCELLED, "by the test"));
      assertThatThrownBy(stream::next).hasMessageStartingWith("CANCELLED");
    }
  }

  @Test
  void whatItCannotComputeIsDeclinedWithTheReason() {
    assertThat(KERNELS.translate(new Plan.Sort(A, List.of(), 0, 1)))
        .isEqualTo(new Translation.Declined("the kernels cannot run a sort"));
    assertThat(
            KERNELS.translate(
                new Plan.Project(
                    A, List.of(Exprs.call(ScalarFunction.ATAN, DataType.DOUBLE, column(A, 2))))))
        .isEqualTo(new Translation.Declined("the kernels cannot run atan giving double"));
  }
}
