package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.optimizer.region.JoinGraph;
import dev.lara.optimizer.region.SumProduct;
import java.util.Optional;

/**
 * Law 1, the generalised distributive law. A key that only some factors have is summed away before
 * they meet the others, and so before their rows leave their store.
 *
 * <pre>(A(i, k) join B(k, j)) union E(i)  →  (A(i, k) join (B(k, j) union E(k))) union E(i)</pre>
 *
 * <p>Each ⊕ must be associative and commutative, and ⊗ must distribute over it. The law declines
 * where no sum would shrink the rows.
 */
final class PushUnionThroughJoin extends Law {
  PushUnionThroughJoin(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    return asSum(node)
        .flatMap(union -> region(union).flatMap(graph -> SumProduct.of(union, graph)))
        .flatMap(
            product ->
                product
                    .summedEarly(context.offers(), context.estimator(), context.log())
                    .map(product::over));
  }

  private Optional<JoinGraph> region(LaraUnion union) {
    LaraRel entries = union.entries();
    if (JoinGraph.isRegion(entries)) {
      return isOrdered(union) ? Optional.empty() : JoinGraph.of(entries);
    }
    // A store plans its own left joins as well as this law would.
    boolean crossesStores = context.offers().stores(union).size() > 1;
    return crossesStores ? JoinGraph.ofLeftJoin(entries) : Optional.empty();
  }
}
