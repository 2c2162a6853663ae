package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Joins that may be taken in any order, as one list of factors.
 *
 * @param keys every key of a factor. Conditions read them by their position here
 */
record Region(
    List<LaraRel> factors,
    List<Column> keys,
    List<Expr> conditions,
    List<LaraJoin.Product> products) {
  /** Nothing unless the join is inner and each ⊗ is associative and commutative. */
  static Optional<Region> of(LaraJoin top) {
    if (!top.isInner()
        || !top.products().stream().allMatch(product -> product.operator().isFreelyRegrouped())) {
      return Optional.empty();
    }
    Region region =
        new Region(new ArrayList<>(), top.shape().keys(), new ArrayList<>(), top.products());
    region.add(top);
    // Regrouped products keep their defaults only if all factors share them.
    boolean uniform =
        top.shape().bag()
            || region.factors.stream()
                .allMatch(
                    factor ->
                        Set.copyOf(factor.shape().values())
                            .equals(Set.copyOf(top.shape().values())));
    return uniform ? Optional.of(region) : Optional.empty();
  }

  private void add(LaraRel table) {
    if (Law.bare(table) instanceof LaraJoin join
        && join.isInner()
        && join.products().equals(products)) {
      join.operands().forEach(this::add);
      List<String> names = join.shape().keyNames();
      conditions.addAll(
          Exprs.conjuncts(Exprs.remap(join.condition(), key -> position(names.get(key)))));
    } else {
      factors.add(table);
    }
  }

  int position(String key) {
    return IntStream.range(0, keys.size())
        .filter(i -> keys.get(i).name().equals(key))
        .findFirst()
        .orElseThrow();
  }

  BitSet positions(List<String> names) {
    BitSet positions = new BitSet();
    names.forEach(name -> positions.set(position(name)));
    return positions;
  }
}
