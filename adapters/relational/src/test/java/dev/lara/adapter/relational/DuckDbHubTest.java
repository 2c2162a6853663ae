package dev.lara.adapter.relational;

import static dev.lara.adapter.relational.Samples.SCALAR_TYPES;
import static dev.lara.adapter.relational.Samples.accepted;
import static dev.lara.adapter.relational.Samples.assertFails;
import static dev.lara.adapter.relational.Samples.column;
import static dev.lara.adapter.relational.Samples.count;
import static dev.lara.adapter.relational.Samples.header;
import static dev.lara.adapter.relational.Samples.literal;
import static dev.lara.adapter.relational.Samples.numbers;
import static dev.lara.adapter.relational.Samples.ref;
import static dev.lara.adapter.relational.Samples.run;
import static dev.lara.adapter.relational.Samples.texts;
import static dev.lara.adapter.relational.Samples.valuesOf;
import static dev.lara.data.DataType.BIGINT;
import static dev.lara.data.DataType.BOOLEAN;
import static dev.lara.data.DataType.DOUBLE;
import static dev.lara.data.DataType.INTEGER;
import static dev.lara.data.DataType.array;
import static dev.lara.plan.ScalarFunction.ADD;
import static dev.lara.plan.ScalarFunction.DIVIDE;
import static dev.lara.plan.ScalarFunction.EQUAL;
import static dev.lara.plan.ScalarFunction.GREATER;
import static dev.lara.plan.ScalarFunction.IN;
import static dev.lara.plan.ScalarFunction.MODULO;
import static dev.lara.plan.ScalarFunction.RAISE;
import static dev.lara.plan.ScalarFunction.SUBTRACT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lara.adapter.Execution;
import dev.lara.data.Batch;
import dev.lara.data.BatchStream;
import dev.lara.data.DataType;
import dev.lara.data.Header;
import dev.lara.data.Shipment;
import dev.lara.error.ErrorKind;
import dev.lara.error.LaraException;
import dev.lara.hub.HeldTable;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.SortKey;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DuckDbHubTest {
  private static final DuckDbHub HUB = new DuckDbHub();
  private static final Plan NUMBERS = new Plan.Input(0, List.of(BIGINT));
  private static final Expr N = ref(NUMBERS, 0);

  @AfterAll
  static void close() {
    HUB.close();
  }

  static Stream<DataType> types() {
    return SCALAR_TYPES.stream().flatMap(type -> Stream.of(type, array(type), array(array(type))));
  }

  @ParameterizedTest
  @MethodSource("types")
  void keepsEveryValueThatIsHeldOrWrittenOut(DataType type) {
    Shipment rows = column(type);
    List<String> expected = texts(rows.open().toRows());
    try (Execution execution = new Execution();
        HeldTable held = HUB.hold(rows, execution)) {
      assertThat(held.rowCount()).hasValue(expected.size());
      assertThat(texts(held.open().toRows())).isEqualTo(expected);
    }
    Plan values =
        new Plan.Values(
            List.of(type),
            valuesOf(type).stream().map(value -> List.of(new Expr.Literal(value, type))).toList());
    assertThat(texts(run(HUB, values))).isEqualTo(expected);
  }

  @Test
  void countsRowsWithoutColumns() {
    Shipment rows = Shipment.of(Header.of(List.of()), List.of(new Batch(3, List.of())));
    Plan input = new Plan.Input(0, List.of());
    assertThat(run(HUB, input, rows)).hasSize(3).containsOnly(List.of());
    assertThat(run(HUB, count(new Plan.Join(JoinKind.INNER, input, input, Exprs.TRUE)), rows))
        .containsExactly(List.of(9L));
  }

  @Test
  void holdsItsOwnQueryInOrderUntilItIsClosed() {
    Plan sorted = new Plan.Sort(NUMBERS, List.of(new SortKey(N, true, false)), 1, 2);
    try (Execution execution = new Execution()) {
      HeldTable held =
          HUB.hold(accepted(HUB, sorted), header(sorted.types()), Map.of(0, numbers(9)), execution);
      assertThat(held.rowCount()).hasValue(2);
      assertThat(texts(run(HUB, NUMBERS, held))).containsExactly("7", "6");
      held.close();
      assertFails(ErrorKind.UNKNOWN_NAME, held::open);
    }
  }

  @Test
  void mergesNodesIntoOneSelect() {
    Plan filter = new Plan.Filter(NUMBERS, Exprs.test(GREATER, N, literal(3)));
    Plan grouped =
        new Plan.Aggregate(
            filter,
            List.of(Exprs.call(MODULO, BIGINT, N, literal(2))),
            List.of(Aggregation.of(AggregateFunction.COUNT, BIGINT)));
    Plan top = new Plan.Sort(grouped, List.of(SortKey.ascending(ref(grouped, 1))), 0, 1);
    assertThat(accepted(HUB, top).text())
        .isEqualTo(
            "SELECT i.c0 % 2, count(*) FROM input0 AS i WHERE i.c0 > 3 GROUP BY i.c0 % 2 ORDER BY count(*) LIMIT 1");
  }

  @Test
  void reportsAFaultLateInAStream() {
    Expr divisor = Exprs.call(SUBTRACT, BIGINT, N, literal(2_900_000));
    Plan plan = new Plan.Project(NUMBERS, List.of(Exprs.call(DIVIDE, BIGINT, literal(1), divisor)));
    BatchStream stream = accepted(HUB, plan).open(new Execution(), Map.of(0, numbers(3_000_000)));
    assertThat(stream.next()).isNotNull();
    assertThat(
            assertFails(
                    ErrorKind.BAD_VALUE,
                    () -> {
                      while (stream.next() != null) {}
                    })
                .reason())
        .isEqualTo("division by zero");
  }

  @Test
  void raisesTheKindThatIsAsked() {
    Plan raise =
        new Plan.Project(
            NUMBERS,
            List.of(Exprs.call(RAISE, DOUBLE, literal("DUPLICATE_KEY"), literal("it's\ntwice"))));
    assertThat(assertFails(ErrorKind.DUPLICATE_KEY, () -> run(HUB, raise, numbers(1))).reason())
        .isEqualTo("it's\ntwice");
    assertThat(run(HUB, raise, numbers(0))).isEmpty();
    Plan cast = new Plan.Project(Plan.Values.UNIT, List.of(Exprs.cast(literal("1.5"), INTEGER)));
    assertThat(assertFails(ErrorKind.BAD_VALUE, () -> run(HUB, cast)).reason())
        .isEqualTo("\"1.5\" is not a valid integer");
  }

  @Test
  @Timeout(20)
  void stopsWhenCancelled() {
    Expr sum = Exprs.call(ADD, BIGINT, N, new Expr.Ref(1, BIGINT));
    Plan endless =
        new Plan.Join(
            JoinKind.INNER,
            NUMBERS,
            NUMBERS,
            Exprs.test(EQUAL, Exprs.call(MODULO, BIGINT, sum, literal(7)), literal(8)));
    try (Execution execution = new Execution();
        HeldTable held = HUB.hold(numbers(100_000), execution)) {
      CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS)
          .execute(() -> execution.cancel(new LaraException(ErrorKind.CANCELLED, "enough")));
      assertFails(
          ErrorKind.CANCELLED,
          () -> accepted(HUB, endless).open(execution, Map.of(0, held)).toRows());
    }
    assertThat(run(HUB, NUMBERS, numbers(2))).hasSize(2);
  }

  @Test
  void takesLongListsAndDeepPlans() {
    List<Expr> items = new ArrayList<>(List.of(N));
    LongStream.range(0, 100_000).forEach(i -> items.add(literal(2 * i)));
    assertThat(run(HUB, new Plan.Filter(NUMBERS, new Expr.Call(IN, items, BOOLEAN)), numbers(10)))
        .hasSize(5);
    Plan deep = NUMBERS;
    for (int i = 0; i < 100; i++) {
      deep = new Plan.Aggregate(deep, List.of(Exprs.call(ADD, BIGINT, N, literal(1))), List.of());
    }
    assertThat(run(HUB, deep, numbers(1))).containsExactly(List.of(100L));
  }

  @Test
  void spillsToAFolderThatItRemoves(@TempDir Path folder) {
    try (DuckDbHub small = new DuckDbHub(48L << 20, folder)) {
      Plan groups = count(new Plan.Aggregate(NUMBERS, List.of(N), List.of()));
      small.translate(groups);
      assertThat(folder).isEmptyDirectory();
      try (HeldTable held = small.hold(numbers(7_000_000), new Execution())) {
        assertThat(run(small, groups, held)).containsExactly(List.of(7_000_000L));
        assertThat(folder).isDirectoryRecursivelyContaining(Files::isRegularFile);
      }
    }
    assertThat(folder).isEmptyDirectory();
  }
}
