package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.Shape;
import java.util.Optional;

/**
 * Law 5. Join is associative and commutative if ⊗ is, so tables of one store are joined there, and
 * the rest in the order that keeps the rows between them fewest.
 *
 * <pre>(a.A join b.B) join a.C  →  (a.A join a.C) join b.B</pre>
 */
final class ReorderJoins extends Law<LaraJoin> {
  private final Shape whole;

  /** The law looks at the region as a whole, and not again at its parts. */
  ReorderJoins(LawContext context, LaraRel region) {
    super(LaraJoin.class, context);
    this.whole = region.shape();
  }

  @Override
  Optional<LaraRel> rewrite(LaraJoin join) {
    return Region.of(join)
        .filter(region -> join.shape().equals(whole) && region.factors().size() > 2)
        .map(
            region ->
                new OrderSearch(
                        new Products(region, join.shape().keyNames(), Optional.empty(), context))
                    .best()
                    .build()
                    .get())
        .filter(reordered -> !sameTree(reordered, join));
  }

  @SuppressWarnings("ReferenceEquality") // The search reuses the very nodes of the factors.
  private static boolean sameTree(LaraRel a, LaraRel b) {
    return a == b
        || (a instanceof LaraJoin x
            && b instanceof LaraJoin y
            && sameTree(x.left(), y.left())
            && sameTree(x.right(), y.right()));
  }
}
