package dev.lara.optimizer.region;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.data.Column;
import dev.lara.plan.Expr;
import dev.lara.plan.Exprs;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Bags that may be joined in any order, as one list of factors.
 *
 * @param keys every key of a factor. Conditions read them by their position here
 */
public record Region(
    List<LaraRel> factors,
    List<Column> keys,
    List<Condition> conditions,
    List<LaraJoin.Product> products) {

  /**
   * A condition on the keys of several factors.
   *
   * @param after the factors that must have been joined first, because it could fail on a row that
   *     one of them drops
   */
  record Condition(Expr term, BitSet after) {}

  public Region withFactors(List<LaraRel> others) {
    return new Region(others, keys, conditions, products);
  }

  /** The join of the factors from left to right, each condition as early as it can be. */
  public LaraRel join() {
    List<Condition> waiting = new ArrayList<>(conditions);
    LaraRel joined = factors.get(0);
    for (int i = 1; i < factors.size(); i++) {
      int count = i + 1;
      BitSet present = positions(joined.shape().keyNames());
      present.or(positions(factors.get(i).shape().keyNames()));
      List<Condition> ready =
          waiting.stream()
              .filter(it -> it.after.length() <= count)
              .filter(it -> Exprs.columns(it.term).stream().allMatch(present::get))
              .toList();
      waiting.removeAll(ready);
      joined = join(joined, factors.get(i), ready.stream().map(Condition::term).toList());
    }
    return joined;
  }

  LaraJoin join(LaraRel left, LaraRel right, List<Expr> terms) {
    List<String> names =
        LaraJoin.keysOf(left.shape(), right.shape()).stream().map(Column::name).toList();
    return new LaraJoin(
        left,
        right,
        products,
        Exprs.remap(Exprs.and(terms), key -> names.indexOf(keys.get(key).name())));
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
