package dev.lara.adapter.array.kernels;

import static dev.lara.adapter.array.kernels.TestPlans.apply;
import static dev.lara.adapter.array.kernels.TestPlans.column;
import static dev.lara.adapter.array.kernels.TestPlans.columns;
import static dev.lara.adapter.array.kernels.TestPlans.countRows;
import static dev.lara.adapter.array.kernels.TestPlans.fold;
import static dev.lara.adapter.array.kernels.TestPlans.join;

import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Three random matrices and a random plan over them. Fractions are quarters, so that no order of a
 * sum rounds, and the answers can be compared exactly.
 */
final class RandomCase {
  private static final List<DataType> KEYS =
      List.of(
          DataType.BIGINT,
          DataType.INTEGER,
          DataType.VARCHAR,
          DataType.DOUBLE,
          DataType.DATE,
          DataType.UUID,
          DataType.decimal(30, 1));
  private static final List<DataType> VALUES =
      List.of(
          DataType.DOUBLE,
          DataType.DOUBLE,
          DataType.REAL,
          DataType.BIGINT,
          DataType.INTEGER,
          DataType.decimal(12, 2),
          DataType.BOOLEAN);

  private final Random random;
  private final DataType key;
  private final DataType value;
  private final boolean nulls;

  /** Whether some values are infinite, NaN, or so large that their products may overflow. */
  final boolean extremes;

  final Map<Integer, Shipment> inputs = new TreeMap<>();
  final Plan plan;
  private final Plan a;
  private final Plan b;
  private final Plan c;

