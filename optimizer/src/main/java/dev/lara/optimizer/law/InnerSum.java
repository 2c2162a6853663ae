package dev.lara.optimizer.law;

import dev.lara.algebra.LaraExt;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.algebra.rows.Nodes;
import dev.lara.algebra.scalar.Hazard;
import dev.lara.algebra.scalar.Simplifier;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Undoes a sum whose results are only going to be summed again. The ext above it must be linear:
 * its keys and its condition read only the sum's keys, and each of its values is a multiple of a
 * value that the sum folds with the same ⊕. Then that ext can be applied to each entry instead.
 *
 * @param folds the outer ⊕ of each value of the ext
 * @param outer the union that will sum the results
 */
record InnerSum(List<Operator> folds, LaraUnion outer) {
  /** The exts at the top of a table as one, which may do nothing. */
  private record Mapped(LaraRel input, Expr condition, List<Expr> columns) {
    static Mapped of(LaraRel table) {
      LaraRel fused =
          table instanceof LaraExt ext && ext.isPlain()
              ? LaraExt.of(ext.input(), ext.condition(), ext.columns(), ext.shape())
              : table;
      return fused instanceof LaraExt ext
              && ext.isPlain()
              && Hazard.of(ext.columns()) != Hazard.VOLATILE
          ? new Mapped(
              ext.input(),
              Simplifier.condition(ext.condition(), new BitSet()),
              ext.columns().stream().map(it -> Simplifier.simplify(it, new BitSet())).toList())
          : new Mapped(fused, Exprs.TRUE, fused.shape().refs());
    }
  }

  static boolean liesUnder(LaraRel table) {
    return table instanceof LaraExt ext ? liesUnder(ext.input()) : table instanceof LaraUnion;
  }

  /** A bag that sums to the same as this one, from the entries of the sum below it. */
  Optional<LaraRel> unfold(LaraRel bag) {
    Mapped ext = Mapped.of(bag);
    Shape shape = bag.shape();
    // Without keys a sum has a row even for no entries, and its entries would not give that row.
    Optional<LaraUnion> sum = Law.asSum(ext.input).filter(it -> !it.shape().keys().isEmpty());
    if (sum.isEmpty()) {
      return Optional.empty();
    }
    Mapped entries = Mapped.of(sum.get().entries());
    Linearity linear = new Linearity(sum.get(), entries.columns, !outer.shape().bag());
    int keys = shape.keys().size();
    List<Expr> values = ext.columns.subList(keys, ext.columns.size());
    List<Optional<Expr>> columns =
        Nodes.concat(
            ext.columns.subList(0, keys).stream().map(linear::ofKeys).toList(),
            IntStream.range(0, values.size())
                .mapToObj(i -> linear.ofValue(values.get(i), folds.get(i)))
                .toList());
    List<Optional<Expr>> terms =
        Exprs.conjuncts(ext.condition).stream()
            .map(term -> linear.ofKeys(term).or(() -> linear.ofSupportTest(term, values, folds)))
            .toList();
    if (!Nodes.concat(columns, terms).stream().allMatch(Optional::isPresent)) {
      return Optional.empty();
    }
    List<Expr> unfolded = columns.stream().map(Optional::orElseThrow).toList();
    return Optional.of(
        LaraExt.of(
            entries.input,
            Exprs.and(
                Nodes.concat(
                    List.of(entries.condition),
                    terms.stream().map(Optional::orElseThrow).toList())),
            unfolded,
            Shape.ofBag(shape.names(), Exprs.types(unfolded), keys)));
  }
}
