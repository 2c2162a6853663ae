package dev.lara.adapter.array.dense;

import static java.util.Objects.requireNonNull;

import dev.lara.data.DataType;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A table with a row for some of the cells of a box.
 *
 * @param present the truth that a cell is a row
 */
record Grid(List<Dimension> dimensions, Formula present, List<Field> fields) {
  /** The most cells of an array in memory. */
  static final int MOST_CELLS = 1 << 30;

  /** A table without rows. Its fields are NULL. */
  static Grid empty(List<DataType> types) {
    return new Grid(
        List.of(),
        Formula.ZERO,
        types.stream().map(type -> Field.of(type, Formula.ZERO, Formula.ZERO)).toList());
  }

  double cells() {
    return Dimension.cells(dimensions);
  }

  Field field(Expr expr) {
    return Expressions.of(expr, fields);
  }

  Grid project(List<Expr> exprs) {
    return new Grid(dimensions, present, exprs.stream().map(this::field).toList());
  }

  Grid where(Formula truth) {
    return new Grid(dimensions, present.and(truth), fields);
  }

  /** With formulas in the place of the positions along some dimensions, which it then lacks. */
  Grid substitute(Map<Dimension, Formula> positions) {
    UnaryOperator<Formula> change = Formula.substitution(positions);
    Set<Dimension> left = new LinkedHashSet<>(dimensions);
    left.removeAll(positions.keySet());
    dimensions.stream()
        .filter(positions::containsKey)
        .forEach(old -> left.addAll(requireNonNull(positions.get(old)).dimensions));
    return new Grid(
        List.copyOf(left),
        change.apply(present),
        fields.stream().map(field -> field.map(change)).toList());
  }

  /** Each row beside each of another grid's, which may be the same one. */
  Grid cross(Grid other) {
    Map<Dimension, Formula> fresh = new HashMap<>();
    other.dimensions.forEach(old -> fresh.put(old, Formula.position(new Dimension(old.size))));
    Grid right = other.substitute(fresh);
    return new Grid(
        Stream.concat(dimensions.stream(), right.dimensions.stream()).toList(),
        present.and(right.present),
        Stream.concat(fields.stream(), right.fields.stream()).toList());
  }

  /**
   * The rows that pass a condition. A term that equates a dimension's key with something else takes
   * that dimension away, so a join on keys becomes a look-up and tests no pairs.
   *
   * @param kept the dimensions that must stay
   */
  Grid filter(Expr condition, List<Dimension> kept) {
    Grid grid = this;
    for (Expr term : Exprs.conjuncts(condition)) {
      Grid before = grid;
      grid =
          (Exprs.is(term, ScalarFunction.EQUAL)
                  ? before.equate(term, kept)
                  : Optional.<Grid>empty())
              .orElseGet(() -> before.where(before.field(term).isTrue()));
    }
    return grid;
  }

  private Optional<Grid> equate(Expr term, List<Dimension> kept) {
    Field a = field(term.children().get(0));
    Field b = field(term.children().get(1));
    Optional<Dimension> first = solvable(a, b, kept);
    Optional<Dimension> second = solvable(b, a, kept);
    if (first.isEmpty() && second.isEmpty()) {
      // Testing every pair of two tables' values would take far longer than a join of their rows.
      NotDense.unless(
          a.dimensions().containsAll(b.dimensions()) || b.dimensions().containsAll(a.dimensions()));
      return Optional.empty();
    }
    boolean takesFirst = first.map(it -> it.size).orElse(0) > second.map(it -> it.size).orElse(0);
    Field.Found found = takesFirst ? b.in(a.domain()) : a.in(b.domain());
    return Optional.of(
        where(a.valid().and(b.valid()).and(found.matches()))
            .substitute(Map.of((takesFirst ? first : second).orElseThrow(), found.code())));
  }

  private static Optional<Dimension> solvable(Field key, Field other, List<Dimension> kept) {
    return key.dimension().filter(it -> !kept.contains(it) && !other.dimensions().contains(it));
  }
}
