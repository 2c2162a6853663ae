package dev.lara.algebra;

import dev.lara.algebra.scalar.Literals;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.algebra.scalar.Types;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.List;
import java.util.stream.Stream;

/**
 * The strict join: all keys, and a product for each value in common. A key of both sides has one
 * type, or in SQL two exact ones, of which the result takes the narrower. Where a default does not
 * annihilate, the other side has all the keys.
 */
public final class LaraJoin extends LaraRel {
  /**
   * How one value is multiplied.
   *
   * @param defaultValue the product of the two defaults
   * @param leftAnnihilates whether the left default gives that whatever stands on the right
   */
  public record Product(
      String name,
      Operator operator,
      Expr defaultValue,
      boolean leftAnnihilates,
      boolean rightAnnihilates) {}

  private final List<Product> products;
  private final Expr condition;

  public LaraJoin(LaraRel left, LaraRel right, List<Product> products) {
    this(left, right, products, Exprs.TRUE);
  }

  /** With a further condition on the result's keys, as SQL's joins may have. */
  public LaraJoin(LaraRel left, LaraRel right, List<Product> products, Expr condition) {
    this(left, right, products, condition, shapeOf(left.shape(), right.shape(), products));
  }

  private LaraJoin(
      LaraRel left, LaraRel right, List<Product> products, Expr condition, Shape shape) {
    super(left.getCluster(), shape, List.of(left, right));
    this.products = List.copyOf(products);
    this.condition = condition;
  }

  /** The keys of a join of two such tables. */
  public static List<Column> keysOf(Shape left, Shape right) {
    List<String> taken = left.keyNames();
    return Stream.concat(
            left.keys().stream()
                .map(
                    key ->
                        right.keys().stream()
                            .filter(other -> isNarrower(other, key))
                            .findFirst()
                            .orElse(key)),
            right.keys().stream().filter(key -> !taken.contains(key.name())))
        .toList();
  }

  private static boolean isNarrower(Column key, Column other) {
    return key.name().equals(other.name()) && Types.isLossless(key.type(), other.type());
  }

  private static Shape shapeOf(Shape left, Shape right, List<Product> products) {
    List<Shape.Value> values =
        products.stream()
            .map(
                product ->
                    new Shape.Value(
                        product.name,
                        left.bag()
                            ? Literals.nullOf(
                                product
                                    .operator
                                    .apply(left.ref(product.name), right.ref(product.name))
                                    .type())
                            : product.defaultValue))
            .toList();
    return new Shape(keysOf(left, right), values, left.bag());
  }

  public LaraRel left() {
    return operand(0);
  }

  public LaraRel right() {
    return operand(1);
  }

  public List<Product> products() {
    return products;
  }

  public Expr condition() {
    return condition;
  }

  /** Whether the support lies within that of the left side. */
  public boolean leftAnnihilates() {
    return products.stream().allMatch(Product::leftAnnihilates);
  }

  public boolean rightAnnihilates() {
    return products.stream().allMatch(Product::rightAnnihilates);
  }

  /** Whether only keys that both sides hold give a row. */
  public boolean isInner() {
    return leftAnnihilates() && rightAnnihilates();
  }

  /**
   * Whether the product of two entries of the support lies in the support. For floating point that
   * holds short of an underflow or overflow, which the reference leaves open.
   */
  public boolean hasNoZeroDivisors() {
    return isInner() && products.stream().allMatch(this::hasNoZeroDivisors);
  }

  private boolean hasNoZeroDivisors(Product product) {
    Expr value =
        product.operator.apply(left().shape().ref(product.name), right().shape().ref(product.name));
    return value.children().stream()
            .map(Simplifier::withoutWidening)
            .allMatch(Expr.Ref.class::isInstance)
        && (Exprs.is(value, ScalarFunction.MULTIPLY)
            || Exprs.is(value, ScalarFunction.ADD)
            || Exprs.is(value, ScalarFunction.AND));
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return new LaraJoin(operands.get(0), operands.get(1), products, condition, shape());
  }

  @Override
  Rows lower() {
    return JoinLowering.lower(this);
  }

  @Override
  List<Object> terms() {
    return List.of(products, condition);
  }
}
