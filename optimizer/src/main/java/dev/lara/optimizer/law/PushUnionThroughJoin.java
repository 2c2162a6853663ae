package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.data.Column;
import dev.lara.plan.Exprs;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Law 1, the generalised distributive law. A key that only some factors have is summed away before
 * they meet the others, and so before their rows leave their store.
 *
 * <pre>(A(i, k) join B(k, j)) union E(i)  →  (A(i, k) join (B(k, j) union E(k))) union E(i)</pre>
 *
 * <p>Each ⊕ must be associative and commutative, with the default as its identity, and ⊗ must
 * distribute over it. The law declines where the sum would not shrink the rows. It leaves a
 * program's exact numbers to be lifted again from the plan, where their sums are widened.
 */
final class PushUnionThroughJoin extends Law<LaraUnion> {
  PushUnionThroughJoin(LawContext context) {
    super(LaraUnion.class, context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraUnion union) {
    if (union.isPartial()
        || !(bare(union.left()) instanceof LaraJoin join)
        || mayOverflow(join.shape())
        || !distributes(join, union)) {
      return Optional.empty();
    }
    Optional<LaraRel> summed =
        join.isInner() ? throughRegion(join, union) : throughOuterJoin(join, union);
    return summed.map(
        joined -> (LaraRel) union.copy(union.getTraitSet(), List.of(joined, union.right())));
  }

  private static boolean distributes(LaraJoin join, LaraUnion union) {
    return join.products().stream()
        .allMatch(
            product -> {
              Operator sum = union.operators().get(product.name());
              return sum != null
                  && sum.isFreelyRegrouped()
                  && sum.hasIdentity(product.defaultValue())
                  && product.operator().distributesOver(sum);
            });
  }

  private Optional<LaraRel> throughRegion(LaraJoin join, LaraUnion union) {
    return Region.of(join)
        .map(region -> new OrderSearch(products(region, union)).best())
        .filter(Product::sums)
        .map(best -> best.build().get());
  }

  /** SQL's left join cannot be reordered, but each side can be summed as it stands. */
  private Optional<LaraRel> throughOuterJoin(LaraJoin join, LaraUnion union) {
    if (!join.shape().bag()) {
      return Optional.empty();
    }
    Products products =
        products(
            new Region(
                join.operands(), join.shape().keys(), List.of(join.condition()), join.products()),
            union);
    List<Product> sides =
        products.factors().stream().map(side -> products.summedIfCheaper(side, true)).toList();
    if (sides.stream().noneMatch(Product::sums)) {
      return Optional.empty();
    }
    LaraRel left = sides.get(0).build().get();
    LaraRel right = sides.get(1).build().get();
    List<String> names =
        LaraJoin.keysOf(left.shape(), right.shape()).stream().map(Column::name).toList();
    return Optional.of(
        new LaraJoin(
            left,
            right,
            join.products(),
            Exprs.remap(join.condition(), key -> names.indexOf(join.shape().keyNames().get(key)))));
  }

  private Products products(Region region, LaraUnion union) {
    Map<String, Operator> sums = new LinkedHashMap<>(union.operators());
    sums.keySet().retainAll(union.left().shape().valueNames());
    return new Products(region, union.shape().keyNames(), Optional.of(sums), context);
  }
}
