package dev.lara.algebra;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.function.ValueType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;

/**
 * A function of each row: map, filter, rename and flat-map in one. It is applied to the rows that
 * are stored, so one that must see only the support says so in its condition.
 */
public final class LaraExt extends LaraRel {
  /** A table with one value, applied as a function to a key that is computed from the row. */
  public record Lookup(LaraRel table, List<Expr> key) {}

  private final List<Lookup> lookups;
  private final Expr condition;
  private final Optional<Expr> elements;
  private final List<Expr> columns;

  /**
   * Makes an ext whose expressions read the input's keys and values.
   *
   * @param condition the rows that fail it go to the default
   * @param elements an array, or a call of a Java table function. The row is taken once for each of
   *     its elements or rows, which are the last columns
   * @param columns the result's keys and values. No two rows may come to have the same keys
   */
  public LaraExt(
      RelNode input, Expr condition, Optional<Expr> elements, List<Expr> columns, Shape shape) {
    this(input, List.of(), condition, elements, columns, shape);
  }

  /** With look-ups, each of which gives one more column. */
  public LaraExt(
      RelNode input,
      List<Lookup> lookups,
      Expr condition,
      Optional<Expr> elements,
      List<Expr> columns,
      Shape shape) {
    super(input.getCluster(), shape, input);
    this.lookups = List.copyOf(lookups);
    this.condition = condition;
    this.elements = elements;
    this.columns = List.copyOf(columns);
  }

  /** The same table with its attributes in the order of {@code shape}. */
  public static LaraRel arranged(LaraRel input, Shape shape) {
    return input.shape().names().equals(shape.names())
        ? input
        : new LaraExt(
            input,
            Exprs.TRUE,
            Optional.empty(),
            shape.names().stream().<Expr>map(input.shape()::ref).toList(),
            new Shape(
                shape.keys(),
                shape.valueNames().stream()
                    .map(name -> input.shape().value(name).orElseThrow())
                    .toList(),
                shape.bag()));
  }

  public LaraRel input() {
    return of(getInput(0));
  }

  /** The types of the columns that {@link #elements} adds. */
  public static List<DataType> elementTypes(Expr elements) {
    return elements instanceof Expr.JavaCall call
        ? call.function().results().stream().map(ValueType::storedAs).toList()
        : List.of(requireNonNull(elements.type().element()));
  }

  public List<Lookup> lookups() {
    return lookups;
  }

  public Expr condition() {
    return condition;
  }

  public Optional<Expr> elements() {
    return elements;
  }

  public List<Expr> columns() {
    return columns;
  }

  /** Whether it only puts the attributes in another order. */
  public boolean onlyArranges() {
    Shape before = input().shape();
    return condition.equals(Exprs.TRUE)
        && elements.isEmpty()
        && Set.copyOf(before.keys()).equals(Set.copyOf(shape().keys()))
        && Set.copyOf(before.values()).equals(Set.copyOf(shape().values()))
        && columns.equals(shape().names().stream().map(before::ref).toList());
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new LaraExt(inputs.get(0), lookups, condition, elements, columns, shape());
  }

  @Override
  List<Object> terms() {
    return List.of(lookups, condition, elements, columns);
  }
}