  RandomCase(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    key = pick(KEYS);
    value = pick(VALUES);
    nulls = random.nextInt(3) == 0;
    extremes = random.nextInt(3) == 0;
    a = matrix(0);
    b = matrix(1);
    c = matrix(2);
    plan =
        pick(List.<Supplier<Plan>>of(
                this::product,
                this::product,
                this::chain,
                this::triangles,
                this::cycle,
                this::masked,
                this::elementWise,
                this::assigned))
            .get();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private Plan matrix(int id) {
    Plan input = TestPlans.matrix(id, key, value);
    int rows = random.nextInt(12) == 0 ? 0 : random.nextInt(30);
    inputs.put(
        id,
        TestPlans.shipment(
            input,
            Stream.generate(() -> TestPlans.row(orNull(key()), orNull(key()), orNull(value())))
                .limit(rows)
                .toList()));
    Expr differs =
        Exprs.test(
            ScalarFunction.NOT_EQUAL, column(input, 2), new Expr.Literal(value.zero(), value));
    return switch (random.nextInt(6)) {
      case 0 ->
          new Plan.Filter(
              input,
              Exprs.or(
                  List.of(
                      differs,
                      Exprs.test(ScalarFunction.LESS, column(input, 0), column(input, 1)))));
      case 1 ->
          new Plan.Project(
              input, List.of(column(input, 1), column(input, 0), orZero(column(input, 2))));
      default -> input;
    };
  }

  private Expr orZero(Expr number) {
    return Exprs.call(
        ScalarFunction.COALESCE, value, number, new Expr.Literal(value.zero(), value));
  }

  private Object orNull(Object drawn) {
    return nulls && random.nextInt(6) == 0 ? null : drawn;
  }

  private Object key() {
    int index = random.nextInt(6);
    return switch (key.kind()) {
      case BIGINT -> List.of(Long.MIN_VALUE, -1L, 0L, 1L, 1L << 40, Long.MAX_VALUE).get(index);
      case VARCHAR -> List.of("", "a", "A", "a ", "é", "😀").get(index);
      case DOUBLE -> List.of(0.0, -0.0, 1.5, Double.NaN, Double.NEGATIVE_INFINITY, 2.0).get(index);
      case DATE -> LocalDate.ofEpochDay(index);
      case UUID -> new UUID(-index, index);
      case DECIMAL -> BigDecimal.TEN.pow(5 * index).setScale(1);
      default -> (long) index;
    };
  }

  private Object value() {
    long small = random.nextInt(9) - 4L;
    boolean extreme = extremes && random.nextInt(10) == 0;
    return switch (value.kind()) {
      case BOOLEAN -> small > 0;
      case DOUBLE, REAL ->
          extreme
              ? pick(List.of(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY))
              : small / 4.0;
      case BIGINT -> extreme ? small * 1_000_000_007 : small;
      case INTEGER -> extreme ? small * 20_011 : small;
      default -> BigDecimal.valueOf(extreme ? small * 200_000_000_003L : small, 2);
    };
  }

  private Aggregation call(Plan over, int... values) {
    boolean logical = value.equals(DataType.BOOLEAN);
    ScalarFunction times =
        pick(
            logical
                ? List.of(ScalarFunction.AND, ScalarFunction.AND, ScalarFunction.OR)
                : List.of(
                    ScalarFunction.MULTIPLY,
                    ScalarFunction.MULTIPLY,
                    ScalarFunction.MULTIPLY,
                    ScalarFunction.ADD,
                    ScalarFunction.ADD,
                    ScalarFunction.LEAST,
                    ScalarFunction.GREATEST,
                    ScalarFunction.SUBTRACT));
    AggregateFunction plus =
        pick(
            logical
                ? List.of(
                    AggregateFunction.BOOL_OR,
                    AggregateFunction.BOOL_OR,
                    AggregateFunction.BOOL_AND)
                : List.of(
                    AggregateFunction.SUM,
                    AggregateFunction.SUM,
                    AggregateFunction.SUM,
                    AggregateFunction.MIN,
                    AggregateFunction.MAX,
                    AggregateFunction.COUNT,
                    AggregateFunction.AVG));
    return switch (random.nextInt(8)) {
      case 0 -> countRows();
      case 1 -> fold(plus, column(over, values[random.nextInt(values.length)]));
      default ->
          fold(
              plus,
              columns(over, values).stream().reduce((x, y) -> apply(times, x, y)).orElseThrow());
    };
  }

  private Plan aggregate(Plan over, List<Expr> keys, int... values) {
    int count = pick(List.of(keys.isEmpty() ? 1 : 0, 1, 1, 1, 2));
    return new Plan.Aggregate(
        over, keys, Stream.generate(() -> call(over, values)).limit(count).toList());
  }

  private List<Expr> someOf(Plan over, int... keys) {
    List<Expr> chosen = new ArrayList<>(columns(over, keys));
    Collections.shuffle(chosen, random);
    return List.copyOf(chosen.subList(0, random.nextInt(chosen.size() + 1)));
  }

  private Plan product() {
    Plan pairs =
        random.nextInt(5) == 0
            ? join(JoinKind.INNER, a, b, 0, 0, 1, 1)
            : join(JoinKind.INNER, a, b, 1, 0);
    if (random.nextInt(4) == 0) {
      pairs =
          new Plan.Filter(
              pairs,
              Exprs.test(
                  ScalarFunction.LESS, column(pairs, 0), column(pairs, pick(List.of(1, 4)))));
    }
    return aggregate(
        pairs, random.nextBoolean() ? columns(pairs, 0, 4) : someOf(pairs, 0, 1, 4), 2, 5);
  }

  private Plan chain() {
    Plan paths =
        random.nextBoolean()
            ? join(JoinKind.INNER, join(JoinKind.INNER, a, b, 1, 0), c, 4, 0)
            : join(JoinKind.INNER, a, join(JoinKind.INNER, b, c, 1, 0), 1, 0);
    return aggregate(paths, someOf(paths, 0, 7), 2, 5, 8);
  }

  private Plan triangles() {
    JoinKind kind = pick(List.of(JoinKind.INNER, JoinKind.INNER, JoinKind.SEMI));
    Plan closed = join(kind, join(JoinKind.INNER, a, b, 1, 0), c, 0, 0, 4, 1);
    return kind == JoinKind.SEMI
        ? aggregate(closed, someOf(closed, 0, 4), 2, 5)
        : aggregate(closed, someOf(closed, 0, 7), 2, 5, 8);
  }

  /**
   * A triangle, a square or a 4-clique, with some comparisons and some tables that only hang on.
   */
  private Plan cycle() {
    List<List<Integer>> edges =
        new ArrayList<>(
            pick(
                List.of(
                    List.of(List.of(0, 1), List.of(1, 2), List.of(2, 0)),
                    List.of(List.of(0, 1), List.of(1, 2), List.of(2, 3), List.of(0, 3)),
                    List.of(
                        List.of(0, 1),
                        List.of(1, 2),
                        List.of(0, 2),
                        List.of(2, 3),
                        List.of(0, 3),
                        List.of(3, 1)))));
    if (random.nextInt(3) == 0) {
      edges.add(pick(List.of(List.of(1, 4), List.of(1, 1), List.of(1, 0), List.of(4, 5))));
    }
    Collections.shuffle(edges, random);
    Map<Integer, Expr> vertices = new TreeMap<>();
    Plan joined = Plan.Values.UNIT;
    for (List<Integer> edge : edges) {
      List<Expr> terms = new ArrayList<>();
      for (int end = 0; end < 2; end++) {
        Expr own = new Expr.Ref(joined.types().size() + end, key);
        Expr known = vertices.putIfAbsent(edge.get(end), own);
        if (known != null) {
          terms.add(Exprs.test(ScalarFunction.EQUAL, known, own));
        }
      }
      Plan table = pick(List.of(a, a, b, c));
      joined =
          joined.types().isEmpty()
              ? new Plan.Filter(table, Exprs.and(terms))
              : new Plan.Join(JoinKind.INNER, joined, table, Exprs.and(terms));
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      List<Expr> sides =
          random.nextInt(4) == 0 ? columns(joined, 2, 5) : List.copyOf(vertices.values());
      ScalarFunction comparison =
          pick(Stream.of(ScalarFunction.values()).filter(ScalarFunction::isComparison).toList());
      joined = new Plan.Filter(joined, Exprs.test(comparison, pick(sides), pick(sides)));
    }
    return aggregate(
        joined, random.nextBoolean() ? someOf(joined, 0, 4) : someOf(joined, 1, 5, 7), 2, 5, 8);
  }

  private Plan masked() {
    Plan pairs = join(JoinKind.INNER, a, b, 1, 0);
    Plan product = aggregate(pairs, columns(pairs, 4, 0), 2, 5);
    JoinKind kind = pick(List.of(JoinKind.values()));
    return random.nextBoolean()
        ? join(kind, product, c, 0, 1, 1, 0)
        : join(kind, c, product, 0, 0, 1, 1);
  }

  /** The terms of a product, not yet folded. */
  private Plan terms() {
    Plan pairs = join(JoinKind.INNER, a, b, 1, 0);
    Expr term =
        apply(
            value.equals(DataType.BOOLEAN) ? ScalarFunction.AND : ScalarFunction.LEAST,
            column(pairs, 2),
            column(pairs, 5));
    return new Plan.Project(pairs, List.of(column(pairs, 0), column(pairs, 4), term));
  }

  private Plan elementWise() {
    if (random.nextBoolean()) {
      Plan stacked =
          new Plan.SetOperation(
              Plan.SetKind.UNION, true, List.of(random.nextBoolean() ? a : terms(), b, c));
      return aggregate(stacked, someOf(stacked, 0, 1), 2);
    }
    Plan pairs =
        join(pick(List.of(JoinKind.INNER, JoinKind.LEFT, JoinKind.FULL)), a, b, 0, 0, 1, 1);
    Expr larger =
        Exprs.call(
            ScalarFunction.CASE,
            value,
            Exprs.test(ScalarFunction.GREATER, column(pairs, 2), column(pairs, 5)),
            column(pairs, 2),
            orZero(column(pairs, 5)));
    return new Plan.Project(pairs, List.of(column(pairs, 0), column(pairs, 4), larger));
  }

  /** A with the cells of B put in, or those of its cells that no lesser one in B's row beats. */
  private Plan assigned() {
    Plan.Join rest = join(JoinKind.ANTI, a, b, 0, 0, 1, 1);
    if (random.nextBoolean()) {
      Expr beaten = Exprs.test(ScalarFunction.GREATER, column(a, 2), new Expr.Ref(5, value));
      rest =
          new Plan.Join(
              JoinKind.ANTI,
              a,
              b,
              Exprs.and(List.of(Exprs.conjuncts(rest.condition()).get(0), beaten)));
    }
    return new Plan.SetOperation(Plan.SetKind.UNION, true, List.of(rest, b));
  }
}
