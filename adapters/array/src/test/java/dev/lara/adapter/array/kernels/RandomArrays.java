package dev.lara.adapter.array.kernels;

import static dev.lara.adapter.array.kernels.TestPlans.column;
import static dev.lara.adapter.array.kernels.TestPlans.columns;

import dev.lara.data.DataType;
import dev.lara.data.Shipment;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Some mostly full arrays, and a random chain of element-wise steps, broadcasts, look-ups and
 * reductions over them. Every table has its keys first, then a DOUBLE and then a BIGINT. Fractions
 * are quarters, so that no order of a sum rounds much.
 */
final class RandomArrays {
  private static final DataType REAL = DataType.DOUBLE;
  private static final DataType WHOLE = DataType.BIGINT;

  /** A plan, and which of the three axes each of its keys lies along. */
  private record Array(Plan plan, List<Integer> axes) {
    Expr key(int axis) {
      return column(plan, axes.indexOf(axis));
    }

    List<Expr> keys(List<Integer> some) {
      return some.stream().map(this::key).toList();
    }

    List<Expr> values() {
      return columns(plan, axes.size(), axes.size() + 1);
    }
  }

  private final Random random;
  private final int longest;
  private final List<DataType> keyTypes;
  private final List<Integer> steps;
  private final boolean gaps;
  private final boolean nulls;
  private final boolean extremes;
  final Map<Integer, Shipment> inputs = new TreeMap<>();
  final Plan plan;

