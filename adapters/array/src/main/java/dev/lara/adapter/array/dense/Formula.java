package dev.lara.adapter.array.dense;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A number for each cell of a grid. Equal formulas are computed once, so they compare by structure.
 */
final class Formula {
  static final Formula ZERO = constant(0);
  static final Formula ONE = constant(1);
  static final Formula FAILURE = constant(Double.NaN);

  final Operation operation;
  final List<Formula> arguments;
  final Bounds bounds;

  /** Those that its value depends on. */
  final Set<Dimension> dimensions = new LinkedHashSet<>();

  /** A constant's Double, a position's {@link Dimension}, or the {@link Cells} that are read. */
  private final @Nullable Object subject;

  private final int hash;

  private Formula(
      Operation operation, @Nullable Object subject, List<Formula> arguments, Bounds bounds) {
    this.operation = operation;
    this.subject = subject;
    this.arguments = arguments;
    this.bounds = bounds;
    this.hash = Objects.hash(operation, subject, arguments);
    arguments.forEach(argument -> dimensions.addAll(argument.dimensions));
    if (subject instanceof Dimension own) {
      dimensions.add(own);
    }
  }

  static Formula constant(double value) {
    return new Formula(Operation.CONSTANT, value, List.of(), Bounds.of(new double[] {value}, 0, 1));
  }

  static Formula position(Dimension dimension) {
    return new Formula(
        Operation.POSITION, dimension, List.of(), Bounds.between(0, dimension.size - 1));
  }

  /** Each index must lie within its axis in every cell, or be NaN, which reads as 0. */
  static Formula load(Cells cells, List<Formula> indices) {
    Bounds bounds = cells.bounds;
    return cells.values.length == 1 || (bounds.least() == bounds.most() && !bounds.mayBeZero())
        ? constant(cells.values[0])
        : new Formula(Operation.LOAD, cells, indices, bounds);
  }

  static Formula find(Cells ascending, Formula value) {
    Bounds found = Bounds.between(-1.0 - ascending.values.length, ascending.values.length - 1);
    return new Formula(
        Operation.FIND, ascending, List.of(value), found.failingIf(value.bounds.mayFail()));
  }

  static Formula of(Operation operation, Formula... arguments) {
    List<Formula> all = List.of(arguments);
    Formula first = arguments[0];
    Formula last = all.get(all.size() - 1);
    Formula second = all.size() > 1 ? all.get(1) : first;
    Bounds bounds = operation.bounds(all.stream().map(argument -> argument.bounds).toList());
    if (all.stream().allMatch(Formula::isConstant)) {
      double[] result = new double[1];
      Loops.apply(operation, true, first.values(), second.values(), last.values(), result, 1);
      return constant(result[0]);
    }
    boolean sure = !first.bounds.mayFail() && !second.bounds.mayFail();
    Formula simpler =
        switch (operation) {
          case LESS, EQUAL ->
              sure && bounds.least() == bounds.most() ? constant(bounds.least()) : null;
          case AND ->
              first.equals(ZERO) || second.equals(ZERO)
                  ? ZERO
                  : first.implies(second) ? first : first.equals(ONE) ? second : null;
          case IF -> first.equals(ONE) ? second : first.equals(ZERO) ? last : null;
          case MULTIPLY -> first.equals(ONE) ? second : second.equals(ONE) ? first : null;
          case MIN -> sure && first.bounds.most() <= second.bounds.least() ? first : null;
          case MAX -> sure && first.bounds.least() >= second.bounds.most() ? first : null;
          case WITHIN -> first.bounds.magnitude() <= second.bounds.least() ? first : null;
          default -> null;
        };
    return simpler != null ? simpler : new Formula(operation, null, all, bounds);
  }

  private double[] values() {
    return new double[] {value()};
  }

  private boolean implies(Formula truth) {
    return truth.equals(ONE)
        || equals(truth)
        || (operation == Operation.AND && arguments.stream().anyMatch(part -> part.implies(truth)));
  }

  Formula and(Formula other) {
    return of(Operation.AND, this, other);
  }

