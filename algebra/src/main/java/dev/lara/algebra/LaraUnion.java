package dev.lara.algebra;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.scalar.Coercions;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;

/**
 * The keys in common and all values, each folded by its ⊕ over the entries that are not its
 * default: the left side's in key order, then the right side's. An attribute of both sides has one
 * type, and one default.
 */
public final class LaraUnion extends LaraRel {
  private final Map<String, Operator> operators;
  private final boolean partial;

  /** A value may be without an operator only where none of its entries can collide. */
  public LaraUnion(RelNode left, RelNode right, Map<String, Operator> operators) {
    this(left, right, operators, false);
  }

  private LaraUnion(RelNode left, RelNode right, Map<String, Operator> operators, boolean partial) {
    super(left.getCluster(), shapeOf(of(left).shape(), of(right).shape(), operators), left, right);
    this.operators = Collections.unmodifiableMap(new LinkedHashMap<>(operators));
    this.partial = partial;
  }

  /** A sum that a law has moved below a join. Unlike a scalar, it has no row for no input. */
  public static LaraUnion partial(
      LaraRel input, List<Column> keys, Map<String, Operator> operators) {
    return new LaraUnion(input, new LaraEmpty(input.getCluster(), keys), operators, true);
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
        value.name(),
        Coercions.plainCast(
            value.defaultValue(), operator.fold(new Expr.Ref(0, value.type()), List.of()).type()));
  }

  public LaraRel left() {
    return of(getInput(0));
  }

  public LaraRel right() {
    return of(getInput(1));
  }

  /** By the name of the value. */
  public Map<String, Operator> operators() {
    return operators;
  }

  public boolean isPartial() {
    return partial;
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new LaraUnion(inputs.get(0), inputs.get(1), operators, partial);
  }

  @Override
  List<Object> terms() {
    return List.of(operators, partial);
  }
}
