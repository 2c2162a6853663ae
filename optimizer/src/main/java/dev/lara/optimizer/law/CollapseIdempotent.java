package dev.lara.optimizer.law;

import dev.lara.algebra.LaraJoin;
import dev.lara.algebra.LaraRel;
import dev.lara.algebra.LaraUnion;
import dev.lara.algebra.Operator;
import dev.lara.algebra.scalar.Hazard;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * Law 7. Union and join are idempotent if their operators are.
 *
 * <pre>A union[max] A  →  A</pre>
 *
 * <p>A must be an associative table with keys, and must be the same each time it is computed.
 */
final class CollapseIdempotent extends Law {
  CollapseIdempotent(LawContext context) {
    super(context);
  }

  @Override
  Optional<LaraRel> rewrite(LaraRel node) {
    Collection<Operator> operators =
        node instanceof LaraUnion union
            ? union.operators().values()
            : node instanceof LaraJoin join
                ? join.products().stream().map(LaraJoin.Product::operator).toList()
                : List.of();
    if (operators.isEmpty() || !operators.stream().allMatch(Operator::isIdempotent)) {
      return Optional.empty();
    }
    LaraRel side = node.operands().get(0);
    boolean keyedTable = !node.shape().bag() && !node.shape().keys().isEmpty();
    boolean sameSides =
        node.shape().equals(side.shape()) && side.deepEquals(node.operands().get(1));
    return keyedTable && sameSides && Hazard.of(side.plan()) != Hazard.VOLATILE
        ? Optional.of(side)
        : Optional.empty();
  }
}