  Formula or(Formula other) {
    return equals(other) ? this : not().and(other.not()).not();
  }

  Formula not() {
    boolean isNegation = operation == Operation.SUBTRACT && arguments.get(0).equals(ONE);
    return isNegation ? arguments.get(1) : of(Operation.SUBTRACT, ONE, this);
  }

  /** This where a truth holds, and a constant elsewhere. A zero there may have either sign. */
  Formula where(Formula truth, double otherwise) {
    return otherwise == 0 && bounds.isFinite()
        ? of(Operation.MULTIPLY, truth, this)
        : of(Operation.IF, truth, this, constant(otherwise));
  }

  /**
   * A formula that differs at most in the sign of a zero. A program's product tests its factors for
   * zero, which wins over infinity, and for finite factors that test changes nothing.
   */
  Formula withoutZeroGuard() {
    return operation == Operation.IF
            && arguments.get(1).equals(ZERO)
            && bounds.isFinite()
            && arguments.get(0).findsZeroFactorOf(arguments.get(2))
        ? arguments.get(2)
        : this;
  }

  private boolean findsZeroFactorOf(Formula product) {
    if (operation == Operation.EQUAL) {
      return arguments.get(1).equals(ZERO) && product.hasFactor(arguments.get(0));
    }
    Formula neither = not();
    return neither.operation == Operation.AND
        && neither.arguments.stream().allMatch(part -> part.not().findsZeroFactorOf(product));
  }

  private boolean hasFactor(Formula factor) {
    return equals(factor)
        || (operation == Operation.MULTIPLY
            && arguments.stream().anyMatch(part -> part.hasFactor(factor)));
  }

  /** A truth that holds where this does, and fails elsewhere. */
  Formula required() {
    return ONE.where(this, Double.NaN);
  }

  /** This and all formulas within it. */
  Set<Formula> parts() {
    Set<Formula> parts = new HashSet<>();
    addPartsTo(parts);
    return parts;
  }

  private void addPartsTo(Set<Formula> parts) {
    if (parts.add(this)) {
      arguments.forEach(argument -> argument.addPartsTo(parts));
    }
  }

  boolean isConstant() {
    return operation == Operation.CONSTANT;
  }

  /** Of a constant. */
  double value() {
    return (Double) requireNonNull(subject);
  }

  /** Those that a load or a search reads. */
  Cells cells() {
    return (Cells) requireNonNull(subject);
  }

  /** The dimension, if this is just the position along it. */
  Optional<Dimension> dimension() {
    return subject instanceof Dimension own ? Optional.of(own) : Optional.empty();
  }

  /** A function that puts formulas in the place of the positions along some dimensions. */
  static UnaryOperator<Formula> substitution(Map<Dimension, Formula> positions) {
    Map<Formula, Formula> known = new HashMap<>();
    positions.forEach((dimension, formula) -> known.put(position(dimension), formula));
    return formula -> formula.substitute(positions.keySet(), known);
  }

  /** A function that puts an equal formula in the place of one that depends on a dimension. */
  static UnaryOperator<Formula> replacement(Formula old, Formula fresh) {
    Map<Formula, Formula> known = new HashMap<>(Map.of(old, fresh));
    old.dimensions.forEach(it -> known.putIfAbsent(position(it), position(it)));
    return formula -> formula.substitute(old.dimensions, known);
  }

  private Formula substitute(Set<Dimension> replaced, Map<Formula, Formula> known) {
    Formula result = Collections.disjoint(dimensions, replaced) ? this : known.get(this);
    if (result == null) {
      List<Formula> moved =
          arguments.stream().map(argument -> argument.substitute(replaced, known)).toList();
      result =
          switch (operation) {
            case LOAD -> load(cells(), moved);
            case FIND -> find(cells(), moved.get(0));
            default -> of(operation, moved.toArray(Formula[]::new));
          };
      known.put(this, result);
    }
    return result;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other == this
        || (other instanceof Formula that
            && hash == that.hash
            && operation == that.operation
            && Objects.equals(subject, that.subject)
            && arguments.equals(that.arguments));
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
