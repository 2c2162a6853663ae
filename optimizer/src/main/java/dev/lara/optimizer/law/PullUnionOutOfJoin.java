package dev.lara.optimizer.law;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Shape;
import dev.lara.optimizer.region.JoinGraph;
import dev.lara.optimizer.region.JoinOrder;
import dev.lara.optimizer.region.Region;
import dev.lara.optimizer.region.SumProduct;
import java.util.List;
import java.util.Optional;

/**
 * Law 1 from right to left. A sum below a join is taken into the sum above it, so that law 1 can
 * push it in again somewhere better. It makes a plan independent of where names cut the product up.
 *
 * <pre>(((A join B) union E(i, k)) join x) union E(i)  →  (A join B join x) union E(i)</pre>
 *
 * <p>The factor must be {@linkplain InnerSum linear} in the inner sum. A program's join without a
 * sum above it is given one that keeps all keys, which is how it meets law 2.
 */
final class PullUnionOutOfJoin extends Law {

  PullUnionOutOfJoin(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    if (descendsFrom(node, PushUnionThroughJoin.class)) {
      return Optional.empty();
    }
    return asSum(node).or(() -> withIdleSum(node)).flatMap(PullUnionOutOfJoin::pullOut);
  }

  private Optional<LaraUnion> withIdleSum(LaraRel node) {
    if (!(node instanceof LaraJoin)
        || node.shape().bag()
        || context.derivations().isUnderSum(node)) {
      return Optional.empty();
    }
    return node.operands().stream()
        .flatMap(operand -> asSum(bare(operand)).stream())
        .filter(inner -> inner.sides().size() > 1 && hasIdentities(inner, node.shape()))
        .findFirst()
        .map(
            inner ->
                new LaraUnion(
                    node,
                    new LaraEmpty(node.shape().keys()).copyTo(node.getCluster()),
                    inner.operators()));
  }

  private static boolean hasIdentities(LaraUnion sum, Shape product) {
    return product.values().stream()
        .allMatch(
            value ->
                sum.shape().value(value.name()).isPresent()
                    && sum.operator(value).hasIdentity(value.defaultValue()));
  }

  /** The union with the sums below its joins taken in, and then those that lay below them. */
  private static Optional<LaraRel> pullOut(LaraUnion union) {
    return JoinGraph.of(union.entries())
        .filter(graph -> graph.leaves().stream().anyMatch(InnerSum::liesUnder))
        .flatMap(graph -> SumProduct.of(union, graph))
        .flatMap(product -> pullOut(product, union))
        .map(PullUnionOutOfJoin::pullOutAgain);
  }

  private static LaraRel pullOutAgain(LaraRel table) {
    return table instanceof LaraUnion union
        ? pullOut(union).orElse(union)
        : table.withOperands(List.of(pullOutAgain(table.operands().get(0))));
  }

  private static Optional<LaraRel> pullOut(SumProduct product, LaraUnion outer) {
    Region region = product.region();
    InnerSum inner = new InnerSum(List.copyOf(product.sums().values()), outer);
    List<LaraRel> factors =
        region.factors().stream().map(factor -> inner.unfold(factor).orElse(factor)).toList();
    LaraRel joined = region.withFactors(factors).join();
    return !factors.equals(region.factors()) && canBeEnumerated(joined)
        ? Optional.of(product.over(joined))
        : Optional.empty();
  }

  /** A greedy order of a larger region might be worse than the one that was written. */
  private static boolean canBeEnumerated(LaraRel joined) {
    return JoinGraph.of(joined).orElseThrow().leaves().size() <= JoinOrder.MOST_ENUMERATED;
  }
}
