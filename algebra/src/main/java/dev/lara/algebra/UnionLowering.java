package dev.lara.algebra;

import dev.lara.algebra.scalar.Literals;
import dev.lara.data.Column;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Combiner;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.JoinKind;
import dev.lara.plan.Plan;
import dev.lara.plan.ScalarFunction;
import dev.lara.plan.SortKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A union stacks the rows of its sides, and folds each value by the keys in common. */
final class UnionLowering {
  private final LaraUnion union;
  private final Shape shape;
  private final List<Rows> sides;
  private final boolean ordered;

  private UnionLowering(LaraUnion union) {
    this.union = union;
    this.shape = union.shape();
    this.ordered =
        !shape.bag() && !union.operators().values().stream().allMatch(Operator::isFreelyRegrouped);
    this.sides =
        union.operands().stream()
            .flatMap(this::parts)
            .filter(side -> !side.shape().values().isEmpty() || side.shape().bag())
            .map(LaraRel::rows)
            .map(side -> union.needsSupport(side.shape()) ? side.support() : side)
            .toList();
  }

  static Rows lower(LaraUnion union) {
    return new UnionLowering(union).lower();
  }

  /**
   * A union of unions of exact numbers is one sum, which is wide enough for any order. Summed in
   * two steps, the first could overflow, so no law could take the second one to the stores.
   */
  private Stream<LaraRel> parts(LaraRel side) {
    boolean oneSum =
        !shape.bag()
            && !ordered
            && side instanceof LaraUnion inner
            && !inner.shape().bag()
            && !inner.left().shape().bag()
            && inner.shape().values().stream()
                .allMatch(
                    value -> {
                      Operator sum = union.operators().get(value.name());
                      return value.type().kind().isExact()
                          && sum != null
                          && sum.hasIdentity(value.defaultValue())
                          && sum.equals(inner.operators().getOrDefault(value.name(), sum));
                    });
    return oneSum ? side.operands().stream().flatMap(this::parts) : Stream.of(side);
  }

  private Rows lower() {
    if (sides.isEmpty()) {
      return Rows.of(
          shape,
          shape.keys().isEmpty() ? Plan.Values.UNIT : new Plan.Values(shape.types(), List.of()),
          true);
    }
    List<List<Expr>> entries = IntStream.range(0, sides.size()).mapToObj(this::entry).toList();
    Plan stacked =
        sides.size() == 1
            ? sides.get(0).plan()
            : new Plan.SetOperation(
                Plan.SetKind.UNION,
                true,
                IntStream.range(0, sides.size())
                    .<Plan>mapToObj(i -> new Plan.Project(sides.get(i).plan(), entries.get(i)))
                    .toList());
    List<Expr> entry = sides.size() == 1 ? entries.get(0) : Exprs.refs(stacked.types());
    return grouped(stacked, entry);
  }

