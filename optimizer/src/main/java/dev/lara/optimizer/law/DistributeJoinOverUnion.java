package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Lowering;
import dev.lara.algebra.Operator;
import dev.lara.algebra.Shape;
import dev.lara.plan.Exprs;
import dev.lara.plan.Plans;
import dev.lara.plan.ScalarFunction;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Law 2. A table that is partitioned over stores is joined where each part lies.
 *
 * <pre>A join (B union C)  →  (A join B) union (A join C)</pre>
 *
 * <p>⊗ must distribute over ⊕, and A may share no key with only one of B and C. The law is taken
 * where the placed plan is cheaper for it.
 */
final class DistributeJoinOverUnion extends Law<LaraJoin> {
  DistributeJoinOverUnion(LawContext context) {
    super(LaraJoin.class, context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraJoin join) {
    return Stream.of(0, 1)
        .flatMap(side -> distribute(join, side).stream())
        .filter(result -> context.isCheaper(result, join))
        .findFirst();
  }

  private static Optional<LaraRel> distribute(LaraJoin join, int side) {
    LaraRel factor = join.operands().get(1 - side);
    if (!(bare(join.operands().get(side)) instanceof LaraUnion union)
        || !holds(join, factor, union.left(), union.right(), union)) {
      return Optional.empty();
    }
    List<LaraJoin> parts =
        union.operands().stream()
            .map(
                part ->
                    side == 0
                        ? new LaraJoin(part, factor, join.products())
                        : new LaraJoin(factor, part, join.products()))
            .toList();
    return Optional.of(new LaraUnion(parts.get(0), parts.get(1), union.operators()));
  }

  /** The conditions of the law, in either direction. */
  static boolean holds(LaraJoin join, LaraRel factor, LaraRel b, LaraRel c, LaraUnion union) {
    Set<Shape.Value> values = Set.copyOf(join.shape().values());
    boolean sameValues =
        Stream.of(factor, b, c, union)
            .allMatch(table -> Set.copyOf(table.shape().values()).equals(values));
    boolean noStrayKey =
        factor.shape().keyNames().stream()
            .allMatch(
                key -> b.shape().keyNames().contains(key) == c.shape().keyNames().contains(key));
    boolean noScalar =
        !factor.shape().keys().isEmpty()
            && !Collections.disjoint(b.shape().keys(), c.shape().keys());
    return join.isInner()
        && sameValues
        && noStrayKey
        && noScalar
        && !mayOverflow(join.shape())
        && !union.isPartial()
        && !Plans.containsExpr(Lowering.rows(factor), expr -> Exprs.is(expr, ScalarFunction.RANDOM))
        && join.products().stream()
            .allMatch(
                product -> {
                  Operator sum = union.operators().get(product.name());
                  return sum != null
                      && sum.isFreelyRegrouped()
                      && sum.hasIdentity(product.defaultValue())
                      && product.operator().distributesOver(sum);
                });
  }
}
