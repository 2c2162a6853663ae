package dev.lara.optimizer.law;

import dev.lara.algebra.LaraRel;
import dev.lara.optimizer.region.JoinGraph;
import dev.lara.optimizer.region.JoinOrder;
import java.util.Optional;

/**
 * Law 5. Join is associative and commutative, so tables of one store are joined there, and the rest
 * in the order that keeps the rows between them fewest.
 *
 * <pre>(a.A join b.B) join a.C  →  (a.A join a.C) join b.B</pre>
 *
 * <p>Only the matching of keys moves. The values are multiplied at the end, as they were written,
 * so the law holds for any ⊗. An outer join keeps its place.
 */
final class ReorderJoins extends Law {
  ReorderJoins(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    if (context.derivations().isInsideRegion(node) || isOrdered(node)) {
      return Optional.empty();
    }
    return JoinGraph.of(node)
        .flatMap(
            graph ->
                JoinOrder.best(node, graph, context.offers(), context.estimator(), context.log()));
  }
}
