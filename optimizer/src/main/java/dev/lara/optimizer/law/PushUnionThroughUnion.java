package dev.lara.optimizer.law;

import dev.lara.algebra.LaraEmpty;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import java.util.Optional;

/**
 * Law 5. Union is associative and commutative if ⊕ is, so keys that an outer union sums away are
 * summed on each side of an inner one, where those sides lie.
 *
 * <pre>(A(i, j) union B(i, j)) union E(i)  →  (A union E(i)) union (B union E(i))</pre>
 */
final class PushUnionThroughUnion extends Law<LaraUnion> {
  PushUnionThroughUnion(LawContext context) {
    super(LaraUnion.class, context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraUnion outer) {
    if (outer.isPartial()
        || !(outer.right() instanceof LaraEmpty)
        || !(bare(outer.left()) instanceof LaraUnion inner)
        || inner.shape().keys().size() == outer.shape().keys().size()
        || !regroups(outer, inner)) {
      return Optional.empty();
    }
    LaraRel left =
        new LaraUnion(
            inner.left(),
            new LaraEmpty(outer.getCluster(), outer.shape().keys()),
            outer.operators());
    return Optional.of(
        inner.right() instanceof LaraEmpty
            ? left
            : new LaraUnion(
                left,
                new LaraUnion(
                    inner.right(),
                    new LaraEmpty(outer.getCluster(), outer.shape().keys()),
                    outer.operators()),
                outer.operators()));
  }

  private static boolean regroups(LaraUnion outer, LaraUnion inner) {
    return outer.shape().values().stream()
        .allMatch(
            value -> {
              Operator sum = outer.operators().get(value.name());
              boolean cannotOverflow =
                  sum != null
                      && (!mayOverflow(outer.shape())
                          || inner.right() instanceof LaraEmpty
                          || sum.properties().contains(Operator.Property.IDEMPOTENT));
              return sum != null
                  && cannotOverflow
                  && sum.equals(inner.operators().getOrDefault(value.name(), sum))
                  && sum.isFreelyRegrouped()
                  && sum.hasIdentity(value.defaultValue());
            });
  }
}
