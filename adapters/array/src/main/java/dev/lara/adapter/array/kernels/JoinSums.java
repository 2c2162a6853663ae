package dev.lara.adapter.array.kernels;

import dev.lara.adapter.array.columns.Block;
import dev.lara.adapter.array.columns.Lane;
import dev.lara.adapter.array.columns.ValueFault;
import dev.lara.adapter.array.columns.Vectors;
import dev.lara.adapter.array.join.TrieJoin;
import dev.lara.adapter.array.matrix.Csr;
import dev.lara.data.DataType;
import dev.lara.plan.AggregateFunction;
import dev.lara.plan.Aggregation;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The sums and counts of a multiway join, as layers of factors. The join adds their products up in
 * doubles for each binding, and those partial sums are then folded by group in the call's own type.
 */
final class JoinSums {
  /**
   * One term.
   *
   * @param factors for each atom, the product of its factors in each row, or null if it has none
   * @param magnitude no product of all atoms' factors lies further from zero
   */
  private record Layer(Term term, List<double @Nullable []> factors, double magnitude) {}

  private final CyclicShape shape;
  private final List<Layer> layers;

  private JoinSums(CyclicShape shape, List<Layer> layers) {
    this.shape = shape;
    this.layers = layers;
  }

  /** Nothing if a factor is NULL or not finite, or if a product might round or overflow. */
  static Optional<JoinSums> of(Run run, CyclicShape shape, List<Term> terms, List<Block> tables) {
    List<Layer> layers =
        terms.stream().flatMap(term -> layer(run, shape, term, tables).stream()).toList();
    return layers.size() == terms.size()
        ? Optional.of(new JoinSums(shape, layers))
        : Optional.empty();
  }

  private static Optional<Layer> layer(Run run, CyclicShape shape, Term term, List<Block> tables) {
    List<double @Nullable []> factors = new ArrayList<>();
    double magnitude = 1;
    for (Block table : tables) {
      int atom = factors.size();
      // A constant counts as a factor of the first atom.
      List<Expr> own =
          term.left().stream()
              .filter(factor -> Math.max(0, shape.query().atomOf(factor)) == atom)
              .map(factor -> shape.onAtom(factor, atom))
              .toList();
      if (own.isEmpty()) {
        factors.add(null);
        continue;
      }
      run.reserve(2L * Double.BYTES * table.rows());
      Entries entries = new Entries(table.project(own), term, new Csr(table.rows(), 1, false));
      if (entries.hasNulls() || !entries.isFinite()) {
        return Optional.empty();
      }
      magnitude = Entries.combineBounds(term.times(), magnitude, entries.magnitude);
      factors.add(entries.values);
    }
    return magnitude <= term.limit()
        ? Optional.of(new Layer(term, factors, magnitude))
        : Optional.empty();
  }

  /** An atom's factors in each layer. */
  List<double @Nullable []> layers(int atom) {
    return layers.stream().<double @Nullable []>map(layer -> layer.factors.get(atom)).toList();
  }

  /** A column for each layer. It raises a {@link ValueFault} if a partial sum may not be exact. */
  Block partials(TrieJoin.Bindings bindings) {
    double most = Arrays.stream(bindings.sums().get(0), 0, bindings.count()).max().orElse(0);
    List<Lane> lanes = new ArrayList<>();
    for (Layer layer : layers) {
      DataType type = layer.term.call().type();
      if (most * layer.magnitude > layer.term.foldLimit()) {
        throw ValueFault.outOfRange(type);
      }
      double[] sums = bindings.sums().get(1 + lanes.size());
      lanes.add(Lane.of(Vectors.ofNumbers(Reshaping.wide(type), sums, bindings.count(), null)));
    }
    return new Block(bindings.count(), lanes);
  }

  /** The shape's calls, over the wide row and then the {@link #partials}. */
  List<Aggregation> calls() {
    int partial = shape.query().offset(shape.query().atoms().size());
    List<Aggregation> calls = new ArrayList<>();
    for (Aggregation call : shape.calls()) {
      calls.add(
          CyclicShape.ignoresRepeats(call)
              ? call
              : Aggregation.of(
                  AggregateFunction.SUM,
                  call.type(),
                  new Expr.Ref(partial++, Reshaping.wide(call.type()))));
    }
    return calls;
  }

  /** The aggregate's columns, over the result of folding the {@link #calls}. */
  List<Expr> columns() {
    return Regrouping.withZeroCounts(Exprs.types(shape.keys()), shape.calls());
  }
}