  private Rows grouped(Plan stacked, List<Expr> entry) {
    int keyCount = shape.keys().size();
    // A constant key makes a partial sum of nothing give no row.
    List<Expr> keys =
        keyCount == 0 && union.isPartial() ? List.of(Exprs.TRUE) : entry.subList(0, keyCount);
    List<SortKey> order =
        entry.stream().skip(shape.names().size()).map(SortKey::ascending).toList();
    Map<String, Expr> columns = new HashMap<>();
    shape.keyNames().forEach(key -> columns.put(key, shape.ref(key)));
    List<Aggregation> calls = new ArrayList<>();
    Function<Aggregation, Expr> result =
        call -> {
          if (!calls.contains(call)) {
            calls.add(call);
          }
          return new Expr.Ref(keys.size() + calls.indexOf(call), call.type());
        };
    Function<Shape.Value, Expr> entryOf = value -> entry.get(shape.ref(value.name()).index());
    List<Shape.Value> combined =
        shape.values().stream().filter(value -> combiner(value).isPresent()).toList();
    shape.values().stream()
        .filter(value -> !combined.contains(value))
        .forEach(
            value -> columns.put(value.name(), folded(value, entryOf.apply(value), order, result)));
    Plan plan = new Plan.Aggregate(stacked, List.copyOf(keys), List.copyOf(calls));
    if (!combined.isEmpty()) {
      Plan unfolded =
          new Plan.Project(
              stacked,
              Stream.of(
                      keys.stream(),
                      combined.stream().map(entryOf),
                      order.stream().map(SortKey::expr))
                  .flatMap(exprs -> exprs)
                  .toList());
      Plan fold =
          new Plan.Fold(
              unfolded,
              keys.size(),
              combined.stream().map(value -> combiner(value).orElseThrow()).toList());
      plan = calls.isEmpty() ? fold : sideBySide(plan, fold, keys.size());
      int first = plan.types().size() - combined.size();
      combined.forEach(
          value ->
              columns.put(
                  value.name(),
                  orDefault(new Expr.Ref(first + combined.indexOf(value), value.type()), value)));
    }
    return new Rows(shape, plan, shape.names().stream().map(columns::get).toList(), false);
  }

  private Optional<Combiner> combiner(Shape.Value value) {
    return Optional.ofNullable(union.operators().get(value.name()))
        .flatMap(operator -> operator.combiner(value.type()));
  }

  /** Recomposes the values that a site can fold with those that only the engine can. */
  private static Plan sideBySide(Plan left, Plan right, int keys) {
    int width = left.types().size();
    return new Plan.Join(
        JoinKind.INNER,
        left,
        right,
        Exprs.and(
            Exprs.refs(left.types()).stream()
                .limit(keys)
                .<Expr>map(
                    key -> Exprs.test(ScalarFunction.EQUAL, key, Exprs.remap(key, i -> i + width)))
                .toList()));
  }

  private Expr folded(
      Shape.Value value, Expr entry, List<SortKey> order, Function<Aggregation, Expr> result) {
    Operator operator = union.operators().get(value.name());
    if (operator == null) {
      return orDefault(
          result.apply(Aggregation.of(AggregateFunction.ANY_VALUE, entry.type(), entry)), value);
    } else if ((union.isPartial() || !shape.keys().isEmpty())
        && Literals.valueOf(entry).isPresent()
        && operator.properties().contains(Operator.Property.IDEMPOTENT)) {
      return Exprs.cast(entry, value.type());
    }
    Aggregation fold = operator.fold(entry, order);
    boolean counts =
        union.isPartial()
            && fold.function() == AggregateFunction.SUM
            && Literals.isNumber(entry, 1);
    Expr sum =
        result.apply(counts ? Aggregation.of(AggregateFunction.COUNT, DataType.BIGINT) : fold);
    return shape.bag() ? Exprs.cast(sum, value.type()) : orDefault(sum, value);
  }

  static Expr orDefault(Expr fold, Shape.Value value) {
    Expr typed = Exprs.cast(fold, value.type());
    return Literals.isNull(value.defaultValue())
        ? typed
        : Exprs.call(ScalarFunction.COALESCE, value.type(), typed, value.defaultValue());
  }

  /**
   * A side's row: the common keys, each value or NULL to leave it out, and its place in the order.
   */
  private List<Expr> entry(int index) {
    Rows side = sides.get(index);
    List<Expr> entry =
        new ArrayList<>(union.entryOf(side.shape()).stream().map(side::resolve).toList());
    if (ordered && sides.size() > 1) {
      entry.add(Literals.integer(index));
    }
    for (int other = 0; ordered && other < sides.size(); other++) {
      for (Column key : sides.get(other).shape().keys()) {
        if (!shape.keyNames().contains(key.name())) {
          entry.add(other == index ? side.column(key.name()) : Literals.nullOf(key.type()));
        }
      }
    }
    return entry;
  }
}
