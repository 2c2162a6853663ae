package dev.lara.algebra;

import static java.util.Objects.requireNonNull;

import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.data.DataType;
import dev.lara.function.ValueType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A function of each row: map, filter, rename and flat-map in one. It is applied to the rows that
 * are stored, so one that must see only the support says so in its condition.
 */
public final class LaraExt extends LaraRel {
  /** A table with one value, applied as a function to a key that is computed from the row. */
  public record Lookup(LaraRel table, List<Expr> key) {}

  private final List<List<Expr>> lookupKeys;
  private final Expr condition;
  private final Optional<Expr> elements;
  private final List<Expr> columns;

  /**
   * Makes an ext whose expressions read the input's keys and values.
   *
   * @param lookups each gives one more column
   * @param condition the rows that fail it go to the default
   * @param elements an array, or a call of a Java table function. The row is taken once for each of
   *     its elements or rows, which are the last columns
   * @param columns the result's keys and values. No two rows may come to have the same keys
   */
  public LaraExt(
      LaraRel input,
      List<Lookup> lookups,
      Expr condition,
      Optional<Expr> elements,
      List<Expr> columns,
      Shape shape) {
    super(
        input.getCluster(),
        shape,
        Nodes.concat(List.of(input), lookups.stream().map(Lookup::table).toList()));
    this.lookupKeys = lookups.stream().map(Lookup::key).toList();
    this.condition = condition;
    this.elements = elements;
    this.columns = List.copyOf(columns);
  }

  /**
   * An ext that only filters and maps. It is fused with such an ext below it if that repeats no
   * real work, and is left out if it does nothing.
   */
  public static LaraRel of(LaraRel input, Expr condition, List<Expr> columns, Shape shape) {
    if (condition.equals(Exprs.TRUE)
        && shape.equals(input.shape())
        && columns.equals(shape.refs())) {
      return input;
    } else if (input instanceof LaraExt inner
        && inner.isPlain()
        && Nodes.canInline(inner.columns, Nodes.concat(columns, List.of(condition)))) {
      return of(
          inner.input(),
          Simplifier.conjunction(
              Exprs.conjuncts(Exprs.and(List.of(inner.condition, inner.resolve(condition))))),
          columns.stream().map(inner::resolve).toList(),
          shape);
    }
    return new LaraExt(input, List.of(), condition, Optional.empty(), columns, shape);
  }

  /** The same rows under another header, with each column cast to its type there. */
  public static LaraRel as(LaraRel input, Shape shape) {
    return as(input, input.shape().refs(), shape);
  }

  /** Some expressions over a table's rows under a header, each cast to its type there. */
  public static LaraRel as(LaraRel input, List<Expr> columns, Shape shape) {
    return of(
        input,
        Exprs.TRUE,
        IntStream.range(0, columns.size())
            .mapToObj(i -> Exprs.cast(columns.get(i), shape.types().get(i)))
            .toList(),
        shape);
  }

  /** The rows of a table for which a condition holds. */
  public static LaraRel filter(LaraRel input, Expr condition) {
    return of(input, condition, input.shape().refs(), input.shape());
  }

  public LaraRel input() {
    return operand(0);
  }

  /** Whether it only filters and maps, with no look-up and no flat-map. */
  public boolean isPlain() {
    return lookupKeys.isEmpty() && elements.isEmpty();
  }

  /** An expression over this ext's attributes, as one over its input's. */
  public Expr resolve(Expr expr) {
    return Exprs.substitute(expr, columns::get);
  }

  /** The types of the columns that {@link #elements} adds. */
  public static List<DataType> elementTypes(Expr elements) {
    return elements instanceof Expr.JavaCall call
        ? call.function().results().stream().map(ValueType::storedAs).toList()
        : List.of(requireNonNull(elements.type().element()));
  }

  public List<Lookup> lookups() {
    return lookups(operands());
  }

  private List<Lookup> lookups(List<LaraRel> operands) {
    return IntStream.range(0, lookupKeys.size())
        .mapToObj(i -> new Lookup(operands.get(i + 1), lookupKeys.get(i)))
        .toList();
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
        && isPlain()
        && Set.copyOf(before.keys()).equals(Set.copyOf(shape().keys()))
        && Set.copyOf(before.values()).equals(Set.copyOf(shape().values()))
        && columns.equals(shape().names().stream().map(before::ref).toList());
  }

  @Override
  public LaraRel withOperands(List<LaraRel> operands) {
    return new LaraExt(operands.get(0), lookups(operands), condition, elements, columns, shape());
  }

  @Override
  Rows lower() {
    return ExtLowering.lower(this);
  }

  @Override
  List<Object> terms() {
    return List.of(lookupKeys, condition, elements, columns);
  }
}
