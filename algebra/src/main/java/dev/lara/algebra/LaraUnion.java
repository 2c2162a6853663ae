package dev.lara.algebra;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Coercions;
import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Nulls;
import dev.lara.data.Column;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plan;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The keys in common and all values, each folded by its ⊕ over the entries that are not its
 * default: the left side's in key order, then the right side's. An attribute of both sides has one
 * type, and one default.
 */
public final class LaraUnion extends LaraRel {
  private final Map<String, Operator> operators;
  private final boolean partial;

  /** A value may be without an operator only where none of its entries can collide. */
  public LaraUnion(LaraRel left, LaraRel right, Map<String, Operator> operators) {
    this(left, right, operators, false, shapeOf(left.shape(), right.shape(), operators));
  }

  private LaraUnion(
      LaraRel left, LaraRel right, Map<String, Operator> operators, boolean partial, Shape shape) {
    super(left.getCluster(), shape, List.of(left, right));
    this.operators = Collections.unmodifiableMap(new LinkedHashMap<>(operators));
    this.partial = partial;
  }

  /** A sum that a law has moved below a join. Unlike a scalar, it has no row for no input. */
  public static LaraUnion partial(
      LaraRel input, List<Column> keys, Map<String, Operator> operators) {
    LaraRel empty = new LaraEmpty(input.getCluster(), keys);
    return new LaraUnion(
        input, empty, operators, true, shapeOf(input.shape(), empty.shape(), operators));
  }

  /**
   * SQL's GROUP BY: an ext that computes the keys and each call's entry, under a union with the
   * empty table of those keys.
   *
   * @param calls each one that {@link SqlAggregate#covers}
   */
  public static LaraUnion grouping(
      LaraRel input, List<Expr> keys, List<Aggregation> calls, List<String> names) {
    List<Expr> entries = Nodes.concat(keys, calls.stream().map(SqlAggregate::entry).toList());
    Shape shape = Shape.ofBag(names, Exprs.types(entries), keys.size());
    Map<String, Operator> operators = new LinkedHashMap<>();
    for (Aggregation call : calls) {
      operators.put(
          shape.valueNames().get(operators.size()),
          new SqlAggregate(call.function(), call.distinct(), call.type()));
    }
    return new LaraUnion(
        LaraExt.of(input, Exprs.TRUE, entries, shape),
        new LaraEmpty(input.getCluster(), shape.keys()),
        operators);
  }

  private static Shape shapeOf(Shape left, Shape right, Map<String, Operator> operators) {
    List<Column> keys =
        left.keys().stream().filter(key -> right.keyNames().contains(key.name())).toList();
    Stream<Shape.Value> values =
        Stream.concat(
            left.values().stream(),
            right.values().stream().filter(value -> left.value(value.name()).isEmpty()));
    // SQL's sums widen, where Lara's keep their type or overflow.
    return new Shape(
        keys,
        values
            .map(
                value ->
                    left.bag()
                        ? widened(value, requireNonNull(operators.get(value.name())))
                        : value)
            .toList(),
        left.bag());
  }

  private static Shape.Value widened(Shape.Value value, Operator operator) {
    return new Shape.Value(
        value.name(), Coercions.plainCast(value.defaultValue(), operator.foldType(value.type())));
  }

  public LaraRel left() {
    return operand(0);
  }

  public LaraRel right() {
    return operand(1);
  }

  /** By the name of the value. */
  public Map<String, Operator> operators() {
    return operators;
  }

  /** The ⊕ of a value, where {@link #isOrderFree} has shown that each has one. */
  public Operator operator(Shape.Value value) {
    return requireNonNull(operators.get(value.name()));
  }

  public boolean isPartial() {
    return partial;
  }

  /** Whether every value has a ⊕ that gives the same result for its entries in any order. */
  public boolean isOrderFree() {
    return shape().values().stream()
        .map(value -> operators.get(value.name()))
        .allMatch(sum -> sum != null && (shape().bag() || sum.isFreelyRegrouped()));
  }

  /**
   * The entries that the union folds, as a bag with the union's attributes. NULL stands for no
   * entry. The union must be {@link #isOrderFree}.
   */
  public LaraRel entries() {
    List<LaraRel> sides = sides();
    return BagUnion.of(sides.stream().map(side -> entries(side, sides.size() > 1)).toList());
  }

  /** The operands that have entries. */
  public List<LaraRel> sides() {
    return operands().stream().filter(side -> !(side instanceof LaraEmpty)).toList();
  }

  private LaraRel entries(LaraRel side, boolean stacked) {
    Shape own = side.shape();
    List<Expr> columns = entryOf(own);
    // Rows at the default would change nothing, but would travel to meet the other side.
    boolean onSupport =
        !own.bag()
            && (needsSupport(own)
                || (stacked && !Plans.find(side.plan(), Plan.Scan.class).isEmpty()));
    return LaraExt.of(
        side,
        onSupport ? own.support() : Exprs.TRUE,
        columns,
        Shape.ofBag(shape().names(), Exprs.types(columns), shape().keys().size()));
  }

  /** Whether {@link #entryOf} counts on a side's rows at the default having been left out. */
  boolean needsSupport(Shape side) {
    return side.values().size() == 1 && !foldsDefaultHarmlessly(side.values().get(0), side);
  }

  /** A side's row as the keys in common, and each value or NULL to leave it out. */
  List<Expr> entryOf(Shape side) {
    List<Expr> entry = new ArrayList<>(shape().keyNames().stream().map(side::ref).toList());
    for (Shape.Value value : shape().values()) {
      if (side.value(value.name()).isEmpty()) {
        entry.add(Literals.nullOf(value.type()));
        continue;
      }
      Expr stored = side.ref(value.name());
      entry.add(
          foldsDefaultHarmlessly(value, side) || needsSupport(side)
              ? stored
              : Nulls.unless(
                  Exprs.test(ScalarFunction.NOT_EQUAL, stored, value.defaultValue()), stored));
    }
    return entry;
  }

  private boolean foldsDefaultHarmlessly(Shape.Value value, Shape side) {
    Operator operator = operators.get(value.name());
    return side.bag()
        || operator == null
        || Literals.isNull(value.defaultValue())
        || operator.hasIdentity(value.defaultValue());
  }

  /** The same union of other {@link #entries}, whose values may be of wider types. */
  public LaraUnion over(LaraRel entries) {
    return over(entries, shape().values());
  }

  /** As the other, for only some of the values. */
  public LaraUnion over(LaraRel entries, List<Shape.Value> values) {
    Map<String, Operator> kept = new LinkedHashMap<>();
    values.forEach(value -> kept.put(value.name(), operator(value)));
    return new LaraUnion(
        entries,
        new LaraEmpty(getCluster(), shape().keys()),
        kept,
        partial,
        new Shape(shape().keys(), values, shape().bag()));
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return new LaraUnion(operands.get(0), operands.get(1), operators, partial, shape());
  }

  @Override
  Rows lower() {
    return UnionLowering.lower(this);
  }

  @Override
  List<Object> terms() {
    return List.of(operators, partial);
  }
}