  /** The first axis has about {@code longest} keys, and the others a few. */
  RandomArrays(long seed, int longest) {
    random = new Random(new SplittableRandom(seed).nextLong());
    this.longest = longest;
    keyTypes =
        List.of(
            pick(WHOLE, WHOLE, DataType.VARCHAR, DataType.DATE),
            WHOLE,
            pick(DataType.INTEGER, DataType.VARCHAR));
    steps = List.of(pick(1, 1, 1000), pick(1, 1, 2, 50), 1);
    gaps = random.nextBoolean();
    nulls = random.nextInt(4) == 0;
    extremes = random.nextInt(5) == 0;
    plan = array(1 + random.nextInt(3)).plan;
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private List<Integer> someOf(List<Integer> axes) {
    List<Integer> some =
        new ArrayList<>(axes.stream().filter(axis -> random.nextInt(3) > 0).toList());
    Collections.shuffle(some, random);
    return some;
  }

  private Array array(int depth) {
    if (depth == 0) {
      return stored(someOf(List.of(0, 1, 2)));
    }
    Array a = array(depth - 1);
    return switch (random.nextInt(9)) {
      case 0 -> new Array(new Plan.Filter(a.plan, test(a.values(), 1)), a.axes);
      case 1, 2 -> reduced(a, someOf(a.axes));
      case 3, 4 -> joined(JoinKind.INNER, a, array(random.nextInt(depth)));
      case 5 ->
          joined(pick(JoinKind.LEFT, JoinKind.SEMI, JoinKind.ANTI), a, stored(someOf(a.axes)));
      case 6 -> a.axes.isEmpty() ? a : joined(JoinKind.FULL, a, stored(a.axes));
      case 7 ->
          reduced(
              new Array(
                  new Plan.SetOperation(
                      Plan.SetKind.UNION, true, List.of(a.plan, stored(a.axes).plan)),
                  a.axes),
              someOf(a.axes));
      default -> a.axes.contains(1) ? picked(a) : assigned(a);
    };
  }

  private Array stored(List<Integer> axes) {
    List<List<Object>> rows = List.of(List.of());
    for (int axis : axes) {
      int first = pick(0, 0, 0, 1, -1);
      int count = (axis == 0 ? longest : 3) - random.nextInt(3);
      rows =
          rows.stream()
              .flatMap(
                  row ->
                      IntStream.range(first, first + count)
                          .mapToObj(
                              index ->
                                  Stream.concat(row.stream(), Stream.of(key(axis, index)))
                                      .toList()))
              .toList();
    }
    List<List<Object>> filled = new ArrayList<>();
    for (List<Object> keys : rows) {
      List<Object> row = new ArrayList<>(keys);
      row.add(
          orOdd(
              (random.nextInt(17) - 8) / 4.0,
              pick(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY)));
      row.add(orOdd(random.nextInt(5) - 1L, pick((1L << 53) + 1, 3_000_000_019L)));
      if (!gaps || random.nextInt(8) > 0) {
        filled.add(row);
      }
    }
    if (random.nextInt(20) == 0) {
      filled.clear();
    }
    Collections.shuffle(filled, random);
    Plan input =
        new Plan.Input(
            inputs.size(),
            Stream.concat(axes.stream().map(keyTypes::get), Stream.of(REAL, WHOLE)).toList());
    inputs.put(inputs.size(), TestPlans.shipment(input, filled));
    return new Array(input, axes);
  }

  private Object orOdd(Object usual, Object extreme) {
    return nulls && random.nextInt(6) == 0
        ? null
        : extremes && random.nextInt(12) == 0 ? extreme : usual;
  }

  private Object key(int axis, int index) {
    long number = (long) index * steps.get(axis);
    return switch (keyTypes.get(axis).kind()) {
      case VARCHAR -> "k" + number;
      case DATE -> LocalDate.ofEpochDay(index);
      default -> number;
    };
  }

  private Array computed(Plan over, List<Integer> axes, List<Expr> keys, List<Expr> values) {
    return new Array(
        new Plan.Project(
            over,
            Stream.concat(
                    keys.stream(), Stream.of(number(REAL, values, 2), number(WHOLE, values, 1)))
                .toList()),
        axes);
  }

  private Array joined(JoinKind kind, Array a, Array b) {
    int width = a.plan.types().size();
    UnaryOperator<Expr> right = expr -> Exprs.remap(expr, position -> position + width);
    List<Expr> terms = new ArrayList<>();
    b.axes.stream()
        .filter(a.axes::contains)
        .forEach(
            axis ->
                terms.add(Exprs.test(ScalarFunction.EQUAL, a.key(axis), right.apply(b.key(axis)))));
    List<Expr> values = Stream.concat(a.values().stream(), b.values().stream().map(right)).toList();
    if (kind != JoinKind.FULL && random.nextInt(4) == 0) {
      terms.add(test(values, 0));
    }
    Plan join = new Plan.Join(kind, a.plan, b.plan, Exprs.and(terms));
    if (!kind.keepsRightColumns()) {
      return new Array(join, a.axes);
    }
    List<Integer> axes = Stream.concat(a.axes.stream(), b.axes.stream()).distinct().toList();
    Function<Integer, Expr> key =
        axis ->
            kind == JoinKind.FULL
                ? Exprs.call(
                    ScalarFunction.COALESCE,
                    keyTypes.get(axis),
                    a.key(axis),
                    right.apply(b.key(axis)))
                : a.axes.contains(axis) ? a.key(axis) : right.apply(b.key(axis));
    return computed(join, axes, axes.stream().map(key).toList(), values);
  }

  private Array reduced(Array a, List<Integer> axes) {
    Aggregation real =
        TestPlans.fold(
            pick(
                AggregateFunction.SUM,
                AggregateFunction.SUM,
                AggregateFunction.MIN,
                AggregateFunction.MAX),
            number(REAL, a.values(), 1));
    Aggregation whole =
        new Aggregation(
            pick(
                AggregateFunction.SUM,
                AggregateFunction.COUNT,
                AggregateFunction.MIN,
                AggregateFunction.MAX),
            List.of(a.values().get(1)),
            false,
            random.nextInt(4) == 0 ? test(a.values(), 0) : Exprs.TRUE,
            List.of(),
            WHOLE);
    return new Array(new Plan.Aggregate(a.plan, a.keys(axes), List.of(real, whole)), axes);
  }

  /** An argmin or an argmax along the second axis. */
  private Array picked(Array a) {
    List<Integer> axes = a.axes.stream().filter(axis -> axis != 1).toList();
    List<SortKey> order =
        List.of(
            new SortKey(a.values().get(0), random.nextBoolean(), random.nextBoolean()),
            new SortKey(a.key(1), random.nextBoolean(), false));
    return new Array(
        new Plan.Aggregate(
            a.plan,
            a.keys(axes),
            List.of(
                TestPlans.fold(AggregateFunction.MIN, a.values().get(0)),
                new Aggregation(
                    AggregateFunction.ANY_VALUE,
                    List.of(a.key(1)),
                    false,
                    Exprs.TRUE,
                    order,
                    WHOLE))),
        axes);
  }

  /** The whole number serves as a key along the second axis: of a look-up, or of the groups. */
  private Array assigned(Array a) {
    List<Integer> axes = Stream.concat(a.axes.stream(), Stream.of(1)).toList();
    Array keyed =
        computed(
            a.plan,
            axes,
            Stream.concat(a.keys(a.axes).stream(), Stream.of(a.values().get(1))).toList(),
            a.values());
    return reduced(
        random.nextBoolean() ? keyed : joined(JoinKind.INNER, keyed, stored(List.of(1))),
        someOf(axes));
  }

  private Expr number(DataType type, List<Expr> values, int depth) {
    Supplier<Expr> part = () -> number(type, values, depth - 1);
    if (depth <= 0) {
      List<Expr> own = values.stream().filter(value -> value.type().equals(type)).toList();
      return random.nextInt(6) == 0
          ? new Expr.Literal(type.equals(REAL) ? (Object) 0.5 : (Object) 2L, type)
          : own.get(random.nextInt(own.size()));
    }
    return switch (random.nextInt(8)) {
      case 0 -> Exprs.call(ScalarFunction.CASE, type, test(values, 0), part.get(), part.get());
      case 1 -> Exprs.call(pick(ScalarFunction.NEGATE, ScalarFunction.ABS), type, part.get());
      case 2 ->
          type.equals(REAL)
              ? Exprs.cast(number(WHOLE, values, depth - 1), REAL)
              : guarded(pick(ScalarFunction.DIVIDE, ScalarFunction.MODULO), part.get(), part.get());
      case 3 ->
          Exprs.call(
              pick(ScalarFunction.COALESCE, ScalarFunction.LEAST, ScalarFunction.GREATEST),
              type,
              part.get(),
              part.get());
      default ->
          Exprs.call(
              pick(ScalarFunction.ADD, ScalarFunction.SUBTRACT, ScalarFunction.MULTIPLY),
              type,
              part.get(),
              part.get());
    };
  }

  private static Expr guarded(ScalarFunction division, Expr a, Expr b) {
    return Exprs.call(
        ScalarFunction.CASE,
        WHOLE,
        Exprs.test(ScalarFunction.EQUAL, b, new Expr.Literal(0L, WHOLE)),
        a,
        Exprs.call(division, WHOLE, a, b));
  }

  private Expr test(List<Expr> values, int depth) {
    DataType type = pick(REAL, WHOLE);
    if (depth > 0 && random.nextBoolean()) {
      Expr both =
          Exprs.test(pick(ScalarFunction.AND, ScalarFunction.OR), test(values, 0), test(values, 0));
      return random.nextBoolean() ? both : Exprs.test(ScalarFunction.NOT, both);
    }
    return random.nextInt(8) == 0
        ? Exprs.test(ScalarFunction.IS_NOT_NULL, number(type, values, 0))
        : Exprs.test(
            pick(
                ScalarFunction.NOT_EQUAL,
                ScalarFunction.LESS,
                ScalarFunction.GREATER_OR_EQUAL,
                ScalarFunction.IS_DISTINCT,
                ScalarFunction.EQUAL),
            number(type, values, 0),
            number(type, values, 1));
  }
}
