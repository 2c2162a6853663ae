package dev.lara.adapter.array.resident;

import static java.util.stream.Collectors.joining;

import dev.lara.data.DataType;
import dev.lara.data.LongVector;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import dev.lara.plan.ScalarFunction;
import dev.lara.resident.Merge;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/**
 * An aggregate that multiplies a vector by a matrix: all its keys come from one input, which meets
 * the rest of the join only in equalities, and each aggregate folds a sum or product of the sides.
 *
 * @param conditions those on the matrix alone, over its own columns, as are {@code from} and {@code
 *     to}
 * @param vector the rest of the join. Its outputs are the values for {@code from}, and then its
 *     factor of each layer
 */
record ProductForm(
    Node.Group group,
    Atom matrix,
    List<Expr> conditions,
    List<Expr> from,
    List<Expr> to,
    Node.Select vector,
    List<Layer> layers) {

  private static final Expr ONE = new Expr.Literal(1L, DataType.BIGINT);

  /**
   * One aggregate.
   *
   * @param fold MIN, MAX or SUM
   * @param adds whether the two factors are added, and not multiplied
   * @param divides whether the vector's factor is divided by the weight
   * @param weight the matrix's factor
   * @param term the type of the two together
   */
  record Layer(
      Merge.Fold fold, boolean adds, boolean divides, Expr weight, DataType term, DataType type) {
    /**
     * Whether its terms are no numbers, as labels may be, so that their ranks stand in for them.
     */
    boolean isRanked() {
      return !(term.kind().isWhole()
          || term.equals(DataType.DOUBLE)
          || term.equals(DataType.BOOLEAN));
    }
  }

  static Optional<ProductForm> of(Node.Group group) {
    List<Atom> inner = group.input().inner();
    return inner.size() < 2 || group.keys() == 0
        ? Optional.empty()
        : inner.stream().flatMap(matrix -> of(group, matrix).stream()).findFirst();
  }

  private static Optional<ProductForm> of(Node.Group group, Atom matrix) {
    Node.Select join = group.input();
    List<Expr> keys = join.outputs().subList(0, group.keys());
    List<Atom> others = join.atoms().stream().filter(atom -> !atom.equals(matrix)).toList();
    List<Expr> own =
        join.conditions().stream()
            .filter(it -> matrix.isReadBy(it) && matrix.determines(it))
            .toList();
    List<Expr> rest = new ArrayList<>(join.conditions());
    rest.removeAll(own);
    List<Atom.Equality> equalities = matrix.equalities(rest);
    equalities.forEach(equality -> rest.remove(equality.condition()));
    if (!(matrix.source() instanceof Node.Slot)
        || matrix.keys() == 1
        || equalities.isEmpty()
        || (join.inner().size() > 2 && !(equalities.size() == 1 && areVectors(others)))
        || !keys.stream().allMatch(matrix::determines)
        || rest.stream().anyMatch(matrix::isReadBy)
        || others.stream().flatMap(atom -> atom.on().stream()).anyMatch(matrix::isReadBy)) {
      return Optional.empty();
    }
    List<Expr> outputs = new ArrayList<>(equalities.stream().map(Atom.Equality::other).toList());
    List<Layer> layers = new ArrayList<>();
    for (int i = 0; i < group.calls().size(); i++) {
      if (!addLayer(group.calls().get(i), group.argument(i), matrix, layers, outputs)) {
        return Optional.empty();
      }
    }
    if (layers.isEmpty()) {
      // Only the pattern is wanted, which any layer has.
      layers.add(new Layer(Merge.Fold.MIN, false, false, ONE, ONE.type(), ONE.type()));
      outputs.add(ONE);
    }
    return Optional.of(
        new ProductForm(
            group,
            matrix,
            own.stream().map(matrix::local).toList(),
            equalities.stream().map(Atom.Equality::own).toList(),
            keys.stream().map(matrix::local).toList(),
            new Node.Select(others, rest, outputs),
            layers));
  }

  /** Whether some tables have one key at most, so that their join is no larger than they are. */
  static boolean areVectors(List<Atom> atoms) {
    return atoms.stream()
        .filter(Atom::isInner)
        .allMatch(
            it -> it.keys() == 1 || (it.source() instanceof Node.Group sum && sum.keys() <= 1));
  }

  private static boolean addLayer(
      Aggregation call, Expr argument, Atom matrix, List<Layer> layers, List<Expr> factors) {
    boolean counts = call.function() == AggregateFunction.COUNT && argument.equals(Exprs.TRUE);
    Expr term = counts ? ONE : argument;
    Merge.Fold fold =
        counts || call.function() == AggregateFunction.SUM ? Merge.Fold.SUM : Bound.foldOf(call);
    DataType type = term.type();
    boolean logical = type.equals(DataType.BOOLEAN);
    if (fold == null) {
      return false;
    }
    Layer ranked = new Layer(fold, false, false, ONE, type, call.type());
    if (ranked.isRanked()) {
      layers.add(ranked);
      factors.add(term);
      return fold != Merge.Fold.SUM
          && !matrix.isReadBy(term)
          && (type.equals(DataType.VARCHAR) || LongVector.holds(type));
    }
    if (fold == Merge.Fold.SUM && isQuotient(term, matrix)) {
      layers.add(
          new Layer(fold, false, true, matrix.local(term.children().get(1)), type, call.type()));
      factors.add(term.children().get(0));
      return true;
    }
    boolean adds = fold != Merge.Fold.SUM && Exprs.is(term, ScalarFunction.ADD);
    ScalarFunction operator =
        logical ? ScalarFunction.AND : adds ? ScalarFunction.ADD : ScalarFunction.MULTIPLY;
    // Doubles are regrouped only under a sum, whose last digits depend on its order anyway.
    boolean regroups = fold == Merge.Fold.SUM || !type.equals(DataType.DOUBLE);
    List<Expr> parts = operands(term, operator, matrix, regroups);
    List<Expr> weights = parts.stream().filter(matrix::isReadBy).toList();
    if (!weights.stream().allMatch(matrix::determines)) {
      return false;
    }
    Expr neutral = adds ? new Expr.Literal(0L, DataType.BIGINT) : ONE;
    Function<List<Expr>, Expr> combined =
        some -> some.stream().reduce((a, b) -> Exprs.call(operator, type, a, b)).orElse(neutral);
    layers.add(
        new Layer(fold, adds, false, matrix.local(combined.apply(weights)), type, call.type()));
    factors.add(combined.apply(parts.stream().filter(part -> !matrix.isReadBy(part)).toList()));
    return true;
  }

  /** The operands of a chain of one operator, as far as they mix the two sides. */
  private static List<Expr> operands(
      Expr term, ScalarFunction operator, Atom matrix, boolean regroups) {
    if (!matrix.isReadBy(term) || matrix.determines(term) || !Exprs.is(term, operator)) {
      return List.of(term);
    }
    return regroups
        ? term.children().stream()
            .flatMap(child -> operands(child, operator, matrix, true).stream())
            .toList()
        : term.children();
  }

  /**
   * Whether a term is the vector's side over the matrix's. A division is never regrouped, since
   * {@code 49 * (1 / 49)} is not 1.
   */
  private static boolean isQuotient(Expr term, Atom matrix) {
    return Exprs.is(term, ScalarFunction.DIVIDE)
        && term.type().equals(DataType.DOUBLE)
        && !matrix.isReadBy(term.children().get(0))
        && matrix.isReadBy(term.children().get(1))
        && matrix.determines(term.children().get(1));
  }

  String semirings() {
    return group.calls().isEmpty()
        ? "pattern"
        : layers.stream()
            .map(
                layer ->
                    (layer.fold == Merge.Fold.SUM
                            ? "plus"
                            : layer.fold.name().toLowerCase(Locale.ROOT))
                        + (layer.adds ? "-plus" : "-times"))
            .collect(joining(", "));
  }
}
