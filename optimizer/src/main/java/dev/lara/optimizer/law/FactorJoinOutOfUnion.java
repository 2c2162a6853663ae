package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import java.util.Optional;

/**
 * Law 3, the reverse of law 2 under the same conditions: a common factor is joined once.
 *
 * <pre>(A join B) union (A join C)  →  A join (B union C)</pre>
 */
final class FactorJoinOutOfUnion extends Law<LaraUnion> {
  FactorJoinOutOfUnion(LawContext context) {
    super(LaraUnion.class, context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraUnion union) {
    if (!(bare(union.left()) instanceof LaraJoin first)
        || !(bare(union.right()) instanceof LaraJoin second)
        || !first.products().equals(second.products())) {
      return Optional.empty();
    }
    for (int side = 0; side < 2; side++) {
      LaraRel factor = first.operands().get(side);
      LaraRel b = first.operands().get(1 - side);
      LaraRel c = second.operands().get(1 - side);
      if (factor.deepEquals(second.operands().get(side))
          && DistributeJoinOverUnion.holds(first, factor, b, c, union)) {
        LaraRel sum = new LaraUnion(b, c, union.operators());
        LaraRel factored =
            side == 0
                ? new LaraJoin(factor, sum, first.products())
                : new LaraJoin(sum, factor, first.products());
        return Optional.of(factored).filter(result -> context.isCheaper(result, union));
      }
    }
    return Optional.empty();
  }
}
